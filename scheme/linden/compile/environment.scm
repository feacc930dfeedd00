;;; Variables, as the compiler sees them.
;;;
;;; An environment maps an id to a term, to a register if it is assigned, or to a capture; and
;;; #f to the module that the code came from.  A program reads a top-level or captured variable
;;; from a constant that the engine keeps up to date.  If the variable holds a procedure, the
;;; program is made for that very one, and is dropped if it changes.  If it may change while the
;;; program runs, each call first checks that it has not.

(define-module (linden compile environment)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9)
  #:use-module (linden compile assembler)
  #:use-module (linden compile helper)
  #:use-module (linden compile source)
  #:export (cautions cautioned? watch->list source-environment extend rebind! local-term set-local!
            global-term set-global!))

;; What an earlier try found that this program must allow for:
;;
;;   variables     a call may change a variable that the program has read
;;   procedures    a call may run Scheme code that changes any of the user's procedure variables
;;   (set . ID)    the program itself sets the variable with this name or id
;;   (pair . ID)   it matters which pair this variable holds, so that pair is made once
;;   successor     a call may change a list that is to be part of the successor
(define cautions (make-parameter '()))

(define-record-type <capture>
  (make-capture variable setter)
  capture?
  (variable capture-variable)
  (setter capture-setter))

(define (source-environment source)
  "Return the environment in which SOURCE's expression stands."
  (acons #f (source-home source)
         (map (match-lambda
                ((id getter setter)
                 (let ((variable (make-variable (getter))))
                   (add! probes (lambda () (variable-set! variable (getter))))
                   (cons id (make-capture variable setter)))))
              (source-captures source))))

(define (cautioned? caution) (and (member caution (cautions)) #t))

(define (note-binder! term id)
  (when (and (cell? term) (not (cell-binder term)))
    (set-cell-binder! term id)
    (note-binder! (term-car term) id)
    (note-binder! (term-cdr term) id)))

(define (extend binder term environment)
  "Return ENVIRONMENT with BINDER for TERM."
  (match binder
    ((id) (let ((register (new-register!)))
            (emit! 'move register (operand-of term) 0 0)
            (acons id register environment)))
    (id
     (note-binder! term id)
     (acons id (if (and (cell? term) (cautioned? (cons 'pair id))) (held (operand-of term) #f) term)
            environment))))

(define (rebind! binder term environment)
  "Give BINDER, which ENVIRONMENT has already, its TERM."
  (match binder
    ((id) (set-local! id term environment))
    (id (set-cdr! (assq id environment) (cdar (extend id term '()))))))

;; A VARIABLE that held VALUE when the program was made.  The engine keeps the constant in SLOT up
;; to date; if that is #f, it drops the program when the value changes.
(define-record-type <watch>
  (make-watch variable value slot)
  watch?
  (variable watch-variable)
  (value watch-value)
  (slot watch-slot))

(define (watch->list watch)
  "Return WATCH as C takes it."
  (list (watch-variable watch) (watch-value watch) (or (watch-slot watch) -1)))

(define (watch! variable changing?)
  (or (find (lambda (watch) (eq? (watch-variable watch) variable)) (get watches))
      (let* ((value (variable-ref variable))
             (fixed? (and (not changing?) (or (procedure? value) (struct-vtable? value)))))
        (add! watches
              (make-watch variable value (and (not fixed?) (operand-slot (constant! value)))))
        (car (get watches)))))

(define (variable-term variable id users?)
  "Return the term for VARIABLE, whose name or id is ID.  The thunk USERS? says whether the user's
code could set it."
  (match (watch! variable (or (cautioned? (cons 'set id)) (and (cautioned? 'procedures) (users?))))
    (($ <watch> _ value #f) (known value))
    (($ <watch> _ value slot)
     ;; If a call may change the constant, what has been read must be kept in a register.
     (held (if (cautioned? 'variables)
               (held-operand (compute! 'move (constant-operand slot) 0 0 #f))
               (constant-operand slot))
           #f value))))

(define (local-term id environment)
  (match (assq-ref environment id)
    (#f (give-up "it uses an inner definition before it is made"))
    ((? integer? register) (compute! 'move (register-operand register) 0 0 #f))
    ((? capture? capture) (variable-term (capture-variable capture) id (const #t)))
    (term term)))

(define (set-local! id term environment)
  (match (assq-ref environment id)
    ((? integer? register) (emit! 'move register (operand-of term) 0 0))
    (capture (add! facts (cons 'set id))
             (call-host! 'anything (known (capture-setter capture)) (list term)))))

(define (find-module module-name name environment)
  "A script's module has a made-up name, which means nothing if it was compiled elsewhere."
  (let ((named (and module-name (resolve-module module-name #f #:ensure #f))))
    (or (and named (or (module-public-interface named) (module-variable named name))
             named)
        (assq-ref environment #f)
        (give-up "the module of a helper is gone"))))

(define (find-variable module-name name environment)
  (let* ((module (find-module module-name name environment))
         (variable (module-variable module name)))
    (unless (and variable (variable-bound? variable))
      (add! facts 'unbound)
      (give-up "~a is not defined" name))
    (let ((value (variable-ref variable)))
      (when (and (procedure? value) (not (find-source value)) (not (find-meaning value))
                 (not (eq? variable (module-variable the-root-module name))))
        (seek-source! value module)))
    variable))

(define (global-term module-name name environment)
  (let ((variable (find-variable module-name name environment)))
    (match module-name
      ;; Linden's own code uses nothing that a user can change.
      ((or ('linden _ _ . _) ('guile)) (known (variable-ref variable)))
      (_ (variable-term variable name
                        (lambda ()
                          (or (module-local-variable (find-module module-name name environment) name)
                              (users-procedure? (variable-ref variable)))))))))

(define (set-global! module-name name term environment)
  (add! facts (cons 'set name))
  (call-host! 'anything (known variable-set!)
              (list (known (find-variable module-name name environment)) term)))
