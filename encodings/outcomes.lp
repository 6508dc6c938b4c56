% Outcomes: each answer set is one outcome, shown as value(Variable,Value).
%
% Reads:   domain(X,V), auxiliary(X)
% Defines: value(X,V)  the outcome gives X the value V
%          and also variable(X)

#defined domain/2. #defined auxiliary/1.

variable(X) :- domain(X,_).

% Every variable has exactly one value, from its domain.
{ value(X,V) : domain(X,V) } = 1 :- variable(X).
:- value(X,V), not domain(X,V).

% Auxiliary variables need a value, but are no part of the outcome.
#show.
#show value(X,V) : value(X,V), not auxiliary(X).
