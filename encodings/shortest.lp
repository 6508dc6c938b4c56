% A sequence with the fewest flips. The horizon is chosen by assumption.
%
% A sequence that goes on past the horizon needs another flip for each variable still away from its goal, and that no
% other flip can reset. So the optimum is a lower bound, and if it has reached the goal, no sequence is shorter.
%
% Reads:   reached(t), moving(t), flips(X,t), exposed(Y), away(X,t)
% Defines: horizon(t)  t is the last sweep that counts

#include "dominance.lp".

#defined exposed/1.

#program step(t).

{ horizon(t) }.
:- horizon(t), not reached(t), not moving(t).

#minimize { 1@1,X,t,flip : flips(X,t) }.
#minimize { 1@1,X,t,away : away(X,t), horizon(t), not exposed(X) }.

% Among equals, prefer one that has arrived.
#minimize { 1@0,t : horizon(t), not reached(t) }.
