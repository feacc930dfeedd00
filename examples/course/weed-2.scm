;; A weed of two shoots that mirror each other.
(use-modules (linden))

(define-l-system weed-2 (course-symbols)
  (+ 90) (A 1)
  #:steps 6 #:angle 10 #:draw '(A B))

(define-rule weed-2 (A x)
  `((F ,x) < (+ 90) (A ,(* 0.5 x)) > - (F ,x) < (- 90) (B ,(* 0.4 x)) > (A ,(* 0.6 x))))
(define-rule weed-2 (B x)
  `((F ,x) < (- 90) (B ,(* 0.5 x)) > + (F ,x) < (+ 90) (A ,(* 0.4 x)) > (B ,(* 0.6 x))))
