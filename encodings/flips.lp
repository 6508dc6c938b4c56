% Improving flips, which give a CP-net its meaning (the paper's Section 2.2).
% One step is one sweep: each variable in its turn may flip once, and sees the flips before its own.
% The turns follow the arcs, unless turn/2 gives them. A variable that is not active has no value, and blocks nothing.
%
% Reads:   parent(P,T), turn(X,I), domain(X,V), start(X,V), active(X), exposed(Y), excluded(T,S,P,V), prefer(T,S,V,W),
%          reset(Y,t), goal(X,V)
% Defines: at(X,V,t)        X has the value V after sweep t
%          upward(X,W,V,t)  in sweep t, X may take a step from V to W
%          flip(X,W,t)      X flips to W in sweep t
%          moving(t)        something changes in sweep t
%          and also late(P,X), several(X), fresh(P,X,t), blocked(X,S,t), option(X,W,t), flips(X,t), better(X,W,V,t)

#include "statements.lp".
#include "ties.lp".

#defined start/2. #defined goal/2. #defined turn/2. #defined exposed/1. #defined reset/2.

late(P,X) :- parent(P,X), turn(P,I), turn(X,J), I >= J.
several(X) :- domain(X,_), #count { V : domain(X,V) } > 2.

at(X,V,0) :- start(X,V), active(X).

#program step(t).

% A statement is blocked while a parent has a value that it excludes: its new one, if it has had its turn.
fresh(P,X,t) :- parent(P,X), not late(P,X), not exposed(P).
blocked(X,S,t) :- excluded(X,S,P,V), at(P,V,t), fresh(P,X,t).
blocked(X,S,t) :- excluded(X,S,P,V), at(P,V,t-1), not fresh(P,X,t).

% The other statements are joined, and a variable may flip to any value that their steps lead up to.
upward(X,W,V,t) :- prefer(X,S,W,V), not blocked(X,S,t).
option(X,W,t) :- at(X,V,t-1), upward(X,W,V,t).
option(X,W,t) :- option(X,V,t), upward(X,W,V,t), several(X).
{ flip(X,W,t) : option(X,W,t), not at(X,W,t-1) } 1 :- active(X).

% Otherwise it keeps its value, unless the flip of a more important variable resets it.
flips(X,t) :- flip(X,_,t).
at(X,W,t) :- flip(X,W,t).
at(X,V,t) :- at(X,V,t-1), not flips(X,t), not reset(X,t).

% For pruning: the values from which the goal W is an option.
better(X,W,V,t) :- goal(X,W), upward(X,W,V,t).
better(X,W,U,t) :- better(X,W,V,t), upward(X,V,U,t), several(X).

% An idle sweep ends the sequence.
moving(t) :- flips(_,t).
:- moving(t), not moving(t-1), t > 1.

#show flip/3.
