;; A saguaro: a ribbed column, which lifts its first arms at about sixty.  A step is six years.
(use-modules (linden) (linden herbarium parts))

(define ribs 16)
(define skin (make-material #:name "skin" #:color "#5c8550" #:mottle "#7d965a70" #:tile 1.5 #:gloss 0.25))
(define (on-circle radius turns)
  (list (* radius (cos-degrees (* 360 turns))) (* radius (sin-degrees (* 360 turns)))))
(define pleats
  (make-section (map (lambda (i) (on-circle (vector-ref #(1 0.93 0.8 0.93) (remainder i 4)) (/ i 4 ribs)))
                     (iota (* 4 ribs)))
                #:twist? #t))

;; These are for a stem that is 1 thick.
(define areole
  `((color "#ddd3b4") (sphere 0.022)
    ,@(around 6 golden-angle
              (lambda (i) `((pitch ,(* 14 i)) (thickness 0.006) (taper-forward 0.085 0.001))))))
(define spines (system->organ (around ribs (/ 360 ribs) (lambda (i) `((turn 90) (move-forward 0.5) ,@areole)))
                              #:name "spines"))
(define dome
  (cover-organ (profile-organ '((0.5 0) (0.48 0.2) (0.36 0.45) (0 0.6))
                              #:ribs ribs #:depth 0.2 #:material skin)
               areole (* 5 ribs) #:rows ribs #:name "tips"))

(define-l-system cactus () (use-material ,skin) (smooth-stems ,pleats) (apex 0 0)
  #:parameters ((arms 4)                ; 0..8
                (girth 0.55))           ; metres across the trunk
  #:steps 20 #:ground? #t #:view '(20 5))

;; An arm grows out, and then turns up.
(define-rule cactus (apex order age)
  (let* ((rank (- age 8))
         (long (if (zero? order) (+ 0.06 (* 0.34 (grown age 6))) (about 0.27))))
    `(,@(make-list 4 `(joint ,order ,age ,(/ long 4)))
      ,@(if (and (zero? order) (< -1 rank arms))
            `((branch (roll ,(+ 110 (* rank 160))) (pitch 105) (tropism 0 1 0 0.115)
                      (move-forward ,(* 0.3 girth)) (apex 1 0)))
            '())
      (apex ,order ,(+ age 1)))))

;; The whole trunk thickens while it is young.  An arm is narrow where it began.
(define (width-at order age)
  (* girth (if (zero? order)
               (* (+ 0.12 (* 0.88 (grown (current-step) 8))) (+ 0.82 (* 0.18 (grown age 6))))
               (+ 0.45 (* 0.35 (grown age 3))))))

(define-interpretation-rule cactus (joint order age long)
  (let ((wide (width-at order age)))
    `((thickness ,wide) (draw-organ ,spines ,wide) (draw-forward ,long))))

(define-interpretation-rule cactus (apex order age) `((draw-organ ,dome ,(width-at order (max 0 (- age 1))))))
