angle: 25
axiom: X
X -> F-[[X]+X]+F[+FX]-X
F -> FF
