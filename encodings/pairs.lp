% Tables of two columns, in a form that is small and rules values out early. A relation R is stated once,
% and relates(C,R,X,Y) applies it to two variables.
%
% Reads:   relates(C,R,X,Y), clash(R,V,W), value(X,V), waived(C), partners(R,A,B), element(S,V)
% Defines: wanted(X,S), within(X,S)

#defined relates/4. #defined clash/3. #defined partners/3. #defined element/2. #defined waived/1.

% A relation may list the pairs that it forbids.
:- relates(C,R,X,Y), clash(R,V,W), value(X,V), value(Y,W), not waived(C).

% Or it gives partners: if the first variable takes a value in set A, the second must take one in set B.
:- relates(C,R,X,Y), partners(R,A,B), within(X,A), not within(Y,B), not waived(C).

% A value stands for the set of just itself.
wanted(X,A;Y,B) :- relates(_,R,X,Y), partners(R,A,B).
within(X,S) :- wanted(X,S), element(S,V), value(X,V).
within(X,V) :- wanted(X,V), value(X,V).
