;;; An organ's outline from an SVG path or file.  A point is a complex number.  A shape is a list:
;;; whether it is filled by the even-odd rule, and then its contours.

(define-module (linden organ svg)
  #:use-module (ice-9 match)
  #:use-module (ice-9 regex)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-11)
  #:autoload (sxml simple) (xml->sxml)
  #:use-module (linden base error)
  #:use-module (linden base text)
  #:use-module (linden organ argument)
  #:use-module (linden organ ends)
  #:use-module (linden organ svg-path)
  #:export (svg-outline))

(define degree (/ (acos -1) 180))

(define (numbers-in text)
  (map (lambda (found) (exact->inexact (or (false-if-exception (string->number (match:substring found))) 0)))
       (list-matches "[-+]?([0-9]+\\.?[0-9]*|\\.[0-9]+)([eE][-+]?[0-9]+)?" text)))

(define (map-points procedure shapes)
  (map (match-lambda
         ((rule . contours) (cons rule (map (lambda (contour) (map procedure contour)) contours))))
       shapes))

;;; Reading a file

(define (one-transform name numbers)
  (define (matrix a b c d x y)
    (lambda (z)
      (+ (* (real-part z) (make-rectangular a b)) (* (imag-part z) (make-rectangular c d)) (make-rectangular x y))))
  (match (cons name numbers)
    (("matrix" a b c d x y) (matrix a b c d x y))
    (("translate" x . (or (and () y) (y))) (matrix 1 0 0 1 x (if (null? y) 0 y)))
    (("scale" x . (or (and () y) (y))) (matrix x 0 0 (if (null? y) x y) 0 0))
    (("rotate" angle) (one-transform name (list angle 0 0)))
    (("rotate" angle x y)
     (let ((center (make-rectangular x y)))
       (lambda (z) (+ center (* (- z center) (make-polar 1 (* angle degree)))))))
    (("skewX" angle) (matrix 1 0 (tan (* angle degree)) 1 0 0))
    (("skewY" angle) (matrix 1 (tan (* angle degree)) 0 1 0 0))
    (_ (linden-error "the SVG transform ~a~a is not understood" name numbers))))

(define (transform-of text)
  (apply compose identity
         (map (lambda (found) (one-transform (match:substring found 1) (numbers-in (match:substring found 2))))
              (list-matches "([a-zA-Z]+)[[:space:]]*\\(([^)]*)\\)" text))))

(define (local-name element)
  (last (string-split (symbol->string (car element)) #\:)))

(define (attribute element name)
  "Return the text of ELEMENT's attribute or style called NAME, or #f."
  (define (plain name)
    (match element
      ((_ ('@ . attributes) . _) (and=> (assq-ref attributes (string->symbol name)) car))
      (_ #f)))
  (match (string-match (string-append "(^|;)[[:space:]]*" name "[[:space:]]*:([^;]*)") (or (plain "style") ""))
    (#f (plain name))
    (found (string-trim-both (match:substring found 2)))))

(define (contours-of element)
  (define (size name)
    (match (numbers-in (or (attribute element name) "")) (() 0) ((number . _) number)))
  (define (ellipse across down)
    (list (map (lambda (angle)
                 (make-rectangular (+ (size "cx") (* across (cos angle))) (+ (size "cy") (* down (sin angle)))))
               (iota 48 0 (* 7.5 degree)))))
  (match (local-name element)
    ("path" (svg-path->contours (or (attribute element "d") "")))
    ((or "polygon" "polyline") (svg-path->contours (string-append "M" (or (attribute element "points") "0 0"))))
    ("circle" (ellipse (size "r") (size "r")))
    ("ellipse" (ellipse (size "rx") (size "ry")))
    ("rect" (list (map (lambda (across down)
                         (make-rectangular (+ (size "x") (* across (size "width")))
                                           (+ (size "y") (* down (size "height")))))
                       '(0 1 1 0) '(0 0 1 1))))
    (_ '())))

(define (shapes-in element fill rule)
  "Return the shapes in ELEMENT, each after whether it is filled.  FILL and RULE are inherited."
  (let ((fill (or (attribute element "fill") fill))
        (rule (or (attribute element "fill-rule") rule))
        (transform (transform-of (or (attribute element "transform") ""))))
    (map (match-lambda ((filled? . shape) (cons filled? (car (map-points transform (list shape))))))
         (cond ((equal? (attribute element "display") "none") '())
               ((member (local-name element) '("*TOP*" "svg" "g" "a" "switch"))
                (append-map (lambda (child) (shapes-in child fill rule)) (filter pair? (cdr element))))
               (else (match (filter (lambda (contour) (> (length contour) 2)) (contours-of element))
                       (() '())
                       (contours `((,(not (string=? fill "none")) ,(string=? rule "evenodd") ,@contours)))))))))

(define (rectangle? shape)
  (match shape
    ((_ contour) (every (lambda (part) (= (length (delete-duplicates (map part contour) =)) 2))
                        (list real-part imag-part)))
    (_ #f)))

(define (read-svg file)
  "Return the shapes that FILE fills; or if it is a line drawing, those that it draws round.  An
upright rectangle is a background or a frame, unless there is nothing else."
  (define (preferring wanted? shapes)
    (if (any wanted? shapes) (filter wanted? shapes) shapes))
  (let* ((text (read-text file))
         (tree (catch 'parser-error
                 (lambda () (parameterize ((current-warning-port (%make-void-port "w"))) (xml->sxml text)))
                 (lambda (key port . _)
                   (linden-error-at (list file (if (port? port) (1+ (port-line port)) 1) 1)
                                    "this is not well-formed SVG")))))
    (map cdr (preferring car (preferring (negate (compose rectangle? cdr)) (shapes-in tree "black" "nonzero"))))))

;;; Making it an outline

(define (thinned contour tolerance)
  "Return CONTOUR without the points that are within TOLERANCE of the last one kept."
  (reverse (fold (lambda (point kept)
                   (if (and (pair? kept) (< (magnitude (- point (car kept))) tolerance)) kept (cons point kept)))
                 '() contour)))

(define (within-limit shapes most)
  (let try ((shapes shapes) (tolerance 1e-3))
    (if (or (<= (length (concatenate (append-map cdr shapes))) most) (> tolerance 0.1))
        shapes
        (try (map (match-lambda
                    ((rule . contours) (cons rule (map (lambda (contour) (thinned contour tolerance)) contours))))
                  shapes)
             (* 1.5 tolerance)))))

(define (svg-outline text option most-points)
  "Return the shapes of TEXT, an SVG path or an .svg file's name, with points (X Y).  The base that
OPTION gives is at the origin, and the tip at (0 1)."
  (let* ((shapes (map-points (lambda (z) (make-rectangular (real-part z) (- (imag-part z))))
                             (if (string-suffix-ci? ".svg" text)
                                 (read-svg (beside-script text))
                                 `((#f ,@(filter (lambda (contour) (> (length contour) 2))
                                                 (svg-path->contours text)))))))
         (points (concatenate (append-map cdr shapes))))
    (define (corner pick)
      (make-rectangular (reduce pick 0 (map real-part points)) (reduce pick 0 (map imag-part points))))
    (unless (< 0 (imag-part (- (corner max) (corner min))) 1e30)
      (linden-error "the SVG path encloses nothing: ~s" text))
    (let-values (((base tip) (ends-in option (corner min) (- (corner max) (corner min)))))
      (map-points (lambda (z) (list (real-part z) (imag-part z)))
                  (within-limit (map-points (lambda (z) (* +i (/ (- z base) (- tip base)))) shapes)
                                most-points)))))
