// A plant from The Algorithmic Beauty of Plants, figure 1.24f.
angle: 22.5
steps: 6
axiom: X
X -> F-[[X]+X]+F[+FX]-X
F -> FF
