;;; cpfg's two kinds of tropism, and how its turtle is untwisted.

(define-module (linden cpfg bending)
  #:use-module (linden compile primitives)
  #:use-module (linden cpfg numbers)
  #:use-module (linden cpfg vector)
  #:use-module (linden cpfg view)
  #:use-module (linden model define-rule)
  #:use-module (linden model symbols)
  #:use-module (linden model turtle)
  #:export (remember-frame! untwist! bend-before-step! bend-after-step!
            change-tropism! change-elasticity!))

(define-syntax-rule (define-states (getter setter) (key name) ...)
  (begin (define-state 'name #f) ...
         (define-native (getter index) (case index ((key) (get-state 'name)) ... (else #f)))
         (define-native (setter index value)
           (case index ((key) (set-state 'name value)) ... (else #f)))))

(define-states (own-elasticity set-elasticity!)
  (0 cpfg-elasticity) (1 cpfg-e1) (2 cpfg-e2) (3 cpfg-e3) (4 cpfg-e4) (5 cpfg-e5) (6 cpfg-e6)
  (7 cpfg-e7)
  (8 cpfg-e8) (9 cpfg-e9) (10 cpfg-e10))

(define-states (remembered remember!)
  (0 cpfg-hx) (1 cpfg-hy) (2 cpfg-hz) (3 cpfg-ux) (4 cpfg-uy) (5 cpfg-uz))

(define-native (remember-frame!)
  (let ((heading (turtle-heading)) (up (up-axis)))
    (remember! 0 (car heading)) (remember! 1 (cadr heading)) (remember! 2 (caddr heading))
    (remember! 3 (car up)) (remember! 4 (cadr up)) (remember! 5 (caddr up))))

(define-native (untwist! heading)
  "Face along the unit vector HEADING, with the remembered U carried there by the least rotation."
  (let ((old (list (or (remembered 0) 0.0) (or (remembered 1) 1.0) (or (remembered 2) 0.0))))
    (if (> (norm (cross old heading)) 1e-7)
        (begin (orient! old (list (or (remembered 3) 0.0) (or (remembered 4) 0.0)
                                  (or (remembered 5) -1.0)))
               (aim! heading))
        (orient! heading (up-axis)))))

;; A tropism is (KIND X Y Z ANGLE ELASTICITY STEP), where KIND is tropism or torque.

(define-native (direction-of tropism)
  (list (list-ref tropism 1) (list-ref tropism 2) (list-ref tropism 3)))
(define-native (elasticity-of tropism number) (or (own-elasticity number) (list-ref tropism 5)))

(define-native (pull-of tropism heading)
  (let* ((direction (direction-of tropism))
         (angle (list-ref tropism 4))
         (across (cross heading direction))
         (size (norm across))
         (flat? (< size 1e-7))
         (side (along (scaled across (if flat? 0.0 (/ 1.0 size))) (left-axis) (if flat? 1.0 0.0))))
    (along (scaled direction (cos-degrees angle)) (cross direction side) (sin-degrees angle))))

(define-native (turn-for size)
  "Return the radians by which a torque of SIZE turns.  Over 1, cpfg's quaternion is not a unit one."
  (if (<= size 1.0) size (* 2 (atan (* size (tan 0.5))))))

(define-native (turn-towards! pull)
  (let* ((heading (turtle-heading))
         (axis (cross heading pull))
         (size (norm axis))
         (radians (turn-for size)))
    (when (>= size 1e-6)
      (untwist! (along (scaled heading (cos radians)) (cross axis heading)
                       (/ (sin radians) size))))))

(define-native (roll-from! torque)
  (let* ((heading (turtle-heading))
         (across (cross heading (unit torque))))
    (when (> (dot across across) 1e-8)
      (let ((sine (dot heading (cross (up-axis) (scaled (cross across heading) (norm torque))))))
        (roll (* (if (< sine 0) (- (turn-for (- sine))) (turn-for sine)) (/ -45 (atan 1))))
        (remember-frame!)))))

(define-native (bend-before-step!)
  (when (view tropism-list)
    (let ((heading (turtle-heading)))
      (let sum ((rest (view tropism-list))
                (number 1)
                (x 0.0)
                (y 0.0)
                (z 0.0)
                (a 0.0)
                (b 0.0)
                (c 0.0))
        (if (null? rest)
            (begin (turn-towards! (list x y z)) (roll-from! (list a b c)))
            (let ((elasticity (elasticity-of (car rest) number)))
              (define (next pull torque)
                (sum (cdr rest) (+ number 1) (car pull) (cadr pull) (caddr pull) (car torque)
                     (cadr torque)
                     (caddr torque)))
              (cond ((zero? elasticity) (next (list x y z) (list a b c)))
                    ((eq? (caar rest) 'torque)
                     (next (list x y z) (along (list a b c) (direction-of (car rest)) elasticity)))
                    (else (next (along (list x y z) (pull-of (car rest) heading) elasticity)
                                (list a b c))))))))))

(define-native (change-tropism! parameters sign)
  "Raise the elasticity of the tropism that PARAMETERS name, lower it, or if SIGN is 0 set it."
  (when (pair? parameters)
    (let ((number (whole (car parameters)))
          (tropisms (or (view tropism-list) '())))
      (if (<= 1 number (length tropisms))
          (let ((tropism (list-ref tropisms (- number 1))))
            (set-elasticity! number
                             (if (zero? sign)
                                 (parameter-or parameters 1 0.0)
                                 (+ (elasticity-of tropism number)
                                    (* sign (parameter-or parameters 1 (list-ref tropism 6)))))))
          (rarely warn-in-rule
                  "@T names tropism ~a, which the view file does not have; it is passed over"
                  number)))))

;;; The older kind

(define-native (old-elasticity) (or (own-elasticity 0) (view initial-elasticity)))

(define-native (change-elasticity! parameters)
  (set-elasticity! 0 (parameter-or parameters 0 (+ (old-elasticity) (view elasticity-increment)))))

(define-native (bend-after-step!)
  (when (view tropism-direction)
    (let ((elasticity (old-elasticity)))
      (define (towards axis)
        (asin-degrees (max -1.0 (min (* elasticity (dot (view tropism-direction) axis)) 1.0))))
      (unless (zero? elasticity)
        (pitch (- (towards (up-axis))))
        (turn (towards (left-axis)))))))
