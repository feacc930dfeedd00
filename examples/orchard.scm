;; An apple tree that is pruned each winter, and bows under its crop.  Sizes are in metres.
;; Try -D fruitfulness=0 to lift the branches, or linden table orchard.scm --module spur.
(use-modules (linden))

(define fruitfulness 0.3)               ; the chance that a spur bears
(define tallest 2.6)                    ; shoots above this are cut back
(define bark (make-material #:color "#6f5f4e" #:texture 'bark))
(define skin (make-material #:color '("#c9b43c" "#c0281e" "#9c1c18") #:gloss 0.6))
(define leaf
  (outline-organ (leaf-outline #:teeth 14) #:curl -30 #:fold 18
                 #:material (make-material #:color "#45752a" #:veins 'pinnate #:variation 0.25)))

(define-fields bud (pipes 1) (vigor 7))
(define-fields wood (pipes 1) (height 0) #:senses ((query-position _ height)))
(define-fields spur (pipes 1) (age 0) (apples 0))

(define-l-system orchard () (use-material ,bark) (smooth-stems) ,@(make-list 5 (make-wood)) (bud)
  #:stiffness 2.5e9 #:bend-sets? #t #:cut-at-once? #t #:passes '((thicken backward))
  #:consider '(wood bud spur) #:steps 7 #:seed 3 #:ground? #t #:view '(30 8))

;; Each bud and spur is served by a pipe, all the way from the root.
(define-rule thicken (wood #:pipes)
  `((this-module #:pipes ,(max pipes (sum-context (* (#:new (or (wood #:pipes) (bud #:pipes) (spur #:pipes)))) pipes)))))

(define (metamer vigor place)
  "Side shoots break near the end of a year's growth, and spurs below them."
  `(,(make-wood) (roll ,(random-normal 144 10)) (turn ,(random-normal 0 6))
    (branch (pitch ,(random-normal 55 8))
            ,(if (and (> place (- vigor 3)) (> vigor 2.2))
                 (make-bud #:vigor (* vigor (random-uniform 0.6 0.95)))
                 (make-spur)))))

(define-rule orchard (bud #:vigor)
  `((tropism 0 1 0 0.06)
    ,@(apply append (map (lambda (place) (metamer vigor place)) (iota (inexact->exact (round vigor)))))
    (this-module #:vigor ,(* 0.72 vigor))))

(define-rule orchard (wood #:height)
  (and (> height tallest) '((spur) (cut-branch))))

(define-rule orchard (spur #:age)
  `((this-module #:age ,(+ age 1) #:apples ,(probability (fruitfulness 1) (else 0)))))

(define-interpretation-rule orchard (wood #:pipes)
  `((thickness ,(* 0.0055 (expt pipes 0.45))) (draw-forward 0.11)))

(define (rosette) (map (lambda (i) `(branch (roll ,(* i 144)) (pitch -55) (draw-organ ,leaf 0.09))) (iota 5)))

(define-interpretation-rule orchard (bud) (rosette))
(define-interpretation-rule orchard (spur #:apples)
  `(,@(rosette)
    ,@(if (zero? apples) '() `((branch (use-material ,skin) (turtle-heading 0 -1 0) (move-forward 0.05) (sphere 0.075))))))
