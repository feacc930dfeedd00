;; A leafy bush, after The Algorithmic Beauty of Plants, figure 1.25.
(use-modules (linden))

(define angle 22.5)

(define-l-system bush ()
  (color "#6a5236") (thickness 0.5) (apex)
  #:steps 7 #:ground? #t)

(define-rule bush (apex)
  `((shoot) (roll ,(* -5 angle)) (shoot) (roll ,(* -7 angle)) (shoot)))

(define-decomposition-rule bush (shoot)
  `((branch (pitch ,(- angle)) (internode) (leaf) (grow 0.66) (apex))))

(define-rule bush (internode) `((node) (roll ,(* -5 angle)) (internode)))
(define-rule bush (node) '((internode) (leaf)))

(define-render-rule bush (internode) (draw-forward 1))

(define-interpretation-rule bush (leaf)
  (let ((youth (random-uniform 0 1)))
    `((branch (pitch ,(* 2 angle))
              (color ,(+ 0.15 (* 0.3 youth)) ,(+ 0.45 (* 0.22 youth)) 0.18)
              (blade 2 1 30 -18)))))

(define-interpretation-rule bush (apex)
  (probability (0.12 '((draw-forward 1.2) (color "#d5303e") (sphere 0.7)))
               (else '())))
