;; A cherry in blossom that forks at every step.
;; After Aono and Kunii: The Algorithmic Beauty of Plants, figure 2.7.
(use-modules (linden))

(define main-ratio 0.88)
(define side-ratio 0.78)
(define main-angle 20)
(define side-angle 48)
(define narrowing 0.707)

(define-l-system sympodial ()
  (color "#4a352c") (tropism 0 1 0 0.22)
  (thickness 0.36) (taper-forward 0.15 0.26) (trunk 0.9 0.22)
  #:steps 12 #:ground? #t #:background "#dcebf5")

(define-rule sympodial (trunk length width)
  `((taper-forward ,length ,width)
    (branch (pitch -24) (fork 0.8 ,width)) (roll 130)
    (branch (pitch -38) (fork 0.7 ,width)) (roll 115)
    (pitch -42) (fork 0.68 ,width)))

(define-rule sympodial (fork length width)
  `((thickness ,(* 0.85 width)) (taper-forward ,length ,(* narrowing width))
    (roll ,(random-normal 70 25))
    (branch (turn ,(- side-angle)) (fork ,(* side-ratio length) ,(* narrowing width)))
    (turn ,main-angle) (fork ,(* main-ratio 0.92 length) ,(* narrowing width))))

(define-interpretation-rule sympodial (fork length width)
  (let ((blush (random-uniform 0 0.2)))
    `((thickness ,width) (draw-forward ,length)
      (color 1 ,(- 0.88 blush) ,(- 0.93 (* 0.6 blush))) (petals 5))))

(define-interpretation-rule sympodial (petals left)
  (if (zero? left)
      '()
      `((branch (pitch -65) (blade 0.05 0.042 25 10 0.65)) (roll 72) (petals ,(1- left)))))
