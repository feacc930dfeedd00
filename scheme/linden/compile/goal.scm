;;; Goals.  The compiler runs each expression for a goal, which says what becomes of its value.
;;; That is how a successor is made without first building its list.
;;;
;;;   value    MERGE takes it; or all of its values, if SEVERAL?
;;;   effect   it is not used
;;;   drawing  the same, at a render rule's end
;;;   module   it is added to the successor
;;;   list     its modules are; if it is no list, the program applies FAULT to it
;;;   result   likewise, and the program ends; FLAT? is whether the class is flat
;;;   or       it goes to the OUTER goal, unless it is false: then the thunk FAIL adds the code

(define-module (linden compile goal)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9)
  #:use-module (linden compile assembler)
  #:use-module (linden compile successor)
  #:export (make-goal goal-kind goal-several? goal-fault real-goal adds-list? fork! on-truth!
            deliver with-join))

(define-record-type <goal>
  (%make-goal kind merge several? fault flat? outer fail)
  goal?
  (kind goal-kind)
  (merge goal-merge)
  (several? goal-several?)
  (fault goal-fault)
  (flat? goal-flat?)
  (outer goal-outer)
  (fail goal-fail))

(define* (make-goal kind #:key merge several? fault flat? outer fail)
  (%make-goal kind merge several? fault flat? outer fail))

(define (real-goal goal)
  "Return the goal that a true value for GOAL ends at."
  (if (eq? (goal-kind goal) 'or) (real-goal (goal-outer goal)) goal))

(define (adds-list? goal)
  "Whether GOAL adds each element of a list to the successor, as it stands."
  (case (goal-kind goal) ((list) #t) ((result) (not (goal-flat? goal))) (else #f)))

(define (flush-at-fork! goal)
  "Where branches that add modules part or meet, none may be pending."
  (when (memq (goal-kind (real-goal goal)) '(list module)) (flush!)))

(define (fork! goal make-skip consequent alternative)
  "Add two branches, by the thunks CONSEQUENT and ALTERNATIVE.  MAKE-SKIP adds the jumps over the
first, and returns a thunk that lands them."
  (define (flushed thunk) (lambda () (when (live?) (thunk)) (flush-at-fork! goal)))
  (flush-at-fork! goal)
  (branch! (make-skip) (flushed consequent) (flushed alternative)))

(define (on-truth! term goal consequent alternative)
  "Add the code of CONSEQUENT for where TERM is true, and of ALTERNATIVE for where it is false."
  (match (term-truth term)
    ('unknown (fork! goal
                     (lambda ()
                       (let ((jump (emit! 'unless 0 (held-operand term) 0 0)))
                         (lambda () (land! jump))))
                     consequent alternative))
    (#t (consequent))
    (#f (alternative))))

(define (deliver term goal)
  "Do with the value TERM what GOAL says."
  (when (live?)
    (case (goal-kind goal)
      ((value) (merge-term! (goal-merge goal) term))
      ((effect) (when (list-of-modules? term) (add! notes (cons 'discarded (example term)))))
      ((drawing) (when (static-pair? term) (add! notes (cons 'returned (example term)))))
      ((module) (add-module! term))
      ((list) (add-list! term (goal-fault goal)))
      ((result) (if (goal-flat? goal) (add-flat-list! term) (add-list! term #f)) (finish!))
      ((or) (on-truth! term (goal-outer goal) (lambda () (deliver term (goal-outer goal)))
                       (goal-fail goal))))))

(define (with-join goal body alternative)
  "Call BODY with a procedure that goes to the code of the thunk ALTERNATIVE.  That code is made
once, however many branches go there, or nested matches would grow exponentially."
  (flush-at-fork! goal)
  (let ((depth (get depth))
        (pending (get pending))
        (jumps '()))
    (body (lambda ()
            (if (and (> (get depth) depth) (eq? (get pending) pending))
                (set! jumps (cons (emit! 'jump 0 0 0 0) jumps))
                (alternative))))
    ;; A jump from code that was then made again is no longer in the program.
    (let ((jumps (filter (lambda (jump) (memq jump (get code))) jumps)))
      (when (pair? jumps)
        (flush-at-fork! goal)
        (put! pending pending)
        (branch! (lambda () (apply land! jumps)) noop
                 (lambda () (alternative) (flush-at-fork! goal)))))))
