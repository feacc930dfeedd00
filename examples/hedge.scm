;; A hedge clipped to a block with a ball on top: shoots that leave the shape are cut off.
(use-modules (linden))

(define-l-system hedge ()
  (color "#5e4a36") (thickness 0.1) (draw-forward 1) (apex 0) (query-position 0 0 0)
  #:steps 36 #:ground? #t #:view '(32 18))

(define-rule hedge (apex order)
  (context
   ((* (query-position x y z)
       : (or (and (< (abs x) 4.2) (< 0.5 y 4) (< (abs z) 2.4))
             (< (+ (* x x) (expt (- y 6) 2) (* z z)) 5.3)))
    (probability
     ((if (< order 7) 0.62 0.02)
      `((shoot) (roll 137.5)
        (branch (pitch ,(random-uniform -75 -40)) (grow 0.7) (shoot) (apex ,(1+ order))
                (query-position 0 0 0))
        (apex ,order)))
     (else `((shoot) (turn ,(random-normal 0 12)) (apex ,order)))))
   (else '((tuft) (cut-branch)))))

(define-render-rule hedge (shoot) (draw-forward 0.3))

(define-interpretation-rule hedge (tuft) '((leaf) (leaf) (leaf)))

(define-interpretation-rule hedge (leaf)
  (let ((sun (random-uniform 0 1)))
    `((roll 120)
      (branch (move-forward -0.2) (pitch ,(random-uniform -90 -50))
              (color ,(+ 0.14 (* 0.25 sun)) ,(+ 0.4 (* 0.24 sun)) 0.16) (blade 0.26 0.16 -20 15)))))
