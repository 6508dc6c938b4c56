% Which values would be preferred to those of the outcome, by the tables that it consults.
%
% Reads:   statement(T,S), consulted(T), excluded(T,S,P,V), value(X,V), prefer(T,S,V,W), orders(T,X), tied(T,S,V,W)
% Defines: above(T,V)  by table T, V is better than the outcome's value
%          alike(T,V)  V is tied with that value
%          and also applies(T,S), stated(T,V,W)

#include "statements.lp".

#defined tied/4.

% A statement applies unless a parent has a value that it excludes.
applies(T,S) :- statement(T,S), consulted(T), not value(P,V) : excluded(T,S,P,V).

% The statements that apply are joined, and followed upwards from the outcome's own value.
stated(T,V,W) :- applies(T,S), prefer(T,S,V,W).
above(T,V) :- stated(T,V,W), orders(T,X), value(X,W).
above(T,U) :- stated(T,U,V), above(T,V).

% Ties are followed too: sideways from the outcome's value, and from any that is above it.
alike(T,V) :- applies(T,S), tied(T,S,V,W), orders(T,X), value(X,W).
alike(T,U) :- applies(T,S), tied(T,S,U,V), alike(T,V).
above(T,U) :- stated(T,U,V), alike(T,V).
above(T,U) :- applies(T,S), tied(T,S,U,V), above(T,V).
