;; A shoot of red maple in autumn: opposite leaves on long stalks, turned to the light.
(use-modules (linden))

(define twig (make-material #:name "twig" #:color "#6e4532" #:texture 'bark #:gloss 0.3))
(define petiole (make-material #:name "petiole" #:color '("#8c5a2b" "#b3302a") #:gloss 0.4))

(define (leaf-colored middle margin)
  (outline-organ (leaf-outline #:palmate? #t #:lobes 5 #:depth 0.42 #:teeth 22 #:tooth 0.035)
                 #:name "leaves" #:curl -24 #:fold 10 #:cup -25 #:ruffle 0.05
                 #:material (make-material #:name "leaf" #:color middle #:edge margin
                                           #:veins 'palmate #:vein-color "#f0d57a"
                                           #:underside "#c9a877" #:gloss 0.25 #:variation 0.15)))

;; The oldest leaves have turned furthest.
(define leaves
  (vector (leaf-colored "#d9641e" "#a81f1c") (leaf-colored "#dfa228" "#cf4a1b")
          (leaf-colored "#8fa62f" "#d58a20") (leaf-colored "#5f9030" "#9aa82e")))

(define-l-system maple ()
  (use-material ,twig) (smooth-stems) (thickness 0.085) (turn -14) (draw-forward 0.5) (apex 0)
  #:steps 5 #:view '(0 8) #:sun '(-35 35))

(define-rule maple (apex node)
  (let ((size (- 1.05 (* 0.13 node))) (spread (- 72 (* 10 node))))
    (if (< node 4)
        `((taper-forward ,(* 1.05 size) ,(* 0.07 size)) (taper-forward 0.06 ,(* 0.095 size))
          (leaf ,node ,size ,spread 20) (leaf ,node ,size ,(- spread) ,(if (even? node) 10 -20))
          (taper-forward 0.08 ,(* 0.065 size)) (turn 6) (apex ,(1+ node)))
        '((bud) (leaf 3 0.55 4 10)))))

(define-interpretation-rule maple (leaf node size spread lean)
  `((branch (turn ,spread) (branch (turn ,(* -0.5 spread)) (scale 0.7) (bud))
            (pitch ,lean) (use-material ,petiole) (thickness 0.045) (taper-forward 0.12 0.026)
            (turn ,(* 0.1 spread)) (draw-forward ,(* 0.45 size))
            (turn ,(* 0.25 spread)) (pitch ,(- lean)) (taper-forward ,(* 0.4 size) 0.018)
            (roll ,(random-normal 0 14)) (draw-organ ,(vector-ref leaves node) ,size))))

(define-interpretation-rule maple (bud)
  `((use-material ,petiole) (thickness 0.05) (taper-forward 0.07 0.07) (taper-forward 0.1 0.005)))
