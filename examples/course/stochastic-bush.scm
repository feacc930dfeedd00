;; A bush whose forks open by chance.
(use-modules (linden))

(define-l-system stochastic-bush (course-symbols)
  F B
  #:steps 8 #:angle 10 #:draw '(B))

(define-rule stochastic-bush (B)
  (choose (0.33 '(< + F B > < - F B >))
          (0.33 '(< + + F B > < - - F B >))
          (0.33 '(< + + + F B > < - - - F B >))))
