% Pairs of outcomes from which all of an instance's dominances follow. It goes with the instance's dominance encodings.
%
% Reads:   start(X,V), goal(X,V), domain(X,V), gains(X,t)
% Defines: same(X)  the start and the goal agree on X

#include "queries.lp".

#defined gains/2.

same(X) :- start(X,V), goal(X,V).
:- same(X) : domain(X,_).

#program step(t).

% Where flips decide, one that gains is enough.
:- #count { X,T : gains(X,T), T = 1..t } > 1.
