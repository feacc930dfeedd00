Edge {
  Angle 6
  Axiom F
  F=F+F--F+F
}

Fern {
  Angle 9
  Axiom c2A
  A=F[!@.6<1+A]\4D[@iq3-A]@.9A
}
