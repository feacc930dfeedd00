;; A tree with one main axis: Honda's model, as in The Algorithmic Beauty of Plants, figure 2.6.
(use-modules (linden))

(define trunk-ratio 0.9)
(define branch-ratio 0.7)
(define trunk-angle 52)
(define branch-angle 42)
(define narrowing 0.8)

(define-l-system monopodial ()
  (color "#5e4634") (thickness 0.2) (taper-forward 0.5 0.15) (leader 0.62 0.15)
  #:steps 16 #:ground? #t)

(define-rule monopodial (leader length width)
  `((taper-forward ,length ,(* narrowing width))
    (branch (pitch ,(- trunk-angle)) (limb ,length ,width))
    (branch (roll 180) (move-forward ,(* -0.3 length)) (pitch ,(- -12 trunk-angle))
            (limb ,length ,width))
    (roll 137.5) (leader ,(* trunk-ratio length) ,(* narrowing width))))

(define-decomposition-rule monopodial (limb length width)
  `((roll-horizontal) (thickness ,(* 0.4 width))
    (lateral ,(* branch-ratio length) ,(* 0.4 width) 1)))

;; Side shoots leave a lateral to the left and the right in turn.
(define-rule monopodial (lateral length width side)
  (and (> length 0.035)
       `((taper-forward ,length ,(* narrowing width))
         (branch (turn ,(* side branch-angle)) (roll-horizontal) (grow 0.7)
                 (lateral ,(* 0.6 length) ,(* 0.56 width) ,(- side)))
         (pitch -5) (lateral ,(* 0.84 length) ,(* narrowing width) ,(- side)))))

(define-interpretation-rule monopodial (lateral length width side)
  `((color ,(random-uniform 0.16 0.36) ,(random-uniform 0.46 0.58) 0.22)
    (roll ,(random-normal 0 25)) (pitch ,(random-normal -15 15)) (blade 0.1 0.055 -30 12)))
