% Dominance in a CPR-net (with nets.lp) or an LP-tree (with trees.lp), as in the paper's Definition 6.
% It is satisfiable exactly if the goal dominates the start.
%
% Reads:   start(X,V), consulted(T), level(T,L), orders(T,X), goal(X,V), alike(T,V), above(T,V)
% Defines: value(X,V)  the outcome gives X the value V
%          wins(X)     X decides, and the goal has the better value there
%          and also differs(T,L), decisive(T)

#include "preferences.lp".

#defined start/2. #defined goal/2. #defined alike/2.

value(X,V) :- start(X,V).

% The first level at which the outcomes differ, other than by a tie, decides.
differs(T,L) :- consulted(T), level(T,L), orders(T,X), goal(X,V), not start(X,V), not alike(T,V).
decisive(T) :- differs(T,L), L = #min { K : differs(_,K) }.

% There the goal must have the better value.
wins(X) :- decisive(T), orders(T,X), goal(X,V), above(T,V).
:- not wins(_).

#show wins/1.
