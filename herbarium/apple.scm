;; An apple tree: a short trunk and an open crown, in blossom or in fruit.  A step is a year.
(use-modules (linden) (linden herbarium parts))

(define bark (make-material #:name "bark" #:color "#6f6253" #:texture 'plated-bark #:tile 0.2 #:stretch 1.5))
(define leaf
  (outline-organ (leaf-outline #:teeth 14) #:curl -30 #:fold 18
                 #:material (make-material #:name "leaf" #:color "#45752a" #:underside "#86a068"
                                           #:veins 'pinnate #:variation 0.25)))
(define rosette (spray `((move-forward 0.015) (draw-organ ,leaf 0.085)) #:count 7 #:long 0.12 #:angle 60))
(define fruit
  (profile-organ '((0 0.12) (0.18 0.04) (0.42 0.14) (0.52 0.46) (0.36 0.86) (0.16 0.92) (0 0.84))
                 #:lobes 5 #:depth 0.03 #:name "apples"
                 #:material (make-material #:name "skin"
                                           #:color '((0.1 "#b8a838") (0.3 "#c2301f") (1 "#cf5a28"))
                                           #:streaks "#8f1418b0" #:gloss 0.6 #:variation 0.15)))
(define petal
  (outline-organ (leaf-outline #:width 0.8 #:widest 0.6 #:point 0) #:cup 60
                 #:material (make-material #:name "petal"
                                           #:color '("white" "#f7c6d4") #:underside "#f0a3bb")))
(define flower
  (system->organ `((color "gold") (sphere 0.012)
                   ,@(around 5 72 (lambda (i) `((pitch -70) (draw-organ ,petal 0.028)))))
                 #:name "blossom"))

(define-l-system apple (woody)
  (use-material ,bark) (smooth-stems ,(make-limb-form #:flare 0.3 #:roots 4)) (bud #:vigor 0.42 #:life 6)
  #:parameters ((crop 0.2)              ; the share of spurs that bear, 0..1
                (blossom? #f)           ; flowers, in place of fruit
                (twig-width 0.0052)     ; metres
                (maturity 14)           ; the step at which the crown stops spreading
                (spur-life 9))          ; steps for which a twig keeps its leaves
  #:steps 14)

;; The leader is stopped early, as a gardener would stop it, and the limbs take over.
(define-rule apple (bud #:vigor #:order)
  (define (side share life angle bending)
    `((roll ,(about 144))
      (branch (pitch ,(about angle)) (tropism 0 1 0 ,bending) ,@(crooked (* 0.6 share vigor) 10)
              ,(make-bud #:vigor (* share vigor) #:order (+ order 1) #:life (about life)))))
  (define (metamer)
    `(,@(crooked (/ vigor 2) (if (zero? order) 4 11))
      ,@(case order
          ((0) (if (< (current-step) 3) (side 0.3 0 60 0) (side 0.85 99 (- 95 (* 10 (current-step))) 0.03)))
          ((1) (side 0.7 4.5 55 -0.02))
          (else (side 0.5 0 60 0)))))
  `(,@(metamer) ,@(metamer) (this-module #:vigor ,(* 0.93 vigor))))

(define-interpretation-rule apple (spur #:age)
  (cond (blossom? `((branch (scale 0.6) (foliage))
                    ,@(around 4 90 (lambda (i) `((pitch ,(about 50))
                                                 (move-forward 0.05) (draw-organ ,flower))))))
        ((and (> age 0) (> (current-step) 5) (< (random-uniform 0 1) crop))
         `((foliage) (turtle-heading 0 -1 0) (thickness 0.004) (draw-forward 0.07)
           (draw-organ ,fruit ,(about 0.085))))
        (else '((foliage)))))

(define-interpretation-rule apple (foliage)
  (around 2 180 (lambda (i) `((pitch 35) (roll-horizontal) (draw-organ ,rosette)))))
