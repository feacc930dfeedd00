;; A broad-leaved tree, different for every seed.
(use-modules (linden))

(define spread 44)                      ; degrees between a limb and its parent
(define vigour 0.86)                    ; each shoot's length over the last one's
(define golden-angle 137.5)

(define-l-system tree ()
  (color "#6b5340") (tropism 0 1 0 0.05)
  (thickness 0.52) (taper-forward 0.25 0.38) (taper-forward 0.9 0.33)
  (apex 1.0 0.33)
  #:steps 12 #:ground? #t)

;; An apex lays down a stem and forks.  The two new widths keep its cross-section.
(define-rule tree (apex length width)
  (let ((share (random-uniform 0.28 0.48))
        (lean (random-normal spread 7)))
    `((taper-forward ,(/ length 2) ,(* 0.97 width))
      (turn ,(random-normal 0 9))
      (taper-forward ,(/ length 2) ,(* 0.94 width))
      (roll ,(random-normal golden-angle 20))
      (branch (pitch ,lean) (shoot ,(* length (random-uniform 0.7 0.95)) ,(* width (sqrt share))))
      (pitch ,(* -0.45 lean)) (shoot ,(* length vigour) ,(* width (sqrt (- 1 share)))))))

(define-decomposition-rule tree (shoot length width)
  (if (> width 0.03)
      `((thickness ,(* 1.15 width)) (apex ,length ,width))
      `((thickness ,width) (leaf) (apex ,length ,width))))

(define-interpretation-rule tree (apex length width)
  `((taper-forward ,(/ length 2) 0) (leaf) (roll 120) (leaf) (roll 120) (leaf)))

(define-interpretation-rule tree (leaf)
  (let ((sun (random-uniform 0 1)))
    `((branch (pitch ,(random-uniform 30 80)) (roll-horizontal) (roll ,(random-normal 0 25))
              (color ,(+ 0.26 (* 0.3 sun)) ,(+ 0.5 (* 0.2 sun)) 0.17)
              (blade 0.2 0.13 -35 15)))))
