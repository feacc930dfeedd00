// A parametric curve (The Algorithmic Beauty of Plants, figure 1.37).
#define c 1
#define p 0.3
#define q c - p
#define h (p * q) ^ 0.5
angle: 86
steps: 6
ω: -(90) F(1)
p1: F(x) → F(x * p) + F(x * h) - - F(x * h) + F(x * q)
