;; A silver birch: a white trunk, rising limbs, and twigs that hang.  A step is a year or two.
(use-modules (linden) (linden herbarium parts))

(define white-bark (make-material #:name "bark" #:color "#ece8df" #:texture 'papery-bark #:tile 0.9))
(define young-bark (make-material #:name "twig" #:color "#4a352c"))
(define leaf
  (outline-organ (leaf-outline #:width 0.72 #:widest 0.28 #:point 0.9 #:teeth 12) #:curl -15 #:fold 10
                 #:material (make-material #:name "leaf" #:color "#679330" #:underside "#93b35a"
                                           #:veins 'pinnate #:translucency 0.6 #:variation 0.3)))
(define tress (spray `((draw-organ ,leaf 0.085)) #:count 10 #:long 0.5 #:angle 45 #:level? #f #:thick 0.003))

(define-l-system birch (woody)
  (smooth-stems ,(make-limb-form #:flare 0.35 #:roots 0)) (tropism 0 1 0 0.2)
  (wood #:long 0.4) (bud #:vigor 0.8)
  #:parameters ((spread 40)             ; degrees between the trunk and a limb
                (weeping 0.45)          ; how much the twigs hang, 0..1
                (twig-width 0.0075)     ; metres
                (maturity 22)           ; the step at which the crown stops spreading
                (spur-life 8))          ; steps for which a twig keeps its leaves
  #:steps 22 #:seed 2)

(define-rule birch (bud #:vigor #:order)
  (define (side share life angle bending)
    `((roll ,(about golden-angle))
      (branch (pitch ,(about angle)) (tropism 0 -1 0 ,bending) ,@(crooked (* share vigor) 5)
              ,(make-bud #:vigor (* share vigor) #:order (+ order 1) #:life life))))
  (define (limb) (side (about 0.5) (about (min 11 (* 1.7 (current-step)))) spread -0.01))
  `(,@(case order
        ((0) `(,@(crooked (/ vigor 2) 3) ,@(limb) ,@(crooked (/ vigor 2) 3) ,@(limb)))
        ((1) `(,@(crooked vigor 7) ,@(side 0.8 (about 5) 45 (* 0.9 weeping))))
        (else `(,@(crooked vigor 7) ,@(side 0.6 0 40 weeping))))
    (this-module #:vigor ,(* 0.975 vigor))))

;; Bark turns white once it is as thick as a finger or two.
(define-interpretation-rule birch (wood #:long #:pipes)
  `((use-material ,(if (> pipes 14) white-bark young-bark)) ,@(timber long pipes)))

(define-interpretation-rule birch (foliage)
  (around 3 120 (lambda (i) `((pitch 60) (tropism 0 -1 0 ,(* 2 weeping)) (thickness 0.003) (draw-forward 0.1)
                              (draw-organ ,tress)))))
