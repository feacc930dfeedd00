#define N 3
#define HALF(x) ((x)/2)
#if N > 2 && !defined(LOW)
#define TOP 4
#else
#define TOP 2
#endif
Lsystem: 1
Define: { array a[TOP] = {1, 2, 3}, b[2][2]; }
Start: {srand(2); i = 0; while (i < TOP) {b[i % 2][1] = a[i]; i = i + 1;}}
EndEach: {printf("%g\n", Q);}
derivation length: N // a remark
ring lsystem
consider: ABN[]
Axiom: N(1)N(2)A(1)?P(0,0,0)?(2,0.5)C$
N(x)N(y) --> N(x + y)[B]F(b[1][1])
A(x) > [B=]N(y) : {k = 0; do {k = k + 1;} while (k < x);} k > 0 --> A(x > 1 ? HALF(x) : ran(2))
A(x) --> @D(2)#(x);(3)@Gsf(x)+@Gc(3)f@Ge[&@O(1)%F]{.f-f-f}A(x + 1)[B]
decomposition
maximum depth: 2
B --> @vF@R(1,0,1)
homomorphism
N(x) < A(y) --> @Tf_(0.2)F(trunc(x))@o
endlsystem
Lsystem: 2
Start: {t = 1;}
Axiom: C
C : 1 {t = t * 2;} --> F(t)+C
endlsystem
