;;; cpfg's random numbers: one stream, from POSIX's erand48, drawn in the order of the word.

(define-module (linden cpfg chance)
  #:use-module (srfi srfi-9)
  #:use-module (linden base core)
  #:use-module (linden base error)
  #:use-module (linden base random)
  #:use-module (linden cpfg numbers)
  #:export (cpfg-restart! current-run cpfg-srand cpfg-ran cpfg-nran cpfg-bran cpfg-biran
            cpfg-apart))

;; A run is the growth of one plant.  SPARE is the second value of the polar method, or #f;
;; cpfg starts with one of 0.
(define-record-type <run>
  (make-run state spare)
  run?
  (state run-state set-run-state!)
  (spare run-spare set-run-spare!))

(define (seeded seed) (+ (ash (logand seed #xFFFFFFFF) 16) #x330E))

(define run (make-thread-local-fluid #f))

(define (current-run)
  "Return an object that is new for each plant."
  (unless (fluid-ref run) (fluid-set! run (make-run (seeded 0) 0.0)))
  (fluid-ref run))

(define (cpfg-restart! seed)
  "Begin a plant.  If *random-state* is as the model's own SEED leaves it, the random numbers are
cpfg's.  Otherwise they are seeded from it."
  (define (draw state) (random (expt 2 32) state))
  (let ((own (draw (seed->random-state seed)))
        (given (draw (current-random-state))))
    (fluid-set! run (make-run (seeded (logxor own given)) 0.0))))

(define (uniform)
  (let* ((run (current-run))
         (state (run-state run))
         ;; The multiplier in two halves, whose products stay small integers.
         (next (logand (+ (* state #x66D)
                          (ash (logand (* (logand state #xFFFFFFFFF) #x5DEECE) #xFFFFFFFFF) 12) 11)
                       #xFFFFFFFFFFFF)))
    (set-run-state! run next)
    (* (exact->inexact next) (/ 1.0 (expt 2 48)))))

(define (cpfg-srand seed)
  "Start the random numbers again from SEED, and return 0."
  (set-run-state! (current-run) (seeded (if (finite? seed) (inexact->exact (truncate seed)) 0)))
  (set-run-spare! (current-run) #f)
  0.0)

;; The number of the pass that last drew apart, and for each seed the state that it left.
(define apart (make-thread-local-fluid '(#f)))

(define (cpfg-apart seed draw . arguments)
  "Apply DRAW to ARGUMENTS, with a stream that starts from SEED in each pass over the word."
  (let* ((run (current-run))
         (main (run-state run))
         (states (if (eqv? (car (fluid-ref apart)) (%pass-number)) (cdr (fluid-ref apart)) '())))
    (set-run-state! run (or (assv-ref states seed) (seeded seed)))
    (let ((value (apply draw arguments)))
      (fluid-set! apart (cons (%pass-number) (assv-set! states seed (run-state run))))
      (set-run-state! run main)
      value)))

(define (cpfg-ran most)
  "Return a random real from 0 up to MOST."
  (* (uniform) most))

(define (cpfg-nran mean deviation)
  "Return a normally distributed real."
  (define run (current-run))
  (define (polar)
    (let* ((a (- (* 2 (uniform)) 1))
           (b (- (* 2 (uniform)) 1))
           (square (+ (* a a) (* b b))))
      (if (< 0 square 1)
          (let ((factor (sqrt (/ (* -2 (log square)) square))))
            (set-run-spare! run (* a factor))
            (* b factor))
          (polar))))
  (let ((spare (run-spare run)))
    (set-run-spare! run #f)
    (+ mean (* deviation (or spare (polar))))))

(define (cpfg-bran a b)
  "Return a real from 0 to 1 with the beta distribution of shapes A and B, by Cheng's method."
  (define (positive-uniform) (let ((u (uniform))) (if (zero? u) (positive-uniform) u)))
  (unless (and (< 1e-6 a 1e9) (< 1e-6 b 1e9))
    (linden-error "bran takes two numbers from 1e-6 to 1e9, not ~a and ~a" a b))
  (let* ((sum (+ a b))
         (spread (if (<= (min a b) 1) (min a b) (sqrt (/ (- (* 2 a b) sum) (- sum 2))))))
    (let try ()
      (let* ((u (positive-uniform))
             (check (positive-uniform))
             (v (/ (log (/ u (- 1 u))) spread))
             (y (* a (exp v))))
        (if (< (- (+ (* sum (log (/ sum (+ b y)))) (* (+ a spread) v)) (log 4)) (log (* u u check)))
            (try)
            (/ y (+ b y)))))))

(define (cpfg-biran trials chance)
  "Return how many of TRIALS succeed, each with that CHANCE."
  (let loop ((turns 0) (successes 0.0))
    (if (< turns (whole trials))
        (loop (cpfg-turn turns) (if (<= (uniform) chance) (1+ successes) successes))
        successes)))
