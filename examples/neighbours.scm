;; Two trees, of two classes in one world.  Their crowns keep out of each other.
(use-modules (linden))

(define glade (make-world #:cell 0.6 #:obstacles '(ground 1.5)))
(define bark (make-material #:name "bark" #:color "#77654f" #:texture 'bark #:tile 3))
(define (leaf color . shape)
  (outline-organ (apply leaf-outline shape) #:name "leaves" #:curl -25 #:fold 10
                 #:material (make-material #:name "leaf" #:color color #:variation 0.3)))

;; A bud is a query for light, and then one for room.
(define-l-system broadleaf ()
  (move -5.5 0 0) (use-material ,bark) (smooth-stems) (tropism 0 1 0 0.02)
  ,@(make-list 4 '(internode 0)) (query-light 1 0 1 0) (query-crowding #f 0 1)
  #:parameters ((spread 55) (lift -0.2) (blade-of (leaf "#4c7d2a" #:lobes 3)))
  #:world glade #:passes '((pipes backward)) #:ignore '(tropism roll pitch)
  #:steps 14)

(define-l-system aspen (broadleaf)
  (move 5.5 0 0) (use-material ,bark) (smooth-stems)
  ,@(make-list 4 '(internode 0)) (query-light 1 0 1 0) (query-crowding #f 0 1)
  #:parameters ((spread 50) (lift 0.25) (blade-of (leaf "#d2a52c" #:heart? #t #:width 0.9)))
  #:steps 14)

(define-rule broadleaf (query-light light x y z) '())

(define-rule broadleaf (query-crowding crowded? radius vigor)
  (define (bud vigor) `((query-light 0 0 0 0) (query-crowding #f 0.45 ,(* vigor (random-uniform 0.95 1)))))
  (context (((query-light light x y z) * : (and (not crowded?) (> light 0.5)))
            `((tropism ,x ,(+ y lift -0.5) ,z 0.25) (internode 0) (roll ,(random-normal 137.5 20))
              (branch (pitch ,(random-normal spread 6)) (internode 0) ,@(bud (* 0.8 vigor)))
              (pitch ,(random-normal -8 5)) (internode 0) ,@(bud vigor)))
           (else '((tuft)))))

;; An internode carries a pipe for each twig above it.
(define-rule pipes (internode old)
  `((internode ,(max 1 (sum-context (* (#:new (internode count))) count)))))

(define-render-rule broadleaf (internode count)
  (thickness (* 0.045 (expt (max count 1) 0.42)))
  (draw-forward 0.6))

(define-interpretation-rule broadleaf (query-crowding . _) '((tuft)))
(define-interpretation-rule broadleaf (tuft)
  (map (lambda (i) `(branch (roll ,(* 137.5 i)) (pitch ,(random-uniform 30 80)) (roll-horizontal)
                            (draw-organ ,blade-of 0.55)))
       (iota 5)))

(define-picture neighbours (broadleaf aspen) #:seed 1 #:ground? #t #:view '(0 10))
