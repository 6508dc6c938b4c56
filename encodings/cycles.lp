% Inconsistency: improving flips that lead from some outcome back to it, not all of them between tied values.
% There are some if returned(k) is satisfiable for some k, and none if, for some k, neither it nor moving(k) is.
%
% Reads:   domain(X,V), gained(t), at(X,V,t)
% Defines: active(X)    X is among the variables under study
%          start(X,V)   the worse outcome gives X the value V
%          returned(t)  after a gain, sweep t is back at the start

#include "flips.lp".

active(X) :- domain(X,_).
{ start(X,V) : domain(X,V) } = 1 :- active(X).

#program step(t).

returned(t) :- gained(t), at(X,V,t) : start(X,V).
