% LP-trees (the paper's Definition 5): each node has a table, and an outcome consults those along its own path.
%
% Reads:   node(N,X), root(N), child(N,M), child(N,V,M), value(X,V)
% Defines: orders(T,X)   table T orders X's values
%          consulted(T)  T counts for this outcome
%          level(T,L)    T's place in the order of importance, from 0

#defined root/1. #defined node/2. #defined child/2. #defined child/3.

orders(N,X) :- node(N,X).

consulted(N) :- root(N).
consulted(M) :- consulted(N), child(N,M).
consulted(M) :- consulted(N), child(N,V,M), node(N,X), value(X,V).

% Every path names every variable once, so all paths to a shared node are equally long.
level(N,0) :- root(N).
level(M,L+1) :- level(N,L), child(N,M).
level(M,L+1) :- level(N,L), child(N,_,M).
