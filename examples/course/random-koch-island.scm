;; Koch's island, with each bump turned in or out by chance.
(use-modules (linden))

(define-l-system random-koch-island (course-symbols)
  F - - F - - F
  #:steps 4 #:angle 60)

(define-rule random-koch-island (F)
  (choose (0.5 '(F + F - - F + F))
          (0.5 '(F - F + + F - F))))
