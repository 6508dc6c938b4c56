% The best feasible outcome of an LP-tree (the paper's Definition 5): what Search-LP, its Algorithm 2, returns.
% Search-LP gives the root its best value first, and goes on in the Reduced LP-tree. Here an outcome consults the
% nodes on its own path, and their levels are minimised in turn. The optimal model is the answer.
%
% Reads:   through its includes, domain(X,V), root(N), node(N,X), child(N,M), child(N,V,M), prefer(T,S,V,W),
%          tie(T,S,V,W), when(T,S,P,V), and the constraints
% Defines: through its includes, value(X,V): the outcome gives X the value V

#include "constraints.lp".
#include "trees.lp".
#include "lexicographic.lp".
#include "totals.lp".
