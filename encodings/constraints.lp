% Feasible outcomes: those that meet every constraint.
%
% Reads:   through its includes, domain(X,V), and the facts of tables, formulas and sums
% Defines: through its includes, value(X,V): the outcome gives X the value V

#include "outcomes.lp".
#include "tables.lp".
#include "pairs.lp".
#include "formulas.lp".
#include "sums.lp".
