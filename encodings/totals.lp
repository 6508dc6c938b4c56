% Derived variables, which go beyond the paper. Each is a sum of the quantities of sums.lp, and is ordered by its size.
% Its values are never listed: it has no domain and no value/2, only the terms that it adds up.
%
% Reads:   let(D,C), addend(F,Q,K), amount(Q,X,V,N), counts(Q,X,V), void(F), aim(T,S,A), applies(T,S), orders(T,X),
%          level(T,L), root(N)
% Defines: adds(D,I,N)     in this outcome, the term I adds N to D
%          heading(D,L,S)  at level L, the outcome is the better the smaller S times D is
%          and also statement(T,S), orders(T,X), wants(D,L,A), over(D,N), reach(D,R)

#defined let/2. #defined aim/3. #defined addend/3. #defined amount/4. #defined counts/3. #defined void/1.
#defined applies/2. #defined level/2. #defined root/1.

% The value of D is the sum of its constant and of its quantities, each times a factor.
adds(D,constant,C) :- let(D,C).
adds(D,(Q,X,V),K*N) :- let(D,_), addend(total(D),Q,K), amount(Q,X,V,N), counts(Q,X,V).

% In a net it has a table, like any variable. A statement has an aim in place of a list of values.
orders(D,D) :- let(D,_), not root(_).
statement(T,S) :- aim(T,S,_), orders(T,D), let(D,_).
wants(D,L,A) :- aim(T,S,A), applies(T,S), orders(T,D), level(T,L), let(D,_).

% On or below a cycle it has no level. It comes last there, so that a climb need not go through its values one by one.
wants(D,L,A) :- aim(D,S,A), applies(D,S), let(D,_), not root(_), not level(D,_), L = #count { X : orders(X,X) }.

% To come nearer to a target is to go down from above it, and up from below it.
over(D,N) :- wants(D,_,nearest(N)), #sum { A,I : adds(D,I,A) } >= N.
heading(D,L,1) :- wants(D,L,lowest).
heading(D,L,-1) :- wants(D,L,highest).
heading(D,L,1) :- wants(D,L,nearest(N)), over(D,N).
heading(D,L,-1) :- wants(D,L,nearest(N)), not over(D,N).

% Where lexicographic.lp counts the values that were passed over, this counts the size itself, or the distance.
#minimize { S*N@-L,D,I : heading(D,L,S), adds(D,I,N), not void(total(D)) }.
#minimize { -S*N@-L,D,target : heading(D,L,S), wants(D,L,nearest(N)), not void(total(D)) }.

% A sum that meets an empty cell is worse than any number can be.
reach(D,|C|+R) :- let(D,C), R = #sum { |K*N|,Q,X,V : addend(total(D),Q,K), amount(Q,X,V,N) }.
#minimize { R+1@-L,D,empty : wants(D,L,_), void(total(D)), reach(D,R) }.
#minimize { |N|@-L,D,target : wants(D,L,nearest(N)), void(total(D)) }.
