;; A tree whose limbs are as thick as the twigs they carry: the pipe model.
(use-modules (linden))

;; Working backward, each stem sees the new widths of all the stems beyond it.
(define-l-system pipe-tree ()
  (color "#57463a") (tropism 0 1 0 0.09) (stem 1.3 1) (apex 1.0)
  #:steps 30 #:ground? #t #:direction 'backward #:consider '(stem) #:right-context 'axis)

(define-rule pipe-tree (apex length)
  (if (< length 0.15)
      `((stem ,length 1) (leaves))
      (choose (3 `((roll ,(random-normal 137 25))
                   (branch (pitch ,(random-normal -48 10)) (stem ,(* 0.7 length) 1)
                           (apex ,(* 0.76 length)))
                   (pitch 17) (stem ,(* 0.7 length) 1) (apex ,(* 0.87 length))))
              (1 `((turn ,(random-normal 0 14)) (stem ,(* 0.4 length) 1)
                   (apex ,(* 0.93 length)))))))

(define-rule pipe-tree (stem length pipes)
  (context ((* (#:new (branch (stem _ side)) (stem _ main))) `((stem ,length ,(+ side main))))
           ((* (#:new (stem _ main))) `((stem ,length ,main)))))

(define-render-rule pipe-tree (stem length pipes)
  (thickness (* 0.012 (sqrt pipes)))
  (taper-forward length (* 0.011 (sqrt pipes))))

(define-interpretation-rule pipe-tree (leaves) '((leaf) (leaf) (leaf) (leaf)))

(define-interpretation-rule pipe-tree (leaf)
  `((roll 100)
    (branch (move-forward ,(random-uniform -0.2 0)) (pitch -55) (roll-horizontal)
            (color ,(random-uniform 0.72 0.92) ,(random-uniform 0.15 0.42) 0.12)
            (blade 0.2 0.13 -30 15))))
