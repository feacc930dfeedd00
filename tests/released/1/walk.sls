S = @("green") !(2) X
X:2 = F(runif(5, 9)) [+(rnorm(30, 5)) X] -(10) X
X:1 = ~(4, 0.25) F(10 / (k + 1)) X
