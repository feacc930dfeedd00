;; A weed with a branch to each side.
(use-modules (linden))

(define-l-system weed-1 (course-symbols)
  F
  #:steps 4 #:angle 25)

(define-rule weed-1 (F) '(F < + F > F < - F > F))
