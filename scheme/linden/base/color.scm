;;; Colors by name.  A color is an integer, #xRRGGBBAA.

(define-module (linden base color)
  #:use-module (ice-9 match)
  #:use-module (ice-9 threads)
  #:use-module (srfi srfi-1)
  #:use-module (linden base core)
  #:use-module (linden base spelling)
  #:export (->color color->hex levels->color color-guess))

;; The named colors of CSS.
(define names
  '((aliceblue #xf0f8ff) (antiquewhite #xfaebd7) (aqua #x00ffff) (aquamarine #x7fffd4)
    (azure #xf0ffff) (beige #xf5f5dc) (bisque #xffe4c4) (black #x000000)
    (blanchedalmond #xffebcd) (blue #x0000ff) (blueviolet #x8a2be2) (brown #xa52a2a)
    (burlywood #xdeb887) (cadetblue #x5f9ea0) (chartreuse #x7fff00) (chocolate #xd2691e)
    (coral #xff7f50) (cornflowerblue #x6495ed) (cornsilk #xfff8dc) (crimson #xdc143c)
    (cyan #x00ffff) (darkblue #x00008b) (darkcyan #x008b8b) (darkgoldenrod #xb8860b)
    (darkgray #xa9a9a9) (darkgreen #x006400) (darkgrey #xa9a9a9) (darkkhaki #xbdb76b)
    (darkmagenta #x8b008b) (darkolivegreen #x556b2f) (darkorange #xff8c00) (darkorchid #x9932cc)
    (darkred #x8b0000) (darksalmon #xe9967a) (darkseagreen #x8fbc8f) (darkslateblue #x483d8b)
    (darkslategray #x2f4f4f) (darkslategrey #x2f4f4f) (darkturquoise #x00ced1)
    (darkviolet #x9400d3) (deeppink #xff1493) (deepskyblue #x00bfff) (dimgray #x696969)
    (dimgrey #x696969) (dodgerblue #x1e90ff) (firebrick #xb22222) (floralwhite #xfffaf0)
    (forestgreen #x228b22) (fuchsia #xff00ff) (gainsboro #xdcdcdc) (ghostwhite #xf8f8ff)
    (gold #xffd700) (goldenrod #xdaa520) (gray #x808080) (green #x008000) (grey #x808080)
    (honeydew #xf0fff0) (hotpink #xff69b4) (indianred #xcd5c5c) (indigo #x4b0082)
    (ivory #xfffff0) (khaki #xf0e68c) (lavender #xe6e6fa) (lavenderblush #xfff0f5)
    (lawngreen #x7cfc00) (lemonchiffon #xfffacd) (lightblue #xadd8e6) (lightcoral #xf08080)
    (lightcyan #xe0ffff) (lightgoldenrodyellow #xfafad2) (lightgray #xd3d3d3)
    (lightgreen #x90ee90) (lightgrey #xd3d3d3) (lightpink #xffb6c1) (lightsalmon #xffa07a)
    (lightseagreen #x20b2aa) (lightskyblue #x87cefa) (lightslategray #x778899)
    (lightslategrey #x778899) (lightsteelblue #xb0c4de) (lightyellow #xffffe0) (lime #x00ff00)
    (limegreen #x32cd32) (linen #xfaf0e6) (magenta #xff00ff) (maroon #x800000)
    (mediumaquamarine #x66cdaa) (mediumblue #x0000cd) (mediumorchid #xba55d3)
    (mediumpurple #x9370db) (mediumseagreen #x3cb371) (mediumslateblue #x7b68ee)
    (mediumspringgreen #x00fa9a) (mediumturquoise #x48d1cc) (mediumvioletred #xc71585)
    (midnightblue #x191970) (mintcream #xf5fffa) (mistyrose #xffe4e1) (moccasin #xffe4b5)
    (navajowhite #xffdead) (navy #x000080) (none #x000000) (oldlace #xfdf5e6) (olive #x808000)
    (olivedrab #x6b8e23) (orange #xffa500) (orangered #xff4500) (orchid #xda70d6)
    (palegoldenrod #xeee8aa) (palegreen #x98fb98) (paleturquoise #xafeeee)
    (palevioletred #xdb7093) (papayawhip #xffefd5) (peachpuff #xffdab9) (peru #xcd853f)
    (pink #xffc0cb) (plum #xdda0dd) (powderblue #xb0e0e6) (purple #x800080)
    (rebeccapurple #x663399) (red #xff0000) (rosybrown #xbc8f8f) (royalblue #x4169e1)
    (saddlebrown #x8b4513) (salmon #xfa8072) (sandybrown #xf4a460) (seagreen #x2e8b57)
    (seashell #xfff5ee) (sienna #xa0522d) (silver #xc0c0c0) (skyblue #x87ceeb)
    (slateblue #x6a5acd) (slategray #x708090) (slategrey #x708090) (snow #xfffafa)
    (springgreen #x00ff7f) (steelblue #x4682b4) (tan #xd2b48c) (teal #x008080)
    (thistle #xd8bfd8) (tomato #xff6347) (transparent #x000000) (turquoise #x40e0d0)
    (violet #xee82ee) (wheat #xf5deb3) (white #xffffff) (whitesmoke #xf5f5f5) (yellow #xffff00)
    (yellowgreen #x9acd32)))

(define by-name
  (delay (let ((table (make-hash-table)))
           (for-each (match-lambda
                       ((name rgb) (hash-set! table (symbol->string name) (+ (* rgb 256) 255))))
                     names)
           (hash-set! table "transparent" 0)
           (hash-set! table "none" 0)
           table)))

(define (parse-hex digits)
  (and (string-every char-set:hex-digit digits)
       (case (string-length digits)
         ((3 4)
          (parse-hex (list->string (append-map (lambda (c) (list c c)) (string->list digits)))))
         ((6) (parse-hex (string-append digits "ff")))
         ((8) (string->number digits 16))
         (else #f))))

(define (levels->color levels)
  "Return the color with LEVELS of red, green, blue and perhaps alpha, from 0 to 1."
  (fold (lambda (level color) (+ (* 256 color) (inexact->exact (round (* 255 level)))))
        0 (take (append levels '(1)) 4)))

(define (->color object)
  "Return the color that a name, a hex string or a list of levels stands for, or #f."
  (define (level? x) (and (real? x) (<= 0 x 1)))
  (match object
    ((? symbol?) (->color (symbol->string object)))
    ((? string?) (and (<= 3 (string-length object) 24)
                      (if (string-prefix? "#" object)
                          (parse-hex (substring object 1))
                          (hash-ref (force by-name) (string-downcase object)))))
    (((? level?) ...) (and (<= 3 (length object) 4) (levels->color object)))
    (_ #f)))

(define (color-guess object)
  "Return the end of a message about OBJECT, which is no color: a guess, or nothing."
  (cond ((not (or (string? object) (symbol? object))) "")
        ((and (string? object) (parse-hex object))
         (simple-format #f "; did you mean \"#~a\"?" object))
        (else (did-you-mean object (map car names)))))

(define (color->hex color)
  "Return COLOR as #rrggbb, or #rrggbbaa if it is not opaque."
  (let ((digits (string-pad (number->string color 16) 8 #\0)))
    (string-append "#" (if (string-suffix? "ff" digits) (substring digits 0 6) digits))))

;; So that native rules can paint, a parameter that names a color is stored as the
;; color and a number for its spelling, odd for a symbol.  Number 0 is that of color->hex.
(define spellings (make-hash-table))
(define spelling-count 0)
(define lock (make-mutex))

(define (spelling-number object color)
  (if (and (string? object) (string=? object (color->hex color)))
      0
      (with-mutex lock
        (or (hash-ref spellings object)
            (and (< spelling-count #x7FFF)
                 (let ((copy (if (string? object) (string-copy object) object))
                       (number (+ (* 2 spelling-count) (if (string? object) 2 1))))
                   (set! spelling-count (1+ spelling-count))
                   (hash-set! spellings number copy)
                   (hash-set! spellings copy number)))))))

(%set-hook! 'color-number
            (lambda (object)
              (let* ((color (->color object))
                     (number (and color (spelling-number object color))))
                (and number (+ (ash number 32) color)))))

(%set-hook! 'color-name
            (lambda (value)
              (if (zero? (ash value -32))
                  (color->hex value)
                  (with-mutex lock (hash-ref spellings (ash value -32))))))
