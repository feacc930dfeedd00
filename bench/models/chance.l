angle: 10
axiom: B
B -> [+FB][-FB] : 1
B -> [++FB][--FB] : 1
B -> F[+B]-B : 2
