axiom: R(17, 0)
C(a) < C(x) > C(b) -> C(0.6*x + 0.2*(a + b))
decomposition
R(n, x) : n == 0 -> C(x)
R(n, x) -> R(n-1, x) R(n-1, x+1)
