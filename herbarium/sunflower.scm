;; A sunflower: heart-shaped leaves, and a head of florets set by the golden angle.  A step is a week.
(use-modules (linden) (linden herbarium parts))

(define stalk (make-material #:name "stalk" #:color "#6f9440" #:streaks "#8fae58"))
(define green (make-material #:name "leaf" #:color "#44782b" #:underside "#6f9850" #:veins 'pinnate
                             #:vein-color "#9dbb66" #:variation 0.2))
(define blade-organ
  (outline-organ (leaf-outline #:heart? #t #:width 0.9 #:widest 0.3 #:point 0.75 #:teeth 20)
                 #:name "leaves" #:material green #:curl -55 #:fold 14
                 #:cup -35 #:ruffle 0.08 #:variation 0.25))
(define bract (outline-organ (leaf-outline #:width 0.5 #:widest 0.25 #:point 1)
                             #:name "bracts" #:material stalk #:curl -20))
(define ray
  (outline-organ (leaf-outline #:width 0.3 #:point 0.45) #:name "rays" #:curl -18 #:fold 14 #:variation 0.4
                 #:material (make-material #:name "ray"
                                           #:color '("#f09a0a" "#fdc80f" "#ffd92e") #:veins 'parallel
                                           #:vein-color "#eaa40c" #:variation 0.08)))
(define receptacle
  (profile-organ '((0.1 -0.5) (0.3 -0.3) (0.9 -0.12) (1 0)) #:material stalk #:name "bracts"))

;; The florets open from the rim inwards.
(define florets
  (cover-organ (profile-organ '((1 0) (0.85 0.12) (0.45 0.17) (0 0.1))
                              #:material (make-material #:color "#24180c"))
               (lambda (inward)
                 `((color ,(cond ((< inward 0.14) "#7a4a12") ((< inward 0.3) "#b97c14")
                                 ((< inward 0.72) "#47290f") (else "#4f4a1a")))
                   (sphere ,(- 0.07 (* 0.02 inward)))))
               700 #:name "florets"))

(define-l-system sunflower () (use-material ,stalk) (smooth-stems) (apex 0)
  #:parameters ((height 1.3)            ; metres
                (head-width 0.22)       ; metres, without the rays
                (rays 34))              ; the yellow florets round the head
  #:steps 14 #:ground? #t #:view '(12 6))

(define-rule sunflower (apex node)
  (if (< node 14)
      `((metamer ,node 0) (metamer ,(+ node 1) 0) (apex ,(+ node 2)))
      '((head 0))))
(define-rule sunflower (metamer node age) `((metamer ,node ,(+ age 1))))
(define-rule sunflower (head age) `((head ,(+ age 1))))

(define leaf-size (smooth-function '((0 0.14) (6 0.3) (13 0.19))))
(define-interpretation-rule sunflower (metamer node age)
  (let ((size (* (leaf-size node) (grown age 3))))
    `((thickness ,(* (- 0.032 (* 0.0009 node)) (grown (+ age 1) 7)))
      (draw-forward ,(* 1/15 height (grown age 3)))
      (branch (roll ,(* node golden-angle)) (pitch -48) (thickness ,(* 0.04 size)) (tropism 0 -1 0 0.45)
              (draw-forward ,(* 0.3 size)) (draw-forward ,(* 0.3 size)) (draw-organ ,blade-organ ,size)))))

(define-interpretation-rule sunflower (apex node)
  `((thickness 0.003) (draw-forward 0.03)
    ,@(around 2 180 (lambda (i) `((pitch -45) (draw-organ ,blade-organ 0.03))))))

;; The neck bends to the sun as the head opens.
(define-interpretation-rule sunflower (head age)
  (let ((open (grown (- age 1) 4)) (neck (* 0.055 (grown age 3))))
    `((pitch ,(* 20 open)) (draw-forward ,neck) (pitch ,(* 28 open)) (draw-forward ,neck) (pitch ,(* 28 open))
      (scale ,(* 1/2 head-width (+ 0.2 (* 0.8 (grown age 5))))) (draw-forward 0.1) (move-forward 0.45)
      (draw-organ ,receptacle) (draw-organ ,florets)
      ,@(around 26 golden-angle
                (lambda (i) `((move 0 -0.1 -0.85) (pitch ,(- 45 (* 145 open))) (draw-organ ,bract 0.7))))
      ,@(around rays golden-angle
                (lambda (i) `((move 0 0 -0.93) (pitch ,(random-normal (- 35 (* 115 open)) 5))
                              (draw-organ ,ray ,(* open (about 0.95)))))))))
