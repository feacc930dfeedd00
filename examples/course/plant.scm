;; The fractal plant.
(use-modules (linden))

(define-l-system plant (course-symbols)
  X
  #:steps 5 #:angle 25)

(define-rule plant (F) '(F F))
(define-rule plant (X) '(F - < < X > + X > + F < + F X > - X))
