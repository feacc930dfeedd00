S = +(runif()) F(runif(10, 20)) S
