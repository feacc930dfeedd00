;;; The light that plants absorb, against answers from theory.

(use-modules (ice-9 match) (srfi srfi-1) (linden) (support harness))

(define finish (test-file))

(define (square . optics)
  (outline-organ '((-0.5 -0.5) (0.5 -0.5) (0.5 0.5) (-0.5 0.5)) #:material (apply make-material optics)))
(define black (square))
(define (level place organ size) `(branch (move ,@place) (pitch 90) (draw-organ ,organ ,size)))
(define (planted modules . options)
  (define-l-system plot () ,@modules #:world (apply make-world options))
  (plot))
(define (column name system)
  (l-system-fold-rows (lambda (row sum) (+ sum (assq-ref row name))) 0 system))
(define (answer system) (cdr (last (modules system))))
(define overcast '((overcast-sky 1)))

;;; Endless canopies, with a leaf area index of 3

(define (canopy leaf aim)
  (seed! 1)
  (list-tabulate 1875 (lambda (_)
                        `(branch (move ,(random 2.0) ,(+ 0.1 (random 1.0)) ,(random 2.0))
                                 (roll ,(random 360.0)) (pitch ,(aim)) (draw-organ ,leaf 0.08)))))
(define (any-way) (asin-degrees (- (random 2.0) 1)))
(define (share modules . options)
  (/ (column 'absorbed (apply planted modules #:period '(2 2) #:rays 32 options)) 4))

(test-near "a sun, by Beer and Lambert" (- 1 (exp (/ -1.5 (sin-degrees 60))))
           (share (canopy black any-way) #:lights '((sun 40 60 1))) 0.015)
(test-near "level leaves pass exp(-LAI) of any light" (- 1 (exp -3))
           (share (canopy black (const 90)) #:lights overcast) 0.015)
(test-near "upright leaves pass a quarter of an overcast sky" 0.751
           (share (canopy black (const 0)) #:lights overcast) 0.015)
(test-near "light scatters until it is spent" 0.247
           (share (canopy (square #:reflectance 0.45 #:transmittance 0.45) any-way) #:lights '((sun 40 60 1)) #:soil 0.2)
           0.01)
(test-near "over a white soil, an endless sheet absorbs the sum of a series" (* 0.2 (+ 1 (/ 0.5 (- 1 0.3))))
           (column 'absorbed (planted (list (level '(0 1 0) (square #:reflectance 0.3 #:transmittance 0.5) 1))
                                      #:lights overcast #:soil 1 #:period '(1 1)))
           0.003)

;;; Single organs and sensors

(for-each (lambda (depth expected)
            (test-near "a sensor under a leaf" expected
                       (car (answer (planted `(,(level `(0 ,depth 0) black 1) (query-light 0)) #:lights overcast)))
                       0.004))
          '(0.25 0.5 1) '(0.113 0.362 0.705))

(test-near "a rule is told what its leaf absorbs, and its area" '(12 4)
           (answer (planted `((pitch 90) (draw-organ ,black 2) (query-absorbed 0 0)) #:lights '((sun 10 30 3))))
           0.01)
(test-near "a sphere takes the sun that falls on its shadow" (/ (* (atan 1) 4) (sin-degrees 30))
           (column 'absorbed (planted '((sphere 2)) #:lights '((sun 0 30 1)))) 0.03)
(test-near "a needle in a group counts" (* 2 (+ (* 0.01 1) (* (atan 1) 0.01 0.01)))
           (let ((needle (system->organ '((thickness 0.01) (draw-forward 1)))))
             (column 'absorbed (planted `((turn 90) (draw-organ ,needle) (move 0 0 1) (draw-organ ,needle))
                                        #:lights '((sun 0 90 1)) #:rays 2048)))
           2e-4)
(for-each (lambda (width)
            (test-near "and so does a very slender stem" 1
                       (/ (column 'absorbed (planted `((turn 90) (thickness ,width) (draw-forward 1))
                                                     #:lights '((sun 0 90 1))))
                          width)
                       0.01))
          '(0.003 0.001))
(test-near "an obstacle casts a shadow" 0
           (column 'absorbed (planted (list (level '(0 0 0) black 1)) #:lights '((sun 0 90 1))
                                      #:obstacles '((box (-1 1 -1) (1 2 1))))))

(let* ((leaf (square #:reflectance '(0.1 0.4) #:transmittance '(0.05 0.5)))
       (shaded (planted `(,(level '(0 1 0) leaf 1) (query-wavebands 0 0)) #:period '(1 1)
                        #:wavebands '(red far-red) #:lights '((sun 0 90 (1 1))))))
  (test-near "a bud senses red against far red" 0.1 (apply / (answer shaded)) 1e-3)
  (test-near "each waveband has a column" '(0.95 0.85 0.1)
             (map (lambda (name) (column name shaded)) '(absorbed absorbed.red absorbed.far-red)) 1e-3))

(test-near "lights can change each step" 4
           (column 'absorbed (step-l-system-times 3 (planted (list (level '(0 0 0) black 1))
                                                             #:lights (lambda (step) `((uniform-sky ,(1+ step)))))))
           0.02)
(test-near "a day's suns add up to its power" 20
           (column 'absorbed (planted (list (level '(0 0 0) black 1)) #:lights '((day 52 "2026-06-21" 20)))) 0.01)

(test-equal "the number of threads changes nothing" 1
            (length (delete-duplicates
                     (map (lambda (threads)
                            (parameterize ((l-system-threads threads))
                              (share (take (canopy (square #:reflectance 0.4) any-way) 600) #:lights overcast)))
                          '(1 3)))))

;; The example in Reda and Andreas's Solar Position Algorithm (NREL, 2008).  Its zenith angle of 50.112
;; has 0.016 of refraction in it.
(test-near "the sun is where it is published to be" (list (- 180 194.340) (- 90 50.128))
           (sun-position 39.742476 "2003-10-17" (+ 19 30/60 30/3600) #:longitude -105.1786) 0.02)
(test-near "at midsummer noon it is 23.44 degrees over the equator" '(0 61.44) (sun-position 52 172 12) 0.01)

;;; What cannot be

(for-each (match-lambda
            ((pattern . options) (test-refused pattern pattern (apply make-world options))))
          `(("not above the ground" #:lights ((sun 0 -5 1)))
            ("did you mean overcast-sky" #:lights ((overcast-ski 1)))
            ("the power of" #:lights ((uniform-sky -1)))
            ("has 2 powers, but the world has 1" #:lights ((uniform-sky (1 1))))
            ("does not rise" #:lights ((day 80 "2026-12-21" 1)))
            ("a date is like" #:lights ((day 50 "2026-02-30" 1)))
            ("two lengths over 0" #:lights ,overcast #:period (1 0))
            ("#:soil needs #:lights" #:soil 0.2)
            ("no higher than it is wide" #:cell (1 2))))
(test-refused "a leaf cannot give more than it gets" "add up to more than 1"
              (make-material #:reflectance '(0.1 0.6) #:transmittance 0.5))
(test-refused "a material has the world's wavebands" "for 2 wavebands, but the world has 1"
              (column 'absorbed (planted (list (level '(0 0 0) (square #:reflectance '(0.1 0.2)) 1)) #:lights overcast)))
(test-refused "absorbed light needs lights" "give make-world #:lights" (planted '((sphere 1) (query-absorbed 0))))

;;; The grid, in a world with no lights

(define (doubt modules . options) (warnings-of (lambda () (apply planted modules options))))
(test-match "a wide sheet just overhead" "under a wide surface"
            (doubt `(,(level '(0 0.2 0) black 10) (query-light 0))))
(test-match "a stray module far off" "nearly as large as the plants"
            (doubt `(,(level '(0 1 0) black 4) (query-light 0) (move 10000 0 0) (sphere 0.01))))
(test-match "cells as small as leaves" "as small as the leaves"
            (doubt `(,@(canopy black any-way) (query-light 0)) #:cell 0.04))
(test-equal "a sheet underfoot is no trouble" "" (doubt `(,(level '(0 -0.01 0) black 10) (query-light 0))))
(test-near "flat cells see a cover that cubes miss" 0
           (car (answer (planted `(,(level '(0 0.2 0) black 10) (query-light 0)) #:cell '(0.25 0.04)))) 0.02)

(finish)
