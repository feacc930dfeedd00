;; The veins of a leaf, which grow towards sources of auxin in its blade (Runions and others, 2005).
(use-modules (linden))

(define lamina (outline-organ (leaf-outline #:heart? #t #:width 0.9 #:teeth 20 #:tooth 0.012)))

(define-l-system venation ()
  (color "#3f7a34") (draw-organ ,lamina)
  (color "#e3eeb5") (move-forward -0.22) (vein 1 0.22) (query-space 0 0 0 0)
  #:world (make-world #:space lamina #:points 12000 #:kill 0.008)
  #:passes '((pipes backward)) #:consider '(vein) #:steps 200 #:seed 3)

(define-rule venation (query-space count x y z)
  (and (positive? count)
       `((query-space 0 0 0 0)
         (branch (turtle-heading ,(random-normal x 0.05) ,(random-normal y 0.05) 0)
                 (vein 1 0.007) (query-space 0 0 0 0)))))

;; Murray's law: the cube of a vein's width is the sum of its branches'.
(define-rule pipes (vein old length)
  `((vein ,(max 1 (sum-context (* (#:new (vein count))) count)) ,length)))

(define-render-rule venation (vein count length)
  (thickness (* 0.0009 (expt count 1/3)))
  (draw-forward length))
