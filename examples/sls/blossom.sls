# A tree in blossom, different for every seed.
S = T
T = @(.5 + k/40, .36 + k/40, .3) !(44 * .66**k) F(runif(170, 230) * .79**k)
    [+(runif(.03, .11)) T] [-(runif(.03, .1)) T] PPP
P:1 =
P:2 = +(runif()) ^(runif(0, 22)) @(1, runif(.55, .85), runif(.7, .9), .85) .(runif(4, 11) if k > 6 else 0)
