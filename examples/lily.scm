;; An oriental lily: a leafy stalk, three flowers of six recurved tepals, and a bud.
(use-modules (linden))

(define stalk-green (make-material #:name "stalk" #:color "#5d7f3a" #:gloss 0.3))
(define filament (make-material #:name "filament" #:color '("#b9d678" "#eef3cf")))
(define foliage
  (make-material #:name "leaf" #:color '("#47762e" "#2f6227") #:underside "#6b9550"
                 #:veins 'parallel #:gloss 0.55 #:variation 0.15))
(define blush
  (make-material #:name "tepal" #:color '("#8fbf4a" "#f3e9a0" "#d6336c" "#de4a84" "#ee8fb4")
                 #:edge "#f7dbe5" #:spots "#7c0f35" #:veins 'parallel #:vein-color "#d8487e"
                 #:underside "#f4d3dc" #:gloss 0.2 #:translucency 0.6))

(define leaf
  (outline-organ (leaf-outline #:width 0.22 #:point 0.7) #:name "leaves" #:material foliage
                 #:curl -55 #:fold 18 #:twist 14))

(define (tepal width)
  (outline-organ (leaf-outline #:width width #:widest 0.48 #:point 0.6) #:name "tepals"
                 #:curl (smooth-function '((0 0) (0.2 -12) (0.5 -62) (1 -150)))
                 #:cup (smooth-function '((0 70) (0.4 25) (1 -10)))
                 #:ruffle 0.09 #:material blush))
(define petal (tepal 0.46))
(define sepal (tepal 0.33))

(define-l-system lily ()
  (use-material ,stalk-green) (smooth-stems) (thickness 0.1) (shoot 0)
  #:steps 16 #:view '(0 14))

(define-rule lily (shoot node)
  (if (< node 13)
      `((taper-forward 0.23 ,(- 0.1 (* 0.002 node))) (turn ,(random-normal 0 1.2)) (roll 137.5)
        (branch (pitch ,(random-normal -48 6)) (draw-organ ,leaf ,(- 1.5 (* 0.04 node))))
        (shoot ,(1+ node)))
      '((roll-horizontal) (draw-forward 0.3)
        (pedicel -0.9 -0.1 0.7 0.55 (flower)) (draw-forward 0.55)
        (pedicel 0.9 0.15 0.75 0.6 (flower)) (draw-forward 0.6)
        (pedicel -0.25 0.55 0.9 0.75 (flower)) (pedicel 0.6 1 -0.2 0.9 (bud)))))

;; Each flower stalk rises from the axis, and nods towards (X Y Z).
(define-rule lily (pedicel x y z length tip)
  `((branch (thickness 0.055) (turtle-heading ,(/ x 2) 1 ,(/ z 4)) (draw-forward ,length)
            (turtle-heading ,x ,(+ y 0.4) ,z) (draw-forward ,(/ length 2))
            (turtle-heading ,x ,y ,z) (taper-forward 0.15 0.08) ,tip)))

(define-interpretation-rule lily (flower)
  `(,@(map (lambda (i)
             `(branch (roll ,(* 60 i)) (move 0 0 ,(if (odd? i) -0.035 -0.02))
                      (pitch ,(random-normal -12 3)) (draw-organ ,(if (odd? i) sepal petal) 1.6)))
           (iota 6))
    (use-material ,filament)
    ,@(map (lambda (i) `(branch (roll ,(+ 30 (* 60 i))) (pitch 6) (stamen))) (iota 6))
    (thickness 0.04) (draw-forward 0.6) (pitch 10) (taper-forward 0.55 0.03)
    (use-material #f) (color "#7d5560") (sphere 0.085)))

(define-interpretation-rule lily (stamen)
  `((thickness 0.026) (draw-forward 0.5) (pitch 18) (taper-forward 0.5 0.012)
    (use-material #f) (color "#b4470f") (roll ,(random-uniform 0 180)) (turn 80)
    (move-forward -0.11) (thickness 0.025) (taper-forward 0.11 0.055) (taper-forward 0.11 0.025)))

(define bud-skin (make-material #:name "bud" #:color '("#7fa54b" "#d9d9a0" "#e58fae" "#a3b86a")))

(define-interpretation-rule lily (bud)
  `((use-material ,bud-skin) (taper-forward 0.25 0.22) (taper-forward 0.4 0.25)
    (taper-forward 0.45 0.05)))
