;; An English oak: a short bole, crooked limbs, and lobed leaves in tufts.  A step is three years.
(use-modules (linden) (linden herbarium parts))

(define bark (make-material #:name "bark" #:color "#756552" #:texture 'bark #:tile 1.3))
(define leaf
  (outline-organ (leaf-outline #:lobes 4 #:width 0.66 #:widest 0.62 #:point 0.1)
                 #:curl -25 #:fold 12 #:ruffle 0.1
                 #:material (make-material #:name "leaf" #:color "#476f24" #:underside "#6f8f47"
                                           #:veins 'pinnate #:translucency 0.35 #:variation 0.35)))
(define tuft (spray `((draw-organ ,leaf 0.17)) #:count 9 #:long 0.32 #:angle 62))

(define-l-system oak (woody)
  (use-material ,bark) (smooth-stems ,(make-limb-form)) (tropism 0 1 0 0.25) (bud #:vigor 0.78)
  #:parameters ((crook 14)              ; degrees by which a limb wanders
                (spread 78)             ; degrees between the trunk and its lowest limb
                (bole 3)                ; steps of growth whose limbs do not last
                (twig-width 0.0135))
  #:steps 24)

;; The limbs are stronger than the leader, so the crown grows broader than it is high.
(define-rule oak (bud #:vigor #:order)
  (define (side long life angle)
    `((roll ,(about golden-angle))
      (branch (pitch ,(about angle)) (tropism 0 1 0 0.03) ,@(crooked (* 0.6 long) crook)
              ,(make-bud #:vigor long #:order (+ order 1) #:life life))))
  (define (limb)
    (side (about (* 1.12 vigor)) (if (<= (current-step) bole) 2 99) (- spread (* 1.5 (current-step)))))
  `(,@(case order
        ((0) `(,@(crooked (/ vigor 2) (/ crook 4)) ,@(limb) ,@(crooked (/ vigor 2) (/ crook 4))
               ,@(if (< (current-step) 10) (limb) '())))
        ((1) `(,@(crooked (/ vigor 2) crook) ,@(side (* 0.85 vigor) (about 8) 55) ,@(crooked (/ vigor 2) (/ crook 2))))
        ((2) `(,@(crooked vigor crook) ,@(side (* 0.8 vigor) (about 3) 55)))
        (else `(,@(crooked vigor crook) ,@(side (* 0.7 vigor) 0 55))))
    (this-module #:vigor ,(* 0.96 vigor))))

(define-interpretation-rule oak (foliage)
  (around 2 180 (lambda (i) `((pitch ,(about 40)) (roll-horizontal) (draw-organ ,tuft)))))
