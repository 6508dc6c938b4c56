% No flip comes late: a variable takes no value that it could have taken or kept since a child last flipped.
%
% Safe because no child has looked at the variable since then. The flip can move to that earlier sweep, and
% any flips between can go. That makes no sequence longer, and it can be done only finitely often.
%
% Reads:   flips(X,t), parent(P,T), option(X,W,t), at(X,V,t), flip(X,W,t)
% Defines: used(P,t), passed(X,V,t)

#program step(t).

used(P,t) :- flips(X,t), parent(P,X).
passed(X,W,t) :- option(X,W,t), not used(X,t).
passed(X,V,t) :- at(X,V,t-1), not used(X,t).
passed(X,V,t) :- passed(X,V,t-1), not used(X,t).
:- flip(X,W,t), passed(X,W,t-1).
