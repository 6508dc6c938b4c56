% Suffix fixing: a variable rests once it and its descendants are at their goal.
%
% Safe because no other variable depends on these. Leave out all their later flips, and the rest is still
% a sequence that reaches the goal, and a shorter one.
%
% Reads:   parent(P,T), away(X,t), flips(X,t)
% Defines: affects(P,X), unfinished(X,t)

affects(P,X) :- parent(P,X).
unfinished(X,0) :- away(X,0).
unfinished(P,0) :- unfinished(X,0), affects(P,X).

#program step(t).

unfinished(X,t) :- away(X,t).
unfinished(P,t) :- unfinished(X,t), affects(P,X).
:- flips(X,t), not unfinished(X,t-1).
