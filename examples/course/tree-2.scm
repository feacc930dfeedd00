;; A tree with whorls of four branches.
(use-modules (linden))

(define-l-system tree-2 (course-symbols)
  (B 1)
  #:steps 5 #:angle 20 #:draw '(B))

(define-rule tree-2 (B x)
  (let ((y (* 0.5 x)))
    `((F ,x) < (- 60) (B ,y) > < (+ 60) (B ,y) > < (- 40) (B ,y) > < (+ 40) (B ,y) >
      (F ,x) (B ,y))))
