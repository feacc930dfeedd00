;;; The settings of a picture: given in a class, to save-l-system, or as flags.

(define-module (linden model settings)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9)
  #:use-module (linden base color)
  #:use-module (linden base core)
  #:use-module (linden base error)
  #:use-module (linden base spelling)
  #:export (all-settings setting-keyword setting-flags setting-trait describe-setting
            check-setting resolve-settings keywords->alist))

(define max-side 16384)
(define print-resolution 300)           ; pixels to the inch, for a true size

(define (between low high)
  (lambda (x) (and (real? x) (<= low x high) (list x))))

(define (whole-between low high)
  (lambda (x) (and (exact-integer? x) (<= low x high) (list x))))

(define (numbers count)
  (lambda (x)
    (and (list? x) (= (length x) count)
         (every (lambda (n) (and (real? n) (finite? n))) x)
         (list x))))

(define (a-color x) (and=> (->color x) list))

(define (split-unit text)
  "Return TEXT without the unit at its end, and that unit in PostScript points or #f."
  (match (find (lambda (unit) (string-suffix? (car unit) text))
               '(("mm" . 72/254) ("cm" . 720/254) ("in" . 36/5) ("pt" . 720/7227) ("bp" . 1/10)))
    (#f (values text #f))
    ((_ . tenth) (values (string-drop-right text 2) (* 10 tenth)))))

(define (a-length x)
  (and (string? x)
       (call-with-values (lambda () (split-unit x))
         (lambda (digits unit)
           (let ((number (false-if-exception (string->number digits))))
             (and unit (real? number) (< 1e-30 number 1e30) (list (* number unit))))))))

(define (in-millimetres x) (and=> (a-length x) (lambda (points) (list (* (car points) 254/720)))))

(define (a-size x)
  "Return the width and height in pixels, and a pixel's size in points or 0."
  (define pixel (/ 72 print-resolution))
  (match x
    ((? number?) (a-size (list x x)))
    (((? (whole-between 1 max-side)) (? (whole-between 1 max-side))) `((,@x 0)))
    ((? string?)
     (let* ((parts (string-split (string-downcase x) #\x))
            (sides (if (null? (cdr parts)) (append parts parts) parts))
            (unit (string-take-right (last sides) (min 2 (string-length (last sides))))))
       (match (map (lambda (side) (or (a-length side) (a-length (string-append side unit)))) sides)
         ((((? (between 1 14400) width)) ((? (between 1 14400) height)))
          (let ((pixel (max pixel (/ (max width height) max-side))))
            `((,(/ width pixel) ,(/ height pixel) ,pixel))))
         (_ (a-size (map (lambda (side) (false-if-exception (string->number side))) sides))))))
    (_ #f)))

(define (a-view x)
  (match ((numbers 2) x)
    (((_ (? (between -90 90)))) (list x))
    (_ #f)))

(define (a-lens x)
  (match ((numbers 2) x)
    ((((? (between 1e-30 1e30)) (? (between 0.01 170)))) (list x))
    (_ #f)))

(define (a-point x)
  (or ((numbers 3) x) (and ((numbers 2) x) `((,@x 0)))))

(define (a-ground-texture x)
  (cond ((member x '(grass "grass")) '(grass))
        ((or (string? x) (eq? (%asset-kind x) 'material)) (list x))
        (else #f)))

(define (some-budgets x)
  (let ((budgets (if (list? x) x (list x))))
    (and (<= 1 (length budgets) %most-budgets)
         (every (whole-between 1 (expt 10 12)) budgets)
         (apply > budgets)
         (list budgets))))

(define (a-window x)
  (match (if (member x '(fit "fit")) 'fit ((numbers 4) x))
    ('fit '(#f))
    (((left bottom right top)) (and (< left right) (< bottom top) (list x)))
    (_ #f)))

;; PARSE returns a list of the value as C takes it, or #f; EXPECTED says what it accepts.  DEFAULT
;; is already as C takes it.  Each of FLAGS is a flag's name, its argument's name or else the value
;; that it gives, and its help.  Only formats that have the TRAIT heed it, unless that is #f.
(define-record-type <setting>
  (make-setting keyword default parse expected flags trait)
  setting?
  (keyword setting-keyword)
  (default setting-default)
  (parse setting-parse)
  (expected setting-expected)
  (flags setting-flags)
  (trait setting-trait))

(define* (valued keyword argument help default parse expected #:key trait)
  "Return a setting whose flag has the name of KEYWORD, and takes an ARGUMENT."
  (make-setting keyword default parse expected
                `((,(simple-format #f "--~a" (keyword->symbol keyword)) ,argument ,help)) trait))

(define* (switch keyword default flags #:key trait)
  (make-setting keyword default (lambda (x) (and (boolean? x) (list x))) "#t or #f" flags trait))

(define (choice keyword names help)
  "Return a setting that is one of NAMES, by default the first.  C takes its place among them."
  (let ((words (map symbol->string names)))
    (valued keyword "NAME" help 0
            (lambda (x)
              (and=> (list-index (lambda (name word) (or (eq? x name) (equal? x word))) names words)
                     list))
            (string-append (string-join (drop-right words 1) ", ") " or " (last words)))))

(define (color keyword help default)
  (valued keyword "COLOR" help default a-color "a color's name or #rrggbb"))

(define (distance keyword help)
  (valued keyword "LENGTH" help #f (between 0 1e100) "a length, in the model's units"))

(define (point keyword help)
  (valued keyword "X,Y,Z" help #f a-point "a point of two or three coordinates"))

(define (direction keyword help)
  (valued keyword "AZIMUTH,ELEVATION" help #f a-view
          "an azimuth and an elevation from -90 to 90, in degrees"))

;; Those that C reads have a row in src/view/settings.h too.
(define all-settings
  (list
   (valued #:size "N|WxH" "in pixels, or as in 120x80mm (default: fitted, 1024 long)" #f a-size
           "pixels from 1 to 16384, as N or WxH, or a length up to 200in such as 120x80mm")
   (valued #:unit "LENGTH" "the true length of a model unit in svg, pdf, tikz and stl"
           #f a-length "a length such as 2mm")
   (valued #:margin "SHARE" "of the shorter side (default: 0.04)"
           #f (between 0 0.45) "a share of the picture from 0 to 0.45")
   (valued #:background "COLOR" "a name, #rrggbb or transparent (default: white)"
           #xFFFFFFFF a-color "a color's name, #rrggbb or transparent")
   (color #:color "of whatever the model gives none" 0)
   (color #:fill "fill what the stems enclose" 0)
   (valued #:line-width "PIXELS" "of stems with no thickness (default: 1)"
           1 (between 0.01 1000) "a number of pixels from 0.01 to 1000")
   (choice #:stems %stem-styles "rounded (default), cylinders with flat ends, or widths in pixels")
   (choice #:look %looks "flat, shaded, photo or ink (default: flat for plane figures)")
   (choice #:shading %shadings "of an ink drawing: none (default), hatch or stipple")
   (switch #:wash? #f '(("--wash" #t "lay color under an ink drawing")))
   (direction #:view "in degrees (default: 30,12 for 3D figures)")
   (choice #:camera %projections "perspective (default) or orthographic")
   (valued #:lens "DISTANCE,ANGLE" "fix the eye's distance, and the degrees that it sees"
           #f a-lens "a distance over 0, and an angle from 0.01 to 170 degrees")
   (point #:eye "where the camera stands")
   (point #:target "what it looks at (default: the figure's middle)")
   (valued #:field-of-view "DEGREES" "that the camera sees (default: 40 with --eye)"
           #f (between 0.01 170) "an angle from 0.01 to 170 degrees")
   (valued #:twist "DEGREES" "roll the camera" 0 (between -1e6 1e6) "a number of degrees")
   (valued #:zoom "FACTOR" "magnify" 1 (between 1e-3 1e15) "a factor from 0.001 to 1e15")
   (valued #:center "X,Y[,Z]" "the point of the model to put in the middle"
           #f a-point "a point of two or three coordinates")
   (valued #:span "LENGTH" "of the model, across the picture's shorter side, instead of fitting" #f
           (between 1e-100 1e100) "a length over 0, in the model's units")
   (valued #:color-by "COLUMN" "color each organ by a field, or order, or another column of its table" #f
           (lambda (x) (and (or (symbol? x) (string? x)) (list (string->symbol (simple-format #f "~a" x)))))
           "a column's name")
   (valued #:window "L,B,R,T|fit" "show this rectangle of the plane, or all"
           #f a-window "left, bottom, right and top, or fit")
   (direction #:sun "in degrees (default: over the viewer's left shoulder)")
   (color #:sunlight "of the sun; black for an overcast day" #xFFF9EEFF)
   (color #:sky "of the light from the sky" #xF4F8FFFF)
   (color #:zenith "grade the sky to this, from the background at the horizon" 0)
   (valued #:clouds "SHARE" "of the sky" 0 (between 0 1) "a share from 0 to 1")
   (switch #:woods? #f '(("--woods" #t "paint far trees along the horizon") ("--no-woods" #f "paint none")))
   (distance #:haze "over which things fade two thirds of the way to the background")
   (color #:ground-color "of a ground that runs to the horizon" 0)
   (valued #:ground-texture "grass|FILE" "of that ground" #f a-ground-texture
           "grass, a PNG or JPEG file, or a material")
   (distance #:ground-tile "after which the ground's texture repeats")
   (valued #:ground-level "Y" "the ground's height (default: 0, or the figure's foot)"
           #f (between -1e100 1e100) "a height, in the model's units")
   (valued #:samples "N" "for each pixel of a photo (default: 12)" 12 (whole-between 1 65536)
           "a whole number from 1 to 65536")
   (valued #:exposure "STOPS" "brighten a photo, or darken it" 0 (between -20 20) "stops from -20 to 20")
   (distance #:aperture "the width of a photo's lens, which blurs what is out of focus")
   (distance #:focus "from the eye to what is sharp (default: the target)")
   (valued #:sides "N" "of a mesh's tubes (default: by their size)"
           0 (whole-between 3 256) "a whole number from 3 to 256")
   (valued #:triangles "N[,N...]" "the most that a mesh may have, or each of a glb's levels of detail"
           #f some-budgets "a whole number, 1 or more; or up to 8 of them, each less than the last"
           #:trait 'mesh)
   (switch #:cards? #f '(("--cards" #t "write each leaf from a picture as one quad")) #:trait 'cards)
   (switch #:wind? #f '(("--wind" #t "give a glb a skeleton and a sway, or make a film sway")) #:trait 'wind)
   (valued #:wind-strength "FACTOR" "of that wind (default: 1)" 1 (between 0 10) "a factor from 0 to 10"
           #:trait 'wind)
   (valued #:least-thickness "LENGTH" "of any part of an stl (default: 1mm)"
           1 in-millimetres "a length over 0, such as 0.8mm" #:trait 'solid)
   (valued #:turntable "FRAMES" "film one turn instead of the growth"
           #f (whole-between 1 3600) "a number of frames from 1 to 3600")
   (valued #:frames-per-step "N" "of a film of growth (default: 1; for a video, what suits)"
           #f (whole-between 1 3600) "a whole number from 1 to 3600")
   (valued #:frame-rate "N" "frames a second"
           #f (between 0.02 100) "frames a second, from 0.02 to 100")
   (switch #:ground? #f '(("--ground" #t "cast a shadow on the ground")
                          ("--no-ground" #f "cast none")))
   (switch #:shadows? #t '(("--no-shadows" #f "light without shadows")))
   (switch #:exact? #f '(("--exact" #t "draw every stem, even those far smaller than a pixel")))
   (switch #:instances? #f '(("--instances" #t "write each organ of a glb once"))
           #:trait 'instances)
   (switch #:plotter? #f
           '(("--plotter" #t "svg, pdf or csv for a pen: each line once, in few paths"))
           #:trait 'paths)))

(define (find-setting keyword)
  (find (lambda (setting) (eq? (setting-keyword setting) keyword)) all-settings))

(define (describe-setting keyword)
  "Return what the setting KEYWORD means and takes, or #f if there is none."
  (match (find-setting keyword)
    (#f #f)
    (($ <setting> _ _ _ expected ((flag _ help) . _))
     (simple-format #f "as ~a, ~a.\nIt takes ~a." flag help expected))))

(define* (check-setting keyword value #:optional (complain usage-error) (others '()))
  "Return VALUE as the C side takes it, or COMPLAIN about it.  The keywords OTHERS are
also allowed where this one was."
  (match (find-setting keyword)
    (#f (complain "there is no setting ~s~a" keyword
                  (did-you-mean keyword (append others (map setting-keyword all-settings)))))
    (($ <setting> _ _ parse expected)
     (match (parse value)
       ((parsed) parsed)
       (#f (complain "~a must be ~a, not ~s~a" (keyword->symbol keyword) expected value
                     (cond ((eq? parse a-color) (color-guess value))
                           ((or (symbol? value) (string? value))
                            (did-you-mean value (string-tokenize expected char-set:letter)))
                           (else ""))))))))

(define (keywords->alist arguments)
  "Return the keywords and values in ARGUMENTS as an association list."
  (match arguments
    (() '())
    (((? keyword? keyword) value . rest) (acons keyword value (keywords->alist rest)))
    (_ (linden-error "expected a keyword and a value at ~s" arguments))))

;; A photo is taken out of doors, unless it is given a background or a sky.
(define outdoors
  '((background . #xD9E4ECFF) (zenith . #x4F86CFFF) (clouds . 0.42) (field-of-view . 42)
    (haze . -1) (aperture . -1)))       ; these two suit the figure

(define usual-field-of-view 40)

(define (implied-settings chosen given)
  "Return the settings that follow from those CHOSEN.  Of two that conflict, the one that is GIVEN wins."
  (define (value name) (assq-ref chosen name))
  (define (unless-chosen settings) (remove (lambda (entry) (assq (car entry) chosen)) settings))
  (define (overrides? keyword other) (and (assq keyword given) (not (assq other given))))
  (define eye? (and (value 'eye) (not (overrides? #:lens #:eye))))
  `(,@(if (and (value 'target) (not (overrides? #:center #:target))) `((center . ,(value 'target))) '())
    ,@(if (overrides? #:wind-strength #:wind?) '((wind? . #t)) '())
    ,@(if (overrides? #:eye #:view) '((view . #f)) '())
    ,@(match (or (value 'lens) (and eye? (list 1 usual-field-of-view)))
        (#f '())
        ((distance angle) `((lens ,distance ,(or (value 'field-of-view) angle)) (eye . ,(and eye? (value 'eye))))))
    ,@(if (equal? (assq #:ground? given) '(#:ground? . #f)) '((ground-color . 0) (ground-texture . #f)) '())
    ,@(if (and (eqv? (value 'look) (list-index (lambda (look) (eq? look 'photo)) %looks))
               (not (value 'background)) (not (value 'sky)))
          (unless-chosen (if (or (value 'ground-color) (equal? (assq 'ground? chosen) '(ground? . #f)))
                             outdoors
                             `((ground-texture . grass) (woods? . #t) ,@outdoors)))
          '())))

(define (resolve-settings given inherited)
  "Return every setting by name: from the association list GIVEN, or else what INHERITED returns
for its keyword and a default.  The first of each name counts."
  (define unset (list 'unset))
  (for-each (match-lambda
              ((keyword . value) (check-setting keyword value usage-error '(#:steps #:seed #:format))))
            given)
  (let ((chosen (filter-map (lambda (keyword)
                              (let ((value (match (assq keyword given)
                                             (#f (inherited keyword unset))
                                             ((_ . value) value))))
                                (and (not (eq? value unset))
                                     (cons (keyword->symbol keyword) (check-setting keyword value)))))
                            (map setting-keyword all-settings))))
    (append (implied-settings chosen given)
            chosen
            (map (match-lambda (($ <setting> keyword default) (cons (keyword->symbol keyword) default)))
                 all-settings))))
