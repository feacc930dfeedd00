/* cpfg's own random numbers, arrays, context, queries, a homomorphism and a view file. */
#define STEPS 6
Lsystem: 1
seed: 7
Define: { array sizes[3] = {1, 0.8, 0.5}; }
Start: { made = 0; }
derivation length: STEPS
ignore: +-/!;
Axiom: F(1)?P(0,0,0)A(0)
?P(x,y,z) < A(n) : y < 9 { made = made + 1; } --> F(sizes[n % 3])[+(30 + ran(20));B(made)]/(137)?P(0,0,0)A(n + 1) : 2
?P(x,y,z) < A(n) : y < 9 --> F(nran(1, 0.1))[-B(func(1, n / 6))]?P(0,0,0)A(n + 1) : 1
decomposition
B(x) : x > 2 --> F(0.2)B(x - 2)
homomorphism
B(x) --> !(0.02)F(x / 2 + 0.1)@O(0.2)
endlsystem
