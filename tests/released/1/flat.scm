;; The egg's interface, and flat lists with jitter.
(use-modules (linden compat))
(define-l-system flat (course-symbols) X #:steps 4 #:angle 25 #:angle-jitter 4 #:step-jitter 0.2)
(define-rule flat (X) (choose (2 '(F < + X > < - X > F X)) (1 `((F ,(add1 1)) < + X > - X))))
