;; A rose: petals in a spiral, each wider open than the last, over prickles and toothed leaflets.
(use-modules (linden))

(define petals 30)
(define cane (make-material #:name "cane" #:color "#56772f" #:gloss 0.35))
(define velvet
  (make-material #:name "petal" #:color '("#f2d27a" "#c81e45" "#d92a55" "#e4456d")
                 #:edge "#ee6f8f" #:underside "#dc4a6e" #:gloss 0.08 #:translucency 0.55))
(define foliage
  (make-material #:name "leaflet" #:color "#35692c" #:edge "#3f5f27" #:underside "#7b9d62"
                 #:veins 'pinnate #:gloss 0.5 #:variation 0.15))

(define leaflet
  (outline-organ (leaf-outline #:width 0.64 #:teeth 17 #:point 0.55)
                 #:name "leaves" #:material foliage #:curl -28 #:fold 16 #:cup -20))
(define sepal
  (outline-organ (leaf-outline #:width 0.26 #:widest 0.25 #:point 1 #:teeth 4)
                 #:name "sepals" #:material cane #:curl -110 #:cup 40))

;; A young petal is rolled round the heart; an old one lies open, with its lip turned back.
(define (petal age)
  (outline-organ (leaf-outline #:width 1.05 #:widest 0.66 #:point 0)
                 #:name "petals" #:material velvet #:ruffle (* 0.06 age)
                 #:curl (smooth-function `((0 0) (0.3 ,(+ 25 (* 25 age))) (0.68 ,(+ 32 (* 26 age)))
                                           (1 ,(- 25 (* 80 age)))))
                 #:cup (smooth-function `((0 60) (0.55 ,(- 140 (* 85 age))) (1 ,(- 130 (* 115 age)))))))
(define ages (list->vector (map petal (iota 6 0 1/5))))

(define-l-system rose ()
  (use-material ,cane) (smooth-stems) (thickness 0.1) (turn 8) (shoot 0)
  #:steps 5 #:view '(0 22))

(define-rule rose (shoot node)
  (if (< node 3)
      `((draw-forward 0.4) (prickle) (draw-forward 0.3) (prickle) (turn -6) (draw-forward 0.25)
        (leaf ,(if (even? node) 58 -58) ,(- 0.8 (* 0.08 node))) (shoot ,(1+ node)))
      '((taper-forward 0.7 0.075) (pitch 18) (draw-forward 0.5) (pitch 14)
        (taper-forward 0.12 0.2) (taper-forward 0.12 0.24) (bloom))))

(define-interpretation-rule rose (prickle)
  `((branch (use-material #f) (color "#8f4a35") (roll ,(random-uniform 0 360)) (pitch 95)
            (thickness 0.1) (taper-forward 0.08 0.04) (pitch 25) (taper-forward 0.11 0))))

(define-interpretation-rule rose (leaf angle size)
  `((branch (turn ,angle) (pitch ,(random-normal 0 12)) (scale ,size) (thickness 0.05)
            (taper-forward 0.6 0.035) (pair 0.68) (turn ,(/ angle 5)) (draw-forward 0.55) (pair 0.85)
            (turn ,(/ angle 5)) (taper-forward 0.4 0.02) (draw-organ ,leaflet 1))))

(define-interpretation-rule rose (pair size)
  (map (lambda (side)
         `(branch (turn ,(* side 62)) (taper-forward 0.06 0.02) (roll ,(random-normal 0 14))
                  (draw-organ ,leaflet ,size)))
       '(1 -1)))

(define-interpretation-rule rose (bloom)
  `(,@(map (lambda (i) `(branch (roll ,(* 72 i)) (pitch -75) (draw-organ ,sepal 0.8))) (iota 5))
    ,@(map (lambda (i)
             (let ((age (/ i petals)))
               `(branch (roll ,(* 137.5 i)) (pitch ,(- -22 (* 70 age))) (roll 8)
                        (draw-organ ,(vector-ref ages (floor (* 6 age)))
                                    ,(+ 0.85 (* 0.45 age)) ,(+ 0.4 (* 0.8 (sqrt age)))))))
           (iota petals))))
