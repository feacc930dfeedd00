;; A stand of maize that grows a day a step, by the warmth in a weather file.  Sizes are in metres.
;; Try linden table stand.scm --module leaf, or linden info stand.scm --sweep warming=-2..2.
(use-modules (linden))

(define weather "weather.csv")
(define warming 0)                      ; degrees added to every day
(define phyllochron 45)                 ; degree-days from one leaf to the next
(define rows 3)
(define coolest (csv-column weather "tmin"))
(define warmest (csv-column weather "tmax"))

(define (warmth)
  "The day's degree-days above 8 degrees."
  (let ((day (- (current-step) 1)))
    (max 0 (- (+ (/ (+ (vector-ref coolest day) (vector-ref warmest day)) 2) warming) 8))))

(define leaf-length (smooth-function '((1 0.15) (6 0.7) (10 0.95) (16 0.5))))
(define internode-length (smooth-function '((1 0.005) (4 0.02) (8 0.2) (16 0.16))))
(define grown (smooth-function '((0 0.02) (60 0.45) (180 1))))
(define strap
  (outline-organ (leaf-outline #:width 0.11 #:widest 0.35 #:point 0.6) #:curl -105 #:fold 20 #:ruffle 0.3 #:twist 25
                 #:material (make-material #:color "#4f8230" #:veins 'parallel #:gloss 0.3 #:variation 0.15)))

(define-fields apex (rank 1) (age 0))
(define-fields internode (rank 1) (age 0))
(define-fields leaf (rank 1) (age 0))

(define (sown i)
  `(branch (move ,(* 0.75 (remainder i rows)) 0 ,(* 0.25 (quotient i rows))) (roll ,(random-uniform 0 360))
           ,(make-apex #:age (random-uniform 0 20))))

(define-l-system stand () (color "#7fa348") ,@(map sown (iota (* 6 rows))) #:steps 80 #:ground? #t)

(define-rule stand (apex #:rank #:age)
  (cond ((< age phyllochron) `((this-module #:age ,(+ age (warmth)))))
        ((> rank 16) '((tassel)))
        (else `((internode #:rank ,rank) (roll ,(random-normal 180 20))
                (branch (pitch ,(random-normal 24 5)) (leaf #:rank ,rank))
                (apex #:rank ,(+ rank 1) #:age ,(+ (- age phyllochron) (warmth)))))))

(define-rule stand (internode #:age) `((this-module #:age ,(+ age (warmth)))))
(define-rule stand (leaf #:age) `((this-module #:age ,(+ age (warmth)))))

(define-interpretation-rule stand (internode #:rank #:age)
  `((thickness ,(- 0.03 (* 0.0012 rank))) (draw-forward ,(* (internode-length rank) (grown age)))))
(define-interpretation-rule stand (leaf #:rank #:age)
  `((roll 180) (draw-organ ,strap ,(* (leaf-length rank) (grown age)))))
(define-interpretation-rule stand (tassel)
  `((color "#c9b56a") (thickness 0.007) (draw-forward 0.12)
    ,@(map (lambda (i) `(branch (roll ,(* i 137)) (pitch ,(* i 6)) (draw-forward 0.22))) (iota 9))))
