% Any start and any goal, so that one ground program can answer many questions. They are chosen by assumptions.
%
% Reads:   domain(X,V)
% Defines: start(X,V)  the worse outcome gives X the value V
%          goal(X,V)   the better one does

{ start(X,V) : domain(X,V) } = 1 :- domain(X,_).
{ goal(X,V) : domain(X,V) } = 1 :- domain(X,_).
