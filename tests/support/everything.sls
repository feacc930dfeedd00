# Every part of the notation, for the mutation test.
S = M(w/2, y=h) @("red", .5) !(2) X1 {F+F} .
X1:2 = F(runif(low=1, high=9) if k%2 == 0 and not k > 5 else 2**-k) [+(rnorm()) X1] B
X1:.5 = ~(10//3, .25) &(0, 1, 2, 3, 4, 0 < k < 3 or sqrt(pi)) -X1
F = ^(log(k, 2))
