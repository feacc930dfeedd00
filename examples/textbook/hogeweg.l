// Signals shape a plant of Hogeweg and Hesper (The Algorithmic Beauty of Plants, figure 1.31a).
n=30, δ=22.5°
#ignore: +-F
ω: F1F1F1
0 < 0 > 0 → 0
0 < 0 > 1 → 1[+F1F1]
0 < 1 > 0 → 1
0 < 1 > 1 → 1
1 < 0 > 0 → 0
1 < 0 > 1 → 1F1
1 < 1 > 0 → 0
1 < 1 > 1 → 0
* < + > * → -
* < - > * → +
