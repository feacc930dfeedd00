;; An H at the end of every line.
(use-modules (linden))

(define-l-system big-h (course-symbols)
  < (B 1) > (- 180) (B 1)
  #:steps 5 #:angle 90 #:draw '(B))

(define-rule big-h (B x)
  (let ((y (* 0.65 x)))
    `((F ,y) < + (B ,y) > < - (B ,y) >)))
