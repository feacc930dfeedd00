;;; Organs, which are made once and placed many times, and the cross-sections of stems.

(define-module (linden organ organ)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-4)
  #:use-module (linden base core)
  #:use-module (linden base error)
  #:use-module (linden compile assembler)
  #:use-module (linden compile source)
  #:use-module (linden model stream)
  #:use-module (linden organ argument)
  #:use-module (linden organ ends)
  #:use-module (linden organ material)
  #:use-module (linden organ picture)
  #:autoload (linden organ svg) (svg-outline)
  #:use-module (linden measure scene)
  #:use-module (linden rule review)
  #:export (organ? organ-area outline-organ patch-organ system->organ make-section make-limb-form
            organ-options bend-options bend-of))

(define (organ? object)
  "Return #t if OBJECT is an organ."
  (eq? (%asset-kind object) 'organ))

(define (organ-area organ)
  "Return the area of one side of ORGAN's sheets, at size 1.  At another, multiply by the size squared."
  (unless (organ? organ)
    (linden-error "organ-area takes an organ, not ~s" organ))
  (%organ-area organ))

(declare-meaning! organ-area (lambda (organ) (operate! 'organ-area (lambda (organ _) (organ-area organ)) organ)))

(define organ-options `((#:name #vu8() ,a-name) (#:material #f ,a-material)))

(define bend-steps 64)

(define (a-profile grows? most)
  "A number is the value at the tip if it GROWS?, and otherwise everywhere."
  (lambda (x)
    (let ((levels (map (lambda (t)
                         (cond ((procedure? x) (x t)) ((and grows? (real? x)) (* x t)) (else x)))
                       (iota (1+ bend-steps) 0.0 (/ 1.0 bend-steps)))))
      (if (every (lambda (level) (and (real? level) (<= (abs level) most))) levels)
          (list levels)
          (simple-format #f "a number from -~a to ~a, or a function that gives one, not ~~s"
                         most most)))))

(define bend-options
  `((#:curl #f ,(a-profile #t 1080)) (#:twist #f ,(a-profile #t 1080))
    (#:fold #f ,(a-profile #f 90))
    (#:cup #f ,(a-profile #f 360)) (#:ruffle #f ,(a-profile #f 1))
    (#:variation #f ,(a-number 0 1))))

;; In the order of LindenBend: each bend, and what a variation of 1 adds to it at the tip.
(define bend-spreads '((#:curl 90) (#:twist 90) (#:fold 25) (#:cup 50) (#:ruffle 0)))

;; For each variant, the share of each spread that it has.  They sum to nothing, and no two are alike.
(define variant-shares '((1 -1/2 1/2 -1 0) (-1 1/2 1 1/2 0) (1/2 1 -1 1 0) (-1/2 -1 -1/2 -1/2 0)))

(define (bend-of option)
  "Return a list of the forms that OPTION gives a flat organ and its variants, or #f."
  (define (form shares)
    (list->f64vector
     (append-map (match-lambda*
                   (((keyword spread) share)
                    (map + (or (option keyword) (make-list (1+ bend-steps) 0))
                         (iota (1+ bend-steps) 0 (/ (* share spread (or (option #:variation) 0)) bend-steps)))))
                 bend-spreads shares)))
  (and (any (compose option car) bend-options)
       (map form (cons '(0 0 0 0 0) (if (positive? (or (option #:variation) 0)) variant-shares '())))))

(define most-points 2000)

(define (points? x) (and (list? x) (> (length x) 2) (every (point? 2) x)))

(define (paths-of outline option)
  "Return OUTLINE as a list of paths: whether the rule is even-odd, and then the contours."
  (when (and (not (string? outline)) (or (option #:base) (option #:tip)))
    (linden-error "#:base and #:tip are for an outline from SVG; points have their base at (0 0)"))
  (cond ((string? outline) (svg-outline outline option most-points))
        ((points? outline) `((#t ,outline)))
        ((and (pair? outline) (list? outline) (every points? outline)) `((#t ,@outline)))
        (else (linden-error "an outline is an SVG path or file, or a list of three or more points (X Y), not ~s"
                            outline))))

(define (outline-organ outline . arguments)
  "(outline-organ OUTLINE [#:curl 0] [#:twist 0] [#:fold 0] [#:cup 0] [#:ruffle 0]
               [#:variation 0] [#:thickness 0] [#:material MATERIAL] [#:name NAME]
               [#:base PLACE] [#:tip PLACE])

Return a leaf or petal whose midrib runs up the y axis.  OUTLINE is a list of points (X Y), a list of
such lists if it has holes, an SVG path, or an .svg file.  Each of the first five numbers may instead
be a function of the place along the midrib, from 0 to 1.  With a variation, up to 1, each that is
drawn bends a little differently.  With a thickness it is a solid, as a succulent's leaf is.
#:base and #:tip are as load-organ takes them for a picture."
  (let* ((option (checked-keywords 'outline-organ arguments
                                   `((#:thickness 0 ,(a-number 0 1e30)) ,@organ-options ,@bend-options ,@end-options)))
         (paths (paths-of outline option))
         (contours (append-map cdr paths))
         (size (reduce max 0 (map abs (concatenate (concatenate contours))))))
    (define (contour->numbers contour)
      (append (append-map (match-lambda ((x y) (list (/ x size 1.0) (/ y size 1.0) 0))) contour)
              '(+inf.0 0 -inf.0)))
    (when (> (apply + (map length contours)) most-points)
      (linden-error "an outline is over the limit of ~a points" most-points))
    (let ((mesh (%outline-mesh (map (match-lambda
                                      ((even-odd? . contours)
                                       (cons (list->f64vector (append-map contour->numbers contours)) even-odd?)))
                                    (if (zero? size) '() paths))
                               size)))
      (when (equal? (cdr mesh) #vu8())
        (linden-error "the outline encloses nothing"))
      (%mesh-organ (option #:name)
                   (if (zero? (option #:thickness)) mesh (%inflate-mesh mesh (option #:thickness)))
                   (bend-of option)
                   (and=> (option #:material)
                          (lambda (material) (fitted-material material (concatenate contours))))))))

(define (patch-organ patches . arguments)
  "(patch-organ PATCHES [#:material MATERIAL] [#:name NAME] [#:picture FILE] [#:texture-each? #f]
             [#:texture-axes ((1 0 0) (0 1 0))])

Return an organ of bicubic Bézier PATCHES, a list.  Each is a list of 16 points (X Y Z), row by row.
A texture lies over the whole, along two axes, unless each patch is to have it.  A picture is a
texture whose clear parts are cut out."
  (define (patch? x) (and (list? x) (= (length x) 16) (every (point? 3) x)))
  (define (two-axes x)
    (match x
      (((? (point? 3) u) (? (point? 3) v)) (list (list->f64vector `(,@u ,@v 0 0 0))))
      (_ "two vectors (X Y Z), not ~s")))
  (let* ((option (checked-keywords 'patch-organ arguments
                                   `((#:texture-each? #f ,a-flag) (#:texture-axes #f ,two-axes)
                                     (#:picture #f
                                      ,(lambda (x) (list (read-picture (beside-script x)))))
                                     ,@organ-options)))
         (picture (option #:picture)))
    (unless (and (pair? patches) (list? patches) (every patch? patches))
      (linden-error "patch-organ takes a list of patches, each a list of 16 points (X Y Z), not ~s"
                    patches))
    (when (> (length patches) 4096)
      (linden-error "an organ is over the limit of 4096 patches"))
    (let* ((whole (%patch-mesh (list->f64vector (concatenate (concatenate patches)))
                               (or (option #:texture-each?) (option #:texture-axes))))
           (mesh (if picture (%cut-mesh whole picture) whole)))
      (when (equal? (cdr mesh) #vu8())
        (linden-error "patch-organ: the picture is clear all over, so it makes no organ"))
      (%mesh-organ (option #:name) mesh #f
                   (if picture
                       (pictured-material (option #:material) picture)
                       (option #:material))))))

(define (system->organ system . arguments)
  "(system->organ SYSTEM [#:steps N] [#:seed SEED] [#:name NAME])

Return what SYSTEM draws as an organ.  It may also be a picture, a scene, a list of modules, or a
class's procedure, which is grown by its own #:steps.  What has no color takes the turtle's."
  (define option
    (checked-keywords 'system->organ arguments
                      `((#:steps #f ,(lambda (x) (if (eq? x #t) '(#t) ((a-count 10000000) x))))
                        (#:seed #f ,list) (#:name #vu8() ,a-name))))
  (define (record subject steps)
    (map-in-order (lambda (stream)
                    (let ((part (%play (stream->part stream (%next-key)) #t)))
                      (review-class! (stream-class stream))
                      part))
                  (grow-subject subject steps)))
  (%group-organ (option #:name)
                (match system
                  ((? scene?) (scene-parts system))
                  (_ (call-with-subject (match system (((? pair?) . _) (cons 'organ system)) (_ system))
                                        (option #:steps) (option #:seed) record)))))

(define (make-section points . arguments)
  "(make-section POINTS [#:open? #f] [#:twist? #f])

Return a cross-section for smooth-stems.  POINTS is a list of (X Z) in the turtle's axes, where 1 is
half the thickness.  An open one makes a ribbon, such as a blade of grass.  With #:twist?, it turns
as the turtle rolls."
  (let ((option (checked-keywords 'make-section arguments
                                  `((#:open? #f ,a-flag) (#:twist? #f ,a-flag)))))
    (unless (and (list? points) (<= 2 (length points) 256) (every (point? 2) points))
      (linden-error "make-section takes a list of from 2 points (X Z) to the limit of 256, not ~s"
                    points))
    (%make-section (list->f64vector (append-map (lambda (point) `(,@point 0)) points))
                   (option #:open?)
                   (option #:twist?))))

(define (make-limb-form . arguments)
  "(make-limb-form [#:collar 0.5] [#:flare 0.5] [#:roots 5])

Return a form for smooth-stems, with which stems look like wood.  Their thickness flows without a
corner.  A limb swells by the share COLLAR where it leaves its bearer.  A trunk that stands at y = 0
swells by FLARE, and has so many ROOTS."
  (let ((option (checked-keywords 'make-limb-form arguments
                                  `((#:collar 0.5 ,(a-number 0 3)) (#:flare 0.5 ,(a-number 0 3))
                                    (#:roots 5 ,(a-count 24))))))
    (%make-limb-form (option #:collar) (option #:flare) (option #:roots))))
