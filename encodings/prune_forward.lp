% Forward pruning: a variable takes only values that lie on a way from its start to its goal.
%
% Safe because, parents first, every value in a sequence that reaches the goal is on such a way.
%
% Reads:   when(T,S,P,V), active(X), prefer(T,S,V,W), tied(T,S,V,W), start(X,V), goal(X,V), flip(X,W,t)
% Defines: useful(X,V)  V lies on a way from X's start to its goal
%          and also meetable(X,S,P), possible(X,W,V), reachable(X,V)

#defined tied/4.

% A statement can apply if each of its parents has a useful value that meets it, or is not under study.
meetable(X,S,P) :- when(X,S,P,V), useful(P,V).
meetable(X,S,P) :- when(X,S,P,_), not active(P).
possible(X,W,V) :- prefer(X,S,W,V), meetable(X,S,P) : when(X,S,P,_).
possible(X,W,V) :- tied(X,S,W,V), meetable(X,S,P) : when(X,S,P,_).

% Values that the start leads to, and of those the ones that lead to the goal.
reachable(X,V) :- start(X,V).
reachable(X,W) :- reachable(X,V), possible(X,W,V).
useful(X,V) :- reachable(X,V), goal(X,V).
useful(X,V) :- reachable(X,V), possible(X,W,V), useful(X,W).

#program step(t).

:- flip(X,W,t), not useful(X,W).
