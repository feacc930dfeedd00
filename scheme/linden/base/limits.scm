;;; How much the engine may do, and with what.

(define-module (linden base limits)
  #:use-module (ice-9 threads)
  #:use-module (linden base core)
  #:use-module (linden base error)
  #:export (l-system-threads l-system-max-modules l-system-native?
            progress-reporter memory-share max-steps checked-steps))

(define (count-parameter initial what most documentation)
  (let ((parameter
         (make-parameter initial
                         (lambda (n)
                           (unless (and (exact-integer? n) (<= 1 n most))
                             (usage-error "~a must be a whole number from 1 to ~a, not ~s" what
                                          most n))
                           n))))
    (set-object-property! parameter 'documentation documentation)
    parameter))

(define l-system-threads
  (let ((wanted (and=> (getenv "LINDEN_THREADS") string->number)))
    (count-parameter (min 64 (if (and (exact-integer? wanted) (positive? wanted))
                                 wanted
                                 (min (current-processor-count) (%processor-quota ""))))
                     "the number of threads" 64
                     "A parameter: how many threads the engine uses.  No result depends on it.")))

(define l-system-max-modules
  (count-parameter 2000000000 "the limit on modules" (expt 10 18)
                   "A parameter: the most modules that one generation may cost."))

(define l-system-native? (make-parameter (not (equal? (getenv "LINDEN_NATIVE") "0"))))
(set-object-property! l-system-native? 'documentation
                      "A parameter: if #f, every rule runs as a Scheme closure.")

;; Called now and then with the step under way and the modules done, or #f.
(define progress-reporter (make-parameter #f))

;; The bytes that this process may hold, if it is one of several; otherwise 0.
(define memory-share (make-parameter 0))

(define max-steps 10000000)

(define (checked-steps steps)
  "Return STEPS, if it is a possible number of steps."
  (unless (and (exact-integer? steps) (>= steps 0))
    (linden-error "the number of steps must be a whole number, 0 or more, not ~s" steps))
  (when (> steps max-steps)
    (linden-error "~a steps is over the limit of ~a" steps max-steps))
  steps)

(%set-hook! 'limits
            (lambda ()
              (list (l-system-threads) (l-system-max-modules) (progress-reporter) (memory-share))))
