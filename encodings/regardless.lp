% Flips that change less important variables too. It goes with flips.lp.
% A licence L for that is a statement's own `regardless`, or a chain of importance, which covers all statements.
%
% Reads:   regardless(X,S,Y), importance(C,I,X), statement(T,S), importance_when(C,P,V), domain(X,V), tied(T,S,V,W),
%          prefer(T,S,V,W), flip(X,W,t), blocked(X,S,t), active(X), flips(X,t), turn(X,I)
% Defines: frees(X,L,Y)  under licence L, a flip of X may change Y
%          reset(Y,t)    another variable's flip changes Y in sweep t
%          and also covers(X,L,S), exposed(Y), affects(P,X), parent(P,T), excluded(T,S,P,V), even(X,S,V,t),
%          offers(X,S,W,t), fires(X,S,t), usable(X,L,t), uses(X,L,t), resets(X,Y,t), at(X,V,t), moving(t),
%          changes(X,Y,t), fresh(P,X,t)

#defined regardless/3. #defined importance/3. #defined importance_when/3.

frees(X,own(S),Y) :- regardless(X,S,Y).
frees(X,chain(C),Y) :- importance(C,I,X), importance(C,J,Y), I < J.
covers(X,own(S),S) :- regardless(X,S,_).
covers(X,chain(C),S) :- frees(X,chain(C),_), statement(X,S).
exposed(Y) :- frees(_,_,Y).
affects(X,Y) :- frees(X,_,Y).

% A chain's condition blocks it as a statement's does.
parent(P,X) :- frees(X,chain(C),_), importance_when(C,P,_).
excluded(X,chain(C),P,V) :- frees(X,chain(C),_), importance_when(C,P,_), domain(P,V), not importance_when(C,P,V).

#program step(t).

% One statement alone must allow the flip, by more than a tie.
even(X,S,V,t) :- covers(X,_,S), at(X,V,t-1).
even(X,S,W,t) :- even(X,S,V,t), tied(X,S,V,W).
offers(X,S,W,t) :- even(X,S,V,t), prefer(X,S,W,V).
offers(X,S,W,t) :- offers(X,S,V,t), prefer(X,S,W,V).
offers(X,S,W,t) :- offers(X,S,V,t), tied(X,S,V,W).
fires(X,S,t) :- flip(X,W,t), offers(X,S,W,t), not blocked(X,S,t).

% A variable that is not active is taken to flip whenever that helps.
fires(X,S,t) :- covers(X,_,S), not active(X), not blocked(X,S,t).

% A flip uses one licence, and may then reset any variable that it frees to another value.
usable(X,L,t) :- covers(X,L,S), fires(X,S,t), not blocked(X,L,t).
{ uses(X,L,t) : usable(X,L,t) } 1 :- covers(X,_,_).
{ resets(X,Y,t) } :- uses(X,L,t), frees(X,L,Y), active(Y).
reset(Y,t) :- resets(_,Y,t).
{ at(Y,V,t) : domain(Y,V), not at(Y,V,t-1) } = 1 :- reset(Y,t).
moving(t) :- reset(_,t).

% A variable changes once in a sweep, and those whose turns come later see that.
changes(X,Y,t) :- resets(X,Y,t).
changes(Y,Y,t) :- flips(Y,t), exposed(Y).
:- exposed(Y), #count { X : changes(X,Y,t) } > 1.
fresh(P,X,t) :- changes(Z,P,t), parent(P,X), turn(Z,I), turn(X,J), I < J.

#show with(X,Y,V,t) : resets(X,Y,t), at(Y,V,t).
