% One member of the Pareto set of a constrained CP-net (the paper's Definition 4). If the net is acyclic, an improving
% flip makes an outcome better lexicographically, so no feasible outcome dominates the optimal model.
%
% Reads:   through its includes, domain(X,V), prefer(T,S,V,W), tie(T,S,V,W), when(T,S,P,V), and the constraints
% Defines: through its includes, value(X,V): the outcome gives X the value V

#include "constraints.lp".
#include "nets.lp".
#include "lexicographic.lp".
#include "totals.lp".
