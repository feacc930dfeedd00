;; A Norway spruce: a whorl of boughs each year, which sag as they age.  A step is a year.
(use-modules (linden) (linden herbarium parts))

(define bark (make-material #:name "bark" #:color "#65503f" #:texture 'plated-bark #:tile 0.35))

(define (needled hue)
  (spray `((color ,hue) (thickness 0.0075) (taper-forward 0.042 0.003))
         #:count 44 #:long 0.2 #:angle 55 #:level? #f #:color "#7a5433" #:name "needles"))
(define new-shoot (needled "#5b8a3e"))
(define old-shoot (needled "#27492c"))

(define-l-system spruce (woody)
  (use-material ,bark) (smooth-stems ,(make-limb-form #:flare 0.4)) (bud #:vigor 0.3)
  #:parameters ((boughs 6)              ; in a whorl
                (needle-life 9)         ; years
                (twig-width 0.0036)     ; metres
                (maturity 22)           ; the step at which the crown stops spreading
                (spur-life 8))          ; steps for which a twig keeps its leaves
  #:steps 22)

(define (whorl count vigor)
  (around count (/ 360 count)
          (lambda (i) `((roll ,(random-normal 0 10)) (sag 0) ,(make-wood #:long vigor)
                        ,(make-bud #:vigor (about vigor) #:order 1)))))

;; A bough is a flat fan that turns up at its tip, and its branchlets hang.
(define-rule spruce (bud #:vigor #:order)
  (define (pair share life)
    (map (lambda (hand)
           `(branch (turn ,(* hand (about 48))) (pitch ,(random-normal 12 12)) (tropism 0 -1 0 0.16)
                    ,(make-wood #:long (* share vigor))
                    ,(make-bud #:vigor (* share vigor) #:order (+ order 1) #:life life)))
         '(1 -1)))
  (case order
    ((0) `((wood #:long ,(/ vigor 2)) ,@(whorl 3 (* 0.27 vigor)) (roll ,(about 50))
           (wood #:long ,(/ vigor 2)) ,@(whorl boughs (* 0.42 vigor))
           (this-module #:vigor ,(min 0.58 (* 1.3 vigor)))))
    ((1) `(,@(pair 0.75 (about 4)) (pitch -2.4) (wood #:long ,vigor) (this-module #:vigor ,(* 0.965 vigor))))
    (else `(,@(if (< (random-uniform 0 1) 0.6) (pair 0.8 0) '()) (wood #:long ,vigor) (this-module)))))

(define-rule spruce (sag age) `((sag ,(+ age 1))))
(define-interpretation-rule spruce (sag age) `((pitch ,(min 110 (+ 52 (* 13 (sqrt age)))))))

(define-interpretation-rule spruce (wood #:long #:pipes #:age)
  `(,@(if (< age needle-life) `((draw-organ ,(if (zero? age) new-shoot old-shoot) ,(/ long 0.2) 1)) '())
    ,@(timber long pipes)))

(define-interpretation-rule spruce (bud #:order) (if (zero? order) `((draw-organ ,new-shoot 1.5 1)) '()))
(define-interpretation-rule spruce (foliage) '())
