;; A maze in Sierpinski's triangle.
(use-modules (linden))

(define-l-system sierpinski-maze (course-symbols)
  F
  #:steps 6 #:angle 60)

(define-rule sierpinski-maze (F) '(< G F > < + G - - - F > < G + G + F >))
(define-rule sierpinski-maze (G) '(G G))
