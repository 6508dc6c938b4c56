% Two outcomes that are neighbours in a lexicographic order of a CP-net, and differ in more than one variable.
% They are incomparable. If there are none, single flips lead through all outcomes, which are then totally ordered.
% Each row must be one statement with a total order, and next/2 lists the variables in topological order.
%
% Reads:   domain(X,V), prefer(T,S,V,W), excluded(T,S,P,V), next(X,Y)
% Defines: has(O,X,V)  outcome O, upper or lower, gives X the value V
%          and also side(O), stated(O,X,V,W), pivot(X), later(X), differs(X), adjacent, apart

#include "statements.lp".

#defined next/2.

side(upper;lower).
{ has(O,X,V) : domain(X,V) } = 1 :- side(O), domain(X,_).
stated(O,X,V,W) :- side(O), prefer(X,S,V,W), not has(O,P,U) : excluded(X,S,P,U).

% The outcomes agree up to a pivot, where they have adjacent values.
{ pivot(X) : domain(X,_) } = 1.
later(Y) :- next(X,Y), pivot(X).
later(Y) :- next(X,Y), later(X).
differs(X) :- has(upper,X,V), not has(lower,X,V).
:- differs(X), not pivot(X), not later(X).
adjacent :- pivot(X), has(upper,X,V), has(lower,X,W), stated(upper,X,V,W).
:- not adjacent.

% After it the upper one has only worst values, and the lower one only best values.
:- later(X), has(upper,X,V), stated(upper,X,V,_).
:- later(X), has(lower,X,W), stated(lower,X,_,W).

% They differ there too.
apart :- later(X), differs(X).
:- not apart.

#show has/3.
