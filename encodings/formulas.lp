% Formula constraints. Every formula and subformula has an identifier, here F, G or H.
%
% Reads:   require(C,F), waived(C), constant(F,B), among(F,X,V), value(X,V), negation(F,G), disjunction(F,G),
%          conjunction(F,G), implication(F,G,H), equivalence(F,G,H)
% Defines: holds(F)  formula F is true of the outcome
%          and also spoilt(F)

#defined require/2. #defined constant/2. #defined among/3. #defined negation/2.
#defined conjunction/2. #defined disjunction/2. #defined implication/3. #defined equivalence/3.
#defined waived/1.

:- require(C,F), not holds(F), not waived(C).

% The leaves: true, and "X has one of these values".
holds(F) :- constant(F,true).
holds(F) :- among(F,X,V), value(X,V).

% The connectives.
holds(F) :- negation(F,G), not holds(G).
holds(F) :- disjunction(F,G), holds(G).
holds(F) :- conjunction(F,_), not spoilt(F).
spoilt(F) :- conjunction(F,G), not holds(G).
holds(F) :- implication(F,G,_), not holds(G).
holds(F) :- implication(F,_,H), holds(H).
holds(F) :- equivalence(F,G,H), holds(G), holds(H).
holds(F) :- equivalence(F,G,H), not holds(G), not holds(H).
