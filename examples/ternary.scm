;; A tree that forks in three and bends in the wind (The Algorithmic Beauty of Plants, figure 2.8).
(use-modules (linden))

(define first-divergence 112.5)
(define second-divergence 157.5)
(define branching-angle 24)
(define elongation 1.16)
(define thickening 1.732)               ; a limb has the cross-section of its three children
(define elasticity 0.2)

(define-l-system ternary ()
  (color "#5c4736") (stem 100 1.3) (tropism 0.35 -0.6 0 ,elasticity) (roll 45) (apex)
  #:steps 8 #:ground? #t #:view '(0 10))

(define-rule ternary (apex)
  `((stem 50 1.2) (limb) (roll ,first-divergence) (limb) (roll ,second-divergence) (limb)))

(define-decomposition-rule ternary (limb)
  `((branch (pitch ,(- branching-angle)) (stem 50 0.9) (apex))))

(define-rule ternary (stem length width)
  `((stem ,(* elongation length) ,(* thickening width))))

(define-render-rule ternary (stem length width)
  (thickness width)
  (taper-forward length (* 0.76 width)))

(define-render-rule ternary (apex)
  (color (random-uniform 0.8 0.97) (random-uniform 0.3 0.72) 0.1)
  (roll (random-uniform 0 360))
  (pitch -35)
  (blade 36 22 -40 15))
