// Gosper's curve, as encyclopedias give it.
variables : A B
constants : + −
start  : A
rules  : (A → A−B−−B+A++AA+B−), (B → +A−BB−−B−A++A+B)
angle  : 60°
steps  : 4
draw   : A B
