;;; Veins, spots and margins that fit an outline.  A point is a complex number, and a stroke is a
;;; list of two points and the width at each.  The outline is 1 high, and its midrib is the y axis.

(define-module (linden organ veins)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:export (vein-strokes spot-strokes margin-strokes))

(define (edges outline) (map cons outline (append (cdr outline) (list (car outline)))))
(define (extreme pick outline) (reduce pick 0 (map imag-part outline)))

(define (reach-at outline y side)
  "Return the x of OUTLINE's furthest point to one SIDE, at height Y."
  (* side (fold (match-lambda*
                  (((a . b) most)
                   (let ((low (- (imag-part a) y)) (high (- (imag-part b) y)))
                     (if (eq? (positive? low) (positive? high))
                         most
                         (max most (* side (real-part (+ a (* (- b a) (/ low (- low high)))))))))))
                0 (edges outline))))

(define (peaks points measure least)
  "Return those of POINTS where MEASURE stands at least LEAST above the dips on both sides."
  (let loop ((points points) (peak #f) (dip 0) (found '()))
    (match points
      (() (if peak (cons peak found) found))
      ((point . rest)
       (let ((level (measure point)))
         (cond ((not peak) (loop rest (and (> level (+ dip least)) point) (min dip level) found))
               ((> level (measure peak)) (loop rest point dip found))
               ((< level (- (measure peak) least)) (loop rest #f level (cons peak found)))
               (else (loop rest peak dip found))))))))

(define (tapered points width)
  (let ((count (length points)))
    (define (width-at i) (* width (- 1 (* 0.8 (/ i count)))))
    (map (lambda (a b i) (list a b (width-at i) (width-at (1+ i)))) points (cdr points)
         (iota count))))

(define (bowed from to bow)
  (map (lambda (t) (+ from (* (- to from) (+ t (* +i bow t (- 1 t)))))) (iota 7 0 1/6)))

(define (branched from to bow width twig)
  "A vein with finer ones to each side, TWIG long."
  (let ((points (bowed from to bow)) (heading (make-polar 1 (angle (- to from)))))
    (append (tapered points width)
            (append-map (lambda (point i)
                          (append-map (lambda (side)
                                        (let ((start (+ point (* heading side 0.07 twig))))
                                          (tapered (bowed start
                                                          (+ start
                                                             (* heading
                                                                (make-polar (* twig
                                                                               (- 1.15 (* 0.16 i)))
                                                                            (* 0.85 side))))
                                                          (* -0.2 side))
                                                   (* 0.45 width))))
                                      '(1 -1)))
                        (take (cdr points) 5) (iota 5)))))

(define (side-of point) (if (negative? (real-part point)) -1 1))

(define (pinnate outline)
  (let* ((top (extreme max outline))
         (lobes (peaks outline (lambda (z) (abs (real-part z))) 0.04))
         (ends (if (> (length lobes) 3)
                   lobes
                   (append-map (lambda (side)
                                 (map (lambda (share)
                                        (let ((y (* top (+ share (* side 0.015)))))
                                          (make-rectangular (* 0.95 (reach-at outline y side)) y)))
                                      (iota 7 0.2 0.115)))
                               '(1 -1)))))
    (append (tapered (bowed 0 (* +i top) 0) 0.016)
            (append-map (lambda (end)
                          (branched (* +i
                                       (max 0 (- (imag-part end) (* 0.85 (abs (real-part end))))))
                                    end (* -0.16 (side-of end)) 0.008 0.055))
                        (remove (lambda (end) (< (abs (real-part end)) 0.01)) ends)))))

(define (palmate outline)
  (let ((lobes (peaks outline magnitude 0.06)))
    (append-map (lambda (end) (branched 0 (* 0.98 end) 0 0.011 (* 0.2 (magnitude end))))
                (if (> (length lobes) 2)
                    lobes
                    (cons (* +i (extreme max outline))
                          (append-map (lambda (y)
                                        (map (lambda (side)
                                               (make-rectangular (reach-at outline y side) y))
                                             '(1 -1)))
                                      '(0.2 0.55)))))))

(define (parallel outline)
  (let* ((heights (map (lambda (t) (* (extreme max outline) t t (- 3 t t))) (iota 25 0 1/24)))
         (sides (map (lambda (side) (map (lambda (y) (reach-at outline y side)) heights)) '(1 -1))))
    (append (tapered (bowed 0 (* +i (last heights)) 0) 0.012)
            (append-map (lambda (reaches)
                          (append-map (lambda (share)
                                        (tapered (map (lambda (x y)
                                                        (make-rectangular (* share x) y))
                                                      reaches heights)
                                                 0.005))
                                      '(0.2 0.4 0.6 0.8)))
                        sides))))

(define (vein-strokes kind outline)
  "Return the strokes of veins of KIND: pinnate, palmate or parallel."
  ((case kind ((pinnate) pinnate) ((palmate) palmate) (else parallel)) outline))

(define (spot-strokes outline)
  "Return spots over the nearer part of OUTLINE, as a lily's petal has them."
  (let ((state (seed->random-state 1)))
    (map (lambda (i)
           (let* ((y (* (extreme max outline) (+ 0.2 (* 0.5 (/ i 70)))))
                  (across (- (* 2 (let ((x (* i 0.618))) (- x (floor x)))) 1))
                  (x (* (+ (* 0.62 (abs across)) 0.08 (random 0.08 state))
                        (reach-at outline y (side-of across))))
                  (width (+ 0.006 (random 0.009 state))))
             (list (make-rectangular x y) (make-rectangular x (+ y width)) width (* 0.8 width))))
         (iota 70))))

(define (margin-strokes outline)
  "Return a broad stroke along the edge of OUTLINE."
  (let ((width (* 0.55 (reduce max 0 (map (compose abs real-part) outline)))))
    (map (match-lambda ((a . b) (list a b width width))) (edges outline))))
