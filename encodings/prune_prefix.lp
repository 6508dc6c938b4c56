% Prefix elimination: a variable rests once it and its ancestors are at their goal.
% Acyclic-CP-DT does so in its lines 1-2, before each recursive call.
%
% Safe because flips in an acyclic net, other than ties, never go round in a circle. The variable and its
% ancestors form such a net, so if any of them moved, they could not all return.
%
% Reads:   flips(X,t), settled(X,t)
% Defines: no predicate, only a constraint

#program step(t).

:- flips(X,t), settled(X,t-1).
