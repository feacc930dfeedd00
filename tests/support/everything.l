/* Every part of the notation, for the mutation test. */
#define R 1.5
#define LEAF(s) [{.-f(s).+f.}]
Lsystem: 1
Start: {t = 0;}
EndEach: {if (t < 2) {t = t + 1;} else t = 0;}
seed: 4
derivation length: 3
ignore: +-
Axiom: !(0.1)F(1)A(1,2)?P(0,0,0)
F(l) < A(x,y) > ?P(a,b,c) : {z = x*y;} z > 0 && b < 9 {w = z%2;} --> F(z)[+(30)B]A(x/R,w+1)
A(x,y) : x <= 0 --> %
B --> F(ran(1))LEAF(2)B : 2
B : t == 1 --> ;@O(sin(30)^2) : 1
decomposition
maximum depth: 3
A(x,y) : y > 5 --> A(x,0)
homomorphism
B --> &F
endlsystem
