;;; Points on cubic curves.  A control is any number, so a complex one is a point of the plane.

(define-module (linden organ curve)
  #:use-module (linden model define-rule)
  #:export (bezier hermite b-spline by-coordinate))

(define (bezier t . controls)
  "Return the point at T, from 0 to 1, on the Bézier curve of CONTROLS, by de Casteljau's method."
  (if (null? (cdr controls))
      (car controls)
      (apply bezier t (map (lambda (a b) (+ (* a (- 1 t)) (* b t)))
                           (list-head controls (1- (length controls))) (cdr controls)))))

(define-native (hermite t from from-slope to-slope to #:optional (span 1))
  "Return the point at T, from 0 to 1, on the cubic with these ends.  Each slope is for a unit of
which the curve has SPAN."
  (let ((s (- 1.0 t)))
    (+ (* s s (+ (* (+ 1.0 t t) from) (* t span from-slope)))
       (* t t (- (* (+ 1.0 s s) to) (* s span to-slope))))))

(define (b-spline t a b c d)
  "Return the point at T, from 0 to 1, on the span of a uniform B-spline that has these controls."
  (let ((s (- 1 t)))
    (+ (* (/ (* s s s) 6) a) (* (/ (+ 4 (* 3 t t (- t 2))) 6) b)
       (* (/ (+ 4 (* 3 s s (- s 2))) 6) c) (* (/ (* t t t) 6) d))))

(define (by-coordinate curve t points)
  "Return the point at T of CURVE, such as bezier, whose controls are POINTS: lists of numbers."
  (apply map (lambda controls (apply curve t controls)) points))
