;; Sierpinski's rug.
(use-modules (linden))

(define-l-system sierpinski-rug (course-symbols)
  F - F - F - F
  #:steps 4 #:angle 90)

(define-rule sierpinski-rug (F) '(F < - F - F > F F))
