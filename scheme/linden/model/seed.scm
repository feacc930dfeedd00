;;; Giving one call a seed of its own.

(define-module (linden model seed)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (linden base core)
  #:use-module (linden base error)
  #:use-module (linden base random)
  #:use-module (linden compile grammar)
  #:use-module (linden rule class)
  #:export (noting-chance call-with-seed))

;; How chance has had a part in a system or a picture: axiom, if it is one that drew at random as it
;; was made; or the seed that it grew from, and the random state that it left.
(define histories (make-weak-key-hash-table))

(define (noting-chance class make)
  "Return the axiom that the thunk MAKE gives for CLASS.  A seed may have to make it again."
  (define (state) (random-state->datum (current-random-state)))
  (let* ((before (state))
         (axiom (make)))
    (unless (equal? before (state))
      (set-class-property! class 'make-axiom make)
      (hashq-set! histories axiom 'axiom))
    axiom))

(define (call-with-seed seed subject class members procedure)
  "Call PROCEDURE on SUBJECT, a system or a picture of CLASS, and return its result.  Chance is as
the command line's --seed makes it for SEED, where #t is the class's own.  What has grown from that
seed goes on from where it was.  MEMBERS are the classes of the systems in SUBJECT."
  (define (grow number state start)
    (let ((result ((if (any may-call-guile? members) with-borrowed-random-state with-random-state)
                   state (lambda () (procedure start)))))
      (when (or (struct? result) (%system? result))
        (hashq-set! histories result (cons number state)))
      result))
  (match (if (eq? seed #t) (class-option class #:seed 0) seed)
    ((? exact-integer? number)
     (let ((state (seed->random-state number)))
       (match (hashq-ref histories subject)
         ('axiom (grow number state
                       (with-borrowed-random-state state (class-property class 'make-axiom))))
         (((? (lambda (earlier) (eqv? earlier number))) . left)
          (grow number (copy-random-state left) subject))
         (_ (grow number state subject)))))
    (other (linden-error "#:seed must be a whole number, or #t for the class's own, not ~s" other))))
