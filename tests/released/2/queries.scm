;;; A plant for each query, whose shape shows the answers.
(use-modules (linden))

(define (shoot x y z next)
  `((turtle-heading ,(+ x (random-uniform -0.3 0.3)) ,(+ y 0.5) ,z) (draw-forward 1)
    ,@(probability (0.4 `((branch (turn 60) (draw-forward 1) ,next))) (else '()))
    ,next))

(define-l-system pose () (thickness 0.1) (turn 20) (pitch 10) (query-position 0 0 0) #:steps 8)
(define-rule pose (query-position x y z) (shoot (/ x 9) 0 (/ z 9) '(query-heading 0 0 0)))
(define-rule pose (query-heading x y z) (shoot y x z '(query-left 0 0 0)))
(define-rule pose (query-left x y z) (shoot x y z '(query-back 0 0 0)))
(define-rule pose (query-back x y z) (shoot x y z '(query-position 0 0 0)))

(define roofed (make-world #:obstacles '((box (-1 5 -9) (9 6 9)) (ball (-3 3 0) 1) (ground -1))))

(define-l-system light () (thickness 0.1) (query-light 0 0 0 0) #:world roofed #:steps 6)
(define-rule light (query-light share x y z) (shoot x (* share y) z '(query-light 0 0 0 0)))

(define-l-system obstacle () (query-obstacle 0 0 0 0 #f) #:world roofed #:steps 6)
(define-rule obstacle (query-obstacle distance x y z inside?)
  (if inside? '() (shoot (- x) (/ distance 9) z '(query-obstacle 0 0 0 0 #f))))

(define-l-system crowding () (query-crowding #f 1.2 0) #:world (make-world) #:steps 7)
(define-rule crowding (query-crowding crowded? radius vigor)
  (if crowded? '() (shoot 0 0 0 `(query-crowding #f ,radius ,(random-uniform 0 1)))))

(define-l-system nearest () (query-nearest 0 0 0 0) #:world (make-world) #:steps 7)
(define-rule nearest (query-nearest distance x y z) (shoot (- x) 0 (- z) '(query-nearest 0 0 0 0)))

(define-l-system space () (query-space 0 0 0 0)
  #:world (make-world #:space '(ball (2 5 0) 4) #:points 500 #:reach 6 #:kill 1) #:steps 7)
(define-rule space (query-space count x y z)
  (if (zero? count) '() (shoot x y z '(query-space 0 0 0 0))))

(define-l-system custom () (query-custom 0)
  #:world (make-world #:answer (lambda (queries) (map (lambda (query) (- (caar query))) queries)))
  #:steps 6)
(define-rule custom (query-custom pull) (shoot pull 0 0 '(query-custom 0)))
