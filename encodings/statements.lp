% Preference statements. A table T is a variable of a net or a node of a tree.
%
% Reads:   prefer(T,S,V,W), tie(T,S,V,W), when(T,S,P,V), domain(X,V)
% Defines: statement(T,S)     S is a statement of table T
%          parent(P,T)        some statement of T depends on variable P
%          tied(T,S,V,W)      S ties V and W, in either order
%          excluded(T,S,P,V)  S doesn't apply where P has the value V

#defined domain/2. #defined prefer/4. #defined tie/4. #defined when/4.

statement(T,S) :- prefer(T,S,_,_).
statement(T,S) :- tie(T,S,_,_).
parent(P,T) :- when(T,_,P,_).

% A tie holds both ways.
tied(T,S,V,W;T,S,W,V) :- tie(T,S,V,W).

% A condition lists the values that a parent may have, and so excludes its other values.
excluded(T,S,P,V) :- when(T,S,P,_), domain(P,V), not when(T,S,P,V).
