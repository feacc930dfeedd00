;;; What cpfg's turtle is told by a view file, and the state that it has beyond Linden's.
;;;
;;; A view file's lines are parameters of the class, so the rule compiler drops what a model does
;;; not use.  A state variable that is #f still has its first value.

(define-module (linden cpfg view)
  #:use-module (linden cpfg numbers)
  #:use-module (linden model define-rule)
  #:use-module (linden model parameter)
  #:use-module (linden model symbols)
  #:use-module (linden model turtle)
  #:use-module (linden rule class)
  #:export (view current-scale current-color paint! step-color parameter-or))

(define-library-class!
 'cpfg-symbols
 `((#:right-context . axis) (#:exact-context? . #t) (#:decompose-successors? . #t)
   (#:decomposition-depth . 1) (#:interpretation-depth . 1) (#:max-depth . 10000000)
   (#:width-step . 0)
   ,@(parameterize ((default-override (lambda (name default) default)))
       (default-options
         '((line-style . pixel) (tapered-lines? . #f) (twist-of-cylinders? . #f)
           (color-map . #f) (initial-color . 128) (color-increment . 1)
           (initial-back-color . #f) (back-color-increment . 1)
           (initial-scale . 1) (scale-multiplier . 1)
           (tropism-direction . #f) (initial-elasticity . 0)
           (elasticity-increment . 0)
           (tropism-list . #f) (surface-list . #f) (texture-list . #f)
           (contour-list . #f)
           (eye-direction . (0 0 1)) (draws-past-cuts? . #t)
           (has-marks? . #t) (has-polygons? . #t) (has-splines? . #f))))))

(define-syntax-rule (view name) (class-parameter 'name '(cpfg-symbols linden cpfg view)))

(for-each (lambda (name) (define-state name #f)) '(cpfg-scale cpfg-color))

(define-native (parameter-or parameters index default)
  "Return the one of PARAMETERS at INDEX, or DEFAULT if there are too few."
  (cond ((null? parameters) default)
        ((zero? index) (car parameters))
        (else (parameter-or (cdr parameters) (- index 1) default))))

(define-native (current-scale) (or (get-state 'cpfg-scale) (view initial-scale)))
(define-native (current-color) (or (get-state 'cpfg-color) (view initial-color)))

(define-native (step-color index parameters change)
  "Return the color that PARAMETERS name, or else INDEX after a CHANGE."
  (modulo (whole (if (null? parameters) (+ index change) (car parameters))) 256))

(define-native (paint! index)
  "Use entry INDEX of the color map, or if there is none of the textbook's palette."
  (set-state 'cpfg-color index)
  (let ((colors (view color-map)))
    (if colors
        (color (vector-ref colors (min index (- (vector-length colors) 1))))
        (pick-color index))))
