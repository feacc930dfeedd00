;;; A subject at any time: between two steps, or all through its growth.

(define-module (linden model life)
  #:use-module (ice-9 match)
  #:use-module (rnrs bytevectors)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-4)
  #:use-module (linden base core)
  #:use-module (linden base random)
  #:use-module (linden compile grammar)
  #:use-module (linden model stream)
  #:use-module (linden model system)
  #:use-module (linden rule class)
  #:export (grow-between grow-life stored-stages))

;; A stage is a system, and the trace that leads to it or #f.

(define (finished stage)
  (let ((system (with-hook #:finish (car stage))))
    (if (eq? system (car stage)) stage (list system))))

(define (trace-of stage)
  (if (bytevector? (cdr stage)) (cdr stage) (make-bytevector 4 0)))

(define (grow-between subject time)
  "Like grow-subject, for a TIME that is not whole.  Each end is as its still picture is."
  (define whole (inexact->exact (floor time)))
  (by-company
   (lambda (company)
     (let* ((early (step-each company (lambda (system) (steps-for system whole)) #f))
            (stills (foresee (lambda ()
                              (map-in-order (lambda (system)
                                              (let ((still (with-hook #:finish system)))
                                                (cons still (%next-key))))
                                            early))))
            (late (map-in-order finished (advance early (growing-flags early (map (const 1) early) 0)
                                                   #t))))
       (map (match-lambda*
              ((system (still . key) stage)
               (make-stream (car stage) #u64() #f
                            (list (stored-stream still) key
                                  (trace-of (if (eq? still system) stage '(#f))) (- time whole)))))
            early stills late)))
   (subject-systems subject)))

(define (stored-stages company counts traced?)
  "Return for each system of COMPANY the list of its stages, the last first."
  (let loop ((lives (map (lambda (system) (list (list system))) company)) (step 0))
    (let ((growing (growing-flags (map caar lives) counts step)))
      (if (any identity growing)
          (loop (map (lambda (life stage grows?) (if grows? (cons stage life) life))
                     lives (advance (map caar lives) growing traced?) growing)
                (1+ step))
          (map-in-order (lambda (life) (cons (finished (car life)) (cdr life))) lives)))))

(define (stage-streams stages key chancy?)
  "Return a vector with, for each of STAGES from the first, a pair of its identities and itself."
  (define (described stage identities)
    (stream->description (make-stream (car stage) #u64() identities #f) key))
  (list->vector
   (fold (lambda (stage salt later)
           (acons (and chancy?
                       (match later
                         (() (foresee (lambda () (%identities (described stage #f) #f #f 0))))
                         (((identities . next) . _)
                          (%identities (described stage #f) (described next identities)
                                       (trace-of next) salt))))
                  stage later))
         '() stages (iota (length stages)))))

(define (stored-life stages key chancy?)
  (let ((all (stage-streams stages key chancy?)))
    (define (stream step between)
      (match (vector-ref all step)
        ((identities system . _) (make-stream system #u64() identities between))))
    (lambda (time)
      (let* ((time (min time (1- (vector-length all))))
             (step (inexact->exact (ceiling time))))
        (stream step (and (< time step)
                          (list (stream (1- step) #f) #f (trace-of (cdr (vector-ref all step)))
                                (- time step -1))))))))

(define (streamed-life system count)
  (let ((keys (u64vector->list (draw-keys count))))
    (lambda (step) (make-stream system (list->u64vector (take keys (min step count))) #f #f))))

(define (grow-life subject steps smooth?)
  "Grow one individual by STEPS, as grow-subject takes them.  Return a procedure from a time to its
streams then, which must be whole unless SMOOTH?; the key to draw each by; and the steps taken,
which #:until may make fewer."
  (let* ((taken 0)
         (makers
          (by-company
           (lambda (company)
             (let* ((counts (map (lambda (system) (steps-for system (or steps 0))) company))
                    (chancy (map (compose draws-at-random? system-class) company))
                    (traced? (or smooth? (any identity chancy))))
               (if (and (streams? (car company)) (not traced?))
                   (begin (set! taken (max taken (car counts)))
                          (list (lambda (key) (cons key (streamed-life (car company) (car counts))))))
                   (begin (for-each check-forecast counts company)
                          (map (lambda (stages chancy?)
                                 (set! taken (max taken (1- (length stages))))
                                 (lambda (fresh)
                                  (let ((key (or (%sensed-key (caar stages)) fresh)))
                                    (cons key (stored-life stages key chancy?)))))
                               (stored-stages company counts (and traced? #t)) chancy)))))
           (subject-systems subject)))
         (keys (map-in-order (lambda (_) (%next-key)) makers))
         (lives (map-in-order (lambda (make key) (make key)) makers keys)))
    (values (lambda (time) (map (lambda (life) ((cdr life) time)) lives)) (map car lives) taken)))
