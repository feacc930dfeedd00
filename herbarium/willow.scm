;; A weeping willow: arching limbs, and whips that hang nearly to the ground.  A step is two years.
(use-modules (linden) (linden herbarium parts))

(define bark (make-material #:name "bark" #:color "#6e6150" #:texture 'bark #:tile 1.1))
(define leaf
  (outline-organ (leaf-outline #:width 0.17 #:point 0.9) #:curl -25 #:twist 30 #:fold 10
                 #:material (make-material #:name "leaf" #:color "#7b9e38" #:underside "#a9bf8c"
                                           #:veins 'pinnate #:translucency 0.6 #:variation 0.25)))
(define link 0.4)                       ; metres of whip in one organ
(define strand
  (spray `((draw-organ ,leaf 0.17)) #:count 8 #:long link #:angle 26
         #:level? #f #:color "#a89a45" #:thick 0.006))

(define-l-system willow (woody)
  (use-material ,bark) (smooth-stems ,(make-limb-form)) (tropism 0 1 0 0.1) (bud #:vigor 0.8)
  #:parameters ((whip-length 4.5)       ; metres, on a grown tree
                (spread 48)             ; degrees between the trunk and a limb
                (twig-width 0.024)      ; metres
                (maturity 17)           ; the step at which the crown stops spreading
                (spur-life 6))          ; steps for which a twig keeps its leaves
  #:steps 17)

(define-rule willow (bud #:vigor #:order)
  (define (side share life angle bending)
    `(branch (pitch ,(about angle)) (tropism 0 -1 0 ,bending) ,@(crooked (* share vigor) 8)
             ,(make-bud #:vigor (* share vigor) #:order (+ order 1) #:life life)))
  `(,@(crooked vigor 7) (roll ,(about golden-angle))
    ,@(case order
        ((0) (let ((life (if (< (current-step) 3) 1 99)))
               (list (side 0.95 life spread 0.015) '(roll 160) (side 0.8 life spread 0.015))))
        ((1) (list (side 0.75 (about 4) 45 0.14)))
        (else (list (side 0.6 0 45 0.3))))
    (this-module #:vigor ,(* 0.935 vigor))))

(define-interpretation-rule willow (foliage)
  (around 3 120 (lambda (i) `((pitch ,(about 35)) (whip ,(* whip-length (random-uniform 0.3 1)))))))

;; Each link turns further down, and the whip stops short of the ground.
(define-render-rule willow (whip long)
  (do ((hung 0 (+ hung link)))
      ((or (> hung long) (and (> hung 0) (< (turtle-position 1) (* 2 link)))))
    (draw-organ strand)
    (move-forward link)
    (turtle-heading (* 0.45 (turtle-heading 0)) (- (* 0.45 (turtle-heading 1)) 0.6)
                    (* 0.45 (turtle-heading 2)))
    (roll (random-uniform 0 360))))
