% The best feasible outcome of a CPR-net (the paper's Definition 10): what Search-CPR, its Algorithm 1, returns.
% Search-CPR gives the most important variable its best value first, and backtracks. Here arcs and importance give each
% variable a level of its own, and the levels are minimised in turn. The optimal model is the answer.
%
% Reads:   through its includes, domain(X,V), prefer(T,S,V,W), tie(T,S,V,W), when(T,S,P,V), importance(C,I,X), and the
%          constraints
% Defines: through its includes, value(X,V): the outcome gives X the value V

#include "constraints.lp".
#include "nets.lp".
#include "lexicographic.lp".
#include "totals.lp".
