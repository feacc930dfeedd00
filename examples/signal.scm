;; A signal climbs from the root, and turns each bud that it reaches into a flower.
(use-modules (linden))

(define delay 13)                       ; steps before the root sends it

(define-l-system signal ()
  (color "#55803a") (tropism 0 1 0 0.22) (root ,delay) (stem 0.17 #f) (apex 0.16 1)
  #:steps 27 #:view '(20 14) #:ground? #t #:consider '(root stem))

(define-rule signal (root left) `((root ,(1- left))))

;; A stem passes the signal on to the stems and buds above it, one each step.
(define-rule signal (stem width reached?)
  (context (((root left) * : (<= left 0)) `((stem ,width #t)))
           (((stem _ below?) * : below?) `((stem ,width #t)))))

(define-rule signal (apex width age)
  (context
   (((stem _ reached?) * : reached?) '((flower 1)))
   (else
    (if (and (even? age) (> width 0.03))
        `((branch (pitch -50) (leaf ,width))
          (branch (pitch -42) (stem ,(* 0.5 width) #f) (apex ,(* 0.5 width) -2))
          (roll 137.5) (stem ,(* 0.9 width) #f) (apex ,(* 0.86 width) 1))
        `((apex ,width ,(1+ age)))))))

(define-rule signal (flower size) (and (< size 5) `((flower ,(1+ size)))))

(define-render-rule signal (stem width reached?)
  (color (if reached? "#4a7a33" "#8fbf5a"))
  (thickness width)
  (taper-forward (+ 0.5 (* 5 width)) (* 0.9 width)))

(define-render-rule signal (leaf width) (color "#4f9136") (blade (* 20 width) (* 6 width) -55 18))
(define-render-rule signal (apex width age) (color "#b5d66b") (sphere 0.16))

(define-interpretation-rule signal (flower size)
  `((color "#f5c518") (sphere 0.17) (color "#4f6fd9") (petals 8 ,(/ size 5.0))))

(define-interpretation-rule signal (petals left opening)
  (if (zero? left)
      '()
      `((branch (pitch ,(* -72 opening)) (blade ,(+ 0.2 (* 0.26 opening)) 0.2 -15 12 0.65))
        (roll 45) (petals ,(1- left) ,opening))))
