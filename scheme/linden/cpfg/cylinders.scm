;;; Generalized cylinders: strips along a curve through control points, drawn as smooth stems.

(define-module (linden cpfg cylinders)
  #:use-module (ice-9 match)
  #:use-module (ice-9 threads)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9)
  #:use-module (linden base error)
  #:use-module (linden cpfg numbers)
  #:use-module (linden cpfg spline)
  #:use-module (linden cpfg vector)
  #:use-module (linden cpfg view)
  #:use-module (linden model turtle)
  #:autoload (linden organ organ) (make-section)
  #:use-module (linden organ curve)
  #:export (cylinder-command! begin-spline! add-point! end-spline!))

(define default-strips 4)
(define most-strips 10000)
(define blends 16)                      ; the steps in which one contour becomes another

;; TANGENTS is a pair: the lengths of the curve's, arriving and leaving.  FLARES is likewise the
;; radius's, each a complex number.
(define-record-type <point>
  (make-point position heading up radius tangents flares scaled? contour)
  point?
  (position point-position)
  (heading point-heading)
  (up point-up)
  (radius point-radius)
  (tangents point-tangents)
  (flares point-flares)
  (scaled? point-scaled?)
  (contour point-contour))

;; KIND is cpfg's number for it, or #f if @G began it.  POINTS are the last first.  END is #f, or
;; the position and the U at which the last strip ended.
(define-record-type <spline>
  (make-spline kind strips points end)
  spline?
  (kind spline-kind)
  (strips spline-strips)
  (points spline-points)
  (end spline-end))

(define (here)
  (make-point (turtle-position) (turtle-heading) (up-axis) (/ (thickness) 2)
              (or (get-state 'cpfg-tangents) '(1.2 . 1.2)) (or (get-state 'cpfg-flares) '(0 . 0))
              (get-state 'cpfg-scaled-flares) (or (get-state 'cpfg-contour) 0)))

;;; Cross-sections

(define sections (make-weak-key-hash-table))
(define lock (make-mutex))

(define (contour-for id like)
  "Return the contour ID, or a circle with as many points as LIKE."
  (or (assv-ref (or (view contour-list) '()) id)
      (let ((count (length (cdr like))))
        (cons #f (map (lambda (i) (make-polar 1 (* 8 (atan 1) (/ i count)))) (iota count))))))

(define (section-between from to share)
  "Return what smooth-stems takes, a SHARE of the way between the contours of two ids."
  (define contours (or (view contour-list) '()))
  (define key (list from to (if (= from to) 0 (/ (round (inexact->exact (* share blends))) blends))
                    (view twist-of-cylinders?)))
  (define (make known)
    (match-let (((open? . early) (contour-for from known))
                ((also-open? . late) (contour-for to known)))
      (make-section (map (lambda (a b)
                           (let ((z (+ a (* (third key) (- b a)))))
                             (list (imag-part z) (- (real-part z)))))
                         early late)
                    #:open? (or open? also-open?) #:twist? (fourth key))))
  (for-each (lambda (id)
              (unless (or (zero? id) (assv id contours))
                (warn-in-rule
                 "@# names contour ~a, which the view file does not have; a circle is drawn" id)))
            (list from to))
  (match (or (assv-ref contours from) (assv-ref contours to))
    (#f #t)
    (known (with-mutex lock
             (or (assoc-ref (hashq-ref sections contours '()) key)
                 (cdar (hashq-set! sections contours
                                   (acons key (make known) (hashq-ref sections contours '())))))))))

;;; Spans

(define (profile from to size)
  "Return a procedure from 0 to 1 to a place on the span, with the radius there as its imaginary
part."
  (define (flare z)
    (cond ((zero? z) (make-rectangular 1 (- (point-radius to) (point-radius from))))
          ((point-scaled? to) (make-rectangular (real-part z) (* size (imag-part z))))
          (else z)))
  (let ((controls (list (make-rectangular 0 (point-radius from)) (flare (cdr (point-flares from)))
                        (flare (car (point-flares to))) (make-rectangular 1 (point-radius to)))))
    (lambda (t) (apply hermite t controls))))

(define (twist-to point)
  "Return the degrees to roll, so as to have POINT's U once the turtle has turned to its H."
  (save-turtle)
  (aim! (point-heading point))
  (let ((up (up-axis)))
    (restore-turtle)
    (* (atan (dot (point-heading point) (cross up (point-up point))) (dot up (point-up point)))
       (/ 45 (atan 1)))))

(define (draw-span! end from to axis strips)
  "Draw STRIPS along the curve AXIS, between the points FROM and TO, on from END.  Return the new
end."
  (let* ((shape (profile from to (norm (along (axis 1.0) (axis 0.0) -1))))
         (tubes? (eq? (view line-style) 'cylinder))
         (strips (if (and tubes? (not (= (point-contour from) (point-contour to))))
                     (max strips blends)
                     strips))
         ;; A negative radius turns the contour over.
         (flip (if (negative? (imag-part (shape 0.5))) 180 0)))
    (save-turtle)
    (apply turtle-position (if end (car end) (axis 0.0)))
    (orient! (point-heading from)
             (if (and end (not (view twist-of-cylinders?))) (cdr end) (point-up from)))
    (thickness (* 2 (point-radius from)))
    (let ((twist (if (view twist-of-cylinders?) (/ (twist-to to) strips) 0)))
      (roll flip)
      (do ((i 1 (1+ i))) ((> i strips))
        (let* ((place (shape (/ i 1.0 strips)))
               (chord (along (axis (real-part place)) (turtle-position) -1)))
          (when tubes?
            (smooth-stems (section-between (point-contour from) (point-contour to)
                                           (/ (- i 1/2) strips))))
          (aim! chord)
          (roll twist)
          (taper-forward (norm chord) (* 2 (abs (imag-part place)))))))
    (roll flip)
    (aim! (point-heading to))
    (let ((end (cons (turtle-position) (up-axis))))
      (restore-turtle)
      end)))

(define (extended spline point strips)
  "Return SPLINE with one more POINT, having drawn what that adds."
  (define points (cons point (spline-points spline)))
  (define end (spline-end spline))
  (define (curve kind controls) (lambda (t) (by-coordinate kind t controls)))
  (make-spline
   (spline-kind spline) (spline-strips spline) points
   (match (cons (memv (spline-kind spline) '(3 4)) points)
     ((#f to from . _)
      (let ((size (norm (along (point-position to) (point-position from) -1))))
        (if (< size 1e-9)
            end
            (draw-span! end from to
                        (curve hermite
                               (list (point-position from)
                                     (scaled (point-heading from)
                                             (* size (cdr (point-tangents from))))
                                     (scaled (point-heading to) (* size (car (point-tangents to))))
                                     (point-position to)))
                        strips))))
     ((_ d c b a . _)
      (draw-span! end b c (curve b-spline (map point-position (list a b c d))) strips))
     (_ #f))))

;;; Commands

(define (strips-in parameters default)
  (match parameters
    (() default)
    ((count . _)
     (when (> count most-strips)
       (linden-error "a generalized cylinder is over the limit of ~a strips between two points"
                     most-strips))
     (max 1 (whole count)))))

(define (add-point! parameters)
  "Add the turtle as a control point to the spline that is open.  PARAMETERS may give the strips."
  (let ((spline (or (get-state 'cpfg-spline) (make-spline #f default-strips '() #f))))
    (set-state 'cpfg-spline
               (extended spline (here) (strips-in parameters (spline-strips spline))))))

(define (begin-spline! kind parameters)
  "Open a spline of KIND, as { does."
  (if (<= 1 (whole kind) 4)
      (begin (set-state 'cpfg-spline
                        (make-spline (whole kind) (strips-in parameters default-strips) '() #f))
             (set-state 'cpfg-tracing #t))
      (warn-in-rule "there is no kind of spline numbered ~a, so it is passed over" (whole kind))))

(define (end-spline!)
  "Close the spline that is open, if one is."
  (and=> (get-state 'cpfg-spline)
         (lambda (spline)
           (let ((points (reverse (spline-points spline))))
             (fold (lambda (point spline) (extended spline point (spline-strips spline)))
                   spline
                   (take points (min (length points)
                                     (case (spline-kind spline) ((2) 1) ((4) 3) (else 0))))))))
  (set-state 'cpfg-tracing #f)
  (set-state 'cpfg-spline #f))

(define (cylinder-command! letter . parameters)
  "Carry out @G with that LETTER."
  (define (flare degrees size) (make-polar size (* degrees (/ (atan 1) 45))))
  (match (cons letter parameters)
    (('s . _) (set-state 'cpfg-spline #f) (add-point! '()))
    (('c . _) (add-point! parameters))
    (('e . _) (add-point! parameters) (end-spline!))
    (('t both) (set-state 'cpfg-tangents (cons both both)))
    (('t arriving leaving . _) (set-state 'cpfg-tangents (cons arriving leaving)))
    (('r flag) (set-state 'cpfg-scaled-flares (not (zero? (whole flag)))))
    (('r a b c d . _) (set-state 'cpfg-flares (cons (flare a b) (flare c d))))
    (('r a b . _) (set-state 'cpfg-flares (cons (flare a b) (flare a b))))
    (_ #f)))
