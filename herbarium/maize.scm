;; Maize: arching leaves in two ranks, a tassel on top, and cobs with silks.  A step is five days.
(use-modules (linden) (linden herbarium parts))

(define sheath (make-material #:name "stalk" #:color "#86a84a" #:streaks "#6b9340" #:gloss 0.3))
(define strap
  (outline-organ (leaf-outline #:width 0.135 #:widest 0.33 #:point 0.6) #:name "leaves"
                 #:curl (lambda (t) (* -125 (expt t 1.4))) #:fold (lambda (t) (- 42 (* 32 t)))
                 #:ruffle 0.35 #:twist 25 #:variation 0.35
                 #:material (make-material #:name "leaf" #:color "#437a2b"
                                           #:veins 'parallel #:vein-color "#9cbb6e"
                                           #:gloss 0.35 #:variation 0.15)))
(define husk
  (profile-organ '((0 0) (0.08 0.08) (0.125 0.35) (0.09 0.75) (0.025 1)) #:lobes 5 #:depth 0.08 #:name "cobs"
                 #:material (make-material #:name "husk" #:color '("#8fb050" "#b9cc78") #:streaks "#6f9a44")))
(define spike
  (spray '((color "#d2bd72") (thickness 0.004) (taper-forward 0.011 0.002))
         #:count 30 #:long 0.22 #:angle 25 #:level? #f #:sag 45
         #:color "#b5ad62" #:thick 0.003 #:name "tassel"))

(define-l-system maize () (use-material ,sheath) (smooth-stems) (apex 0)
  #:parameters ((leaves 14)             ; one more in each step, 4..18
                (height 2.0)            ; metres, to the tassel
                (cobs 2))               ; 0..4
  #:steps 20 #:ground? #t #:view '(55 10))

(define-rule maize (apex rank)
  (if (< rank leaves) `((metamer ,rank 0) (apex ,(+ rank 1))) '((tassel 0))))
(define-rule maize (metamer rank age) `((metamer ,rank ,(+ age 1))))
(define-rule maize (tassel age) `((tassel ,(+ age 1))))

;; By the place on the stalk, from 0 to 1.
(define leaf-length (smooth-function '((0 0.2) (0.3 0.75) (0.6 0.95) (1 0.5))))
(define internode-length (smooth-function '((0 0.1) (0.2 0.55) (0.45 1.25) (1 1.2))))

(define-interpretation-rule maize (apex rank) `((draw-organ ,strap 0.05)))

(define-interpretation-rule maize (metamer rank age)
  (let ((place (/ rank leaves)))
    `((thickness ,(* (- 0.036 (* 0.025 place)) (grown (+ age 1) 8)))
      (draw-forward ,(* (/ height leaves) (internode-length place) (grown age 5)))
      (roll ,(random-normal 180 14))
      (branch (pitch ,(* (about -30) (grown age 4)))
              (draw-organ ,strap ,(* (leaf-length place) (grown age 3))))
      ,@(if (and (< -1 (- rank (quotient leaves 2) -1) cobs) (> age 6))
            `((branch (cob ,(grown (- age 7) 4)))) '()))))

(define-interpretation-rule maize (cob size)
  `((roll 25) (pitch -24) (scale ,size) (draw-organ ,husk 0.3) (move-forward 0.295)
    (use-material #f) (color "#8a4f2a")
    ,@(around 24 golden-angle
              (lambda (i) `((pitch ,(* 1.6 i)) (thickness 0.0016) (tropism 0 -1 0 0.9)
                            ,@(make-list 5 `(draw-forward ,(about 0.018))))))))

(define-interpretation-rule maize (tassel age)
  `((scale ,(grown age 3)) (thickness 0.008) (taper-forward 0.2 0.005) (draw-organ ,spike 1.2)
    ,@(around 10 golden-angle
              (lambda (i) `((move-forward ,(* -0.008 i)) (pitch ,(- -14 (* 3 i))) (draw-organ ,spike))))))
