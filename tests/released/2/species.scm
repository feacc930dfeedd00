;;; Two species of one class in a picture, a pass in each direction, and a rule for two modules.
(use-modules (linden))

(define-l-system shrub () (move ,x 0 0) (stem 0 0) (bud)
  #:parameters ((x 0) (spread 30) (vigor 0.6))
  #:passes '((gather backward) share) #:ignore '(turn) #:steps 6)

(define-rule shrub (bud)
  (probability (vigor `((branch (turn ,spread) (stem 0 0) (bud)) (stem 0 0) (bud)))
               (else '((mark) (mark) (stem 0 0) (bud)))))

(define-rule shrub ((mark) (mark)) `((turn ,(random-uniform -9 9))))

(define-rule gather (stem _ depth)
  `((stem ,(+ 1 (sum-context (* (#:new (stem load _))) load)) ,depth)))

(define-rule share (stem load depth)
  (context (((#:new (stem _ below)) *) `((stem ,load ,(1+ below))))))

(define-render-rule shrub (stem load depth)
  (thickness (/ (sqrt load) 20))
  (draw-forward (/ 4 (+ 4 depth))))

(define-picture pair ((shrub #:spread -40) (shrub #:x 4 #:vigor 0.9)))
