% The lexicographic order, in which Search-CPR and Search-LP try outcomes: pass over as few values as possible at
% level 0, then at level 1, and so on.
%
% Reads:   level(T,L), above(T,V), domain(X,V), orders(T,X)
% Defines: no predicate, only the #minimize

#include "preferences.lp".

#minimize { 1@-L,T,V : above(T,V), level(T,L) }.

% This keeps it an optimisation problem even where nothing can be passed over.
#minimize { 0@0 }.

% With --heuristic=Domain the solver tries that order first. It changes no answer, and helps on hundreds of levels.
#heuristic above(T,V) : level(T,L), orders(T,X), domain(X,V). [30000-L,false]
