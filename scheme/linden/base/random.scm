;;; Where random draws come from: *random-state*, or the state of a call that was given a seed.
;;;
;;; *random-state* is one variable for all threads.  Linden's own draws use a fluid in its place, so
;;; seeded calls run side by side.  Guile's random knows only the variable, so code that may call it
;;; must borrow the variable, one thread at a time.

(define-module (linden base random)
  #:use-module (ice-9 threads)
  #:use-module (linden base core)
  #:export (current-random-state with-random-state with-borrowed-random-state foresee))

(define (current-random-state)
  "Return the state that Linden draws from on this thread."
  (%current-random-state))

(define (with-random-state state thunk)
  "Call THUNK, in which Linden's own draws come from STATE."
  (with-fluids ((%seeded-state state)) (thunk)))

(define lock (make-mutex))
(define borrowing? (make-fluid #f))

(define (with-borrowed-random-state state thunk)
  "Like with-random-state, and Guile's random draws from STATE too."
  (define outermost? (not (fluid-ref borrowing?)))
  (define outer #f)
  (dynamic-wind
    (lambda ()
      (when outermost? (lock-mutex lock) (%displace-random-state! *random-state*))
      (set! outer *random-state*)
      (set! *random-state* state))
    (lambda () (with-fluids ((borrowing? #t)) (with-random-state state thunk)))
    (lambda ()
      (set! *random-state* outer)
      (when outermost? (%displace-random-state! #f) (unlock-mutex lock)))))

(define (foresee thunk)
  "Return what THUNK does, and leave the random state as it was."
  (with-borrowed-random-state (copy-random-state (current-random-state)) thunk))
