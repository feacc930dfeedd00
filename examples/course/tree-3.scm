;; A tree that leans as it grows.
(use-modules (linden))

(define-l-system tree-3 (course-symbols)
  (B 1)
  #:steps 4 #:angle 8 #:draw '(B))

(define-rule tree-3 (B x)
  (let ((y (* 0.5 x)))
    `((F ,x) < (+ 40) (B ,y) > < (- 56) (B ,y) > -
      (F ,x) < (+ 32) (B ,y) > < (- 56) (B ,y) > -
      (F ,x) < (+ 24) (B ,y) > < (- 40) (B ,y) > -
      (F ,x) (B ,y))))
