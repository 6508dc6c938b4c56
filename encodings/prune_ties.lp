% No two sweeps in a row have only ties. Without this rule, ties could go on for ever.
%
% Safe because no condition tells tied values apart, so two such sweeps could be one.
%
% Reads:   ties(X), flips(X,t), gains(X,t)
% Defines: no predicate, only a constraint

#defined ties/1. #defined gains/2.

#program step(t).

:- ties(_), flips(_,t), t > 1, not gains(_,t), not gains(_,t-1).
