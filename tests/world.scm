;;; What plants sense, each against a brute-force answer; and flows within a step.

(use-modules (ice-9 match) (srfi srfi-1) (srfi srfi-11) (linden) (support harness))

(define finish (test-file))

(define chance (seed->random-state 1))
(define (places count size)
  (list-tabulate count
                 (lambda (_) (list-tabulate 3 (lambda (_) (- (random (* 2.0 size) chance) size))))))
(define (minus a b) (map - a b))
(define (dot a b) (apply + (map * a b)))
(define (norm v) (sqrt (dot v v)))
(define (distance a b) (norm (minus a b)))
(define (unit v) (if (zero? (norm v)) v (map (lambda (x) (/ x (norm v))) v)))
(define (least key items) (reduce (lambda (a b) (if (< (key a) (key b)) a b)) #f items))

(define (at place . modules) `(branch (turtle-position ,@place) ,@modules))
(define (answers system)
  (filter-map (match-lambda (('branch _ (_ . values)) values) (_ #f)) (modules system)))

(define (sensed world modules)
  (define-l-system probe () ,@modules #:world world)
  (probe))

(define (asked world points query . scenery)
  (answers (sensed world (append (map (lambda (point) (at point query)) points) scenery))))

(define buds (places 150 3))
(define open-air (make-world))

;;; Neighbours

(let ((vigors (map (lambda (_) (random 4 chance)) buds)))
  (define (crowded? bud vigor)
    (any (lambda (other its)
           (and (not (eq? other bud)) (<= (distance bud other) 0.8) (>= its vigor)))
         buds vigors))
  (test-equal "crowding" (map (lambda (bud) (list (crowded? bud 0) 0.8)) buds)
              (asked open-air buds '(query-crowding ? 0.8)))
  (test-equal "by buds at least as vigorous" (map crowded? buds vigors)
              (map car (answers (sensed open-air (map (lambda (bud vigor)
                                                        (at bud `(query-crowding ? 0.8 ,vigor)))
                                                      buds vigors))))))

(test-near "the nearest neighbour"
           (map (lambda (bud)
                  (let ((other (least (lambda (other) (distance bud other)) (delq bud buds))))
                    `(,(distance bud other) ,@(unit (minus other bud)) kept)))
                buds)
           (asked open-air buds '(query-nearest 0 0 0 0 kept)))
(test-equal "a lone bud has none" '((+inf.0)) (asked open-air '((0 0 0)) '(query-nearest 0)))

;;; Space

(let* ((points (places 500 3))
       (world (make-world #:space `(points ,@points) #:reach 1 #:kill 0.3))
       (claims (filter-map (lambda (point)
                             (let ((bud (least (lambda (bud) (distance bud point)) buds)))
                               (and (< 0.3 (distance bud point) 1)
                                    (cons bud (unit (minus point bud))))))
                           points)))
  (test-near "each point pulls at its nearest bud"
             (map (lambda (bud)
                    (let ((pulls (filter-map (match-lambda ((own . pull) (and (eq? own bud) pull)))
                                             claims)))
                      (cons (length pulls) (unit (apply map + '(0 0 0) pulls)))))
                  buds)
             (asked world buds '(query-space 0 0 0 0))))

(define-l-system grazer () (query-space 0)
  #:world (make-world #:space '(points (0 1 0) (0 2 0) (0 3 0)) #:kill 0.1))
(define-rule grazer (query-space count) '((move-forward 1) (query-space 0)))
(define (left system) (cadr (last (modules system))))
(let ((one (step-l-system (grazer))))
  (test-equal "points stay used up, and an earlier system keeps its own" '(3 2 0 1 1)
              (map left (list (grazer) one (step-l-system-times 2 one) (step-l-system one)
                              (step-l-system one)))))

(define cube
  (system->organ `((smooth-stems ,(make-section '((1 1) (-1 1) (-1 -1) (1 -1)))) (thickness 2)
                   (move 0 -1 0) (draw-forward 2))))
(define (share-within shape radius)
  (/ (caar (asked (make-world #:space shape #:points 4000 #:reach radius #:kill 0) '((0 0 0))
                  '(query-space 0)))
     4000))
(test-near "points fill a ball, a box and a closed organ, and cover a sheet"
           '(1/8 0.5236 0.5236 0.7854)
           (list (share-within '(ball (0 0 0) 2) 1) (share-within '(box (1 1 1) (-1 -1 -1)) 1)
                 (share-within cube 1) (share-within (outline-organ '((0 0) (1 0) (1 1) (0 1))) 1))
           0.03)

;;; Obstacles

(define (obstacle-answer point nearest inside?)
  `(,(distance point nearest) ,@(unit (minus nearest point)) ,inside?))
(define (on-cube point)
  (let ((held (map (lambda (x) (max -1 (min 1 x))) point)))
    (least (lambda (candidate) (distance candidate point))
           (append-map (lambda (axis)
                         (map (lambda (side)
                                (map (lambda (x k) (if (= k axis) side x)) held '(0 1 2)))
                              '(-1 1)))
                       '(0 1 2)))))
(define (cube-answer point)
  (obstacle-answer point (on-cube point) (every (lambda (x) (< -1 x 1)) point)))
(define (ground-answer point)
  (obstacle-answer point (list (first point) -1.5 (third point)) (< (second point) -1.5)))

(let ((points (places 150 2)))
  (for-each (match-lambda
              ((name shapes answer)
               (test-near (string-append "the way to " name) (map answer points)
                          (asked (make-world #:obstacles shapes) points '(query-obstacle 0 0 0 0 0))
                          1e-5)))
            `(("a box" (box (-1 -1 -1) (1 1 1)) ,cube-answer) ("a mesh" ,cube ,cube-answer)
              ("the ground" (ground -1.5) ,ground-answer)
              ("a ball" (ball (0 0 0) 1) ,(lambda (p) (obstacle-answer p (unit p) (< (norm p) 1))))
              ("the nearer of two" ((ground -1.5) ,cube)
               ,(lambda (p)
                  (least (lambda (a) (if (last a) (- (car a)) (car a)))
                         (list (ground-answer p) (cube-answer p))))))))

;;; Light

(define (sky-share point balls)
  "Cast rays at an overcast sky, which is three times as bright overhead as at the horizon."
  (let ((rays (list-tabulate 600 (lambda (i)
                                   (let* ((y (/ (+ i 0.5) 600))
                                          (r (sqrt (- 1 (* y y))))
                                          (a (* i 2.39996)))
                                     (list (* r (cos a)) y (* r (sin a))))))))
    (define (weight ray) (+ 1 (* 2 (second ray))))
    (define (clear? ray)
      (every (match-lambda
               ((center . radius)
                (let* ((to (minus center point)) (along (max 0 (dot to ray))))
                  (> (- (dot to to) (* along along)) (* radius radius)))))
             balls))
    (/ (apply + (map weight (filter clear? rays))) (apply + (map weight rays)))))

(test-near "the open sky is whole, and brightest overhead" '((1 0 1 0))
           (asked open-air '((0 0 0)) '(query-light 0 0 0 0)))

(define (light-error world points balls . scenery)
  (mean (map (lambda (point answer) (abs (- (sky-share point balls) (car answer))))
             points (apply asked world points '(query-light 0) scenery))))
(define (spheres balls)
  (map (match-lambda ((center . radius) `(branch (move ,@center) (sphere ,(* 2 radius)) (end))))
       balls))

(let ((foliage (map (lambda (center) (cons center 0.2)) (places 300 2)))
      (crown '(((0 2.5 0) . 2)))
      (below (map (lambda (p) (list (first p) 0 (third p))) (places 20 2))))
  (test-near "shade among many small organs" 0
             (apply light-error open-air (take below 5) foliage (spheres foliage)) 0.08)
  (test-near "under one large one" 0 (apply light-error open-air below crown (spheres crown)) 0.1)
  (test-near "and under an obstacle" 0
             (light-error (make-world #:obstacles '(ball (0 2.5 0) 2)) below crown) 0.08))

(for-each (match-lambda
            ((name world . scenery)
             (test-assert (string-append "the brightest way leads out from " name)
               (match (apply asked world '((0 0 0)) '(query-light 0 0 0 0) scenery)
                 (((share x y z)) (and (< 0.3 share 0.95) (< x -0.1)))))))
          `(("a box" ,(make-world #:obstacles '(box (0.5 0 -9) (1 9 9))))
            ("a mesh"
             ,(make-world #:obstacles (system->organ `((move 3.5 2 0) (draw-organ ,cube 3)))))
            ("a stem" ,open-air (move 1.5 0 0) (thickness 2) (draw-forward 8))))

;;; One's own, and company

(define-l-system asker () (move 1 2 3) (query-custom 5 kept) (turn 90) (query-custom 6)
  #:world (make-world #:answer (lambda (queries)
                                 (map (lambda (query) (list query)) (reverse queries)))))
(test-near "a procedure gets all the queries, with their places"
           '((query-custom ((1 2 3) (-1 0 0) 6) kept) (query-custom ((1 2 3) (0 1 0) 5 kept)))
           (filter (lambda (module) (eq? (car module) 'query-custom)) (modules (asker))))

(define-l-system climber () (query-nearest 0) #:world open-air)
(define-rule climber (query-nearest d) '((move-forward 1) (query-nearest 0)))
(define-l-system stone () (move 0 10 0) (query-nearest 0) #:world open-air)
(define-l-system stranger (stone) (query-nearest 0) #:world (make-world))
(define-picture garden (climber stranger stone))
(test-equal "plants of one world sense each other, and no others"
            '((10.0 +inf.0 10.0) (7.0 +inf.0 7.0))
            (map (lambda (steps) (map left (picture-systems (step-l-system-times steps (garden)))))
                 '(0 3)))

(define-l-system homeless () (query-light 0))
(test-refused "a query needs a world" "#:world" (homeless))
(for-each (match-lambda
            ((name pattern query . options)
             (test-refused name pattern
                           (asked (apply make-world options) '((0 0 0) (9 9 9)) query))))
          `(("and room to fill" "#:space" (query-space 0))
            ("or obstacles" "#:obstacles" (query-obstacle 0))
            ("or a procedure" "#:answer" (query-custom 0))
            ("which answers each" "each of the 2" (query-custom 0) #:answer ,cdr)
            ("crowding needs a radius" "RADIUS" (query-crowding #f))
            ("an empty shape is refused" "is empty" (a) #:space (ball (0 0 0) 0))
            ("and an unknown one" "a shape is" (a) #:obstacles (cone 1))
            ("and an absurd grid" "grid of light.*#:cell" (query-light 0) #:cell 1e-6)))

;;; Flows

(define-l-system flows () (pipe 0) (branch (pipe 0) (leaf 1)) (branch (branch (leaf 2)) (leaf 3))
  (pipe 0) (leaf 4)
  #:parameters ((gain 10)) #:passes '((inward backward) outward))
(define-rule inward (pipe _)
  `((pipe ,(+ (sum-context (* (#:new (pipe x))) x) (sum-context (* (#:new (leaf x))) x)))))
(define-rule outward (pipe x)
  (context (((#:new (pipe _ root)) *) `((pipe ,x ,root))) (else `((pipe ,x ,x)))))
(define-rule outward (leaf x) `((leaf ,(* gain x))))
(define-rule flows (pipe x root) `((share ,(/ x root))))

(for-each (lambda (native?)
            (test-equal "passes gather and share within one step"
                        '((share 1) (branch (share 1/10) (leaf 2))
                          (branch (branch (leaf 4)) (leaf 6)) (share 2/5) (leaf 8))
                        (parameterize ((l-system-native? native?)) (grown 1 (flows #:gain 2)))))
          '(#t #f))
(test-match "their rules are listed" "of inward: native\n"
            (with-output-to-string (lambda () (list-rules flows))))

(define-rule forks (a)
  (let-values (((n sum) (sum-context (* (b x) : (odd? x)) 1 x))) `((c ,n ,sum))))
(test-equal "a sum has a guard and several values, in a long word too" (make-list 200 '(c 2 4))
            (map second (grown 1 `(forks ,@(make-list 200 '(branch (a) (branch (b 1)) (branch (b 2))
                                                            (b 3)))))))
(define-l-system lost () (a) #:passes '(inwards))
(test-refused "a pass with no rules gets a guess" "did you mean inward" (step-l-system (lost)))

(define (digest flags)
  (printed (linden "derive" (source-file "examples/seasons.scm") "-n 10" flags "| cksum")))
(test-equal "a tree is the same on any threads, and as closures"
            (make-list 2 (digest "--threads 1"))
            (map digest '("--threads 5" "--no-native")))

;;; What is drawn is what was sensed

(define-interpretation-rule swaying (stem) `((turn ,(random-normal 0 30)) (draw-forward 1)))
(define-l-system free (swaying) (stem) (query-position 0 0 0))
(define-l-system planted (swaying) (stem) (query-position 0 0 0) #:world (make-world))
(for-each (lambda (make)
            (let ((plant (step-l-system (make))))
              (test-near "a query saw the chance that the picture has" (cdr (last (modules plant)))
                         (take (drop (car (segments plant #f)) 3) 3))))
          (list free planted))

(let* ((place (lambda (_) (list (random 20.0) (random 20.0) (random 20.0))))
       (centers (map place (iota 200)))
       (points (map place (iota 30))))
  (define (distance a b) (sqrt (apply + (map (lambda (p q) (expt (- p q) 2)) a b))))
  (define-l-system probes () ,@(map (lambda (point) `(branch (move ,@point) (query-obstacle 0))) points)
    #:world (make-world #:obstacles (map (lambda (center) `(ball ,center 0.01)) centers)))
  (test-near "the nearest of many obstacles"
             (map (lambda (point) (- (apply min (map (lambda (center) (distance point center)) centers)) 0.01)) points)
             (map (compose second last) (modules (probes)))))

(finish)
