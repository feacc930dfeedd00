#define R 1.456
#define TWIG(s) [+(s)F(0.5);F]
Lsystem: 1
Start: {t = 0;}
EndEach: {t = t + 1;}
derivation length: 6
ignore: +-
Axiom: S(1)A(1)?P(0,0,0)
S(a) < A(s) > ?P(x,y,z) : {h = y + t;} h < 4 --> F(s)TWIG(30)S(a+1)B(s/R)A(s/R)
A(s) --> F(s)[-S(1)A(s/2)?P(0,0,0)]%
decomposition
B(s) : s > 0.3 --> \(60)B(s/2)
homomorphism
B(s) --> {.f(s).+f(s).}G(s)
endlsystem
