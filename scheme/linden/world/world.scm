;;; Worlds: the obstacles, the room to fill and the light that plants can sense.

(define-module (linden world world)
  #:use-module (ice-9 binary-ports)
  #:use-module (ice-9 match)
  #:use-module (rnrs bytevectors)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-4)
  #:use-module (linden base core)
  #:use-module (linden base error)
  #:use-module (linden organ argument)
  #:use-module (linden organ organ)
  #:use-module (linden measure scene)
  #:use-module (linden world light)
  #:export (make-world))

(define most-points 50000000)

(define (shape->region shape)
  "Return the number of SHAPE's LindenRegionKind, and its box or its mesh."
  (define (empty) (linden-error "make-world: the shape ~s is empty" shape))
  (match shape
    (('ground) (shape->region '(ground 0)))
    (('ground (? finite-real? y)) `(0 (0 ,y 0) (0 ,y 0)))
    (('box (? (point? 3) a) (? (point? 3) b))
     (if (every = a b) (empty) (list 1 (map min a b) (map max a b))))
    (('ball (? (point? 3) center) (? finite-real? radius))
     (unless (positive? radius) (empty))
     (list 2 (map (lambda (x) (- x radius)) center) (map (lambda (x) (+ x radius)) center)))
    ((? organ?)
     (call-with-values (lambda ()
                         (scene-mesh (scene-add! (make-scene) `(shape (draw-organ ,shape)))))
       (lambda (positions normals colors indices)
         (if (zero? (bytevector-length indices)) (empty) (list 3 positions indices)))))
    (_ (linden-error "make-world: a shape is (ground Y), (box (X Y Z) (X Y Z)), (ball (X Y Z) RADIUS) or an organ, not ~s"
                     shape))))

(define (some-shapes x)
  (match x
    ((or (? organ?) ((? symbol?) . _)) (list (list x)))
    ((? list?) (list x))
    (_ "a shape or a list of them, not ~s")))

(define (scatter shapes count)
  "Return points for SHAPES, COUNT in each, as a bytevector; and about how far apart they are."
  (define (one shape)
    (match shape
      (('points (? (point? 3) points) ..1) (cons (list->f64vector (concatenate points)) 0))
      (('points) (linden-error "make-world: the shape (points) is empty"))
      (('ground . _) (linden-error "make-world: the ground is endless, so it cannot be a #:space"))
      (_ (%scatter (shape->region shape) count))))
  (when (> (* count (length shapes)) most-points)
    (linden-error "make-world: the #:space is over the limit of ~a points" most-points))
  (let ((parts (map-in-order one shapes)))
    (call-with-values open-bytevector-output-port
      (lambda (port bytes)
        (for-each (lambda (part) (put-bytevector port (car part))) parts)
        (values (bytes) (fold max 0 (map cdr parts)))))))

(define (checked-answer answer)
  (lambda (queries)
    (unless answer
      (linden-error "query-custom needs a procedure to answer it; give make-world an #:answer"))
    (let ((answers (answer queries)))
      (unless (and (list? answers) (= (length answers) (length queries)))
        (linden-error "a world's #:answer must return a list with an item for each of the ~a queries, not ~s"
                      (length queries) answers))
      (map (lambda (query values)
             (let ((values (if (list? values) values (list values))))
               (when (> (length values) (length (cddr query)))
                 (linden-error "a world's #:answer gave ~s to a query that has room for ~a" values
                               (length (cddr query))))
               values))
           queries answers))))

(define (a-cell x)
  (define (size? x)
    (and (real? x) (<= 1e-30 x 1e30)))
  (match x
    ((? size?) `((,x ,x)))
    (((? size? width) (? size? height))
     (if (<= height width) (list x) "no higher than it is wide, unlike ~s"))
    (_ "a number from 1e-30 to 1e30, or a list of a width and a height, not ~s")))

(define options
  `((#:obstacles () ,some-shapes) (#:space () ,some-shapes)
    (#:points 10000 ,(lambda (x) (if (eqv? x 0) "1 or more, not ~s" ((a-count most-points) x))))
    (#:reach #f ,(a-number 0 1e30)) (#:kill #f ,(a-number 0 1e30))
    (#:cell #f ,a-cell)
    ,@light-options
    (#:answer #f ,(lambda (x) (if (procedure? x) (list x) "a procedure, not ~s")))))

(define (make-world . arguments)
  "(make-world [#:obstacles SHAPES] [#:space SHAPES] [#:points 10000] [#:reach DISTANCE]
            [#:kill DISTANCE] [#:cell SIZE] [#:answer PROCEDURE] [#:lights LIGHTS] [#:soil REFLECTANCE]
            [#:period (DX DZ)] [#:wavebands NAMES] [#:rays 128])

Return a world, for the option #:world of classes.  It answers their modules query-light,
query-crowding, query-nearest, query-space, query-obstacle and query-custom.  A shape is (ground Y),
(box (X Y Z) (X Y Z)), (ball (X Y Z) RADIUS) or an organ.  With LIGHTS it answers query-absorbed and
query-wavebands too.  A light is (sun AZIMUTH ELEVATION POWER), (day LATITUDE DATE POWER),
(overcast-sky POWER) or (uniform-sky POWER)."
  (let ((option (checked-keywords 'make-world arguments options)))
    (call-with-values (lambda () (scatter (option #:space) (option #:points)))
      (lambda (points spacing)
        (%make-world (map shape->region (option #:obstacles)) points (or (option #:reach) +inf.0)
                     (or (option #:kill) spacing) (or (option #:cell) '(0 0))
                     (checked-answer (option #:answer)) (world-lighting option) arguments)))))
