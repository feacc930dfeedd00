;;; cpfg's view file, as the options and the parameters of a class.

(define-module (linden reader cpfg view)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (linden base error)
  #:use-module (linden base spelling)
  #:use-module (linden base text)
  #:use-module (linden cpfg vector)
  #:use-module (linden reader cpfg lines)
  #:use-module (linden reader cpfg quirks)
  #:use-module (linden reader text folder)
  #:use-module (linden reader textbook preprocess)
  #:export (read-view check-view lit? view-options view-parameters))

;; How many numbers each line needs.
(define numbers-needed
  '((1 "angle increment" "angle factor" "initial color" "color increment" "initial line width"
       "line width increment" "initial scale" "scale multiplier" "twist" "viewing angle"
       "scale factor" "shade mode" "initial elasticity" "elasticity increment")
    (3 "viewpoint" "view reference point" "tropism direction") (6 "box")))

(define (check-line folder line)
  "Raise an error if LINE, of a view file, is faulty."
  (define (within low high)
    (unless (<= low (line-number line) high)
      (line-error line "the ~a must be from ~a to ~a" (line-label line) low high)))
  (and=> (find (lambda (row) (member (line-label line) row)) numbers-needed)
         (lambda (row) (line-numbers line (car row))))
  (match (cons (line-label line) (line-words line))
    (("angle factor" . _)
     (when (< (abs (line-number line)) 1e-9) (line-error line "the angle factor cannot be 0")))
    (("scale factor" . _) (unless (zero? (line-number line)) (within 0.001 1e6)))
    (("viewing angle" . _) (within 0.01 170))
    (((or "tropism" "torque") . _) (tropism-of line))
    (("surface" _ file (? word->number) . _) (check-present folder file line))
    (("surface" . _) (line-error line "expected a letter, a file and a size after 'surface:'"))
    (("background scene" file . _) (check-present folder file line))
    (_ #t)))

(define (check-present folder file line)
  (unless (has-file? folder file) (line-error line "cannot read ~a: there is no such file" file)))

(define (read-view folder file)
  "Return the lines of the view FILE, which may be #f.  As in cpfg, a faulty one is passed over."
  (filter (lambda (line)
            (warn-if-faulty (line-location line) "the line is passed over"
                            (lambda () (check-line folder line) #t)))
          (if file
              (scanner->lines (apply preprocess (read-text file) file (const #f) (preprocessing folder)))
              '())))

(define labels
  '("angle increment" "angle factor" "initial color" "color increment" "initial line width"
    "line width increment" "line style" "tapered lines" "initial scale" "scale multiplier"
    "viewpoint"
    "view reference point" "twist" "projection" "viewing angle" "scale factor" "box" "render mode"
    "shade mode" "function" "function set" "curve" "contour" "surface" "texture" "background scene"
    "tropism" "torque" "tropism direction" "initial elasticity" "elasticity increment"
    "twist of cylinders" "interpretation past %" "environment display"
    ;; Linden's own renderer sees to these, or they are for cpfg's window, or cpfg does nothing with
    ;; them.
    "z buffer" "contour sides" "polygonization level" "light" "light direction" "diffuse reflection"
    "surface ambient" "surface diffuse" "ambient light" "cue range" "front distance" "back distance"
    "font" "winfont" "shadow map" "concave polygons" "antialiasing" "min zoom" "max zoom" "line"
    "background color" "generate on view change" "interpretation step"
    "rayshade objects" "rayshade scale" "ps linecap"))

(define (check-view view)
  "Warn of the lines of VIEW that are passed over."
  (for-each (lambda (line)
              (let ((label (or (line-label line) (string-join (line-words line)))))
                (unless (member (line-label line) labels)
                  (linden-warning (line-location line) "the line '~a' is passed over~a"
                                  (abridged label)
                                  (did-you-mean label labels)))))
            view))

(define (number-in view label default)
  (match (last-called view label) (#f default) (line (line-number line))))

(define (vector-in view label default)
  (match (last-called view label) (#f default) (line (take (line-numbers line 3) 3))))

(define (word-in line) (match (line-words line) (() "") ((word . _) (string-downcase word))))

(define (flag-in view label default)
  (match (last-called view label) (#f default) (line (line-on? line))))

(define (line-style view)
  (fold (lambda (line style)
          (if (equal? (line-label line) "line style")
              (match (word-in line)
                ((or "pixel" "1") 'pixel)
                ((or "polygon" "2") 'polygon)
                ((or "cylinder" "3") 'cylinder)
                (_ style))
              (match (string-trim (string-concatenate (line-words line)) (negate char-alphabetic?))
                ((? (lambda (word) (string-prefix? "p" word))) 'pixel)
                ((? (lambda (word) (string-prefix? "s" word))) 'cylinder)
                (_ 'polygon))))
        'pixel (lines-called view "line style" "initial line width")))

(define (render-mode view)
  (match (last-called view "render mode" "shade mode")
    (#f 'filled)
    (line (if (equal? (line-label line) "render mode")
              (match (string->number (word-in line))
                ((and (? exact-integer?) (? (lambda (n) (<= 1 n 7))) number)
                 (list-ref '(wireframe filled flat interpolated shaded fast shadows) (1- number)))
                (_ (string->symbol (word-in line))))
              (match (line-number line)
                ((or 3.0 6.0) 'shaded)
                ((or 4.0 5.0 7.0) 'wireframe)
                (_ 'filled))))))

(define (lit? view)
  "Whether VIEW's render mode has lights."
  (memq (render-mode view) '(flat shaded shadows)))

(define (or-one scale) (if (zero? scale) 1.0 scale))

(define (color-index x) (modulo (inexact->exact (truncate x)) 256))

;;; The camera

(define (towards-eye view)
  (let ((way (along (vector-in view "viewpoint" '(0.0 0.0 1.0))
                    (vector-in view "view reference point" '(0 0 0)) -1)))
    (if (< (norm way) 1e-20) '(0.0 0.0 1.0) way)))

(define (camera-options view window)
  (define degrees (/ 45 (atan 1)))
  (define zoom (or-one (number-in view "scale factor" 1.0)))
  (define (fixed center distance angle)
    `((#:center quote ,(tidy center))
      (#:lens quote ,(list (max 1e-30 (min (/ distance zoom) 1e30)) angle))
      ,@(if window
            `((#:size quote ,(map (lambda (side)
                                    (max 1 (round (/ (* side 1024) (apply max window)))))
                                  window)))
            '())))
  (match-let* ((way (towards-eye view))
               ((x y z) way))
    `((#:view quote ,(tidy (list (* degrees (atan x z))
                                 (* degrees (atan y (sqrt (+ (* x x) (* z z))))))))
      ,@(match (number-in view "twist" 0.0)
          ((? zero?) '())
          (tenths `((#:twist . ,(/ (floor-remainder tenths 3600) 10)))))
      ,@(if (equal? (and=> (last-called view "projection") word-in) "perspective")
            (fixed (vector-in view "view reference point" '(0 0 0)) (norm way)
                   (number-in view "viewing angle" 45.0))
            `((#:camera quote orthographic)
              ,@(match (and=> (last-called view "box") (lambda (line) (line-numbers line 6)))
                  ((a b c d e f . _)
                   (fixed (map (lambda (low high) (/ (+ low high) 2)) (list a c e) (list b d f))
                          (/ (max (abs (- b a)) (abs (- d c)) 1e-20) 2) 90))
                  (#f (if (> zoom 1)
                          `((#:size . 1024) (#:zoom . ,zoom))
                          `((#:margin . ,(tidy (max 0.02 (min (/ (- 1 zoom) 2) 0.1)))))))))))))

;;; The class

(define dim-sky "#989898")              ; cpfg's lamps leave little ambient light

(define (view-options view colors has? window)
  "Return the class's options for VIEW, as an association list.  COLORS is as read-colors returns
it, HAS? says whether the model has any of some symbols, and WINDOW is cpfg's size or #f."
  (let* ((width (abs (number-in view "initial line width" 1.0)))
         (style (line-style view))
         (mode (render-mode view))
         (solid? (or (not (eq? style 'pixel)) (has? '~ '@ '#{\x7b;}#))))
    (when (and (eq? mode 'wireframe) (or (eq? style 'cylinder) (has? '~ '#{\x7b;}#)))
      (linden-warning (line-location (last-called view "render mode" "shade mode"))
                      "wireframe is passed over, and surfaces are drawn filled"))
    `(,@(match (last-called view "angle increment" "angle factor")
          (#f '())
          (line (let ((x (line-number line)) (factor? (equal? (line-label line) "angle factor")))
                  `((#:angle . ,(if factor? (/ 360 x) x))))))
      ,@(cond ((not (eq? style 'pixel)) `((#:thickness . ,width) (#:stems quote cylinders)))
              ((has? '! '#{#}# '@ 'sub-system) `((#:thickness . ,width) (#:stems quote pixels)))
              (else `((#:line-width . ,(max 1.0 (min width 1000.0))))))
      ,@(match (number-in view "line width increment" 0.0)
          ((? zero?) '())
          (step `((#:width-step . ,step))))
      ,@(if colors
            `((#:background . ,(car colors))
              (#:color . ,(list-ref (cdr colors)
                                    (color-index (number-in view "initial color" 128)))))
            '())
      ;; Only a lit picture shows textures.
      ,@(cond ((and solid? (eq? mode 'shadows)) `((#:look quote shaded) (#:sky . ,dim-sky)))
              ((and solid? (or (lit? view) (last-called view "texture")))
               `((#:look quote shaded) (#:sky . ,dim-sky) (#:shadows? . #f)))
              (else '((#:look quote flat))))
      ,@(camera-options view window))))

(define (tropism-of line)
  (define (field key count default)
    (match (member key (line-words line))
      (#f default)
      ((_ . words) (let ((numbers (take-while identity (map word->number words))))
                     (when (< (length numbers) count)
                       (line-error line "expected ~a after ~a:"
                                   (if (= count 1) "a number" "three numbers") key))
                     (take numbers count)))))
  (define direction (or (field "T" 3 #f) (line-error line "expected a direction, as in T: 0 1 0")))
  ;; An intensity is no more than the direction's length.
  `(,(string->symbol (line-label line))
    ,@(scaled (unit direction)
              (match (field "I" 1 #f)
                (#f 1.0)
                ((given) (max (- (norm direction)) (min given (norm direction))))))
    ,@(field "A" 1 '(0.0)) ,@(field "E" 1 '(0.0)) ,@(field "S" 1 '(0.0))))

(define most-tropisms 10)

(define (view-parameters view has?)
  "Return those parameters of cpfg-symbols that VIEW changes, each a list of a name and an
expression."
  (define (numbers-of label) (match (last-called view label) (#f '()) (line (line-numbers line 1))))
  (define (given names values) (map list names values))
  (define tropisms (lines-called view "tropism" "torque"))
  (define style (line-style view))
  (when (> (length tropisms) most-tropisms)
    (line-error (list-ref tropisms most-tropisms)
                "the tropisms are over the limit of ~a" most-tropisms))
  `(,@(if (eq? style 'pixel) '() `((line-style ',style)))
    ,@(if (and (not (eq? style 'pixel)) (flag-in view "tapered lines" #t)
               (has? '! '#{#}# 'sub-system))
          '((tapered-lines? #t))
          '())
    ,@(if (flag-in view "twist of cylinders" #f) '((twist-of-cylinders? #t)) '())
    ,@(if (flag-in view "interpretation past %" #t) '() '((draws-past-cuts? #f)))
    ,@(given '(initial-color initial-back-color) (map color-index (numbers-of "initial color")))
    ,@(given '(color-increment back-color-increment)
             (map color-index (numbers-of "color increment")))
    ,@(given '(initial-scale) (map or-one (numbers-of "initial scale")))
    ,@(given '(scale-multiplier) (numbers-of "scale multiplier"))
    ,@(if (or (has? '_) (not (zero? (number-in view "initial elasticity" 0))))
          `((tropism-direction ',(unit (vector-in view "tropism direction" '(0.0 1.0 0.0))))
            ,@(given '(initial-elasticity) (numbers-of "initial elasticity"))
            ,@(given '(elasticity-increment) (numbers-of "elasticity increment")))
          '())
    ,@(if (null? tropisms) '() `((tropism-list ',(map tropism-of tropisms))))
    ,@(if (and (has? '@) (has? 'o)) `((eye-direction ',(tidy (unit (towards-eye view))))) '())))
