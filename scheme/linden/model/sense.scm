;;; Letting systems bend under their weight, and sense the world that they share.

(define-module (linden model sense)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (linden base core)
  #:use-module (linden base error)
  #:use-module (linden compile assembler)
  #:use-module (linden compile grammar)
  #:use-module (linden model turtle)
  #:use-module (linden rule class)
  #:use-module (linden rule fields)
  #:export (start-commands world-of check-shared-worlds by-company sense senses? remembering
            bends-of carry-bends! describe-stream light-columns absorbed-light))

(define (start-commands class)
  "Return the turtle commands that put CLASS's options into force."
  (filter-map (match-lambda
                ((keyword . state)
                 (and=> (class-option class keyword)
                        (lambda (value)
                          (case keyword
                            ((#:thickness) (list (command-number 'thickness) value))
                            ((#:heading) (list (command-number 'turn) (- value 90)))
                            (else (list (command-number 'set) (state-number state) value)))))))
              '((#:angle . symbol-angle) (#:step . symbol-step) (#:thickness) (#:heading)
                (#:angle-jitter . symbol-angle-jitter) (#:step-jitter . symbol-step-jitter)
                (#:width-step . symbol-width-step) (#:width-scale . symbol-width-scale))))

(define (world-of system)
  "Return the world that SYSTEM stands in, or #f."
  (class-option (system-class system) #:world))

(define (check-shared-worlds systems)
  "Warn if two of SYSTEMS, which are planted together, stand in two worlds that were made alike."
  (define (twins? a b)
    (and (not (eq? (world-of a) (world-of b)))
         (equal? (%asset-description (world-of a)) (%asset-description (world-of b)))))
  (let ((sensing (delete-duplicates (filter world-of systems)
                                    (lambda (a b) (eq? (world-of a) (world-of b))))))
    (pair-for-each
     (match-lambda
       ((system . others)
        (and=> (find (lambda (other) (twins? system other)) others)
               (lambda (other)
                 (linden-warning (class-location (system-class other))
                                 "~a and ~a stand in separate worlds, so neither senses the other; write (define plot (make-world ...)) once, and give both #:world plot"
                                 (system-class system) (system-class other))))))
     (take sensing (min (length sensing) 20)))))

(define (by-company procedure systems)
  "Call PROCEDURE on the list of the SYSTEMS that share each world, and on each other one in a list
of its own.  It returns something for each; return those, in the order of SYSTEMS."
  (let ((cells (map (lambda (system) (list system (world-of system))) systems)))
    (let loop ((waiting cells))
      (match waiting
        (() (map car cells))
        (((and leader (_ world)) . _)
         (let ((company (if world
                            (filter (lambda (cell) (eq? (second cell) world)) waiting)
                            (list leader))))
           (for-each set-car! company (procedure (map car company)))
           (loop (lset-difference eq? waiting company))))))))

;; A system never changes, so each has its own note of a world and the points used up there.
(define memories (make-weak-key-hash-table))

(define (remembering old new)
  "Return the system NEW, which has used up what OLD had."
  (and=> (hashq-ref memories old) (lambda (memory) (hashq-set! memories new memory)))
  new)

(define* (describe-stream system key #:key (keys #u64()) (commands '()) identities (bends #vu8()))
  "Return what C takes for SYSTEM, which has steps to take with KEYS and is drawn by KEY."
  (let ((class (system-class system)))
    (vector (class-grammar class) system keys key (append (start-commands class) commands) identities bends)))

;;; Weight

(define usual-density 800)

;; From a system to its bends; and to those of the system that it has just grown from.
(define bends (make-weak-key-hash-table))
(define earlier-bends (make-weak-key-hash-table))

(define (bends-of system key)
  "Return how SYSTEM bends when it is drawn by KEY."
  (let ((class (system-class system)))
    (cond ((not (class-option class #:stiffness)) #vu8())
          ((hashq-ref bends system))
          (else (%bend-by-weight (describe-stream system key #:bends (hashq-ref earlier-bends system #vu8()))
                                 (class-option class #:stiffness)
                                 (or (class-option class #:density) usual-density)
                                 (class-option class #:bend-sets?))))))

(define (carry-bends! old new trace)
  "Note for the system NEW the bends of OLD, which has become it by TRACE."
  (and=> (hashq-ref bends old)
         (lambda (own) (hashq-set! earlier-bends new (%inherit-bends old own trace new)))))

;;; Sensing

(define (senses? system)
  "Whether SYSTEM needs its world's answers, or its bends, after each step."
  (let ((class (system-class system)))
    (or (world-of system)
        (and (class-option class #:stiffness)
             (or (class-option class #:bend-sets?) (class-option class #:query-spelling)
                 (pair? (class-sensors class)) (%has-query? system))))))

(define (described system key)
  (let ((class (system-class system)))
    (when (and (world-of system) (or (class-option class #:place) (class-option class #:anchor)))
      (linden-error-at (class-location class)
                       "a world does not see #:place or #:anchor; begin the axiom with (move X Y Z)"))
    (describe-stream system key #:bends (bends-of system key))))

;;; Light

(define (lighting-of system)
  "Return #f, or a pair of the wavebands' names in SYSTEM's world and a procedure from a step to its lights."
  (and=> (world-of system) %world-lighting))

(define (lights-on company)
  "Return the lights that shine now on the systems in COMPANY, as C takes them; or #f."
  (and=> (lighting-of (car company))
         (lambda (lighting) ((cdr lighting) (apply max (map %system-generation company))))))

(define (light-columns systems)
  "Return the names of the columns for the light that SYSTEMS absorb."
  (match (delete-duplicates (map car (filter-map lighting-of systems)))
    (() '())
    (((and names (_ _ . _))) (cons 'absorbed (map (lambda (name) (symbol-append 'absorbed. name)) names)))
    (_ '(absorbed))))

(define (absorbed-light company descriptions columns)
  "Return for each system in COMPANY, drawn as in DESCRIPTIONS, a bytevector with so many COLUMNS of
doubles for each symbol.  It is empty if there are no lights."
  (match (lights-on company)
    (#f (map (const #vu8()) company))
    (lights (%absorbed-light (world-of (car company)) descriptions lights columns))))

(define doubted-worlds (make-weak-key-hash-table))

(define (report-doubt system doubt)
  "Warn, once for SYSTEM's world, if DOUBT is a reason not to trust its grid of light."
  (let ((reason (case doubt
                  ((coarse-grid) "its cells are nearly as large as the plants; give a smaller #:cell")
                  ((fine-grid) "its cells are about as small as the leaves, which lets too much through; give a larger #:cell")
                  ((close-cover) "a query is less than two cells under a wide surface, which it may not see")
                  (else #f))))
    (when (and reason (not (hashq-ref doubted-worlds (world-of system))))
      (hashq-set! doubted-worlds (world-of system) #t)
      (linden-warning (class-location (system-class system))
                      "the grid for query-light cannot be trusted: ~a.  For true light, give make-world #:lights"
                      reason))))

(define* (sense systems #:optional early?)
  "Return SYSTEMS with the queries of those that have a world answered: those that sense as a step
begins if EARLY?, and else the others."
  (by-company
   (lambda (company)
     (define world (world-of (car company)))
     (define (used system)
       (match (hashq-ref memories system)
         ((own . flags) (and (eq? own world) flags))
         (#f #f)))
     (if (and (senses? (car company)) (eq? early? (class-option (system-class (car company)) #:sense-early?)))
         (let ((descriptions (map-in-order (lambda (system) (described system (%next-key))) company)))
           (match (%sense world descriptions (any used company) (lights-on company))
             ((flags doubt . sensed)
              (report-doubt (car company) doubt)
              (for-each (lambda (system description)
                          (hashq-set! memories system (cons world flags))
                          (when (class-option (system-class system) #:stiffness)
                            (hashq-set! bends system (vector-ref description (1- (vector-length description))))))
                        sensed descriptions)
              sensed)))
         company))
   systems))
