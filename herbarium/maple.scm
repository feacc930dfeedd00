;; A red maple: opposite branches, an oval crown, and leaves like hands.  A step is two years.
(use-modules (linden) (linden herbarium parts))

(define bark (make-material #:name "bark" #:color "#7d766c" #:texture 'smooth-bark #:tile 0.8))
(define leaf
  (outline-organ (leaf-outline #:palmate? #t #:lobes 5 #:depth 0.42 #:teeth 22 #:tooth 0.035)
                 #:curl -24 #:fold 10 #:cup -25
                 #:material (make-material #:name "leaf" #:veins 'palmate #:gloss 0.25 #:variation 0.25)))
(define shoot
  (spray `((branch (color "#9c3a2a") (thickness 0.003) (draw-forward 0.07))
           (move-forward 0.07) (draw-organ ,leaf 0.12))
         #:count 8 #:long 0.26 #:angle 62 #:divergence 135))

;; From green, through yellow and orange, to scarlet.
(define red (smooth-function '((0 0.3) (0.4 0.85) (0.7 0.88) (1 0.72))))
(define green (smooth-function '((0 0.48) (0.4 0.66) (0.7 0.36) (1 0.13))))

(define-l-system maple (woody)
  (use-material ,bark) (smooth-stems ,(make-limb-form #:flare 0.4)) (tropism 0 1 0 0.15) (bud #:vigor 0.72)
  #:parameters ((autumn 0.8)            ; how far the leaves have turned, 0..1
                (spread 58)             ; degrees between the trunk and a limb
                (twig-width 0.007)      ; metres
                (maturity 18))          ; the step at which the crown stops spreading
  #:steps 18)

;; Buds stand in pairs, and each pair lies across the last.
(define-rule maple (bud #:vigor #:order)
  (define (pair share life angle)
    (around 2 180 (lambda (i)
                    (let ((side (* vigor (about share))))
                      `((pitch ,(about angle)) (tropism 0 1 0 0.07) ,@(crooked (* 0.7 side) 6)
                        ,(make-bud #:vigor side #:order (+ order 1) #:life (about life)))))))
  `(,@(crooked vigor (if (zero? order) 3 7)) (roll ,(about 90))
    ,@(case order
        ((0) (pair 0.68 (if (< (current-step) 4) 1.5 14) spread))
        ((1) (pair 0.65 4.5 50))
        (else (pair 0.7 0 50)))
    (this-module #:vigor ,(* 0.96 vigor))))

(define-interpretation-rule maple (foliage)
  (let ((turned (* autumn (random-normal 1 0.2))))
    `((color ,(red turned) ,(green turned) 0.12) (roll-horizontal) (draw-organ ,shoot))))
