;;; Smooth functions through a few points.

(define-module (linden organ function)
  #:use-module (srfi srfi-1)
  #:use-module (linden base error)
  #:use-module (linden compile source)
  #:use-module (linden organ argument)
  #:use-module (linden organ curve)
  #:export (smooth-function))

(define (slopes xs ys)
  "Fritsch and Butland's, with which a cubic never overshoots."
  (let* ((steps (map - (cdr xs) xs))
         (chords (map / (map - (cdr ys) ys) steps)))
    (define (inner a b m n)
      (if (positive? (* m n)) (/ (* 3 (+ a b) m n) (+ (* (+ a b b) n) (* (+ a a b) m))) 0.0))
    (define (end chord next) (if (null? next) chord (- (* 1.5 chord) (* 0.5 (car next)))))
    (let ((inside (map inner steps (cdr steps) chords (cdr chords))))
      `(,(end (first chords) inside) ,@inside ,(end (last chords) (reverse inside))))))

(define-syntax-rule (native-lambda formals body)
  (let ((procedure (lambda formals body)))
    (declare-source! procedure (source-of (lambda formals body)))
    procedure))

(define (smooth-function points)
  "Return a function of one number whose graph runs smoothly through POINTS, a list of (X Y) in
order of X.  It has peaks only at those points, and is level beyond them.  Rules call it natively."
  (unless (and (list? points) (>= (length points) 2) (every (point? 2) points))
    (linden-error "smooth-function takes a list of two or more points (X Y), not ~s" points))
  (let ((across (map (compose exact->inexact first) points))
        (up (map (compose exact->inexact second) points)))
    (unless (apply < across)
      (linden-error "smooth-function: each X must be more than the last, in ~s" points))
    (let ((xs (list->vector across)) (ys (list->vector up)) (ms (list->vector (slopes across up)))
          (end (1- (length points))))
      (native-lambda (x)
        (let find ((i 1))
          (if (and (< i end) (> x (vector-ref xs i)))
              (find (+ i 1))
              (let* ((step (- (vector-ref xs i) (vector-ref xs (- i 1))))
                     (t (min 1.0 (max 0.0 (/ (- x (vector-ref xs (- i 1))) step)))))
                (hermite t (vector-ref ys (- i 1)) (vector-ref ms (- i 1)) (vector-ref ms i)
                         (vector-ref ys i) step))))))))
