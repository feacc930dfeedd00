;; A tulip: three waxy leaves, and a cup of six tepals that colors and opens.  A step is a week.
(use-modules (linden) (linden herbarium parts))

(define wax (make-material #:name "leaf" #:color '("#8fae78" "#5d8a5c")
                           #:veins 'parallel #:vein-color "#6f9a6c"
                           #:gloss 0.25 #:translucency 0.3))
(define (leaf-bent curl cup)
  (outline-organ (leaf-outline #:width 0.26 #:widest 0.38 #:point 0.55) #:name "leaves" #:material wax
                 #:curl (lambda (t) (* curl t t)) #:cup (lambda (t) (* cup (- 1 (* 0.6 t))))
                 #:ruffle (lambda (t) (* 0.12 t t))
                 #:twist 20))
(define rolled-leaf (leaf-bent 0 170))
(define open-leaf (leaf-bent -62 95))

(define satin (make-material #:name "tepal" #:veins 'parallel #:gloss 0.35 #:translucency 0.6))
(define (tepal-bent lip)
  (outline-organ (leaf-outline #:width 0.72 #:widest 0.5 #:point 0.12) #:name "tepals" #:material satin
                 #:curl (smooth-function `((0 0) (0.18 38) (0.42 76) (1 ,lip)))
                 #:cup (smooth-function '((0 20) (0.4 62) (1 50)))))
(define closed-tepal (tepal-bent 125))
(define open-tepal (tepal-bent 92))

(define-l-system tulip () (plant 0)
  #:parameters ((hue "#d81e2c")         ; of the flower
                (height 0.36)           ; metres, to the flower
                (leaves 3))             ; on the stalk
  #:steps 8 #:ground? #t #:view '(20 14))

(define-rule tulip (plant age) `((plant ,(+ age 1))))

(define-interpretation-rule tulip (plant age)
  `((color "#7fa562") (smooth-stems) (thickness 0.009)
    ,@(around leaves golden-angle
              (lambda (i) `((move-forward ,(* 0.02 i (grown age 5))) (pitch ,(* -18 (grown age 4)))
                            (draw-organ ,(if (< age (+ i 2)) rolled-leaf open-leaf)
                                        ,(* (- 0.29 (* 0.035 (min i 4))) (grown (- age (/ i 2) -0.4) 5))))))
    ,@(if (< age 3) '() `((scape ,(- age 3))))))

(define-interpretation-rule tulip (scape age)
  (let ((third (* 1/3 height (grown age 4))))
    `((draw-forward ,third) (turn 4) (draw-forward ,third) (turn 3) (taper-forward ,third 0.006) (pitch 6)
      (scale ,(* 0.09 (+ 0.45 (* 0.55 (grown age 4)))))
      (branch (color "#cfd68a") (thickness 0.07) (taper-forward 0.3 0.09))
      ,@(around 6 60 (lambda (i) '((color "#2c2233") (pitch 22) (thickness 0.02)
                                   (draw-forward 0.18) (thickness 0.045) (draw-forward 0.14))))
      (color ,(if (< age 2) "#9bb566" hue))
      ,@(around 6 60 (lambda (i) `((pitch ,(if (even? i) -84 -78)) (roll 4)
                                   (draw-organ ,(if (< age 4) closed-tepal open-tepal))))))))
