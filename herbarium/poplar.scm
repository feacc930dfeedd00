;; A Lombardy poplar: every limb turns straight up, so the tree is a column.  A step is a year.
(use-modules (linden) (linden herbarium parts))

(define bark (make-material #:name "bark" #:color "#6f675b" #:texture 'bark #:tile 1))
(define leaf
  (outline-organ (leaf-outline #:width 0.95 #:widest 0.25 #:point 0.85 #:teeth 14 #:tooth 0.012)
                 #:fold 8 #:curl -15
                 #:material (make-material #:name "leaf" #:color "#4f7f2c" #:underside "#7fa055"
                                           #:veins 'pinnate #:gloss 0.4 #:variation 0.3)))
(define shoot
  (spray `((move-forward 0.04) (pitch -50) (draw-organ ,leaf 0.105))
         #:count 12 #:long 0.55 #:angle 55 #:level? #f))

(define-l-system poplar (woody)
  (use-material ,bark) (smooth-stems ,(make-limb-form #:roots 7)) (tropism 0 1 0 0.3) (bud #:vigor 1)
  #:parameters ((spread 42)             ; degrees between the trunk and a limb
                (upright 0.24)          ; how hard a limb turns up, 0..1
                (twig-width 0.0105)     ; metres
                (maturity 22)           ; the step at which the crown stops spreading
                (spur-life 20))         ; steps for which a twig keeps its leaves
  #:steps 22)

(define-rule poplar (bud #:vigor #:order)
  (define (side share life angle)
    `((roll ,(about golden-angle))
      (branch (pitch ,(about angle)) (tropism 0 1 0 ,upright) ,@(crooked (* share vigor) 4)
              ,(make-bud #:vigor (* share vigor) #:order (+ order 1) #:life life))))
  (define (limb)
    `(,@(crooked (/ vigor 3) 1) ,@(side (about 0.5) (about (min 9 (* 3 (current-step)))) spread)))
  `(,@(case order
        ((0) `(,@(limb) ,@(limb) ,@(limb)))
        ((1) `(,@(crooked vigor 4) ,@(side 0.7 (about 3) 35)))
        (else `(,@(crooked vigor 5) ,@(side 0.5 0 35))))
    (this-module #:vigor ,(* 0.985 vigor))))

(define-interpretation-rule poplar (foliage)
  (around 2 180 (lambda (i) `((pitch 18) (draw-organ ,shoot)))))
