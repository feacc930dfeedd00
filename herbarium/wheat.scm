;; Bread wheat: a few tillers, each with narrow leaves and an ear that ripens to gold.  A step is ten days.
(use-modules (linden) (srfi srfi-1) (linden herbarium parts))

(define leaf
  (outline-organ (leaf-outline #:width 0.07 #:widest 0.25 #:point 0.7) #:name "leaves"
                 #:curl (lambda (t) (* -125 t t)) #:twist 70 #:fold 18 #:variation 0.6
                 #:material (make-material #:name "leaf" #:veins 'parallel #:variation 0.15)))
(define grain (profile-organ '((0 0) (0.2 0.2) (0.21 0.55) (0.06 0.9) (0 1.05)) #:ribs 3 #:depth 0.12))

;; Spikelets of three grains stand in two rows.
(define (ear-with awn)
  (define (spikelet i)
    (let ((size (* 0.015 (- 1 (* 0.35 (expt (- (/ i 8) 1) 2))))))
      `((draw-forward 0.0052) (roll 180)
        ,@(map (lambda (angle)
                 `(branch (turn 24) (pitch ,angle) (draw-organ ,grain ,size)
                          ,@(if (zero? awn) '() `((move-forward ,size) (turn -12) (pitch ,(/ angle -2))
                                                  (thickness 0.0006) (taper-forward ,awn 0.0002)))))
               '(-24 0 24)))))
  (system->organ `((thickness 0.002) ,@(append-map spikelet (iota 18))) #:name "ears"))
(define bearded-ear (ear-with 0.055))
(define bald-ear (ear-with 0))

(define-l-system wheat () (smooth-stems)
  ,@(around tillers golden-angle
            (lambda (i) `((move 0 0 ,(* 0.004 i)) (pitch ,(* 4.5 (sqrt i)))
                          (tiller ,(- (/ i 3)) ,(about height)))))
  #:parameters ((tillers 7)             ; stems from one seed
                (height 0.65)           ; metres, to the ear
                (bearded? #t))          ; whether the ears have awns
  #:steps 16 #:ground? #t #:view '(20 8))

(define-rule wheat (tiller age long) `((tiller ,(+ age 1) ,long)))

;; The leaves come first.  Then the internodes lengthen from the lowest up, and lift the ear out.
(define-interpretation-rule wheat (tiller age long)
  (define ripe (grown (- age 10) 4))
  (define (metamer node)
    (let ((internode (* long (+ 0.06 (* 0.055 node)) (max 0.03 (grown (- age 3 node) 2))))
          (leaf-age (- age (* 0.8 node) -0.6)))
      `((taper-forward ,internode ,(+ 0.0015 (* 0.002 (grown age 5)))) (roll ,(about 180))
        ,@(if (> age (+ node 3)) '((sphere 0.0048)) '())
        (branch (pitch ,(- -14 (* 20 ripe))) (draw-organ ,leaf ,(* (about 0.22) (grown leaf-age 3)))))))
  (define (ear)
    `((turn ,(random-normal 0 3)) (tropism 0 -1 0 ,(* 0.42 ripe))
      ,@(make-list 3 `(taper-forward ,(* long 0.14 (grown (- age 7) 2)) 0.0022))
      (draw-organ ,(if bearded? bearded-ear bald-ear) ,(grown (- age 6) 2))))
  (if (< age 0)
      '()
      `((color ,(+ 0.33 (* 0.52 ripe)) ,(+ 0.55 (* 0.14 ripe)) ,(+ 0.22 (* 0.12 ripe))) (thickness 0.002)
        ,@(append-map metamer (iota 4)) ,@(if (< age 7) '() (ear)))))
