;;; From the source of a rule to a program for the C machine.
;;;
;;; The compiler runs the rule's body on terms.  It works out what is known, runs the source of
;;; each procedure in place of its call, and emits instructions for the rest.  A procedure that
;;; recurs for as long as only the program knows becomes a subroutine.  A procedure with neither
;;; source nor meaning is called in Guile.
;;;
;;; Each expression is run for a goal, which says what becomes of its value.  The architecture page
;;; follows one rule through.

(define-module (linden compile program)
  #:use-module (ice-9 control)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9)
  #:use-module (linden base error)
  #:use-module (linden compile assembler)
  #:use-module (linden compile clause)
  #:use-module (linden compile environment)
  #:use-module (linden compile goal)
  #:autoload (linden compile lists) (library-source)
  #:use-module (linden compile primitives)
  #:use-module (linden compile source)
  #:use-module (linden compile successor)
  #:use-module (linden rule choice)
  #:export (compile-rule))

;;; Procedures

;; A lambda as a term.  PROCEDURE is the real one, if it has one.  SHORTCUT, if not #f, is a goal
;; and a thunk that does a call for that goal.
(define-record-type <closure>
  (make-closure clauses environment procedure shortcut)
  closure?
  (clauses closure-clauses)
  (environment closure-environment)
  (procedure closure-procedure)
  (shortcut closure-shortcut))

;; The values of (values A B ...).
(define-record-type <several> (several terms) several? (terms several-terms))

;; A prompt's tag, such as while makes.  A program cannot hand it to Guile, so nothing aborts to it.
(define unseen-tag (make-closure '() '() #f #f))

;; A clause that is being run.  PROCEDURES has those of its arguments that are procedures, and #f
;; for the others; GOAL is the kind of subroutine that it is or would be.
;;
;; A clause is first run in place of its call.  If it calls itself, it is unrolled: this is round
;; COUNT of a recursion that began at instruction START, inside DEPTH branches.  If that does not
;; end, ESCAPE starts it afresh as a subroutine, and RECUR then adds each inner call.
(define-record-type <activation>
  (make-activation closure clause procedures depth start count escape goal recur)
  activation?
  (closure activation-closure)
  (clause activation-clause)
  (procedures activation-procedures)
  (depth activation-depth)
  (start activation-start)
  (count activation-count)
  (escape activation-escape)
  (goal activation-goal)
  (recur activation-recur))

(define activations (make-fluid '()))
(define closures (make-fluid #f))       ; by procedure, so that recursion meets the same one
(define fuel (make-fluid 0))

(define max-unrolled 64)                ; rounds
(define max-unrolled-code 400)          ; instructions
(define max-activations 2000)
(define max-fuel 300000)                ; expressions run for one rule

(define (procedure-term? term)
  (or (closure? term) (and (known? term) (procedure? (known-datum term)))))

(define (same-procedures? a b)
  (every (lambda (a b)
           (or (eq? a b) (and (known? a) (known? b) (eq? (known-datum a) (known-datum b)))))
         a b))

(define (source-closure source procedure)
  (match (source-expression source)
    (('lambda . clauses)
     (make-closure (map datum->clause clauses) (source-environment source) procedure #f))))

(define (closure-for procedure)
  (or (hashq-ref (fluid-ref closures) procedure)
      (and=> (or (find-source procedure) (library-source procedure))
             (lambda (source)
               (let ((closure (source-closure source procedure)))
                 ;; Captures are probed only while their code is part of the program.
                 (when (null? (source-captures source))
                   (hashq-set! (fluid-ref closures) procedure closure))
                 closure)))))

(define (with-defaults closure clause terms)
  "Return TERMS with its default for each #f.  A default sees the arguments before it."
  (if (every identity terms)
      terms
      (let loop ((terms terms) (binders (clause-binders clause))
                 (defaults (clause-initializers clause))
                 (environment (closure-environment closure)))
        (if (null? terms)
            '()
            (let ((term (or (car terms) (value (car defaults) environment))))
              (cons term (loop (cdr terms) (cdr binders) (cdr defaults)
                               (extend (car binders) term environment))))))))

(define (run-clause closure clause terms goal)
  (run (clause-body clause)
       (fold extend (closure-environment closure) (clause-binders clause) terms)
       goal))

(define (subroutine-kind goal)
  (cond ((adds-list? goal) (if (goal-fault goal) 'list 'result))
        ((memq (goal-kind goal) '(effect drawing)) 'effect)
        (else 'value)))

(define (run-subroutine closure clause terms procedures goal)
  "Compile CLAUSE once, as a loop.  A call in tail position sets the arguments' registers and goes
back to the head.  Any other call first stacks all the registers that the clause uses, and then the
outermost call must be one too.  Neither is known until the clause is compiled, so those
instructions are patched at the end."
  (let* ((kind (subroutine-kind goal))
         (result (new-register!))
         (inner (case kind
                  ((value) (make-goal 'value #:merge (make-merge result)))
                  ((effect) (make-goal 'effect))
                  (else (make-goal 'list #:fault (goal-fault goal)))))
         (first (get registers))
         (registers (map-in-order (lambda (fixed) (and (not fixed) (new-register!))) procedures))
         (entries '()))
    (define (pass! terms)
      ;; The arguments are set one by one, so each that is read from another is copied first.
      (define (safe term)
        (let ((operand (operand-of term)))
          (if (memv operand (map register-operand (filter identity registers)))
              (held-operand (compute! 'move operand 0 0 #f))
              operand)))
      (for-each (lambda (register operand) (when register (emit! 'move register operand 0 0)))
                registers
                (map-in-order (lambda (register term) (and register (safe term))) registers terms)))
    (define (returned goal)
      (case kind
        ((value) (deliver (compute! 'move (register-operand result) 0 0 #f) goal))
        ((list result) (when (eq? (goal-kind goal) 'result) (finish!)))))
    (define (flush-if-adding!) (when (memq kind '(list result)) (flush!)))
    (flush-if-adding!)
    (pass! terms)
    (let* ((outermost (emit! 'jump 0 0 0 (1+ (here))))
           (head (begin (land! outermost) (here))))
      (define (recur terms goal)
        (flush-if-adding!)
        (let ((entry (and (not (eq? goal inner)) (emit! 'enter 0 first 0 0))))
          (pass! terms)
          (emit! 'loop 0 0 0 head)
          (when entry
            (set! entries (cons entry entries))
            (land! entry)
            (returned goal))))
      (put! depth (1+ (get depth)))
      (with-fluids ((activations (cons (make-activation closure clause procedures 0 0 0 #f
                                                        kind recur)
                                       (fluid-ref activations))))
        (run-clause closure clause
                    (map (lambda (register term)
                           (if register (held (register-operand register) #f) term))
                         registers terms)
                    inner))
      (flush-if-adding!)
      (put! depth (1- (get depth)))
      (when (pair? entries)
        (for-each (lambda (entry) (set-instruction-b! entry (- (get registers) first))) entries)
        (emit! 'return 0 0 0 0)
        (set-instruction-op! outermost 'enter)
        (land! outermost))
      (returned goal))))

(define (same-closure? a b)
  (or (eq? a b) (and (closure-procedure a) (eq? (closure-procedure a) (closure-procedure b)))))

(define (call-clause closure clause terms goal)
  "Run CLAUSE in place, unroll it once more, or call it as a subroutine."
  (let* ((procedures (map (lambda (term) (and (procedure-term? term) term)) terms))
         (kind (subroutine-kind goal))
         (outer (find (lambda (active)
                        (and (same-clause? (activation-clause active) clause)
                             (same-closure? (activation-closure active) closure)
                             (eq? (activation-goal active) kind)
                             (same-procedures? (activation-procedures active) procedures)))
                      (fluid-ref activations))))
    (define (inline depth start count escape)
      (with-fluids ((activations (cons (make-activation closure clause procedures depth start count
                                                        escape kind #f)
                                       (fluid-ref activations))))
        (run-clause closure clause terms goal)))
    (cond ((> (length (fluid-ref activations)) max-activations) (give-up "its calls nest too deeply"))
          ((not outer)
           (let ((saved (save-state)))
             (when (let/ec escape (inline (get depth) (here) 0 escape) #f)
               (restore-state! saved)
               (run-subroutine closure clause terms procedures goal))))
          ((activation-recur outer) => (lambda (recur) (recur terms goal)))
          ((and (= (get depth) (activation-depth outer)) (< (activation-count outer) max-unrolled)
                (< (- (here) (activation-start outer)) max-unrolled-code))
           (inline (get depth) (activation-start outer) (1+ (activation-count outer))
                   (activation-escape outer)))
          (else ((activation-escape outer) #t)))))

(define (call-closure closure arguments goal)
  (define (real-procedure)
    (known (or (closure-procedure closure) (give-up "it gives a lambda arguments that may not fit"))))
  (define (unless-keyword terms inline)
    (match terms
      (() (inline))
      ((term . rest)
       ;; The other branch has shown what the procedure does, so the call counts as a rare one.
       (on-truth! (has-type? term 'keyword) goal
                  (lambda () (deliver (call-host! 'rare (real-procedure) arguments) goal))
                  (lambda () (unless-keyword rest inline))))))
  (match (closure-shortcut closure)
    (((? (lambda (own) (and (eq? own goal) (null? arguments)))) . go) (go))
    (_ (let loop ((clauses (closure-clauses closure)))
         (match clauses
           (() (call-guile (real-procedure) arguments goal))
           ((clause . rest)
            (match (fit-arguments clause arguments)
              (#f (loop rest))
              (terms (unless-keyword
                      (possible-keywords clause arguments)
                      (lambda ()
                        (call-clause closure clause (with-defaults closure clause terms) goal)))))))))))

(define (call-guile operator arguments goal)
  (let* ((procedure (and (known? operator) (known-datum operator)))
         (effect (host-effect procedure)))
    (when (may-run-scheme? procedure) (add! facts 'runs-scheme))
    (unless (eq? effect 'raise)
      (add! facts (list 'calls (or (and (procedure? procedure) (procedure-name procedure))
                                   'a-procedure)
                        procedure)))
    (deliver (call-host! effect operator arguments) goal)))

(define (run-context pattern guard body otherwise goal)
  "Add a loop that tries each match of PATTERN on GUARD.  Where the machine cannot match it at all,
Guile is called to say why."
  (let* ((index (get patterns-count))
         (first (get registers))
         (bound (map-in-order (lambda (_) (held (register-operand (new-register!)) #f))
                              (iota (clause-required (car (closure-clauses guard))))))
         (refuse (constant! (lambda () (with-context pattern #f #f #f)))))
    (add! patterns pattern)
    (put! patterns-count (1+ index))
    (add! notes (cons 'context pattern))
    (fork! goal
           (lambda ()
             (let* ((miss (emit! 'match first index refuse 0))
                    (again (here))
                    (test (call-for-value guard bound))
                    (refusal (and (not (eq? (term-truth test) #t))
                                  (emit! 'unless 0 (operand-of test) 0 0))))
               (lambda ()
                 (land! refusal)
                 (when refusal (emit! 'retry first index refuse again))
                 (land! miss))))
           (lambda () (call body bound goal))
           (lambda () (call otherwise '() goal)))))

(define* (call-for-value operator arguments #:key several?)
  (let ((merge (make-merge)))
    (call operator arguments (make-goal 'value #:merge merge #:several? several?))
    (merge-result merge)))

(define (deliver-values terms goal)
  "As in Guile, what takes one value takes the first."
  (deliver (match terms
             ((one) one)
             ((? (lambda (_) (goal-several? goal))) (several terms))
             ((first . _) first)
             (() (if (memq (goal-kind goal) '(effect drawing))
                     (known *unspecified*)
                     (give-up "it gives no value where one is needed"))))
           goal))

(define (call-changing operator arguments goal)
  "Call the procedure that the variable OPERATOR holds now, for as long as it does."
  (let ((usual (known (held-guess operator))))
    (on-truth! (same operator usual) goal
               (lambda () (call usual arguments goal))
               (lambda () (deliver (call-host! 'anything operator arguments) goal)))))

(define (call operator arguments goal)
  "Add a call of the term OPERATOR: by its meaning, its source, or as a last resort in Guile."
  (define procedure (and (known? operator) (known-datum operator)))
  (cond ((not (live?)))
        ((closure? operator) (call-closure operator arguments goal))
        ((and (held? operator) (procedure? (held-guess operator)))
         (call-changing operator arguments goal))
        ((not (procedure? procedure)) (call-guile operator arguments goal))
        ((and=> (find-meaning procedure) (lambda (meaning) (apply meaning arguments)))
         => (lambda (term) (deliver term goal)))
        ((and (eq? procedure named-apply) (> (length arguments) 1) (term->terms (last arguments)))
         => (lambda (spread)
              (call (car arguments) (append (drop-right (cdr arguments) 1) spread) goal)))
        ((eq? procedure with-context)
         (apply run-context (known-datum (car arguments)) `(,@(cdr arguments) ,goal)))
        ((eq? procedure (module-ref the-root-module 'values)) (deliver-values arguments goal))
        ((and (eq? procedure (module-ref the-root-module 'call-with-values))
              (= (length arguments) 2))
         (call (second arguments)
               (match (call-for-value (first arguments) '() #:several? #t)
                 ((? several? all) (several-terms all))
                 ((and (? held?) (not (? held-atom?)))
                  (give-up "it takes several values from where it cannot see"))
                 (one (list one)))
               goal))
        ((eq? procedure make-prompt-tag) (deliver unseen-tag goal))
        ((and (eq? procedure (module-ref the-root-module 'call-with-prompt))
              (= (length arguments) 3) (eq? (car arguments) unseen-tag))
         (call (second arguments) '() goal))
        ((closure-for procedure) => (lambda (closure) (call-closure closure arguments goal)))
        (else (call-guile operator arguments goal))))

;;; Expressions

(define (value expression environment)
  (match expression
    (('const datum) (known datum))
    (('local id) (local-term id environment))
    (('global module name) (global-term module name environment))
    (_ (let ((merge (make-merge)))
         (run expression environment (make-goal 'value #:merge merge))
         (merge-result merge)))))

(define (all-values expressions environment)
  (map-in-order (lambda (expression) (value expression environment)) expressions))

(define (appending-fault position)
  (lambda (fault) (apply append `(,@(make-list position '()) ,fault ()))))

(define (branch-fault fault)
  (linden-error "the successor is not a list of modules: a branch ends with ~s" fault))

(define (run-constructor procedure arguments environment goal)
  "Add what a call of PROCEDURE builds straight to the successor, or return #f."
  (define (add-modules expressions)
    (for-each (lambda (expression) (run expression environment (make-goal 'module))) expressions))
  (define constructs? (and (memq procedure (list cons cons* list)) (pair? arguments)
                           (or (not (eq? procedure cons)) (= (length arguments) 2))))
  (define (add-all arguments goal)
    (add-modules (if (eq? procedure list) arguments (drop-right arguments 1)))
    (run (if (eq? procedure list) '(const ()) (last arguments)) environment goal))
  (cond ((and constructs? (eq? (goal-kind goal) 'or)
              (or (eq? procedure list) (pair? (cdr arguments))))
         (run-constructor procedure arguments environment (real-goal goal)))
        ((and constructs? (adds-list? goal)) (add-all arguments goal) #t)
        ((and constructs? (eq? (goal-kind goal) 'module) (equal? (car arguments) '(const branch))
              (pair? (cdr arguments)))
         (add-bracket! #t)
         (add-all (cdr arguments) (make-goal 'list #:fault branch-fault))
         (add-bracket! #f)
         #t)
        ((and (eq? procedure append) (pair? arguments) (memq (goal-kind goal) '(effect drawing)))
         (let ((terms (all-values arguments environment)))
           (for-each (lambda (term) (deliver term goal)) terms)
           (call-for-value (known append) terms)))
        ((and (eq? procedure append) (pair? arguments) (adds-list? goal))
         (for-each (lambda (expression position)
                     (run expression environment (make-goal 'list #:fault (appending-fault position))))
                   (drop-right arguments 1) (iota (1- (length arguments))))
         (run (last arguments) environment goal)
         #t)
        ((and (eq? procedure named-apply) (adds-list? goal))
         (match arguments
           (((and joiner ('global . _)) ('call (and mapper ('global . _)) . more))
            (and (same-procedures? (list (value joiner environment)) (list (known append)))
                 (any (lambda (map)
                        (same-procedures? (list (value mapper environment)) (list (known map))))
                      (list map (@ (guile) map)))
                 (begin (call (known append-map) (all-values more environment) goal) #t)))
           (_ #f)))
        (else #f)))

(define (run expression environment goal)
  (fluid-set! fuel (1- (fluid-ref fuel)))
  (when (negative? (fluid-ref fuel)) (give-up "it is too large"))
  (when (live?)
    (match expression
      (('call operator . arguments)
       (let ((operator (value operator environment)))
         (unless (and (known? operator)
                      (run-constructor (known-datum operator) arguments environment goal))
           (call operator (all-values arguments environment) goal))))
      (('if test consequent alternative)
       (on-truth! (value test environment) goal
                  (lambda () (run consequent environment goal))
                  (lambda () (run alternative environment goal))))
      (('let binders inits body)
       (run body (fold extend environment binders (all-values inits environment)) goal))
      (('seq first second)
       (run first environment (make-goal 'effect))
       (run second environment goal))
      (('lambda . clauses)
       (deliver (make-closure (map datum->clause clauses) environment #f #f) goal))
      (('or first second)
       (with-join goal
                  (lambda (fail) (run first environment (make-goal 'or #:outer goal #:fail fail)))
                  (lambda () (run second environment goal))))
      (('join id ('lambda (= datum->clause clause)) body)
       (with-join goal
                  (lambda (go)
                    (run body (extend id (make-closure (list clause) environment #f (cons goal go))
                                    environment)
                         goal))
                  (lambda () (run (clause-body clause) environment goal))))
      (('letrec binders inits body)
       (let ((inner (fold (lambda (binder inner)
                            (if (pair? binder)
                                (extend binder (known #f) inner)
                                (acons binder #f inner)))
                          environment binders)))
         (for-each (lambda (binder init) (rebind! binder (value init inner) inner)) binders inits)
         (run body inner goal)))
      (('set-local id new)
       (set-local! id (value new environment) environment)
       (deliver (known *unspecified*) goal))
      (('set-global module name new)
       (add! facts '(calls set! #f))
       (set-global! module name (value new environment) environment)
       (deliver (known *unspecified*) goal))
      (('void) (deliver (known *unspecified*) goal))
      (_ (deliver (value expression environment) goal)))))

;;; Whole rules

(define (assembled)
  "Return the program as the vector that src/guile/model/program.c loads."
  (define (fact? fact) (and (memq fact (get facts)) #t))
  (vector (get registers) (map instruction->list (reverse (get code))) (reverse (get operands))
          (reverse (get constants)) (reverse (get templates)) (reverse (get patterns))
          (map watch->list (get watches))
          (match (get probes)
            (() #f)
            (probes (lambda () (for-each (lambda (probe) (probe)) probes))))
          (fact? 'adopts) (fact? 'passes-procedures)))

(define (pairs-to-make-once)
  "Return cautions for the variables whose pairs the program makes, if a copy could be told from
the original."
  (let* ((facts (get facts))
         (all? (any (lambda (fact) (memq fact facts)) '(anything compares loops))))
    (pair-fold (match-lambda*
                 ((((? cell? pair) . earlier) found)
                  (if (and (cell-binder pair) (or all? (memq pair earlier)))
                      (acons 'pair (cell-binder pair) found)
                      found))
                 ((_ found) found))
               '() facts)))

(define (cautions-called-for)
  (define (fact? fact) (memq fact (get facts)))
  `(,@(if (fact? 'anything) '(variables) '())
    ,@(if (fact? 'runs-scheme) '(procedures) '())
    ,@(if (and (fact? 'anything) (fact? 'splices)) '(successor) '())
    ,@(filter (match-lambda (('set . _) #t) (_ #f)) (get facts))
    ,@(pairs-to-make-once)))

(define (notes-made)
  "Lists that the program builds and splices may be modules too."
  (append (reverse (get notes))
          (if (memq 'splices (get facts))
              (filter-map (lambda (fact)
                            (and (cell? fact) (list-of-modules? fact)
                                 (list 'successor (example (term-car fact)))))
                          (get facts))
              '())))

(define (run-rule closure arity role)
  (let ((parameters (map (lambda (n) (held (parameter-operand n) #f)) (iota arity)))
        (result (make-goal 'result #:flat? (eq? role 'flat-modules))))
    (cond ((eq? role 'drawing) (call closure parameters (make-goal 'drawing)))
          ;; Nothing is copied into the successor until the whole of it is known.
          ((cautioned? 'successor) (deliver (call-for-value closure parameters) result))
          (else (call closure parameters result)))))

(define (compile-rule source arity role)
  "Compile SOURCE for ARITY parameters.  ROLE is drawing, modules or flat-modules.  Return the
program, or a string that says why there is none; a list of facts about it; and notes of what it
does."
  (let/ec return
    (define (finish result) (return result (get facts) (notes-made)))
    ;; A first try assumes the best.  If what it made needs more care, it is made again.
    (let try ((allowed '()))
      (with-assembler
       finish
       (lambda ()
         (when (string? (source-expression source)) (finish (source-expression source)))
         (parameterize ((cautions allowed))
           (with-fluids ((activations '()) (closures (make-hash-table)) (fuel max-fuel))
             (run-rule (source-closure source #f) arity role)))
         (emit! 'keep 0 0 0 0)
         (if (lset<= equal? (cautions-called-for) allowed)
             (finish (assembled))
             (try (lset-union equal? allowed (cautions-called-for)))))))))
