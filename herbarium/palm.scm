;; A coconut palm: one bud, which leaves a ringed trunk below a crown of fronds.  A step is two years.
(use-modules (linden) (srfi srfi-1) (linden herbarium parts))

(define bark (make-material #:name "bark" #:color "#968a76" #:texture 'ringed-bark #:tile 0.9))
(define rachis (make-material #:name "rachis" #:color "#9aa546" #:gloss 0.4))
(define leaflet
  (outline-organ (leaf-outline #:width 0.085 #:widest 0.3 #:point 0.9) #:name "fronds" #:curl -45 #:fold -25
                 #:variation 0.35 #:material (make-material #:name "leaflet" #:gloss 0.45 #:variation 0.15)))
(define nut
  (profile-organ '((0 0) (0.3 0.15) (0.42 0.55) (0.2 0.95) (0 1.05)) #:lobes 3 #:depth 0.1 #:name "coconuts"
                 #:material (make-material #:name "husk" #:color "#7f9434" #:mottle "#b08a30" #:gloss 0.35)))
(define leaflet-length (smooth-function '((0 0.6) (0.3 1) (0.75 0.8) (1 0.35))))

(define-l-system palm () (use-material ,bark) (smooth-stems) (thickness 0.3) (turn ,lean) (crown 0)
  #:parameters ((fronds 26)             ; on a grown tree
                (lean 20)               ; degrees, at the foot
                (nuts 11))              ; on a grown tree
  #:steps 18 #:ground? #t #:view '(10 4))

;; The crown reaches its full size before the trunk begins to rise.
(define-rule palm (crown age)
  `(,@(if (< age 3) '() `((trunk ,(min 0.6 (* 0.15 (- age 2))) ,(+ 0.3 (* 0.3 (expt 0.55 (- age 3)))))))
    (crown ,(+ age 1))))

(define-interpretation-rule palm (trunk long wide)
  `((thickness ,wide) (taper-forward ,long ,(* 0.9 wide)) (turn ,(* -0.11 lean long))))

;; The youngest frond stands upright in the middle, and the oldest hangs.
(define-interpretation-rule palm (crown age)
  (let* ((size (max 0.15 (grown age 5))) (count (max 3 (round (* fronds (grown age 8))))))
    `((scale ,size) (thickness 0.26) (taper-forward 0.3 0.38) (taper-forward 0.5 0.1) (move-forward -0.35)
      ,@(around (inexact->exact count) golden-angle (lambda (i) `((frond ,(/ (+ i 1) fronds)))))
      ,@(around (if (> age 8) nuts 0) golden-angle
                (lambda (i) `((pitch ,(- 98 (* -4 i))) (move-forward 0.3)
                              (pitch 30) (draw-organ ,nut ,(about 0.36))))))))

(define-interpretation-rule palm (frond age)
  (define pairs 44)
  (define (pair i)
    `((taper-forward 0.08 ,(* 0.05 (- 1.05 (/ i pairs))))
      ,@(map (lambda (hand)
               `(branch (turn ,(* hand (- 68 (* 0.9 i)))) (pitch ,(random-normal (- 25 (* 55 age)) 5))
                        (draw-organ ,leaflet ,(leaflet-length (/ i pairs)))))
             '(1 -1))))
  `((color ,(+ 0.24 (* 0.36 (expt age 5))) ,(+ 0.45 (* 0.1 (expt age 5))) 0.13) (use-material ,rachis)
    (pitch ,(random-normal (* -98 age) 4)) (roll ,(random-normal 0 12))
    (thickness 0.13) (taper-forward 0.7 0.05) (tropism 0 -1 0 ,(about 0.036))
    ,@(append-map pair (iota pairs))))
