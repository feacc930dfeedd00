;; A shoot that grows smoothly, for a film: linden render unfolding.scm -o unfolding.apng
(use-modules (linden))

(define tick 0.125)                     ; the share of a plastochron that passes in a step

(define-l-system unfolding ()
  (color "#5d8a3c") (apex 0.0 0)
  #:steps 120 #:frame-rate 24 #:size 640 #:view '(20 22) #:ground? #t)

;; A step only ages the organs...
(define-rule unfolding (apex age rank) `((apex ,(+ age tick) ,rank)))
(define-rule unfolding (stem age) `((stem ,(+ age tick))))
(define-rule unfolding (leaf age) `((leaf ,(+ age tick))))

;; ...and an apex that has come of age divides, handing on the time left over.
(define-decomposition-rule unfolding (apex age rank)
  (and (>= age 1)
       `((stem ,(- age 1)) (roll 90)
         (branch (leaf ,(- age 1))) (branch (roll 180) (leaf ,(- age 1)))
         (apex ,(- age 1) ,(1+ rank)))))

(define (grown age) (/ (* age age) (+ 20 (* age age))))

(define-render-rule unfolding (stem age)
  (thickness (+ 0.05 (* 0.014 age)))
  (taper-forward (* 0.75 (grown age)) (+ 0.036 (* 0.014 age))))

(define-render-rule unfolding (leaf age)
  (let ((size (grown age)))
    (color (- 0.62 (* 0.45 size)) (- 0.78 (* 0.32 size)) 0.24)
    (pitch (* -68 size))
    (blade (* 3.4 size) (* 1.3 size) (* -55 size) (- 50 (* 35 size)))))
