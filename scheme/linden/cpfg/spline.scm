;;; The cubic B-splines that cpfg's editors draw: functions, curves and contours.

(define-module (linden cpfg spline)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-4)
  #:use-module (linden base error)
  #:use-module (linden compile primitives)
  #:use-module (linden cpfg numbers)
  #:use-module (linden cpfg vector)
  #:use-module (linden model define-rule)
  #:use-module (linden organ curve)
  #:export (cpfg-function cpfg-func cpfg-curve cpfg-curve-at cpfg-contour))

(define most-points 10000)

(define (checked-points who points dimensions least)
  (unless (and (list? points) (<= least (length points) most-points)
               (every (lambda (point)
                        (and (list? point) (= (length point) dimensions)
                             (every (lambda (x) (and (real? x) (< (abs x) 1e30))) point)))
                      points))
    (linden-error "~a takes from ~a points to the limit of ~a, each of ~a numbers" who least
                  most-points
                  dimensions))
  (list->vector (map (lambda (point) (map exact->inexact point)) points)))

(define (checked-samples who samples least)
  (unless (and (exact-integer? samples) (<= least samples most-points))
    (linden-error "~a takes from ~a samples to the limit of ~a, not ~s" who least
                  most-points samples))
  samples)

(define (span-of points t)
  "Return the first of the four POINTS that shape their spline at T, and how far that is in spans."
  (let* ((spans (- (vector-length points) 3)) (u (* t spans)))
    (values (max 0 (min (1- spans) (inexact->exact (floor u)))) u)))

(define (uniform-at points t)
  (call-with-values (lambda () (span-of points t))
    (lambda (first u)
      (by-coordinate b-spline (- u first)
                    (map (lambda (i) (vector-ref points i)) (iota 4 first))))))

(define (clamped-at points t)
  "De Boor's algorithm, with even knots that are fourfold at the ends."
  (define (knot i) (max 0 (min (- i 3) (- (vector-length points) 3))))
  (call-with-values (lambda () (span-of points t))
    (lambda (first u)
      (let narrow ((row (map (lambda (i) (vector-ref points i)) (iota 4 first))) (level 1))
        (if (null? (cdr row))
            (car row)
            (narrow (map (lambda (a b i)
                           (let ((share (/ (- u (knot i)) (- (knot (+ i (- 4 level))) (knot i)))))
                             (map (lambda (x y) (+ x (* share (- y x)))) a b)))
                         row (cdr row) (iota (- 4 level) (+ first level)))
                    (1+ level)))))))

(define (bezier-at points t)
  (let* ((spans (quotient (1- (vector-length points)) 3))
         (span (min (1- spans) (inexact->exact (floor (* t spans))))))
    (clamped-at (vector-copy points (* 3 span) (+ 4 (* 3 span))) (- (* t spans) span))))

;;; Functions

(define (height-at points x)
  "As cpfg does, stop as soon as the curve's x is within a thousandth."
  (let halve ((low 0.0) (high 1.0) (left 60))
    (let ((middle (/ (+ low high) 2)))
      (match (clamped-at points middle)
        ((across up)
         (cond ((or (<= (abs (- across x)) 0.001) (zero? left)) up)
               ((> across x) (halve low middle (1- left)))
               (else (halve middle high (1- left)))))))))

(define* (cpfg-function points #:optional (samples 0))
  "Return a function for cpfg-func, from a list of control POINTS (X Y).  With more than 2 SAMPLES,
it is straight between so many."
  (let ((points (checked-points 'cpfg-function points 2 4)))
    (if (> (checked-samples 'cpfg-function samples 0) 2)
        (list->vector (map (lambda (i) (single-float (height-at points (/ i (- samples 1.0)))))
                           (iota samples)))
        (list points))))

(define (no-such what)
  (warn-in-rule "the view file has no such ~a, so its value is 0" what)
  0.0)

(define-native (cpfg-func functions number x)
  "Return the value at X, from 0 to 1, of the function with that NUMBER, from 1, in the vector
FUNCTIONS."
  (let ((index (- (whole number) 1))
        (x (if (> x 0.0) (min x 1.0) 0.0)))
    (if (and (>= index 0) (< index (vector-length functions)))
        (let ((function (vector-ref functions index)))
          (if (vector? function)
              (let* ((end (- (vector-length function) 1))
                     (place (* x end))
                     (i (min (whole place) (- end 1))))
                (+ (* (- (+ i 1) place) (vector-ref function i))
                   (* (- place i) (vector-ref function (+ i 1)))))
              (rarely height-at (car function) x)))
        (rarely no-such "function"))))

;;; Curves

(define (measured at samples)
  "Return the length of the curve AT, and a procedure from a share of that to its point."
  (let* ((points (map (lambda (i) (at (/ i (- samples 1.0)))) (iota samples)))
         (lengths (list->f64vector
                   (reverse (fold (lambda (a b sums)
                                    (cons (+ (car sums) (norm (along b a -1))) sums))
                                  '(0.0) points (cdr points)))))
         (total (f64vector-ref lengths (1- samples))))
    (values total
            (lambda (share)
              (let ((wanted (* total (if (> share 0) (min share 1.0) 0.0))))
                (let halve ((low 0) (high (1- samples)))
                  (let ((middle (quotient (+ low high) 2))
                        (start (f64vector-ref lengths low)))
                    (cond ((= middle low)
                           (let ((piece (- (f64vector-ref lengths high) start)))
                             (at (/ (+ low (if (zero? piece) 0.0 (/ (- wanted start) piece)))
                                    (1- samples)))))
                          ((> (f64vector-ref lengths middle) wanted) (halve low middle))
                          (else (halve middle high))))))))))

(define (closed points) (append points (take (apply circular-list points) 3)))

(define* (cpfg-curve kind points #:optional (samples 100))
  "Return a curve for cpfg-curve-at, from a list of control POINTS (X Y Z).  KIND is bspline,
bspline-closed, bspline-endpoint, bspline-phantom or bezier.  Its length is measured at so many
SAMPLES."
  (define (mirrored points) (along (car points) (along (car points) (cadr points) -1) 1))
  (checked-points 'cpfg-curve points 3 2)
  (let ((points (checked-points 'cpfg-curve
                                (case kind
                                  ((bspline-closed) (closed points))
                                  ((bspline-phantom)
                                   `(,(mirrored points) ,@points ,(mirrored (reverse points))))
                                  (else points))
                                3 4))
        (at (case kind
              ((bspline bspline-closed bspline-phantom) uniform-at)
              ((bspline-endpoint) clamped-at)
              ((bezier) bezier-at)
              (else (linden-error "there is no kind of curve called ~s" kind)))))
    (call-with-values
        (lambda () (measured (lambda (t) (at points t)) (checked-samples 'cpfg-curve samples 2)))
      cons)))

(define (curve-value curves number what share)
  (match (and (<= 1 (whole number) (vector-length curves)) (vector-ref curves (1- (whole number))))
    (#f (no-such "curve"))
    ((total . at) (if (eq? what 'length)
                      total
                      (list-ref (at share) (list-index (lambda (x) (eq? x what)) '(x y z)))))))

(define-native (cpfg-curve-at curves number what share)
  "Return WHAT, which is x, y, z or length, at a SHARE of the curve with that NUMBER in the vector
CURVES."
  (rarely curve-value curves number what share))

;;; Contours

(define contour-points 48)

(define* (cpfg-contour points #:key open?)
  "Return the cross-section that a list of control POINTS (X Y) gives a generalized cylinder."
  (checked-points 'cpfg-contour points 2 (if open? 4 3))
  (let* ((solid (map (lambda (point) `(,@point 0)) points))
         (controls (checked-points 'cpfg-contour (if open? solid (closed solid)) 3 4)))
    (call-with-values (lambda () (measured (lambda (t) (uniform-at controls t)) 400))
      (lambda (total at)
        (let* ((ring (map (lambda (i)
                            (match (at (/ i (if open? (- contour-points 1.0) contour-points)))
                              ((x y _) (make-rectangular x y))))
                          (iota contour-points)))
               ;; A closed one is turned to start on its x axis.
               (turn (make-polar 1 (if open? 0 (- (angle (car ring)))))))
          (cons open? (map (lambda (z) (* z turn)) ring)))))))
