;;; What linden convert made of herb.l.
(use-modules (linden) (linden cpfg))

(define STEPS 6.0)

(define view-functions
  (vector (cpfg-function '((0.0 1.0) (0.25 0.9) (0.75 0.2) (1.0 0.0)) 20)))

(define sizes 0.0)
(define made 0.0)

(define-rule herb #:cases A
  ((n)
   (context
     ((((?) (P x y z)) *)
      (let* ((x (single-float x)) (y (single-float y)) (z (single-float z)))
        (and (< y 9.0)
             (choose
               (2.0
                (set! made (+ made 1.0))
                `((F
                    ,(single-float (vector-ref sizes (cpfg-index (cpfg-remainder n 3.0) 3))))
                  (branch (+ ,(single-float (+ 30.0 (cpfg-ran 20.0)))) (#{;}#)
                    (B ,(single-float made))) (/ 137.0) (?) (P 0.0 0.0 0.0)
                  (A ,(single-float (+ n 1.0)))))
               (1.0
                `((F ,(single-float (cpfg-nran 1.0 0.1)))
                  (branch (-) (B ,(single-float (cpfg-func view-functions 1.0 (/ n 6.0)))))
                  (?) (P 0.0 0.0 0.0) (A ,(single-float (+ n 1.0))))))))))))

(define-decomposition-rule herb #:cases B
  ((x) (cond ((> x 2.0) `((F ,(single-float 0.2)) (B ,(single-float (- x 2.0))))))))

(define-interpretation-rule herb #:cases B
  ((x)
   `((! ,(single-float 0.02)) (F ,(single-float (+ (/ x 2.0) 0.1))) (@)
     (O ,(single-float 0.2)))))

(define-l-system herb (cpfg-symbols)
  (F 1.0) (?) (P 0.0 0.0 0.0) (A 0.0)
  #:steps (max 0 (inexact->exact (truncate STEPS)))
  #:seed 7
  #:ignore '(+ - / ! #{;}#)
  #:start (lambda ()
            (cpfg-restart! 7)
            (set! sizes (cpfg-array '(3) '(1.0 0.8 0.5)))
            (set! made 0.0))
  #:query-spelling '(? (P query-position) (H query-heading) (L query-left) (U query-back))
  #:angle 25.0
  #:thickness 0.1
  #:stems 'cylinders
  #:look 'flat
  #:view '(0.0 0.0)
  #:camera 'orthographic
  #:margin 0.02
  #:parameters ((line-style 'polygon)
                (tapered-lines? #t)
                (initial-color 30)
                (tropism-direction '(0.0 -1.0 0.0))
                (initial-elasticity 0.1)
                (has-polygons? #f)))
