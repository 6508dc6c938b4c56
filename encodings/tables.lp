% Table constraints: lists of allowed or of forbidden combinations.
%
% Reads:   cell(C,R,X,V), value(X,V), member(X,S,V), allowed(C), waived(C), forbidden(C), conflict(C,X,V,Y,W)
% Defines: matched(C)  the outcome agrees with some row of table C
%          and also row(C,R), takes(X,V), fits(C,R), column(C,X), loose(C,X), backed(C,X,V)

#defined allowed/1. #defined forbidden/1. #defined cell/4. #defined member/3.
#defined conflict/5. #defined waived/1.

row(C,R) :- cell(C,R,_,_).

% A cell holds one value, or names a set of values.
takes(X,V) :- cell(_,_,X,V), value(X,V).
takes(X,S) :- member(X,S,V), value(X,V).

% A table is matched if the outcome agrees with all the cells of one row.
fits(C,R) :- row(C,R), takes(X,S) : cell(C,R,X,S).
matched(C) :- fits(C,R).

:- allowed(C), not matched(C), not waived(C).
:- forbidden(C), matched(C), not waived(C).

% So a value needs an allowed row that has it. That follows, but stated so it rules values out much sooner.
column(C,X) :- allowed(C), cell(C,_,X,_).
loose(C,X) :- column(C,X), row(C,R), not cell(C,R,X,_).
backed(C,X,S) :- column(C,X), not loose(C,X), cell(C,R,X,S), fits(C,R).
backed(C,X,V) :- backed(C,X,S), member(X,S,V).
:- column(C,X), not loose(C,X), value(X,V), not backed(C,X,V), not waived(C).

% A forbidden pair of values can be stated directly, which grounds much faster.
:- conflict(C,X,V,Y,W), value(X,V), value(Y,W), not waived(C).
