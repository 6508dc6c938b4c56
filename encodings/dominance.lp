% Dominance in a net or a theory: do improving flips lead from the start to the goal? This is the question that
% Acyclic-CP-DT, the paper's Algorithm 3, answers by recursion. Here it is a plan, and the net may have cycles.
% Yes if reached(k) is satisfiable for some k. No if, for some k, neither reached(k) nor moving(k) is.
%
% Reads:   start(X,V), goal(X,V), at(X,V,t), moving(t)
% Defines: active(X)   X is among the variables under study
%          reached(t)  after sweep t, every active variable is at its goal
%          and also away(X,t)

#include "flips.lp".
#include "settled.lp".

#defined goal/2.

% The variables under study, chosen by assumptions. The others help as much as they can, so a "no" holds for the whole.
{ active(X) } :- start(X,_).

away(X,0) :- active(X), goal(X,V), not start(X,V).

#program step(t).

away(X,t) :- active(X), goal(X,V), not at(X,V,t).
reached(t) :- not away(X,t) : start(X,_).

% Dominance is strict, so there is at least one flip.
:- t = 1, not moving(t), active(X) : start(X,_).
