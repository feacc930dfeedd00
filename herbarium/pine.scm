;; A Scots pine: a tall bare trunk, orange above, under a flat and broken crown.  A step is three years.
(use-modules (linden) (linden herbarium parts))

(define old-bark
  (make-material #:name "bark" #:color "#9a6240" #:texture 'plated-bark #:tile 0.7 #:stretch 1.6))
(define brush
  (spray '((color "#446c45") (thickness 0.0075) (taper-forward 0.11 0.003))
         #:count 46 #:long 0.2 #:angle 44 #:level? #f #:color "#8a6238" #:thick 0.008 #:name "needles"))

(define-l-system pine (woody)
  (use-material ,old-bark) (smooth-stems ,(make-limb-form #:flare 0.35))
  (tropism 0 1 0 0.15) (bud #:vigor 0.95)
  #:parameters ((bare 10)               ; steps of growth whose boughs do not last
                (crook 10)              ; degrees by which a bough wanders
                (twig-width 0.0105)     ; metres
                (spur-life 4))          ; steps for which a twig keeps its leaves
  #:steps 24 #:seed 3)

(define-rule pine (bud #:vigor #:order)
  (define (whorl count long life angle)
    (around count (/ 360 count)
            (lambda (i) `((roll ,(random-normal 0 25)) (pitch ,(about angle)) (tropism 0 1 0 0.03)
                          ,@(crooked (* 0.7 long) crook)
                          ,(make-bud #:vigor (about long) #:order (+ order 1) #:life (about life))))))
  (define (fork long life)
    (map (lambda (hand)
           `(branch (roll-horizontal) (turn ,(* hand (about 45))) (pitch ,(about 8)) ,@(crooked long crook)
                    ,(make-bud #:vigor long #:order (+ order 1) #:life (about life))))
         '(1 -1)))
  `(,@(crooked vigor (if (zero? order) 2 crook)) (roll ,(about golden-angle))
    ,@(case order
        ((0) (if (< (current-step) bare) (whorl 4 0.3 3 70) (whorl 3 (* 0.68 vigor) 30 85)))
        ((1) (fork (* 0.68 vigor) 3.5))
        (else (fork (* 0.8 vigor) 0)))
    (this-module #:vigor ,(* (if (and (zero? order) (> (current-step) (+ bare 4))) 0.9 0.955) vigor))))

;; The needles stand in brushes, which turn up at the ends of the twigs.
(define-interpretation-rule pine (foliage)
  (around 2 180 (lambda (i) `((pitch 30) (tropism 0 1 0 0.6) (thickness 0.008)
                              (draw-forward 0.06) (draw-organ ,brush)))))
