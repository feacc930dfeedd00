;; An old oak: a short bole, crooked limbs, and lobed leaves in tufts at the twigs' ends.
(use-modules (linden))

(define crook 13)                       ; degrees by which a limb wanders
(define bark (make-material #:name "bark" #:color "#7d6b57" #:texture 'bark #:tile 2.2))
(define leaf
  (outline-organ (leaf-outline #:lobes 4 #:width 0.66 #:widest 0.62 #:point 0.1)
                 #:name "leaves" #:curl -25 #:fold 12 #:ruffle 0.1
                 #:material (make-material #:name "leaf" #:color "#476f24" #:underside "#6f8f47"
                                           #:veins 'pinnate #:translucency 0.35 #:variation 0.35)))

(define-l-system oak ()
  (use-material ,bark) (smooth-stems) (tropism 0 1 0 0.075)
  (thickness 1.9) (taper-forward 0.35 1.35) (taper-forward 0.7 1.12) (turn 4) (taper-forward 1.7 1.08)
  ,@(map (lambda (i)
           `(branch (roll ,(* 137.5 i)) (move-forward ,(* 0.2 (- i 2))) (pitch ,(- 76 (* 7 i)))
                    (thickness 0.7) (limb 1.9 0.55)))
         (iota 7))
  (limb 1.7 0.8)
  #:steps 20 #:seed 1 #:ground? #t #:view '(30 6))

;; A limb wanders and forks, and its two parts share its cross-section.
(define-rule oak (limb length width)
  (let ((share (random-uniform 0.22 0.45)))
    (and (> width 0.021)
         `((turn ,(random-normal 0 crook)) (taper-forward ,(/ length 2) ,(* 1.03 width))
           (pitch ,(random-normal 0 crook)) (taper-forward ,(/ length 2) ,width)
           (roll ,(random-normal 137.5 25))
           (branch (pitch ,(random-normal 54 9)) (thickness ,(* width (sqrt share)))
                   (limb ,(* 0.74 length) ,(* 0.9 width (sqrt share))))
           (pitch ,(* -45 share))
           (limb ,(* 0.82 length) ,(* 0.96 width (sqrt (- 1 share))))))))

(define-interpretation-rule oak (limb length width)
  '((taper-forward 0.2 0.014) (tuft 3) (turn 20) (taper-forward 0.22 0.008) (tuft 6)))

(define-interpretation-rule oak (tuft count)
  (map (lambda (i)
         `(branch (roll ,(* 137.5 i)) (pitch ,(random-uniform 35 95)) (roll-horizontal)
                  (roll ,(random-normal 0 30)) (draw-organ ,leaf ,(random-uniform 0.22 0.33))))
       (iota count)))
