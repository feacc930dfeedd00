angle increment: 25
initial line width: 0.1
initial color: 30
function: fall.func 20
tropism direction: 0,-1,0
initial elasticity: 0.1
