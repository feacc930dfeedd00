;;; The settings of a picture: given in a class, to save-l-system, or as flags.

(define-module (linden model settings)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (linden base color)
  #:use-module (linden base error)
  #:use-module (linden base spelling)
  #:export (check-setting resolve-settings keywords->alist))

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

(define (one-of . alist)
  (lambda (x) (and=> (assq (if (string? x) (string->symbol x) x) alist) cdr)))

(define (flag x) (and (boolean? x) (list x)))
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

(define (a-window x)
  (match (if (member x '(fit "fit")) 'fit ((numbers 4) x))
    ('fit '(#f))
    (((left bottom right top)) (and (< left right) (< bottom top) (list x)))
    (_ #f)))

;; Each parser returns a list of the value for the C side, or #f.
(define table
  `((#:size #f ,a-size
     "pixels from 1 to 16384, as N or WxH, or a length up to 200in such as 120x80mm")
    (#:unit #f ,a-length "a length such as 2mm")
    (#:margin #f ,(between 0 0.45) "a share of the picture from 0 to 0.45")
    (#:line-width 1 ,(between 0.01 1000) "a number of pixels from 0.01 to 1000")
    (#:background #xFFFFFFFF ,a-color "a color's name, #rrggbb or transparent")
    (#:color 0 ,a-color "a color's name or #rrggbb")
    (#:fill 0 ,a-color "a color's name or #rrggbb")
    (#:look 0 ,(one-of '(auto 0) '(flat 1) '(shaded 2)) "auto, flat or shaded")
    (#:view #f ,a-view "an azimuth and an elevation from -90 to 90, in degrees")
    (#:camera #f ,(one-of '(perspective #f) '(orthographic #t)) "perspective or orthographic")
    (#:lens #f ,a-lens "a distance over 0, and an angle from 0.01 to 170 degrees")
    (#:twist 0 ,(between -1e6 1e6) "a number of degrees")
    (#:stems 0 ,(one-of '(rounded 0) '(cylinders 1) '(pixels 2)) "rounded, cylinders or pixels")
    (#:zoom 1 ,(between 1e-3 1e15) "a factor from 0.001 to 1e15")
    (#:center #f ,a-point "a point of two or three coordinates")
    (#:window #f ,a-window "left, bottom, right and top, or fit")
    (#:shadows? #t ,flag "#t or #f")
    (#:ground? #f ,flag "#t or #f")
    (#:exact? #f ,flag "#t or #f")
    (#:sun #f ,a-view "an azimuth and an elevation from -90 to 90, in degrees")
    (#:sunlight #xFFF9EEFF ,a-color "a color's name or #rrggbb")
    (#:sky #xF4F8FFFF ,a-color "a color's name or #rrggbb")
    (#:sides 0 ,(whole-between 3 256) "a whole number from 3 to 256")
    (#:triangles 0 ,(whole-between 1 (expt 10 12)) "a whole number, 1 or more")
    (#:instances? #f ,flag "#t or #f")
    (#:least-thickness ,(* 10 72/254) ,a-length "a length over 0, such as 0.8mm")
    (#:plotter? #f ,flag "#t or #f")
    (#:turntable #f ,(whole-between 1 3600) "a number of frames from 1 to 3600")
    (#:frames-per-step #f ,(whole-between 1 3600) "a whole number from 1 to 3600")
    (#:frame-rate #f ,(between 0.02 100) "frames a second, from 0.02 to 100")))

(define* (check-setting keyword value #:optional (complain usage-error) (others '()))
  "Return VALUE as the C side takes it, or COMPLAIN about it.  The keywords OTHERS are
also allowed where this one was."
  (match (assq keyword table)
    (#f (complain "there is no setting ~s~a" keyword
                  (did-you-mean keyword (append others (map car table)))))
    ((_ _ parse expected)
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

(define (resolve-settings given inherited)
  "Return every setting by name: from the association list GIVEN, or else what
INHERITED returns for its keyword and a default."
  (define unset (list 'unset))
  (for-each (match-lambda
              ((keyword . value) (check-setting keyword value usage-error '(#:steps #:format))))
            given)
  (map (match-lambda
         ((keyword default . _)
          (let ((value (match (assq keyword given)
                         (#f (inherited keyword unset))
                         ((_ . value) value))))
            (cons (keyword->symbol keyword)
                  (if (eq? value unset) default (check-setting keyword value))))))
       table))
