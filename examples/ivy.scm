;; Ivy on a wall.  Each shoot feels for the stone, climbs, and stops where another has been.
(use-modules (linden))

(define (brick x y)
  `(branch (move ,x ,y 0) (turn -90) (color ,(random-uniform 0.6 0.72) ,(random-uniform 0.36 0.44) 0.3)
           (thickness 0.46) (draw-forward 0.96)))
(define wall
  (system->organ
   `((smooth-stems ,(make-section '((-1 -2) (1 -2) (1 2) (-1 2))))
     ,@(apply append (map (lambda (row)
                            (map (lambda (i) (brick (+ i -5 (/ (modulo row 2) 2)) (+ 0.25 (/ row 2))))
                                 (iota (- 10 (modulo row 2)))))
                          (iota 13))))))
(define leaf
  (outline-organ (leaf-outline #:palmate? #t #:lobes 5 #:depth 0.3) #:name "leaves" #:curl -20 #:fold 8
                 #:material (make-material #:name "leaf" #:color "#2f6126" #:veins 'palmate
                                           #:vein-color "#a9c48a" #:gloss 0.5 #:variation 0.35)))

(define-l-system ivy ()
  (draw-organ ,wall) (move -1 0.1 0.55) (color "#6b5a40") (smooth-stems)
  (thickness 0.09) (shoot 50 0.08) (shoot 0 0.09) (shoot -55 0.08)
  #:world (make-world #:obstacles (list wall '(ground -0.1)))
  #:steps 33 #:seed 2 #:ground? #t #:view '(24 10))

(define-decomposition-rule ivy (shoot angle width)
  `((branch (turn ,angle) (taper-forward 0.25 ,width) (tip ,width))))

(define-decomposition-rule ivy (tip width)
  `((query-crowding #f 0.13 0) (query-heading 0 0 0) (query-obstacle 0 0 0 0 #f) (apex ,width)))

;; A tip's queries are spent, but for the one that keeps later tips away.
(define-rule ivy (query-heading . _) '())
(define-rule ivy (query-obstacle . _) '())
(define-rule ivy (query-crowding crowded? radius age) `((query-crowding #f 0 ,(1+ age))))

(define-rule ivy (apex width)
  (context ((((query-crowding crowded?) (query-heading hx hy hz) (query-obstacle gap x y z inside?)) *
             : (and (not crowded?) (> width 0.012)))
            (let* ((out (if inside? 1 -1)) (pull (* (- 0.09 (if inside? (- gap) gap)) out 4))
                   (into (+ (* hx x) (* hy y) (* hz z))))
              (define (steer h toward lift) (+ h (* (- pull into) toward) lift (random-normal 0 0.16)))
              `((turtle-heading ,(steer hx x 0) ,(steer hy y 0.08) ,(steer hz z 0))
                (taper-forward 0.22 ,width) (leaf ,(* out x) ,(* out y) ,(* out z))
                ,@(probability (0.35 `((shoot ,(choose (1 -70) (1 70)) ,(* 0.8 width))))
                               (else '()))
                (tip ,(* 0.98 width)))))
           (else '())))

;; A leaf stands off the wall on its stalk, and hangs from there.
(define-interpretation-rule ivy (leaf x y z)
  `((branch (turtle-heading ,(random-normal x 0.5) ,(random-normal (+ y 0.5) 0.5) ,z) (thickness 0.012)
            (color "#6d7a3a") (draw-forward ,(random-uniform 0.08 0.22))
            (turtle-heading ,(random-normal (/ x 2) 0.6) ,(- (* 0.9 y) 0.7) ,(random-normal (/ z 2) 0.15))
            (roll-horizontal) (draw-organ ,leaf ,(random-uniform 0.16 0.3)))))
