;;; cpfg's background scenes, which are written as OpenGL's commands are.

(define-module (linden cpfg scene)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (linden base error)
  #:use-module (linden cpfg vector)
  #:use-module (linden organ organ)
  #:export (cpfg-scene))

;; A matrix is a list of what it makes of the three axes, and of the origin.
(define no-change '((1 0 0) (0 1 0) (0 0 1) (0 0 0)))

(define (placed matrix point) (weighted-sum `(,@point 1) matrix))

(define (after matrix inner)
  (map (lambda (column weight) (weighted-sum `(,@column ,weight) matrix)) inner '(0 0 0 1)))

(define (rotation degrees axis)
  (let ((radians (* degrees (/ (atan 1) 45))) (axis (unit axis)))
    (define (turned v)
      (along (along (scaled v (cos radians)) (cross axis v) (sin radians))
             axis (* (dot axis v) (- 1 (cos radians)))))
    `(,@(map turned (take no-change 3)) (0 0 0))))

(define (in-rows numbers size kept)
  "Return the first KEPT of each SIZE of NUMBERS."
  (let loop ((numbers numbers) (left (length numbers)))
    (if (< left size) '() (cons (take numbers kept) (loop (drop numbers size) (- left size))))))

(define handle 0.5522847498)            ; makes a Bézier curve a quarter of a circle

(define (revolved curves)
  "Return the patches that the Bézier CURVES of points (RADIUS Y) sweep round the y axis."
  (append-map (lambda (curve)
                (map (lambda (quarter)
                       (append-map (match-lambda
                                     ((radius y)
                                      (map (lambda (z)
                                             (let ((z (* radius quarter z)))
                                               (list (real-part z) y (imag-part z))))
                                           (list 1 (make-rectangular 1 handle)
                                                 (make-rectangular handle 1) +i))))
                                   curve))
                     '(1 +i -1 -i)))
              curves))

(define (cone bottom top height)
  (let ((corners `((0 0) (,bottom 0) (,top ,height) (0 ,height))))
    (revolved (filter-map (lambda (a b)
                            (and (not (every = a b))
                                 (map (lambda (t) (weighted-sum (list (- 1 t) t) (list a b)))
                                      '(0 1/3 2/3 1))))
                          corners (cdr corners)))))

(define (ball radius)
  (revolved (map (lambda (y)
                   (map (lambda (point) (map (lambda (x) (* x radius)) point))
                        `((0 ,y) (,handle ,y) (1 ,(* y handle)) (1 0))))
                 '(-1 1))))

(define (box-faces sides)
  (append-map (lambda (turns)
                (map (lambda (level)
                       (map (lambda (corner)
                              (map * sides (take (drop `(,@corner ,level ,@corner) turns) 3)))
                            '((0 0) (1 0) (1 1) (0 1))))
                     '(0 1)))
              '(0 1 2)))

(define (modules-for command matrix)
  (define (polygons . faces)
    (append-map (lambda (face)
                  `((begin-polygon)
                    ,@(append-map (lambda (corner)
                                    `((turtle-position ,@(placed matrix corner)) (vertex)))
                                  face)
                    (end-polygon)))
                faces))
  (define (patches patches)
    (if (null? patches)
        '()
        `((turtle-position 0 0 0)
          (draw-organ ,(patch-organ (map (lambda (patch)
                                           (map (lambda (point) (placed matrix point)) patch))
                                         patches))))))
  (define (level x) (max 0 (min x 1)))
  (match command
    (('material _ _ _ _ red green blue opacity _ _ _ _ glow-red glow-green glow-blue . _)
     `((color ,@(map level
                     (list (+ red glow-red) (+ green glow-green) (+ blue glow-blue) opacity)))))
    (('polygon . numbers) (polygons (in-rows numbers 3 3)))
    (('polygonuv . numbers) (polygons (in-rows numbers 6 3)))
    (('rectangle x y . _) (polygons `((0 0 0) (,x 0 0) (,x ,y 0) (0 ,y 0))))
    (('mesh . numbers)
     (let ((rungs (in-rows numbers 6 6)))
       (apply polygons (map (lambda (a b) (list (take a 3) (take b 3) (drop b 3) (drop a 3)))
                            rungs (if (null? rungs) '() (cdr rungs))))))
    (((or 'box 'prism) x y z . _) (apply polygons (box-faces (list x y z))))
    (('sphere radius . _) (patches (ball radius)))
    (('cylinder radius height . _) (patches (cone radius radius height)))
    (('cone bottom top height . _) (patches (cone bottom top height)))
    (_ (linden-error "a background scene cannot have ~s" command))))

(define (cpfg-scene commands)
  "Return an organ for the list of COMMANDS of a background scene, each a name and its numbers."
  (unless (and (list? commands)
               (every (match-lambda (((? symbol?) (? real?) ...) #t) (_ #f)) commands))
    (linden-error "cpfg-scene takes a list such as ((translate 0 1 0) (sphere 2)), not ~s"
                  commands))
  (let loop ((commands commands) (stack (list no-change)) (modules '((move 0 0 0))))
    (define (change inner)
      (loop (cdr commands) (cons (after (car stack) inner) (cdr stack)) modules))
    (match (if (null? commands) #f (car commands))
      (#f (system->organ (reverse modules) #:name "scene"))
      (('pushmatrix . _) (loop (cdr commands) (cons (car stack) stack) modules))
      (('popmatrix . _) (loop (cdr commands) (if (null? (cdr stack)) stack (cdr stack)) modules))
      (('translate x y z . _) (change `(,@(take no-change 3) (,x ,y ,z))))
      (('scale x y z . _) (change `((,x 0 0) (0 ,y 0) (0 0 ,z) (0 0 0))))
      (('rotate degrees x y z . _) (change (rotation degrees (list x y z))))
      (('multmatrix . (? (lambda (numbers) (= (length numbers) 16)) numbers))
       (change (in-rows numbers 4 3)))
      (command (loop (cdr commands) stack
                     (append-reverse (modules-for command (car stack)) modules))))))
