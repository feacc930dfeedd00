;;; Classes that draw the symbols of the textbook and of the course, and the
;;; arithmetic in degrees that models in those notations use.

(define-module (linden model symbols)
  #:use-module (linden model define-rule)
  #:use-module (linden model turtle)
  #:use-module (linden rule choice)
  #:use-module (linden rule class)
  #:export (sin-degrees cos-degrees tan-degrees asin-degrees acos-degrees atan-degrees real-expt
            pick-color))

(define degree (/ (atan 1) 45))

(define-native (sin-degrees angle) "Return the sine of ANGLE degrees." (sin (* angle degree)))
(define-native (cos-degrees angle) "Return the cosine of ANGLE degrees." (cos (* angle degree)))
(define-native (tan-degrees angle) "Return the tangent of ANGLE degrees." (tan (* angle degree)))
(define-native (asin-degrees x) "Return the arcsine of X, in degrees." (/ (asin x) degree))
(define-native (acos-degrees x) "Return the arccosine of X, in degrees." (/ (acos x) degree))
(define-native (atan-degrees x) "Return the arctangent of X, in degrees." (/ (atan x) degree))

(define-native (real-expt base exponent)
  "Like expt, but real for a negative BASE and an inexact whole EXPONENT."
  (if (and (< base 0) (= exponent (floor exponent)))
      (* (expt (- base) exponent) (- 1 (* 2 (floor-remainder exponent 2))))
      (expt base exponent)))

;; The options of a class, such as #:angle, set these.
(define-state 'symbol-angle 45)
(define-state 'symbol-step 1)
(define-state 'symbol-angle-jitter 0)
(define-state 'symbol-step-jitter 0)
(define-state 'symbol-width-step 0.05)
(define-state 'symbol-width-scale 1)

(define-native (jittered-angle angle)
  "Return ANGLE, give or take the class's #:angle-jitter degrees."
  (let ((jitter (get-state 'symbol-angle-jitter)))
    (if (zero? jitter) angle (+ angle (random-uniform (- jitter) jitter)))))

(define-native (jittered-step step)
  "Return STEP, give or take the share of it that is the class's #:step-jitter."
  (let ((jitter (get-state 'symbol-step-jitter)))
    (if (zero? jitter) step (* step (random-uniform (- 1 jitter) (+ 1 jitter))))))

(define-syntax-rule (define-steps class (name command) ...)
  (begin (define-render-rule class #:cases name
           (() (command (jittered-step (get-state 'symbol-step))))
           ((distance . more) (command (jittered-step distance))))
         ...))

(define-syntax-rule (define-turns class (name command sign) ...)
  (begin (define-render-rule class #:cases name
           (() (command (* sign (jittered-angle (get-state 'symbol-angle)))))
           ((angle . more) (command (* sign (jittered-angle angle)))))
         ...))

(define-library-class! 'course-symbols '((#:flat? . #t)))
(define-steps course-symbols (F draw-forward) (G move-forward))
(define-turns course-symbols (+ turn 1) (- turn -1))
(define-render-rule course-symbols (!) (turn-around))

(define-library-class! 'textbook-symbols '((#:right-context . axis) (#:exact-context? . #t)))
(define-steps textbook-symbols (F draw-edge) (f move-edge) (G draw-forward) (g move-forward))
(define-turns textbook-symbols
  (+ turn 1) (- turn -1) (& pitch -1) (^ pitch 1) (#{\\}# roll 1) (/ roll -1))

(define-state 'symbol-color 1)

(define-native (pick-color index)
  "Paint with entry INDEX of a palette of plant colors, which repeats."
  (set-state 'symbol-color index)
  (case (inexact->exact (floor-remainder (floor index) 12))
    ((0) (color "#202020")) ((1) (color "#6f4e37")) ((2) (color "#5f7a32")) ((3) (color "#4c8c2b"))
    ((4) (color "#5fa336")) ((5) (color "#7ab648")) ((6) (color "#9cc95a")) ((7) (color "#e6c229"))
    ((8) (color "#e8892b"))
    ((9) (color "#d1495b")) ((10) (color "#9b5de5")) (else (color "#3f88c5"))))

(define-state 'symbol-shade 0)

(define-native (pick-shade index)
  "Paint with a color that goes from brown to ever lighter greens as INDEX rises."
  (set-state 'symbol-shade index)
  (let ((youth (/ (abs index) (+ 6.0 (abs index)))))
    (color (- 0.36 (* 0.1 youth)) (+ 0.28 (* 0.45 youth)) 0.17)))

(define-syntax-rule (define-symbols (name clause ...) ...)
  (begin (define-render-rule textbook-symbols #:cases name clause ...) ...))

(define-symbols
  (#{|}# (any (turn-around)))
  ($ (any (roll-horizontal)))
  (#{\x7b;}# (any (begin-polygon)))
  (#{.}# (any (vertex)))
  (#{\x7d;}# (any (end-polygon)))
  (! (() (thickness (max 0 (- (thickness) (get-state 'symbol-width-step)))))
     ((width . more) (thickness (abs (* width (get-state 'symbol-width-scale))))))
  (#{#}# (() (thickness (+ (thickness) (get-state 'symbol-width-step))))
         ((width . more) (thickness (abs (* width (get-state 'symbol-width-scale))))))
  (#{\x3b;}# (() (pick-color (+ (get-state 'symbol-color) 1)))
             ((red green blue) (color red green blue))
             ((index . more) (pick-color index)))
  (#{'}# (() (pick-shade (+ (get-state 'symbol-shade) 1)))
         ((index . more) (pick-shade index)))
  (#{,}# (() (pick-color (- (get-state 'symbol-color) 1)))
         ((index . more) (pick-color index)))
  (@O (() (sphere)) ((diameter . more) (sphere diameter)))
  (@o (() (disc)) ((diameter . more) (disc diameter)))
  (@c (() (disc)) ((diameter . more) (disc diameter))))
