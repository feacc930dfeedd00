;; Puts several trees into one scene, and writes grove.png and grove.glb.
(use-modules (linden))

(define-l-system birch () (color "#ddd6c8") (tropism 0 1 0 0.2) (apex 1.0))

(define-rule birch (apex length)
  `((thickness ,(* 0.12 length length)) (taper-forward ,length ,(* 0.09 length length))
    (roll ,(random-normal 137 20))
    (branch (pitch ,(random-normal 45 8)) (apex ,(* 0.62 length))) (pitch -8)
    (apex ,(* 0.86 length))))

(define-render-rule birch (apex length)
  (color (random-uniform 0.6 0.9) 0.72 0.2)
  (blade 0.22 0.15 -30))

(define grove (make-scene))

(for-each (lambda (n)
            (scene-add! grove (step-l-system-times 11 (birch))
                        #:at (list (* 1.6 (sqrt n) (cos-degrees (* 137.5 n))) 0
                                   (* 1.6 (sqrt n) (sin-degrees (* 137.5 n))))
                        #:scale (random-uniform 0.7 1.1)))
          (iota 7))

(save-l-system grove "grove.png" #:ground? #t #:background "#cfe3ee")
(save-l-system grove "grove.glb" #:sides 5)
