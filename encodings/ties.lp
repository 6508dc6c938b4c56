% Flips between tied values. They go both ways, and gain nothing.
%
% Reads:   tied(T,S,V,W), blocked(X,S,t), prefer(T,S,V,W), at(X,V,t), option(X,W,t), flips(X,t), flip(X,W,t)
% Defines: upward(X,W,V,t)  in sweep t, X may take a step from V to W
%          gains(X,t)       X's flip in sweep t is more than a tie
%          gained(t)        by sweep t, some flip has been more than a tie
%          and also ties(X), sideways(X,W,V,t), rise(X,W,V,t), higher(X,W,t)

#defined tied/4. #defined upward/4.

ties(X) :- tied(X,_,_,_).

#program step(t).

sideways(X,W,V,t) :- tied(X,S,V,W), not blocked(X,S,t).
upward(X,W,V,t) :- sideways(X,W,V,t).

% Any other step rises. So does a tie that another statement contradicts.
rise(X,W,V,t) :- ties(X), upward(X,W,V,t), not sideways(X,W,V,t).
rise(X,W,V,t) :- sideways(X,W,V,t), prefer(X,S,W,V), not blocked(X,S,t).

% A flip gains if it can take in a step that rises.
higher(X,W,t) :- rise(X,W,V,t), at(X,V,t-1).
higher(X,W,t) :- rise(X,W,V,t), option(X,V,t).
higher(X,W,t) :- higher(X,V,t), upward(X,W,V,t).
gains(X,t) :- flips(X,t), not ties(X).
gains(X,t) :- flip(X,W,t), higher(X,W,t).
gained(t) :- gains(_,t).
gained(t) :- gained(t-1).
