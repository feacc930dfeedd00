;; A summer meadow.  Each kind of plant is grown once, as an organ, and sown many times.
(use-modules (linden))

(define (sward color) (make-material #:name "sward" #:color color #:gloss 0.25))
(define green (sward "#5c8a34"))
(define straw (sward '("#4c7d2c" "#7ba23e" "#b7bd62")))
(define keel (make-section '((-1 0.5) (0 0) (1 0.5)) #:open? #t))

(define (petal colors width . form)
  (apply outline-organ (leaf-outline #:width width #:widest 0.68 #:point 0) #:name "petals"
         #:material (make-material #:name "petal" #:color colors #:translucency 0.7) form))
(define ray (petal "#ecebe0" 0.27 #:curl -18))
(define silk (petal '("#1c1016" "#d81e12" "#ea3318" "#f04a22") 1.3 #:curl 65 #:cup 55 #:ruffle 0.1))
(define floret (petal '("#5a3fa8" "#3f6fe0" "#5b8cf0") 0.5 #:curl -25 #:ruffle 0.3))
(define lance
  (outline-organ (leaf-outline #:width 0.2 #:teeth 7) #:name "leaves" #:material green #:curl -50))

(define-rule (stalk height)
  `((use-material ,green) (smooth-stems) (thickness 0.011)
    ,@(map (lambda (i) `(node ,(/ height 5) ,(- 0.24 (* 0.05 i)))) (iota 5))))

(define-rule (node length size)
  `((roll 137.5) (branch (pitch -35) (draw-organ ,lance ,size))
    (turn ,(random-normal 0 7)) (draw-forward ,length)))

(define-rule (whorl organ count angle size)
  (map (lambda (i)
         `(branch (roll ,(* i (/ 360 count))) (pitch ,(random-normal (- angle) 5))
                  (draw-organ ,organ ,size)))
       (iota count)))

(define-rule (eye tint size) `((use-material #f) (color ,tint) (sphere ,size)))

(define-rule (grass length)
  `((branch (roll ,(random-uniform 0 360)) (move 0 0 ,(random-uniform 0 0.06))
            (pitch ,(random-uniform 2 20)) (use-material ,straw) (smooth-stems ,keel)
            (thickness 0.014) (tropism 0 -1 0 0.7) (draw-forward ,(* 0.4 length))
            (taper-forward ,(* 0.35 length) 0.011) (taper-forward ,(* 0.25 length) 0.001))))

(define (plants count . modules)
  (list->vector (map (lambda (_) (system->organ modules #:steps 2)) (iota count))))

(define tufts (apply plants 6 (map (lambda (length) `(grass ,length)) (iota 16 0.25 0.03))))
(define daisies (plants 4 '(stalk 0.7) '(pitch 25) `(whorl ,ray 19 84 0.1) '(eye "#f2b705" 0.055)))
(define poppies (plants 4 '(stalk 0.95) '(pitch 20) `(whorl ,silk 4 88 0.125) '(eye "#3d4a2a" 0.04)))
(define cornflowers (plants 4 '(stalk 0.85) `(whorl ,floret 10 72 0.07) `(whorl ,floret 7 35 0.05)))

(define-l-system meadow ()
  (sow ,tufts 640) (sow ,daisies 46) (sow ,poppies 24) (sow ,cornflowers 28)
  #:steps 1 #:view '(0 20) #:ground? #t)

(define-rule meadow (sow kinds count)
  (map (lambda (i)
         (let ((angle (random-uniform 0 360)) (far (sqrt (random-uniform 0 1))))
           `(branch (move ,(* 1.3 far (cos-degrees angle)) 0 ,(* 1.3 far (sin-degrees angle)))
                    (roll ,(random-uniform 0 360)) (pitch ,(random-normal 0 7))
                    (draw-organ ,(vector-ref kinds (modulo i (vector-length kinds)))
                                ,(random-uniform (- 0.95 (* 0.6 far far)) (- 1.15 (* 0.3 far far)))))))
       (iota count)))
