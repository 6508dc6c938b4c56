% Nets: each variable has one table, and a level below those of the variables that come before it.
% It goes with preferences.lp, which brings in parent/2.
%
% Reads:   domain(X,V), auxiliary(X), parent(P,T), importance(C,I,X)
% Defines: orders(T,X)   table T orders X's values
%          consulted(T)  T counts for this outcome
%          before(X,Y)   an arc or importance puts X directly before Y
%          level(T,L)    T's place in the order of importance, from 0
%          and also indegree(Y,N)

#defined auxiliary/1. #defined importance/3.

orders(X,X) :- domain(X,_), not auxiliary(X).
consulted(X) :- orders(X,X).

% A parent comes before its child, and a chain of importance before what follows in it.
before(P,X) :- parent(P,X).
before(X,Y) :- importance(C,I,X), importance(C,I+1,Y).

% A variable's level is the length of the longest path to it: one more than that of the last of those before it.
% A variable on or below a cycle gets none.
indegree(Y,N) :- orders(Y,Y), N = #count { X : before(X,Y) }.
level(Y,0) :- indegree(Y,0).
level(Y,L+1) :- before(X,Y), level(X,L), indegree(Y,N), #count { P : before(P,Y), level(P,K), K <= L } >= N.
