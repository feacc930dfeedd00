; Entries in Fractint's notation {with a brace in a comment}
comment {
  Prose, which is no entry.
}

Edge { ; von Koch's
  Angle 6
  Axiom F
  F=F+F--F+F
  }

Twig{
  angle=8
  axiom=XY
  x=F[+F]
  X=-F
  y=
}

All* {
  Angle 5
  Axiom c12A
  A=[!@iq2<3F+A]|g\30d/10m>1-F@.9A
}
