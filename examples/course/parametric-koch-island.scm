;; Koch's island with unequal sides.
(use-modules (linden))

(define p 0.3)
(define q 0.7)
(define k (sqrt (* p q)))

(define-l-system parametric-koch-island (course-symbols)
  (F 1) - (F 1) - (F 1)
  #:steps 5 #:angle 85)

(define-rule parametric-koch-island (F x)
  `((F ,(* p x)) + (F ,(* k x)) - - (F ,(* k x)) + (F ,(* q x))))
