;; Hilbert's curve in three dimensions, with the rule of Stan Wagon.
(use-modules (linden))

(define-l-system hilbert ()
  (thickness 0.36) (cube)
  #:steps 3 #:view '(32 22) #:ground? #t)

(define-rule hilbert (cube)
  '((pitch 90) (roll -90) (cube) (edge) (pitch 90) (roll -90) (cube) (edge) (cube)
    (turn -90) (edge) (pitch 90) (roll 180) (cube) (edge) (cube)
    (pitch -90) (edge) (turn 90) (roll 180) (cube) (edge) (cube)
    (turn -90) (edge) (roll 90) (cube) (turn -90) (roll 90)))

;; The color goes round the spectrum along the curve.
(define-state 'hue 0)

(define-render-rule hilbert (edge)
  (let ((hue (get-state 'hue)))
    (color (+ 0.58 (* 0.38 (cos-degrees hue)))
           (+ 0.52 (* 0.33 (cos-degrees (- hue 110))))
           (+ 0.52 (* 0.38 (cos-degrees (- hue 220)))))
    (set-state 'hue (+ hue 0.55))
    (draw-forward 1)))
