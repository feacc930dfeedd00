;; Penrose's rhombs, by subdividing Robinson's two golden triangles.
(use-modules (linden))

(define phi (/ (+ 1 (sqrt 5)) 2))

(define-l-system penrose ()
  (wheel 10)
  #:steps 6 #:background "#fbf6ea" #:window '(-0.66 -0.66 0.66 0.66) #:margin 0)

(define-decomposition-rule penrose (wheel left)
  (if (zero? left)
      '()
      `((branch (thin)) (turn 72) (roll 180) (branch (thin)) (roll 180) (wheel ,(- left 2)))))

;; A triangle has its apex at the turtle, one unit side ahead and the other to the
;; left.  Rolling over mirrors it.
(define-rule penrose (thin)
  `((scale ,(/ phi))
    (branch (turn 36) (move-forward ,phi) (turn -144) (thin))
    (branch (move-forward 1) (turn 72) (thick))))

(define-rule penrose (thick)
  `((scale ,(/ phi))
    (branch (turn 72) (move-forward 1) (turn 72) (thick))
    (branch (move-forward ,(/ phi)) (turn 108) (roll 180) (thick))
    (branch (turn 72) (move-forward 1) (turn -144) (roll 180) (thin))))

(define-interpretation-rule penrose (thin) '((tile 36 "#e07a3f")))
(define-interpretation-rule penrose (thick) '((tile 108 "#2a6f7f")))

(define-interpretation-rule penrose (tile apex paint)
  `((color "#fbf6ea") (thickness 0.06) (move-forward 1) (turn-around) (begin-fill)
    (draw-forward 1) (turn ,(+ apex 180)) (draw-forward 1) (end-fill ,paint)))
