;;; Materials: color that varies, bark and veins, gloss, and light that shines through.

(define-module (linden organ material)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-4)
  #:use-module (linden base color)
  #:use-module (linden base core)
  #:use-module (linden base error)
  #:use-module (linden base spelling)
  #:use-module (linden organ argument)
  #:use-module (linden organ leaf)
  #:use-module (linden organ picture)
  #:autoload (linden organ veins) (margin-strokes vein-strokes spot-strokes)
  #:export (material-memory make-material material? fitted-material pictured-material))

(define (some-colors x)
  "Return X as a list of stops, each a pair of a place from 0 to 1 and a color."
  (define (stop item i)
    (match item
      (((? real? place) color) (cons place color))
      (color (cons (/ i (max 1 (1- (length x)))) color))))
  (cond ((->color x) `(((0 . ,(->color x)))))
        ((and (pair? x) (list? x))
         (let ((stops (map stop x (iota (length x)))))
           (match (remove ->color (map cdr stops))
             ((odd . _) (string-append "a color or a list of them, not ~s" (color-guess odd)))
             (() (if (apply <= `(0 ,@(map car stops) 1))
                     (list (map (match-lambda ((place . color) (cons place (->color color)))) stops))
                     "a list whose places rise from 0 to 1, not ~s")))))
        (else (a-color x))))

(define (a-texture x)
  (cond ((memq x %barks) (list x))
        ((string? x)
         (let ((picture (read-picture (beside-script x))))
           (when (%has-clear-parts? picture)
             (linden-warning (list (beside-script x) 1 1)
                             "a texture is opaque, but this has clear parts; to cut them out, use (load-organ ~s)"
                             x))
           (list picture)))
        (else (simple-format #f "one of ~a, or the name of a PNG or JPEG file, not ~~s~a"
                             %barks (if (symbol? x) (did-you-mean x %barks) "")))))

(define options
  `((#:name #vu8() ,a-name) (#:color #f ,some-colors) (#:texture #f ,a-texture)
    (#:tile #f ,(a-number 1e-9 1e9)) (#:stretch #f ,(a-number 1e-6 1e6)) (#:tint? #f ,a-flag)
    (#:veins #f ,(a-choice 'pinnate 'palmate 'parallel)) (#:vein-color #f ,a-color)
    (#:edge #f ,a-color) (#:spots #f ,a-color) (#:underside #f ,a-color)
    (#:mottle #f ,a-color) (#:streaks #f ,a-color)
    (#:gloss 0.15 ,(a-number 0 1)) (#:translucency 0.5 ,(a-number 0 1))
    (#:variation 0 ,(a-number 0 0.6))
    (#:reflectance 0 ,(by-waveband 0 1))
    (#:transmittance 0 ,(by-waveband 0 1))))

(define (waveband-count option)
  "Return for how many wavebands OPTION gives its optics, or 0 if it is for all alike."
  (match (delete-duplicates (map length (filter list? (map option '(#:reflectance #:transmittance)))))
    (() 0)
    ((count) count)
    ((a b) (linden-error "make-material: #:reflectance has ~a wavebands, but #:transmittance has ~a" a b))))

(define (check-optics option)
  (define (each keyword)
    (match (option keyword)
      ((? list? shares) shares)
      (share (make-list (max 1 (waveband-count option)) share))))
  (waveband-count option)
  (for-each (lambda (reflected passed)
              (when (> (+ reflected passed) 1.000001)
                (linden-error "make-material: a #:reflectance of ~a and a #:transmittance of ~a add up to more than 1"
                              reflected passed)))
            (each #:reflectance) (each #:transmittance)))

(define (marked? option) (any option '(#:veins #:edge #:spots)))

(define (strokes-on outline kind)
  "Return the strokes for KIND of marking on OUTLINE, a list of points, as C takes them; and after
them OUTLINE's width over its height."
  (let* ((low (reduce min 0 (map second outline)))
         (height (- (reduce max 0 (map second outline)) low))
         (points (map (match-lambda ((x y) (/ (make-rectangular x y) height))) outline))
         (aspect (* 2 (reduce max 0 (map (compose abs real-part) points)))))
    (define (across z) (+ 0.5 (/ (real-part z) aspect)))
    (define (up z) (- (imag-part z) (/ low height)))
    (cons (list->f64vector
           (fold-right (lambda (stroke rest)
                         (match stroke ((a b from to) (cons* (across a) (up a) (across b) (up b) from to rest))))
                       '()
                       (case kind
                         ((edge) (margin-strokes points))
                         ((spots) (spot-strokes points))
                         (else (vein-strokes kind points)))))
          aspect)))

;; Many organs of a plant have one outline and differ in their bends, so the latest strokes are kept.
(define recent-strokes '())
(define most-recent 8)

(define (remembered-strokes outline kind)
  (let ((key (cons kind outline))
        (known recent-strokes))
    (or (assoc-ref known key)
        (let ((strokes (strokes-on outline kind)))
          (set! recent-strokes (acons key strokes (take known (min most-recent (length known)))))
          strokes))))

;; Until a material is given to an organ, its markings suit an ordinary leaf.
(define ordinary-strokes
  (map (lambda (kind) (cons kind (delay (strokes-on (leaf-outline #:point 0.3) kind))))
       '(edge spots pinnate palmate parallel)))

(define (markings option outline)
  "Return the markings that OPTION asks for on OUTLINE, which may be #f; and its aspect."
  (define aspect 1)
  (define* (marking kind color #:key opacity softness (depth 0))
    (match (if outline (remembered-strokes outline kind) (force (assq-ref ordinary-strokes kind)))
      ((strokes . own-aspect)
       (set! aspect own-aspect)
       (list strokes color opacity softness depth))))
  (let ((all (list (and (option #:edge) (marking 'edge (option #:edge) #:opacity 1 #:softness 1))
                   (and (option #:veins)
                        (marking (option #:veins) (or (option #:vein-color) 0)
                                 #:opacity 0.75 #:softness 0.3 #:depth 0.7))
                   (and (option #:spots) (marking 'spots (option #:spots) #:opacity 0.9 #:softness 0.5)))))
    (values (filter identity all) aspect)))

;; While a model is loaded over and over, this is a procedure from a description and a thunk that makes
;; its material to one that may have been made before, texture and all.
(define material-memory (make-parameter (lambda (description make) (make))))

(define (remembered-material description option)
  ((material-memory) (cons (map (compose option car) options) description)
   (lambda () (%make-material description option))))

(define (bake option outline)
  (define texture (option #:texture))
  (define stops (or (option #:color) '()))
  (call-with-values (lambda () (markings option outline))
    (lambda (markings aspect)
      (remembered-material
       `((name . ,(option #:name))
         (colors . ,(list->u32vector (map cdr stops))) (stops . ,(list->f64vector (map car stops)))
         (picture . ,(and (pair? texture) texture))
         (bark . ,(if (symbol? texture) (1+ (list-index (lambda (bark) (eq? bark texture)) %barks)) 0))
         (mottle . ,(or (option #:mottle) 0)) (streaks . ,(or (option #:streaks) 0))
         (pucker . ,(case (option #:veins) ((#f) 0) ((parallel) 0.015) (else 0.05)))
         (markings . ,markings) (aspect . ,aspect)
         (tiled? . ,(or (symbol? texture) (option #:tile) (option #:stretch)))
         (tile . ,(or (option #:tile) 0)) (stretch . ,(or (option #:stretch) 1))
         (tinted? . ,(and (pair? texture) (option #:tint?)))
         (underside . ,(or (option #:underside) 0)) (gloss . ,(option #:gloss))
         (translucency . ,(option #:translucency)) (variation . ,(option #:variation))
         (reflectance . ,(option #:reflectance))
         (transmittance . ,(option #:transmittance))
         (wavebands . ,(waveband-count option)))
       option))))

(define (make-material . arguments)
  "(make-material [#:name NAME] [#:color COLOR] [#:texture TEXTURE] [#:tile SIZE] [#:veins KIND]
               [#:vein-color COLOR] [#:edge COLOR] [#:spots COLOR] [#:underside COLOR]
               [#:gloss 0.15] [#:translucency 0.5] [#:variation 0] [#:stretch 1] [#:tint? #f]
               [#:mottle COLOR] [#:streaks COLOR] [#:reflectance 0] [#:transmittance 0])

Return a material, for use-material or an organ.  #:color may be a list from base to tip, of colors
or of (PLACE COLOR); without it the turtle's color serves.  TEXTURE is 'bark, 'smooth-bark,
'papery-bark, 'plated-bark, 'ringed-bark, or a PNG or JPEG file.  KIND is 'pinnate, 'palmate or
'parallel.  The last two are for the #:lights of a world."
  (let ((option (checked-keywords 'make-material arguments options)))
    (unless (or (option #:color) (pair? (option #:texture)))
      (and=> (find option '(#:vein-color #:edge #:spots #:mottle #:streaks))
             (lambda (keyword)
               (linden-error "make-material: ~s needs a #:color to lie on" keyword))))
    (when (and (option #:color) (pair? (option #:texture)))
      (linden-error "make-material: give a #:color or a picture for a #:texture, not both"))
    (when (and (option #:vein-color) (not (option #:veins)))
      (linden-error "make-material: #:vein-color needs #:veins, such as 'pinnate"))
    (check-optics option)
    (bake option #f)))

(define (material? object)
  "Return #t if OBJECT is a material."
  (eq? (%asset-kind object) 'material))

(define (fitted-material material outline)
  "Return MATERIAL, with its markings made to fit OUTLINE."
  (let ((option (%asset-description material)))
    (if (marked? option) (bake option outline) material)))

(define* (pictured-material material picture #:optional multiplied?)
  "Return MATERIAL, which may be #f, with PICTURE for its color.  If MULTIPLIED?, it keeps its own
color too, and its tiles."
  (let ((option (%asset-description (or material (make-material)))))
    (bake (lambda (keyword)
            (case keyword
              ((#:texture) picture)
              ((#:veins #:edge #:spots #:mottle #:streaks) #f)
              ((#:color #:tile) (and multiplied? (option keyword)))
              (else (option keyword))))
          '())))
