% Comparisons between sums. Formula F adds up quantities Q, each times a factor, and holds if that is within a bound.
% All numbers are integers: decimals are counted in tenths, hundredths or the like.
%
% Reads:   amount(Q,X,V,N), value(X,V), rung(Q,X,V,W), at_most(F,B), below(F,B), addend(F,Q,K)
% Defines: holds(F)  formula F is true of the outcome
%          and also counts(Q,X,V), bound(F,B), void(F)

#defined at_most/2. #defined below/2. #defined addend/3. #defined amount/4. #defined rung/4.

% A value counts its own amount. On a ladder it also counts the rungs below it, which keeps the amounts small.
counts(Q,X,V) :- amount(Q,X,V,_), value(X,V).
counts(Q,X,W) :- counts(Q,X,V), rung(Q,X,V,W).

bound(F,B) :- at_most(F,B).
bound(F,B-1) :- below(F,B).

% A comparison that meets an empty cell is false.
void(F) :- addend(F,number(X),_), value(X,"(empty)").

holds(F) :- bound(F,B), not void(F), #sum { K*N,Q,X,V : addend(F,Q,K), amount(Q,X,V,N), counts(Q,X,V) } <= B.
