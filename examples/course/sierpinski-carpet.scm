;; Sierpinski's carpet.
(use-modules (linden))

(define-l-system sierpinski-carpet (course-symbols)
  F - F - F - F
  #:steps 4 #:angle 90)

(define-rule sierpinski-carpet (F) '(F < - F - F > F < - F - F - F > F))
