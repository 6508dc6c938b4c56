% A move: flips that give some variables their targets, and leave the others as they were.
% Python asks from which starts the same flips fail. From all others the move is an improvement.
%
% Reads:   domain(X,V), at(X,V,t), gained(t), flips(X,t)
% Defines: active(X)    X is among the variables under study
%          start(X,V)   the worse outcome gives X the value V
%          target(X,V)  the move gives X the value V
%          horizon(t)   t is the last sweep that counts

#include "flips.lp".
#include "ties.lp".

active(X) :- domain(X,_).
{ start(X,V) : domain(X,V) } = 1 :- active(X).
{ target(X,V) } :- domain(X,V).

#program step(t).

{ horizon(t) }.
:- horizon(t), target(X,V), not at(X,V,t).
:- horizon(t), start(X,V), not at(X,V,t), not target(X,_).
:- horizon(t), not gained(t).

#heuristic flips(X,t) : active(X). [1,false]
