% The ordering test, at every step: a variable whose ancestors are at their goal must head straight for its own.
% Acyclic-CP-DT makes this test in its lines 3-6.
%
% Safe because those ancestors could never return if they moved (see prune_prefix.lp). So the variable's order is
% final, and a goal that is not at or above its value now never will be.
%
% Reads:   goal(X,V), at(X,V,t), better(X,W,V,t), active(X), frozen(X,t)
% Defines: on_course(X,t)

#program step(t).

on_course(X,t) :- goal(X,V), at(X,V,t).
on_course(X,t) :- goal(X,W), at(X,V,t), better(X,W,V,t).
:- active(X), frozen(X,t), not on_course(X,t).
