% Options: with --enum-mode=brave, the last answer lists each value that some feasible outcome has.
%
% Reads:   auxiliary(X), value(X,V)
% Defines: no predicate, only what is shown

#include "constraints.lp".

% Auxiliary variables have options too.
#show value(X,V) : value(X,V), auxiliary(X).
