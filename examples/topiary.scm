;; A box tree, clipped to a block and two balls.  Its twigs colonise that space (Runions and others, 2007).
(use-modules (linden))

(define leaf
  (outline-organ (leaf-outline #:point 0.1) #:name "leaves" #:cup 30
                 #:material (make-material #:name "leaf" #:color "#437526" #:gloss 0.45 #:variation 0.3)))

(define-l-system topiary ()
  (use-material ,(make-material #:name "bark" #:color "#8a7a62" #:texture 'bark)) (smooth-stems)
  (query-space 0 0 0 0)
  #:world (make-world #:space '((box (-1.3 0.8 -1.3) (1.3 1.9 1.3)) (ball (0 3.2 0) 1) (ball (0 5.1 0) 0.65))
                      #:points 12000 #:kill 0.1)
  #:passes '((pipes backward)) #:consider '(twig) #:steps 76 #:ground? #t)

;; Every node stays a query.  While points pull at it, it puts out a twig their way.
(define-rule topiary (query-space count x y z)
  (and (positive? count)
       `((query-space 0 0 0 0)
         (branch (turtle-heading ,(random-normal x 0.1) ,(random-normal y 0.1) ,(random-normal z 0.1))
                 (twig 1) (query-space 0 0 0 0)))))

(define-rule pipes (twig old) `((twig ,(max 1 (sum-context (* (#:new (twig count))) count)))))

(define-render-rule topiary (twig count)
  (thickness (* 0.006 (expt count 0.4)))
  (draw-forward 0.08)
  (when (= count 1)
    (do ((i 0 (1+ i))) ((= i 5))
      (save-turtle) (roll (* i 137.5)) (pitch (random-uniform 20 100)) (draw-organ leaf 0.1) (restore-turtle))))
