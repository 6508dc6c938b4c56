% An optimal outcome of a constrained CP-theory, which goes beyond the paper. If its arcs and importance form no cycle,
% a flip makes an outcome better lexicographically, so the optimal model is one. Otherwise that model is only a feasible
% outcome, and flips may lead to a better one.
%
% Reads:   regardless(X,S,Y), importance_when(C,P,V), importance(C,I,X), and what cp_net.lp reads
% Defines: before(X,Y)  X comes directly before Y in that order

#include "constraints.lp".
#include "nets.lp".
#include "lexicographic.lp".
#include "totals.lp".

#defined regardless/3. #defined importance_when/3.

% A variable comes before those that it is regardless of, and after those on which its importance depends.
before(X,Y) :- regardless(X,_,Y).
before(P,X) :- importance_when(C,P,_), importance(C,I,X), importance(C,I+1,_), P != X.
