;; A tea rose: prickly canes, toothed leaflets, and petals in a spiral that opens.  A step is a week.
(use-modules (linden) (linden herbarium parts))

(define cane (make-material #:name "cane" #:color "#56772f" #:gloss 0.35))
(define velvet (make-material #:name "petal" #:gloss 0.08 #:translucency 0.55 #:variation 0.08))
(define leaflet
  (outline-organ (leaf-outline #:width 0.64 #:teeth 17 #:point 0.55)
                 #:name "leaves" #:curl -28 #:fold 16 #:cup -20 #:variation 0.25
                 #:material (make-material #:name "leaflet" #:color "#35692c"
                                           #:edge "#3f5f27" #:underside "#7b9d62"
                                           #:veins 'pinnate #:gloss 0.5 #:variation 0.15)))
(define (sepal-bent curl)
  (outline-organ (leaf-outline #:width 0.3 #:widest 0.25 #:point 1 #:teeth 4)
                 #:name "sepals" #:material cane #:curl curl #:cup 60))
(define closed-sepal (sepal-bent 75))
(define open-sepal (sepal-bent -110))

;; A young petal is rolled round the heart; an old one lies open, with its lip turned back.
(define (petal-at age)
  (outline-organ (leaf-outline #:width 1.05 #:widest 0.66 #:point 0)
                 #:name "petals" #:material velvet #:ruffle (* 0.06 age)
                 #:curl (smooth-function `((0 0) (0.3 ,(+ 25 (* 25 age)))
                                           (0.68 ,(+ 32 (* 26 age))) (1 ,(- 25 (* 80 age)))))
                 #:cup (smooth-function `((0 60) (0.55 ,(- 140 (* 85 age))) (1 ,(- 130 (* 115 age)))))))
(define petal-ages (list->vector (map petal-at (iota 6 0 1/5))))

(define-l-system rose () (use-material ,cane) (smooth-stems)
  ,@(around canes golden-angle
            (lambda (i) `((thickness 0.006) (pitch ,(if (zero? i) 6 26)) (tropism 0 1 0 0.04)
                          (shoot ,(- (/ i 2)) ,(- 6 (remainder i 3))))))
  #:parameters ((hue "#d92a55")         ; of the petals
                (petals 30)             ; in a bloom
                (canes 3))              ; each ends in a bloom
  #:steps 12 #:ground? #t #:view '(0 24))

(define-rule rose (shoot node nodes)
  (cond ((< node 0) `((shoot ,(+ node 1) ,nodes)))
        ((< node nodes)
         `((draw-forward 0.022) (prickle) (turn ,(random-normal 0 5)) (draw-forward 0.035) (roll ,(about 144))
           (leaf 0) (shoot ,(+ node 1) ,nodes)))
        (else '((taper-forward 0.05 0.005) (turn 6) (draw-forward 0.03) (bloom 0)))))

(define-rule rose (leaf age) `((leaf ,(+ age 1))))
(define-rule rose (bloom age) `((bloom ,(+ age 1))))

(define-interpretation-rule rose (shoot node nodes)
  (if (< node 0) '()
      '((thickness 0.004) (taper-forward 0.035 0.0015) (scale 0.6) (leaf 1) (roll 144) (leaf 0))))

(define-interpretation-rule rose (prickle)
  `((branch (use-material #f) (color "#8f4a35") (roll ,(random-uniform 0 360)) (pitch 95) (move-forward 0.002)
            (thickness 0.004) (taper-forward 0.004 0.002) (pitch 25) (taper-forward 0.006 0))))

(define-interpretation-rule rose (leaf age)
  (define (pair size)
    (map (lambda (hand) `(branch (turn ,(* hand 62)) (taper-forward 0.06 0.02) (draw-organ ,leaflet ,size)))
         '(1 -1)))
  `((branch (pitch ,(about -64)) (roll ,(random-normal 0 14))
            (scale ,(* 0.058 (grown age 2))) (tropism 0 -1 0 0.18)
            (thickness 0.05) (taper-forward 0.6 0.035) ,@(pair 0.68) (draw-forward 0.55) ,@(pair 0.85)
            (taper-forward 0.4 0.02) (draw-organ ,leaflet 1))))

(define-interpretation-rule rose (bloom age)
  (let ((open (* (grown age 5) (grown age 5))))
    `((scale ,(* 0.055 (+ 0.45 (* 0.55 (grown age 4))))) (thickness 0.1)
      (taper-forward 0.12 0.2) (taper-forward 0.12 0.24)
      ,@(around 5 72 (lambda (i) `((pitch ,(- -45 (* 30 open)))
                                   (draw-organ ,(if (< open 0.4) closed-sepal open-sepal) 0.8))))
      (color ,hue)
      ,@(around petals golden-angle
                (lambda (i)
                  (let ((outer (* open (/ i petals))))
                    `((pitch ,(- -22 (* 70 outer))) (roll 8)
                      (draw-organ ,(vector-ref petal-ages (inexact->exact (floor (* 6 outer))))
                                  ,(+ 0.85 (* 0.45 outer)) ,(+ 0.4 (* 0.8 (sqrt outer)))))))))))
