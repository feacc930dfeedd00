;; An old oak: a short fluted bole, crooked limbs, and lobed leaves in tufts at the twigs' ends.
(use-modules (linden))

(define crook 13)                       ; degrees by which a limb wanders
(define bark (make-material #:name "bark" #:color "#7d6b57" #:texture 'bark #:gloss 0.05))
(define leaf
  (outline-organ (leaf-outline #:lobes 4 #:width 0.66 #:widest 0.62 #:point 0.1)
                 #:name "leaves" #:curl -25 #:fold 12 #:ruffle 0.1
                 #:material (make-material #:name "leaf" #:color "#4f7d2a" #:underside "#86a45c"
                                           #:veins 'pinnate #:gloss 0.3 #:variation 0.3)))

(define-l-system oak ()
  (use-material ,bark) (smooth-stems) (tropism 0 1 0 0.035)
  (thickness 1.9) (taper-forward 0.35 1.35) (taper-forward 0.7 1.12) (turn 4) (taper-forward 1 1.08)
  ,@(map (lambda (i)
           `(branch (roll ,(* 137.5 i)) (move-forward ,(* 0.22 (- i 2))) (pitch ,(- 80 (* 8 i)))
                    (thickness 0.62) (limb 1.55 0.48)))
         (iota 5))
  (limb 1.4 0.8)
  #:steps 15 #:ground? #t #:view '(30 6))

;; A limb wanders and forks, and its two parts share its cross-section.
(define-rule oak (limb length width)
  (let ((share (random-uniform 0.22 0.45)))
    (and (> width 0.03)
         `((turn ,(random-normal 0 crook)) (taper-forward ,(/ length 2) ,(* 1.03 width))
           (pitch ,(random-normal 0 crook)) (taper-forward ,(/ length 2) ,width)
           (roll ,(random-normal 137.5 25))
           (branch (pitch ,(random-normal 54 9)) (thickness ,(* width (sqrt share)))
                   (limb ,(* 0.7 length) ,(* 0.9 width (sqrt share))))
           (pitch ,(* -45 share))
           (limb ,(* 0.83 length) ,(* 0.96 width (sqrt (- 1 share))))))))

(define-interpretation-rule oak (limb length width)
  '((taper-forward 0.2 0.014) (tuft 3) (turn 20) (taper-forward 0.22 0.008) (tuft 6)))

(define-interpretation-rule oak (tuft count)
  (map (lambda (i)
         `(branch (roll ,(* 137.5 i)) (pitch ,(random-uniform 35 95)) (roll-horizontal)
                  (roll ,(random-normal 0 30)) (draw-organ ,leaf ,(random-uniform 0.22 0.34))))
       (iota count)))
