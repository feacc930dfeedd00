;; One side branch at every step.
(use-modules (linden))

(define-l-system simple-branch (course-symbols)
  F
  #:steps 4 #:angle 36)

(define-rule simple-branch (F) '(F < + F > F))
