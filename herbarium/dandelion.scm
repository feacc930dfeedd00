;; A dandelion: a rosette of jagged leaves, and heads that flower and then seed.  A step is five days.
(use-modules (linden) (linden herbarium parts))

;; Its teeth point back to the base.
(define margin
  '((0.012 0.05) (0.02 0.2) (0.06 0.19) (0.025 0.32) (0.095 0.29) (0.03 0.46) (0.13 0.42) (0.04 0.62)
    (0.15 0.57) (0.045 0.78) (0.135 0.75) (0.07 0.92)))
(define leaf
  (outline-organ `((0 0) ,@margin (0 1)
                   ,@(reverse (map (lambda (p) (list (- (car p)) (- (cadr p) 0.02))) margin)))
                 #:name "leaves" #:curl -42 #:fold 16 #:ruffle 0.15 #:variation 0.3
                 #:material (make-material #:name "leaf" #:color "#467d2a" #:veins 'pinnate #:variation 0.2)))
(define hollow (make-material #:name "scape" #:color '("#a8705e" "#9db86a" "#8fb35c") #:gloss 0.35))
(define strap
  (outline-organ '((-0.03 0) (0.03 0) (0.07 0.5) (0.06 1) (-0.06 1) (-0.07 0.5))
                 #:name "florets" #:curl -25 #:fold 12
                 #:material (make-material #:name "floret" #:color '("#f2a50a" "#ffd715") #:variation 0.1)))
(define involucre
  (profile-organ '((0.1 0) (0.3 0.15) (0.3 0.5) (0.22 0.9) (0 1)) #:ribs 13 #:name "bracts"
                 #:material (make-material #:name "bract" #:color "#4d7535")))

(define flower
  (system->organ `((draw-organ ,involucre 0.5 1) (move-forward 0.45)
                   ,@(around 150 golden-angle
                             (lambda (i) (let ((out (sqrt (/ i 150))))
                                           `((pitch ,(* -80 out))
                                             (draw-organ ,strap ,(+ 0.35 (* 0.7 out))))))))))
(define parachute
  (system->organ `((color "#7a5a35") (thickness 0.035) (taper-forward 0.22 0.01)
                   (color "#dedbd0") (thickness 0.011) (draw-forward 0.65)
                   ,@(around 14 (/ 360 14) (lambda (i) '((pitch 72) (draw-forward 0.24)))))))
(define clock
  (cover-organ (profile-organ '((0 -0.1) (0.12 0) (0 0.1)) #:material (make-material #:color "#cfc9a8"))
               parachute 130
               #:from 0.2 #:name "seeds"))

(define-l-system dandelion () (crown 0)
  #:parameters ((leaves 18)             ; in the rosette
                (heads 7)               ; one more in each step, 0..10
                (height 0.2))           ; metres, of a flower
  #:steps 16 #:ground? #t #:view '(20 26))

(define-rule dandelion (crown age)
  `(,@(around (if (< (* 2 age) leaves) 2 0) golden-angle (lambda (i) '((foliage 0))))
    (roll ,(* 2 golden-angle))
    ,@(if (<= 6 age (+ 5 heads)) `((branch (pitch ,(random-uniform 8 38)) (scape 0 ,(about height)))) '())
    (crown ,(+ age 1))))
(define-rule dandelion (foliage age) `((foliage ,(+ age 1))))
(define-rule dandelion (scape age long) `((scape ,(+ age 1) ,long)))

(define-interpretation-rule dandelion (crown age)
  (around 2 180 (lambda (i) `((pitch -25) (draw-organ ,leaf 0.02)))))

;; Older leaves lie flatter.
(define-interpretation-rule dandelion (foliage age)
  `((pitch ,(- -15 (* 52 (grown age 14)))) (draw-organ ,leaf ,(* (about 0.17) (grown age 4)))))

(define-interpretation-rule dandelion (scape age long)
  `((use-material ,hollow) (smooth-stems) (thickness 0.0038) (tropism 0 1 0 0.2)
    ,@(make-list 4 `(draw-forward ,(* long 1/4 (+ (* 0.7 (grown age 4)) (* 0.45 (grown age 8))))))
    ,(cond ((< age 3) `(draw-organ ,involucre 0.016))
           ((< age 8) `(draw-organ ,flower 0.024))
           (else `(draw-organ ,clock 0.026)))))
