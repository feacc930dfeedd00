;;; The arithmetic, arrays and loops of cpfg's statements.  Every number is inexact.

(define-module (linden cpfg numbers)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (linden base core)
  #:use-module (linden base error)
  #:use-module (linden compile primitives)
  #:use-module (linden model define-rule)
  #:export (cpfg-divide cpfg-remainder cpfg-real cpfg-array cpfg-index cpfg-turn
            whole warn-in-rule))

(define most-elements 10000000)
(define most-turns 10000000)

(define (warn-in-rule template . irritants)
  "Warn about the rule in hand."
  (apply linden-warning
         (match (%application) ((_ origin _) (origin-location origin)) (#f (loading-location)))
         template irritants)
  #f)

(define-native (whole x)
  "Return the exact integer that C cuts X to, within a billion of 0."
  (if (< -1e9 x 1e9) (inexact->exact (truncate x)) (if (> x 0) 1000000000 -1000000000)))

(define-native (cpfg-divide a b)
  "Return A over B, or with a warning A if B is 0."
  (if (zero? b)
      (begin (rarely warn-in-rule "division by 0; as in cpfg, x/0 is taken as x") a)
      (/ a b)))

(define-native (cpfg-remainder a b)
  "Return C's remainder of A and B, each cut to an integer; or with a warning A if B is then 0."
  (if (zero? (whole b))
      (begin (rarely warn-in-rule "a remainder after division by 0; x%0 is taken as x") a)
      (exact->inexact (remainder (whole a) (whole b)))))

(define-native (cpfg-real x)
  "Return X, or +nan.0 if it is complex."
  (if (real? x) x +nan.0))

(define (cpfg-array sizes elements)
  "Return a vector for an array with the list of SIZES.  It starts with the list of
ELEMENTS, and the rest are 0."
  (unless (and (list? sizes) (every (lambda (size) (and (real? size) (>= size 1))) sizes))
    (linden-error "an array's sizes must be 1 or more, not ~s" sizes))
  (let ((count (apply * (map whole sizes))))
    (when (> count most-elements)
      (linden-error "an array is over the limit of ~a elements" most-elements))
    (unless (list? elements) (linden-error "an array's elements are a list, not ~s" elements))
    (when (> (length elements) count)
      (linden-error "an array of ~a elements is given ~a" count (length elements)))
    (let ((array (make-vector count 0.0)))
      (for-each (lambda (i x) (vector-set! array i x)) (iota (length elements)) elements)
      array)))

(define-native (cpfg-index index size)
  "Return INDEX as an exact integer from 0 to below SIZE, with a warning if it had to be moved
there."
  (let ((at (whole index)) (end (- (whole size) 1)))
    (if (<= 0 at end)
        at
        (begin (rarely warn-in-rule "an array's index is out of range, so the nearest end is used")
               (if (< at 0) 0 end)))))

(define (too-many-turns)
  (linden-error "a loop is over the limit of ~a turns" most-turns))

(define-native (cpfg-turn turns)
  "Return one more than the TURNS that a loop has taken, unless that is too many."
  (if (< turns most-turns) (+ turns 1) (rarely too-many-turns)))
