% Conflicts: any constraint may be waived. Those that an infeasible question needs in force explain it.
%
% Reads:   constraint(C)
% Defines: waived(C)  constraint C is switched off

#include "constraints.lp".

#defined constraint/1.

{ waived(C) } :- constraint(C).
