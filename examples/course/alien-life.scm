;; A dragon of branches.
(use-modules (linden))

(define k (/ (sqrt 2) 2))

(define-l-system alien-life (course-symbols)
  (B 1)
  #:steps 7 #:angle 35 #:draw '(B))

(define-rule alien-life (B x)
  (let ((y (* k x)))
    `(< - (F ,y) (B ,y) > (G ,x) < (- 105) (F ,y) (B ,y) >)))
