% A feasible outcome that a few sweeps of flips lead to. The start and the horizon are chosen by assumptions.
% Only the end must be feasible: constraints choose among outcomes, and don't change the preferences.
%
% Reads:   variable(X), auxiliary(X), domain(X,V), at(X,V,t), value(X,V), gained(t), flips(X,t)
% Defines: active(X)   X is among the variables under study
%          start(X,V)  the worse outcome gives X the value V
%          horizon(t)  t is the last sweep that counts

#include "constraints.lp".
#include "flips.lp".
#include "ties.lp".

active(X) :- variable(X), not auxiliary(X).
{ start(X,V) : domain(X,V) } = 1 :- active(X).

#program step(t).

% The outcome is where the flips have led by the horizon, and at least one of them is no tie.
{ horizon(t) }.
:- horizon(t), at(X,V,t), not value(X,V).
:- horizon(t), not gained(t).

% The fewer the flips, the more outcomes they show to be dominated.
#heuristic flips(X,t) : active(X). [1,false]
