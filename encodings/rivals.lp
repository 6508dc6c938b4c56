% Does the best outcome of an unfinished CPR-net still depend on the order of importance? The candidate is best under
% one order, and is chosen by assumptions. A model is a rival: a feasible outcome that beats it under another order.
% If there is none, the candidate is best under all of them.
%
% Reads:   domain(X,V), orders(T,X), value(X,V), alike(T,V), above(T,V), before(X,Y), let(D,C), aim(T,S,A)
% Defines: candidate(X,V)  the outcome to beat gives X the value V
%          leading(X)      X comes before that variable
%          deciding(X)     X is the variable on which the rival wins
%          and also draws(X), outdoes(D), placed(X), less(Y,t), more(X,t), binding(t)

#include "constraints.lp".
#include "nets.lp".
#include "preferences.lp".
#include "totals.lp".

#defined alike/2.

{ candidate(X,V) : domain(X,V) } = 1 :- orders(X,X), not let(X,_).

% The rival draws with the candidate on X if their values are the same or tied.
draws(X) :- candidate(X,V), value(X,V).
draws(X) :- candidate(X,V), alike(X,V).

% The order begins with some variables on which they draw, and then comes one that decides.
{ leading(X) } :- orders(X,X).
{ deciding(X) : orders(X,X) } = 1.
:- leading(X), not draws(X).

% There the rival has the better value. Orders are total, so it is enough that it neither draws nor is worse.
:- deciding(X), draws(X).
:- deciding(X), candidate(X,V), above(X,V).

% The candidate's value of a derived variable is in no list. So assumptions say where the rival draws or outdoes it.
{ draws(D); outdoes(D) } :- let(D,_), aim(D,_,_).
:- deciding(D), let(D,_), not outdoes(D).

% The order respects the arcs and the importance that the net states.
placed(X) :- leading(X).
placed(X) :- deciding(X).
:- before(X,Y), placed(Y), not leading(X).

#program step(t).

% It also respects answer t, which is given by assumptions: one variable matters more, and another less.
{ more(X,t); less(X,t) } :- orders(X,X).
binding(t) :- less(Y,t), placed(Y).
:- binding(t), more(X,t), not leading(X).
