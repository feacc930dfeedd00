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
  (use-material ,bark) (smooth-stems ,(make-limb-form)) (tropism 0 1 0 0.1) (bud #:vigor 0.78)
  #:parameters ((crook 12)              ; degrees by which a limb wanders
                (spread 56)             ; degrees between a limb and its branch
                (bole 4)                ; steps that the trunk grows before it forks
                (twig-width 0.0125))    ; metres
  #:steps 24 #:seed 11)

;; Above the bole the leader forks into four, so the crown grows as broad as it is high.
(define-rule oak (bud #:vigor #:order)
  (define (side rank long life angle rising)
    `(branch (pitch ,(about angle)) (tropism 0 1 0 ,rising) ,@(crooked (* 0.6 long) crook)
             ,(make-bud #:vigor long #:order rank #:life life)))
  (define (growing-on straying . sides)
    `(,@(crooked (/ vigor 2) straying) (roll ,(about golden-angle)) ,@sides ,@(crooked (/ vigor 2) straying)
      (this-module #:vigor ,(* 0.955 vigor))))
  (case order
    ((0) (if (<= (current-step) bole)
             (growing-on (/ crook 4) (side 4 (/ vigor 2) 2 spread 0.1))
             `(,@(around 3 120 (lambda (i) (list (side 1 (about vigor) 99 (* 0.9 spread) 0.03))))
               (wood #:long 0.5) (this-module #:order 1))))
    ((1) (growing-on (* 0.6 crook) (side 2 (* 0.9 vigor) (about 15) spread 0.07)))
    ((2) (growing-on (* 0.8 crook) (side 3 (* 0.8 vigor) (about 6) spread 0.1)))
    ((3) (growing-on crook (side 4 (* 0.8 vigor) (about 2) spread 0.1)))
    (else (growing-on crook (side 5 (* 0.8 vigor) 0 spread 0.1)))))

(define-interpretation-rule oak (foliage)
  (around 2 180 (lambda (i) `((pitch ,(about 40)) (roll-horizontal) (draw-organ ,tuft)))))
