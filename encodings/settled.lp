% A variable is frozen when all that affect it are at their goal for good, and settled when it is at its own as well.
% On a cycle that is never known, as each variable there would need the others to be settled first.
%
% Reads:   parent(P,T), start(X,V), late(P,X), goal(X,V), at(X,V,t), circular(X)
% Defines: frozen(X,t)   all that affect X are at their goal for good
%          settled(X,t)  and so is X
%          and also affects(P,X)

#defined circular/1. #defined late/2.

affects(P,X) :- parent(P,X).

#program step(t).

frozen(X,t) :- start(X,_), not late(_,X), settled(P,t) : affects(P,X).
settled(X,t) :- frozen(X,t), goal(X,V), at(X,V,t), not circular(X).
