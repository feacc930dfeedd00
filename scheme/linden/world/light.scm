;;; The lights of a world: checking them, and summing them up for the engine.

(define-module (linden world light)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (linden base core)
  #:use-module (linden base error)
  #:use-module (linden base spelling)
  #:use-module (linden organ argument)
  #:use-module (linden world sun)
  #:export (light-options world-lighting))

(define usual-rays 128)
(define most-power 1e25)
(define degree (/ (acos -1) 180))

(define (some-lights x)
  (match x
    (((? symbol?) . _) `((,x)))
    ((or (? list?) (? procedure?)) (list x))
    (_ "a list of lights, or a procedure from a step to one, not ~s")))

(define (a-period x)
  (if (and ((point? 2) x) (every (lambda (side) (> side 1e-30)) x))
      (list x)
      "a list of two lengths over 0, along x and z, not ~s"))

(define (some-names x)
  (if (and (list? x) (<= 1 (length x) %most-wavebands) (every symbol? x) (equal? x (delete-duplicates x)))
      (list x)
      (simple-format #f "a list of 1 to ~a different names, such as '(red far-red), not ~~s" %most-wavebands)))

(define light-options
  `((#:lights #f ,some-lights)
    (#:soil #f ,(by-waveband 0 1))
    (#:period #f ,a-period)
    (#:wavebands #f ,some-names)
    (#:rays #f ,(lambda (x) (if (eqv? x 0) "1 or more, not ~s" ((a-count 1000000) x))))))

(define (direction azimuth elevation)
  (let ((level (cos (* elevation degree))))
    (list (* level (sin (* azimuth degree))) (sin (* elevation degree)) (* level (cos (* azimuth degree))))))

(define (suns-of-day latitude date power)
  "Return a sun for each half hour of a clear day.  The air dims a low one as Meinel and Meinel (1976) found."
  (define (on-level elevation)
    (let ((height (sin (* elevation degree))))
      (* height (expt 0.7 (expt (/ (max height 0.02)) 0.678)))))
  (let* ((places (filter (compose positive? second)
                         (map (lambda (hour) (sun-position latitude date hour)) (iota 48 0.25 0.5))))
         (shares (map (compose on-level second) places))
         (total (apply + shares)))
    (when (null? places)
      (linden-error "make-world: the sun does not rise at latitude ~a on ~s" latitude date))
    (map (lambda (place share)
           (cons (apply direction place) (map (lambda (band) (* band (/ share total))) power)))
         places shares)))

(define (sum-lights lights bands)
  "Return an association list of the suns and skies that LIGHTS amount to, with a power in each of so
many BANDS.  A sun is a pair of its direction and its powers."
  (define (powers light power)
    (match ((by-waveband 0 most-power) power)
      (((? real?)) (make-list bands (/ power bands)))
      ((each) (unless (= (length each) bands)
                (linden-error "make-world: ~s has ~a powers, but the world has ~a in #:wavebands"
                              light (length each) bands))
       each)
      (expected (linden-error "make-world: the power of ~s must be ~a" light (simple-format #f expected power)))))
  (define (suns light)
    (match light
      (('sun (? finite-real? azimuth) (? finite-real? elevation) power)
       (unless (<= 0.001 elevation 90)
         (linden-error "make-world: ~s is ~a; its elevation must be over 0 and at most 90 degrees"
                       light (if (> elevation 90) "past the zenith" "not above the ground")))
       (list (cons (direction azimuth elevation) (powers light power))))
      (('day latitude date power) (suns-of-day latitude date (powers light power)))
      (((or 'overcast-sky 'uniform-sky) _) '())
      (_ (linden-error "make-world: a light is (sun AZIMUTH ELEVATION POWER), (day LATITUDE DATE POWER), (overcast-sky POWER) or (uniform-sky POWER), not ~s~a"
                       light (match light
                               (((? symbol? name) . _)
                                (if (memq name kinds) "" (did-you-mean name kinds)))
                               (_ ""))))))
  (define kinds '(sun day overcast-sky uniform-sky))
  (define (sky kind)
    (cons kind (fold (lambda (light sum)
                       (if (eq? (car light) kind) (map + sum (powers light (second light))) sum))
                     (make-list bands 0) lights)))
  (unless (list? lights)
    (linden-error "make-world: the procedure for #:lights must return a list of lights, not ~s" lights))
  (let ((shining (filter (lambda (sun) (any (lambda (power) (> power 1e-30)) (cdr sun))) (append-map suns lights))))
    `((suns . ,shining) ,(sky 'uniform-sky) ,(sky 'overcast-sky))))

(define (world-lighting option)
  "Return #f if OPTION has no lights.  Otherwise return a pair of the wavebands' names, and a procedure
from a step to the association list that src/guile/world.c takes."
  (define names (or (option #:wavebands) '(all)))
  (define (in-step lights)
    `(,@(sum-lights lights (length names))
      (wavebands . ,(length names))
      (soil . ,(option #:soil))
      (period . ,(match (option #:period) (#f '(0 0 0)) ((dx dz) (list dx 0 dz))))
      (rays . ,(or (option #:rays) usual-rays))))
  (when (and (list? (option #:soil)) (not (= (length (option #:soil)) (length names))))
    (linden-error "make-world: #:soil has ~a reflectances, but the world has ~a in #:wavebands"
                  (length (option #:soil)) (length names)))
  (when (and (option #:lights) (option #:cell))
    (linden-error "make-world: #:cell is for a world with no #:lights; #:rays sets how closely those are followed"))
  (match (option #:lights)
    (#f (and=> (find option (map car light-options))
               (lambda (keyword)
                 (linden-error "make-world: ~s needs #:lights, such as '((overcast-sky 1))" keyword))))
    ((? procedure? lights) (cons names (compose in-step lights)))
    (lights (cons names (const (in-step lights))))))
