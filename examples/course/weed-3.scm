;; A weed that branches by chance.
(use-modules (linden))

(define-l-system weed-3 (course-symbols)
  F
  #:steps 5 #:angle 25.7)

(define-rule weed-3 (F)
  (choose (0.33 '(F < + F > F < - F > F))
          (0.33 '(F < + F > F))
          (0.33 '(F < - F > F))))
