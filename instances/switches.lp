% A family of CP-nets, chosen with -c n=N: each switch wants to differ from the one before it.
#const n = 5.
kind(cp_net).
domain(1..n,(on;off)).
prefer(1,first,on,off).
prefer(X,V,W,V) :- domain(X,V), domain(X,W), V != W, X > 1.
when(X,V,X-1,V) :- domain(X,V), X > 1.
