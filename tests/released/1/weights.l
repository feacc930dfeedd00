angle: 25.7
steps: 4
seed: 5
draw: A
axiom: A
A -> A[+A]A[-A]A : 0.4
A -> A[&A]/(ran(90))A : 0.3
A -> A[-A]!(0.1)f(nran(1,0.1))A : 0.3
