;;; The outlines of leaves.  Here and among veins, a point in the plane is a complex number.

(define-module (linden organ leaf)
  #:use-module (srfi srfi-1)
  #:use-module (linden base error)
  #:use-module (linden organ argument)
  #:export (leaf-outline))

(define pi (acos -1))

(define options
  `((#:width 0.6 ,(a-number 0.001 10)) (#:widest 0.42 ,(a-number 0.05 0.95))
    (#:point 0.5 ,(a-number 0 1)) (#:heart? #f ,a-flag)
    (#:lobes 0 ,(a-count 20)) (#:depth 0.5 ,(a-number 0 0.95)) (#:palmate? #f ,a-flag)
    (#:teeth 0 ,(a-count 100)) (#:tooth 0.025 ,(a-number 0 0.2))))

(define (fraction x) (- x (floor x)))
(define (ease x) (let ((x (min 1 (max 0 x)))) (* x x (- 3 x x))))

(define (saw count share)
  "From -1 to 0: each of COUNT teeth rises slowly and falls at once."
  (if (zero? count) 0 (- (min 1 (* 4/3 (fraction (* count share)))) 1)))

(define (shares teeth least)
  "Return at least LEAST even steps between 0 and 1, with one on each tooth's point."
  (let* ((unit (* 4 (max 1 teeth))) (count (* unit (ceiling (/ least unit)))))
    (iota (1- count) (/ count) (/ count))))

(define (pinnate-side option side)
  (define widest (option #:widest))
  (define lobes (option #:lobes))
  (define heart? (option #:heart?))
  (define (profile t)
    (let* ((sharpness (+ 0.45 (* 1.1 (option #:point))))
           (early (if heart? 0.45 (min 1.3 (max 0.5 (* sharpness (/ widest (- 1 widest)))))))
           (bent (expt t (/ (log (/ early (+ early sharpness))) (log widest)))))
      (* (expt (/ (* bent (+ early sharpness)) early) early)
         (expt (/ (* (- 1 bent) (+ early sharpness)) sharpness) sharpness))))
  (define (sinus t)
    ;; The two sides' lobes alternate a little.
    (let ((phase (* (+ lobes 0.62) (expt t (+ 1.12 (* 0.08 side))))))
      (if (< 0.5 phase (+ lobes 0.5)) (expt (cos (* pi phase)) 4) 0)))
  (map (lambda (share)
         (let* ((t (if (zero? lobes) (/ (- 1 (cos (* pi share))) 2) (/ (+ share (ease share)) 2)))
                (smooth (* 1/2 (option #:width) (profile t) (- 1 (* (option #:depth) (sinus t)))))
                (x (+ smooth (* (min (option #:tooth) (/ smooth 3)) (saw (option #:teeth) share))))
                (lean (if (zero? lobes) (* 0.9 (- x smooth)) (* 0.6 x (- 1 (* t t t t)))))
                (dip (if (and heart? (< t 0.6)) (* 0.75 x (expt (- 1 (/ t 0.6)) 2)) 0)))
           (make-rectangular (* side x) (+ t lean (- dip)))))
       (shares (option #:teeth) (max 40 (* 18 lobes)))))

(define (palmate-side option side)
  (define lobes (option #:lobes))
  (define spread (min 0.95 (/ 4.7 lobes)))
  (define (reach lobe) (- 1 (* 0.6 (expt (/ lobe (/ (- lobes 0.5) 2)) 1.8))))
  (define (flank lobe direction)
    "From the sinus on one side of LOBE to its point."
    (let ((sinus (* (- 1 (option #:depth)) (min (reach lobe) (reach (+ lobe (/ direction 2))))))
          (teeth (ceiling (/ (option #:teeth) lobes)))
          (point (* 0.5 (option #:point))))
      (map (lambda (u)
             (let ((rise (+ (* (- 0.75 point) (ease (/ u 0.5))) (* 0.25 u) (* point (expt u 3)))))
               (make-polar (* (+ sinus (* (- (reach lobe) sinus) rise))
                              (+ 1 (* 2 (option #:tooth) (ease (* 6 u (- 1 u)))
                                      (+ 0.5 (saw teeth u)))))
                           (- (/ pi 2) (* side spread (+ lobe (* direction (- 1 u) 1/2)))))))
           (cons 0 (shares teeth 16)))))
  (append-map (lambda (lobe)
                (append (flank lobe 1)
                        (if (zero? lobe)
                            '()
                            (cons (make-polar (reach lobe) (- (/ pi 2) (* side spread lobe)))
                                  (reverse (cdr (flank lobe -1)))))))
              (reverse (iota (/ (1+ lobes) 2)))))

(define (leaf-outline . arguments)
  "(leaf-outline [#:width 0.6] [#:widest 0.42] [#:point 0.5] [#:heart? #f]
              [#:lobes 0] [#:depth 0.5] [#:palmate? #f] [#:teeth 0] [#:tooth 0.025])

Return the points round a leaf that runs from the origin to (0 1), for outline-organ.  Each side has
so many LOBES, cut in by the share DEPTH, and so many TEETH of size TOOTH.  A PALMATE? leaf has
LOBES in all, spread like fingers.  POINT goes from 0 for a round tip to 1 for a drawn-out one."
  (let* ((option (checked-keywords 'leaf-outline arguments options))
         (side (if (option #:palmate?) palmate-side pinnate-side)))
    (when (and (option #:palmate?) (or (even? (option #:lobes)) (= (option #:lobes) 1)))
      (linden-error "leaf-outline: a palmate leaf needs an odd number of #:lobes, 3 or more"))
    (map (lambda (z) (map exact->inexact (list (real-part z) (imag-part z))))
         `(0 ,@(side option 1) +i ,@(reverse (side option -1))))))
