;;; Where the sun stands, by the short formulas in chapters 25 and 28 of Meeus's Astronomical Algorithms.
;;; They are good to about a hundredth of a degree.  South is along z, and east along x.

(define-module (linden world sun)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (linden base error)
  #:export (sun-position))

(define degree (/ (acos -1) 180))

(define (sine angle) (sin (* angle degree)))
(define (cosine angle) (cos (* angle degree)))
(define (angle-of y x) (/ (atan y x) degree))

(define (days-from-2000 date)
  "Return the days from noon on 1 January 2000 to the midnight that begins DATE."
  (define (days year month day)
    ;; A year that begins in March has its leap day last.
    (let ((y (if (< month 3) (1- year) year))
          (m (modulo (- month 3) 12)))
      (+ (* 365 y) (quotient y 4) (- (quotient y 100)) (quotient y 400)
         (quotient (+ (* 153 m) 2) 5) day -730426.5)))
  (define (refuse)
    (linden-error "a date is like \"2026-06-21\", or is a day of the year from 1 to 366, not ~s" date))
  (match (if (string? date) (map string->number (string-split date #\-)) date)
    ((? real?) (if (<= 1 date 366) (days 2026 1 date) (refuse)))
    (((? exact-integer? year) (? exact-integer? month) (? exact-integer? day))
     (if (and (<= 1 year 9999) (<= 1 month 12) (>= day 1)
              (< (days year month day) (days (+ year (quotient month 12)) (1+ (modulo month 12)) 1)))
         (days year month day)
         (refuse)))
    (_ (refuse))))

(define (sun-in-sky days)
  "Return the sun's declination so many DAYS from 2000, and how far it is ahead of the clock, in degrees."
  (let* ((centuries (/ days 36525))
         (mean-longitude (+ 280.46646 (* 36000.76983 centuries)))
         (anomaly (+ 357.52911 (* 35999.05029 centuries)))
         (aberration -0.00569)
         (longitude (+ mean-longitude aberration
                       (* (- 1.914602 (* 0.004817 centuries)) (sine anomaly))
                       (* 0.019993 (sine (* 2 anomaly)))))
         (obliquity (- 23.439291 (* 0.0130042 centuries)))
         (ascension (angle-of (* (cosine obliquity) (sine longitude)) (cosine longitude))))
    (values (/ (asin (* (sine obliquity) (sine longitude))) degree)
            (- (+ mean-longitude aberration) ascension))))

(define* (sun-position latitude date hour #:key longitude)
  "Return a list of the sun's azimuth and elevation, as a sun among #:lights and the setting #:sun
take them.  DATE is like \"2026-06-21\", or is a day of the year.  HOUR is by the sundial, with noon at
12; or in UTC, if you give a LONGITUDE east of Greenwich.  South is along z, and east along x."
  (for-each (match-lambda
              ((name value low high)
               (unless (and (real? value) (<= low value high))
                 (linden-error "~a must be a number from ~a to ~a, not ~s" name low high value))))
            `(("a latitude" ,latitude -90 90) ("an hour" ,hour 0 24) ("a longitude" ,(or longitude 0) -360 360)))
  (call-with-values (lambda () (sun-in-sky (+ (days-from-2000 date) (/ hour 24))))
    (lambda (declination lead)
      (let* ((hour-angle (+ (* 15 (- hour 12)) (if longitude (+ longitude lead) 0)))
             (east (- (* (cosine declination) (sine hour-angle))))
             (meridian (* (cosine declination) (cosine hour-angle)))
             (south (- (* (sine latitude) meridian) (* (cosine latitude) (sine declination))))
             (up (+ (* (cosine latitude) meridian) (* (sine latitude) (sine declination)))))
        (list (+ 0.0 (angle-of east south)) (angle-of up (sqrt (+ (* east east) (* south south)))))))))
