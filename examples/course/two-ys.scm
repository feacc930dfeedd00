;; Two Ys, back to back, like broccoli.
(use-modules (linden))

(define-l-system two-ys (course-symbols)
  < (B 1) > (- 180) (B 1)
  #:steps 6 #:angle 45 #:draw '(B))

(define-rule two-ys (B x)
  (let ((y (* 0.65 x)))
    `((F ,y) < + (B ,y) > < - (B ,y) >)))
