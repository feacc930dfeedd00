;; A male fern: a shuttlecock of fronds, each of which unrolls from a crozier.  A step is four days.
(use-modules (linden) (srfi srfi-1) (linden herbarium parts))

(define pinnule
  (outline-organ (leaf-outline #:width 0.5 #:widest 0.3 #:point 0.1 #:teeth 6 #:tooth 0.05)
                 #:curl -15 #:fold 8
                 #:material (make-material #:name "frond" #:veins 'pinnate
                                           #:translucency 0.6 #:variation 0.1)))

;; A pinna is 1 long.  It is a small frond, with pinnules in place of pinnae.
(define pinna
  (system->organ
   `((thickness 0.012)
     ,@(append-map (lambda (i)
                     (let ((size (* 0.135 (sqrt (- 1 (/ i 16))))))
                       `((draw-forward ,(* 0.66 size)) (pitch -1.4)
                         (branch (turn 72) (draw-organ ,pinnule ,size))
                         (branch (turn -72) (draw-organ ,pinnule ,size)))))
                   (iota 16)))
   #:name "fronds"))

(define pairs 34)
(define pinna-length (smooth-function '((0 0.08) (0.38 0.17) (0.75 0.1) (1 0.012))))

(define-l-system fern () (branch (frond 1 0.5)) (crown 1)
  #:parameters ((fronds 15)             ; one more in each step, 1..20
                (long 0.9)              ; metres, of a frond
                (arch 2.2))             ; degrees at each pair of pinnae
  #:steps 20 #:ground? #t #:view '(20 30))

(define-rule fern (crown age)
  `(,@(if (< age fronds) `((roll ,golden-angle) (branch (frond 0 ,(about (+ 0.55 (* 0.45 (grown age 3)))))))
          '())
    (crown ,(+ age 1))))
(define-rule fern (frond age size) `((frond ,(+ age 1) ,size)))

(define-interpretation-rule fern (crown age) '((color "#6b4a2b") (sphere 0.025)))

;; A wave of growth runs up the frond.  Beyond it the rachis is short and coiled, and the pinnae are tiny.
(define-interpretation-rule fern (frond age size)
  (define ripe (grown age 12))
  (define (metamer i)
    (let* ((place (/ i pairs)) (open (grown (- (* 4.2 (+ age 0.5)) i) 12)))
      `((pitch ,(- (* 42 (- 1 open)) (* arch open)))
        (taper-forward ,(* (/ long pairs) (- 1.2 (* 0.7 place)) (+ 0.3 (* 0.7 open)))
                       ,(* 0.007 (- 1.1 place)))
        ,@(map (lambda (hand)
                 `(branch (turn ,(* hand (- 82 (* 22 place)))) (pitch ,(random-normal (* 70 (- 1 open)) 5))
                          (draw-organ ,pinna ,(* long (pinna-length place) (+ 0.12 (* 0.88 open))))))
               '(1 -1)))))
  `((move 0 0 -0.02) (pitch ,(- -6 (* 30 (grown age 20)))) (scale ,size)
    (smooth-stems) (color "#7a6030") (thickness 0.009)
    (draw-forward ,(* 0.16 (grown age 2))) (color ,(- 0.5 (* 0.26 ripe)) ,(- 0.68 (* 0.2 ripe)) 0.17)
    ,@(append-map metamer (iota pairs))))
