n = 3, δ = 60°
F--F--F
F → F+F--F+F
