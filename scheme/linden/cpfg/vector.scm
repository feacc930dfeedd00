;;; Vectors as lists of three numbers, which native rules keep in registers.

(define-module (linden cpfg vector)
  #:use-module (linden model define-rule)
  #:use-module (linden model turtle)
  #:export (scaled along dot cross norm unit weighted-sum left-axis up-axis aim! orient!))

(define-native (scaled v k)
  (list (* (car v) k) (* (cadr v) k) (* (caddr v) k)))

(define-native (along a v k)
  "Return A plus K times V."
  (list (+ (car a) (* (car v) k)) (+ (cadr a) (* (cadr v) k)) (+ (caddr a) (* (caddr v) k))))

(define-native (dot a b)
  (+ (* (car a) (car b)) (* (cadr a) (cadr b)) (* (caddr a) (caddr b))))

(define-native (cross a b)
  (list (- (* (cadr a) (caddr b)) (* (caddr a) (cadr b)))
        (- (* (caddr a) (car b)) (* (car a) (caddr b)))
        (- (* (car a) (cadr b)) (* (cadr a) (car b)))))

(define-native (norm v) (sqrt (dot v v)))

(define-native (unit v)
  "Return V made 1 long, or zeros."
  (let ((size (norm v))) (scaled v (if (zero? size) 0.0 (/ 1.0 size)))))

(define (weighted-sum weights points)
  "Return the sum of POINTS, lists of any one length, times their WEIGHTS."
  (apply map (lambda coordinates (apply + (map * weights coordinates))) points))

;; cpfg's H is the turtle's y axis, its L is -x, and its U is -z.

(define-native (up-axis) (scaled (turtle-up) -1.0))
(define-native (left-axis) (cross (turtle-heading) (up-axis)))

(define-native (aim! heading)
  "Turn to HEADING by the least rotation."
  (turtle-heading (car heading) (cadr heading) (caddr heading)))

(define-native (orient! heading up)
  (aim! heading)
  (turtle-up (- (car up)) (- (cadr up)) (- (caddr up))))
