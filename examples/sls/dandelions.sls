# Three dandelion clocks, with Bézier stalks.
S = [M(380, 600) D] [M(400, 600) +(.07) D] [M(360, 600) -(.06) D]
D = @(.45, .7, .35) !(3) &(0, 120, runif(-60, 60), 220, runif(-30, 30), runif(300, 470)) @("tan") .(16) H
H = RRRRRRRRRR
R = PPPPPPPP
P = +(runif()) @(1, 1, 1, .35) !(.7) F(80 * sqrt(runif(.1))) @(1, 1, 1, .6) WWWWWWW
W = +(rnorm(0, .16)) F(13)
