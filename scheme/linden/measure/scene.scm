;;; Rendering for effect, and scenes: what the turtle drew, kept as data.

(define-module (linden measure scene)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9)
  #:use-module (srfi srfi-9 gnu)
  #:use-module (linden base core)
  #:use-module (linden base error)
  #:use-module (linden base random)
  #:use-module (linden model settings)
  #:use-module (linden model stream)
  #:use-module (linden model system)
  #:use-module (linden model turtle)
  #:export (render-l-system make-scene scene? scene-add! scene-primitives scene-bounds scene-mesh
            scene-parts call-with-subject))

(define-record-type <scene>
  (%make-scene layers)
  %scene?
  (layers scene-layers set-scene-layers!))  ; recorded parts, the last drawn first

(set-record-type-printer! <scene>
                          (lambda (scene port)
                            (simple-format port "#<scene of ~a systems>"
                                           (length (scene-layers scene)))))

(define (make-scene)
  "Return an empty scene, to which render-l-system and scene-add! can draw."
  (%make-scene '()))

(define (scene? object)
  "Return #t if OBJECT is a scene."
  (%scene? object))

(define (scene-parts scene)
  "Return SCENE as the parts of a figure."
  (reverse (scene-layers scene)))

(define (call-with-subject system steps seed procedure)
  "Call PROCEDURE on what to draw for SYSTEM and by what STEPS, with chance as SEED makes it.  The
procedure that makes a system stands for that system, grown by its class's #:steps."
  (define (seeded subject steps)
    (with-seed (and (not (scene? subject)) seed) subject
               (lambda (subject) (procedure subject steps))))
  (if (procedure? system)
      (seeded (if seed (foresee system) (system)) (or steps #t))
      (seeded system steps)))

(define (render subject steps target commands)
  (parameterize ((render-target target))
    (for-each (lambda (stream)
                (let ((records (%play (stream->part stream (%next-key) #:commands commands)
                                      (scene? target))))
                  (when (scene? target)
                    (set-scene-layers! target (cons records (scene-layers target))))))
              (grow-subject subject steps))
    (render-target)))

(define (render-l-system system target)
  "Run the render rules of SYSTEM's modules, in order, with the parameter
render-target set to TARGET, and return what it is at the end.  If TARGET is a scene,
what the turtle draws is added to it."
  (render system #f target '()))

(define* (scene-add! scene system #:key (at '(0 0 0)) (roll 0) (scale 1) seed)
  "Draw SYSTEM into SCENE from the point AT, rolled by ROLL degrees and enlarged by
SCALE.  SEED is as step-l-system-times takes it.  Given the procedure that makes a system, grow it
by its class's #:steps first.  Return SCENE."
  (match at
    ((x y z)
     (call-with-subject system #f seed
                        (lambda (subject steps)
                          (render subject steps scene
                                  `((move-by ,x ,y ,z) (roll ,roll) (scale ,scale)))))
     scene)
    (_ (linden-error "#:at must be a list of three coordinates, not ~s" at))))

(define (scene-primitives scene)
  "Return what SCENE holds, in the order drawn, as a list of

  (stem COLOR FROM TO DIAMETER END-DIAMETER)    (sphere COLOR CENTER DIAMETER)
  (disc COLOR CENTER NORMAL DIAMETER)           (polygon COLOR CONTOUR ...)
  (blade COLOR BASE ALONG ACROSS CURL FOLD WIDEST)
  (organ COLOR ORGAN ORIGIN X-AXIS Y-AXIS Z-AXIS)

A point is a list (X Y Z).  COLOR is (RED GREEN BLUE ALPHA), or #f if none was set."
  (append-map %primitives (scene-parts scene)))

(define (scene-bounds scene)
  "Return the least and greatest corners of SCENE's box, taking stems as lines, or #f if it is
empty."
  (and=> (%bounds (scene-parts scene) #f) first))

(define* (scene-mesh scene #:key (sides 12))
  "Return SCENE as triangles, in four bytevectors of native byte order: positions and
normals (three floats a vertex), sRGB colors (four floats) and 32-bit indices."
  (apply values (%mesh (scene-parts scene)
                       (resolve-settings `((#:sides . ,sides))
                                         (lambda (keyword default) default)))))
