;; A bush that thickens quickly.
(use-modules (linden))

(define-l-system bush-1 (course-symbols)
  F
  #:steps 4 #:angle 22)

(define-rule bush-1 (F) '(F F + < + F - F - F > - < - F + F + F >))
