;;; From the source of a rule to a program for the C machine.
;;;
;;; The compiler runs the rule's body on terms.  It works out what is known, runs the source of
;;; each procedure in place of its call, and emits instructions for the rest.  A procedure that
;;; recurs for as long as only the program knows becomes a subroutine.  A procedure with neither
;;; source nor meaning is called in Guile.
;;;
;;; Each expression is run for a goal, which says what becomes of its value.

(define-module (linden compile program)
  #:use-module (ice-9 control)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (linden base error)
  #:use-module (linden base macro)
  #:use-module (linden compile assembler)
  #:use-module (linden compile environment)
  #:autoload (linden compile lists) (library-source)
  #:use-module (linden compile primitives)
  #:use-module (linden compile source)
  #:use-module (linden compile successor)
  #:use-module (linden rule choice)
  #:export (compile-rule))

;;; Goals
;;;
;;;   value    DATA is the merge that takes it         module   it is added to the successor
;;;   effect   it is not used                          list     its modules are; DATA is the fault
;;;   drawing  the same, at a render rule's end        result   likewise, and the program ends;
;;;                                                             DATA is whether the class is flat
;;;   or       DATA is the outer goal, and a thunk to call if the value is false

(define-record <goal> (goal kind data) goal? (kind goal-kind) (data goal-data))

(define (real-goal aim) (if (eq? (goal-kind aim) 'or) (real-goal (car (goal-data aim))) aim))

(define (adds-list? aim)
  (case (goal-kind aim) ((list) #t) ((result) (not (goal-data aim))) (else #f)))

(define (settle! aim)
  "Where branches that add modules part or meet, none may be pending."
  (when (memq (goal-kind (real-goal aim)) '(list module)) (flush!)))

(define (fork! aim make-skip consequent alternative)
  (define (settled thunk) (lambda () (when (live?) (thunk)) (settle! aim)))
  (settle! aim)
  (branch! (make-skip) (settled consequent) (settled alternative)))

(define (on-truth! term aim consequent alternative)
  (match (term-truth term)
    ('unknown (fork! aim
                     (lambda ()
                       (let ((jump (emit! 'unless 0 (held-operand term) 0 0)))
                         (lambda () (land! jump))))
                     consequent alternative))
    (#t (consequent))
    (#f (alternative))))

(define (deliver term aim)
  (when (live?)
    (case (goal-kind aim)
      ((value) (merge-term! (goal-data aim) term))
      ((effect drawing)
       (when (or (list-of-modules? term) (and (static-pair? term) (eq? (goal-kind aim) 'drawing)))
         (add! notes
               (cons (if (eq? (goal-kind aim) 'effect) 'discarded 'returned) (example term)))))
      ((module) (add-module! term))
      ((list) (add-list! term (goal-data aim)))
      ((result) (if (goal-data aim) (add-flat-list! term) (add-list! term #f)) (finish!))
      ((or) (match (goal-data aim)
              ((outer . fail) (on-truth! term outer (lambda () (deliver term outer)) fail)))))))

(define (with-join aim body alternative)
  "Call BODY with a procedure that goes to the code of the thunk ALTERNATIVE, which is made once."
  (settle! aim)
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
        (settle! aim)
        (put! pending pending)
        (branch! (lambda () (apply land! jumps)) noop (lambda () (alternative) (settle! aim)))))))

;;; Procedures

;; PROCEDURE is the real one, or #f for a lambda.  SHORTCUT, if not #f, is a goal and a thunk
;; that does a call for it.
(define-record <closure>
  (make-closure clauses environment procedure shortcut)
  closure?
  (clauses closure-clauses)
  (environment closure-environment)
  (procedure closure-procedure)
  (shortcut closure-shortcut))

;; The values of (values A B ...).
(define-record <several> (several terms) several? (terms several-terms))

;; A prompt's tag, such as while makes.  A program cannot hand it to Guile, so nothing aborts to it.
(define unseen-tag (make-closure '() '() #f #f))

;; A clause that is being run.  One that is a subroutine has a goal of its own, and a procedure
;; that calls it again; any other has an ESCAPE, to start afresh as a subroutine.
(define-record <activation>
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

(define max-unrolled 64)
(define max-unrolled-code 400)

(define (procedure-term? term)
  (or (closure? term) (and (known? term) (procedure? (known-datum term)))))

(define (same-procedures? a b)
  (every (lambda (a b)
           (or (eq? a b) (and (known? a) (known? b) (eq? (known-datum a) (known-datum b)))))
         a b))

(define (source-closure source procedure)
  (match (source-expression source)
    (('lambda . clauses) (make-closure clauses (source-environment source) procedure #f))))

(define (closure-for procedure)
  (or (hashq-ref (fluid-ref closures) procedure)
      (and=> (or (find-source procedure) (library-source procedure))
             (lambda (source)
               (let ((closure (source-closure source procedure)))
                 ;; Captures are probed only while their code is part of the program.
                 (when (null? (source-captures source))
                   (hashq-set! (fluid-ref closures) procedure closure))
                 closure)))))

(define (fit clause arguments)
  "Return a term, or #f for a default, for each of CLAUSE's binders; or #f if ARGUMENTS do not fit."
  (define (keyword-term? term) (and (known? term) (keyword? (known-datum term))))
  (match-let (((required optional rest? keywords . _) clause))
    (let* ((most (min (length arguments) (+ required optional)))
           (count (or (and keywords (>= most required)
                           (and=> (list-index keyword-term? (drop (take arguments most) required))
                                  (lambda (index) (+ required index))))
                      most))
           (more (drop arguments count))
           (named (let loop ((more more) (found '()))
                    (match more
                      (() found)
                      (((? keyword-term? key) value . rest)
                       (and keywords (memq (known-datum key) keywords)
                            (loop rest (acons (known-datum key) value found))))
                      (_ #f)))))
      (and (>= count required)
           (if keywords named (or rest? (null? more)))
           `(,@(take arguments count) ,@(make-list (- (+ required optional) count) #f)
             ,@(if rest? (list (terms->list more)) '())
             ,@(map (lambda (keyword) (assq-ref named keyword)) (or keywords '())))))))

(define (with-defaults closure clause terms)
  (match-let (((required optional rest? _ defaults binders _) clause))
    (if (every identity terms)
        terms
        (let loop ((terms terms) (binders binders) (environment (closure-environment closure))
                   (defaults `(,@(make-list required #f) ,@(take defaults optional)
                               ,@(if rest? '(#f) '()) ,@(drop defaults optional))))
          (if (null? terms)
              '()
              (let ((term (or (car terms) (value (car defaults) environment))))
                (cons term (loop (cdr terms) (cdr binders) (extend (car binders) term environment)
                                 (cdr defaults)))))))))

(define (run-clause closure clause terms aim)
  (run (seventh clause) (fold extend (closure-environment closure) (sixth clause) terms) aim))

(define (subroutine-kind aim)
  (let ((aim (if (eq? (goal-kind aim) 'or) (goal 'value #f) aim)))
    (cond ((adds-list? aim) (if (goal-data aim) 'list 'result))
          ((memq (goal-kind aim) '(effect drawing)) 'effect)
          (else 'value))))

(define (run-subroutine closure clause terms procedures aim)
  "Its registers are those made while it is compiled, and a call that is not its last act stacks
them."
  (let* ((kind (subroutine-kind aim))
         (result (new-register!))
         (inner (case kind
                  ((value) (goal 'value (make-merge result)))
                  ((effect) (goal 'effect #f))
                  (else (goal 'list (goal-data aim)))))
         (first (get registers))
         (registers (map-in-order (lambda (fixed) (and (not fixed) (new-register!))) procedures))
         (entries '()))
    (define (pass! terms)
      (define (safe term)
        (let ((operand (operand-of term)))
          (if (memv (/ operand 4) registers)
              (held-operand (compute! 'move operand 0 0 #f))
              operand)))
      (for-each (lambda (register operand) (when register (emit! 'move register operand 0 0)))
                registers
                (map-in-order (lambda (register term) (and register (safe term))) registers terms)))
    (define (returned aim)
      (case kind
        ((value) (deliver (compute! 'move (register-operand result) 0 0 #f) aim))
        ((list result) (when (eq? (goal-kind aim) 'result) (finish!)))))
    (define (flush-if-adding!) (when (memq kind '(list result)) (flush!)))
    (flush-if-adding!)
    (pass! terms)
    (let* ((outermost (emit! 'jump 0 0 0 (1+ (here))))
           (head (begin (land! outermost) (here))))
      (define (recur terms aim)
        (flush-if-adding!)
        (let ((entry (and (not (eq? aim inner)) (emit! 'enter 0 first 0 0))))
          (pass! terms)
          (emit! 'loop 0 0 0 head)
          (when entry
            (set! entries (cons entry entries))
            (land! entry)
            (returned aim))))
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
        (for-each (lambda (entry) (vector-set! entry 3 (- (get registers) first))) entries)
        (emit! 'return 0 0 0 0)
        (vector-set! outermost 0 (vector-ref (car entries) 0))
        (land! outermost))
      (returned aim))))

(define (same-closure? a b)
  (or (eq? a b) (and (closure-procedure a) (eq? (closure-procedure a) (closure-procedure b)))))

(define (call-clause closure clause terms aim)
  (let* ((procedures (map (lambda (term) (and (procedure-term? term) term)) terms))
         (kind (subroutine-kind aim))
         (outer (find (lambda (active)
                        (and (eq? (activation-clause active) clause)
                             (same-closure? (activation-closure active) closure)
                             (eq? (activation-goal active) kind)
                             (same-procedures? (activation-procedures active) procedures)))
                      (fluid-ref activations))))
    (define (inline depth start count escape)
      (with-fluids ((activations (cons (make-activation closure clause procedures depth start count
                                                        escape kind #f)
                                       (fluid-ref activations))))
        (run-clause closure clause terms aim)))
    (cond ((> (length (fluid-ref activations)) 2000) (give-up "its calls nest too deeply"))
          ((not outer)
           (let ((saved (save-state)))
             (when (let/ec escape (inline (get depth) (here) 0 escape) #f)
               (restore-state! saved)
               (run-subroutine closure clause terms procedures aim))))
          ((activation-recur outer) => (lambda (recur) (recur terms aim)))
          ((and (= (get depth) (activation-depth outer)) (< (activation-count outer) max-unrolled)
                (< (- (here) (activation-start outer)) max-unrolled-code))
           (inline (get depth) (activation-start outer) (1+ (activation-count outer))
                   (activation-escape outer)))
          (else ((activation-escape outer) #t)))))

(define (call-closure closure arguments aim)
  (match (closure-shortcut closure)
    (((? (lambda (own) (and (eq? own aim) (null? arguments)))) . go) (go))
    (_ (let loop ((clauses (closure-clauses closure)))
         (match clauses
           (() (call-guile (known (or (closure-procedure closure)
                                      (give-up "it gives a lambda the wrong arguments")))
                           arguments aim))
           ((clause . rest)
            (match (fit clause arguments)
              (#f (loop rest))
              (terms (call-clause closure clause (with-defaults closure clause terms) aim)))))))))

(define (call-guile operator arguments aim)
  (let* ((procedure (and (known? operator) (known-datum operator)))
         (effect (host-effect procedure)))
    (unless (eq? effect 'raise)
      (add! facts (list 'calls (or (and (procedure? procedure) (procedure-name procedure))
                                   'a-procedure))))
    (deliver (call-host! effect operator arguments) aim)))

(define (run-context pattern guard body otherwise aim)
  (let* ((index (get patterns-count))
         (first (get registers))
         (bound (map-in-order (lambda (_) (held (register-operand (new-register!)) #f))
                              (iota (car (car (closure-clauses guard))))))
         (refuse (constant! (lambda () (with-context pattern #f #f #f)))))
    (add! patterns pattern)
    (put! patterns-count (1+ index))
    (add! notes (cons 'context pattern))
    (fork! aim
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
           (lambda () (call body bound aim))
           (lambda () (call otherwise '() aim)))))

(define (call-for-value operator arguments)
  (let ((merge (make-merge)))
    (call operator arguments (goal 'value merge))
    (merge-result merge)))

(define (call operator arguments aim)
  (define procedure (and (known? operator) (known-datum operator)))
  (cond ((not (live?)))
        ((closure? operator) (call-closure operator arguments aim))
        ((not (procedure? procedure)) (call-guile operator arguments aim))
        ((and=> (find-meaning procedure) (lambda (meaning) (apply meaning arguments)))
         => (lambda (term) (deliver term aim)))
        ((and (eq? procedure named-apply) (> (length arguments) 1) (term->terms (last arguments)))
         => (lambda (spread)
              (call (car arguments) (append (drop-right (cdr arguments) 1) spread) aim)))
        ((eq? procedure with-context)
         (apply run-context (known-datum (car arguments)) `(,@(cdr arguments) ,aim)))
        ((eq? procedure (module-ref the-root-module 'values))
         (deliver (match arguments ((one) one) (_ (several arguments))) aim))
        ((and (eq? procedure (module-ref the-root-module 'call-with-values))
              (= (length arguments) 2))
         (call (second arguments)
               (match (call-for-value (first arguments) '())
                 ((? several? all) (several-terms all))
                 ((and (? held?) (not (? held-atom?)))
                  (give-up "it takes several values from where it cannot see"))
                 (one (list one)))
               aim))
        ((eq? procedure make-prompt-tag) (deliver unseen-tag aim))
        ((and (eq? procedure (module-ref the-root-module 'call-with-prompt))
              (= (length arguments) 3) (eq? (car arguments) unseen-tag))
         (call (second arguments) '() aim))
        ((closure-for procedure) => (lambda (closure) (call-closure closure arguments aim)))
        (else (call-guile operator arguments aim))))

;;; Expressions

(define (value expression environment)
  (match expression
    (('const datum) (known datum))
    (('local id) (local-term id environment))
    (('global module name) (global-term module name environment))
    (_ (let ((merge (make-merge)))
         (run expression environment (goal 'value merge))
         (merge-result merge)))))

(define (all-values expressions environment)
  (map-in-order (lambda (expression) (value expression environment)) expressions))

(define (appending-fault position)
  (lambda (fault) (apply append `(,@(make-list position '()) ,fault ()))))

(define (branch-fault fault)
  (linden-error "the successor is not a list of modules: a branch ends with ~s" fault))

(define (run-constructor procedure arguments environment aim)
  "Add what a call of PROCEDURE builds straight to the successor, or return #f."
  (define (add-modules expressions)
    (for-each (lambda (expression) (run expression environment (goal 'module #f))) expressions))
  (define constructs? (and (memq procedure (list cons cons* list)) (pair? arguments)
                           (or (not (eq? procedure cons)) (= (length arguments) 2))))
  (define (add-all arguments aim)
    (add-modules (if (eq? procedure list) arguments (drop-right arguments 1)))
    (run (if (eq? procedure list) '(const ()) (last arguments)) environment aim))
  (cond ((and constructs? (eq? (goal-kind aim) 'or)
              (or (eq? procedure list) (pair? (cdr arguments))))
         (run-constructor procedure arguments environment (real-goal aim)))
        ((and constructs? (adds-list? aim)) (add-all arguments aim) #t)
        ((and constructs? (eq? (goal-kind aim) 'module) (equal? (car arguments) '(const branch))
              (pair? (cdr arguments)))
         (add-bracket! #t)
         (add-all (cdr arguments) (goal 'list branch-fault))
         (add-bracket! #f)
         #t)
        ((and (eq? procedure append) (pair? arguments) (memq (goal-kind aim) '(effect drawing)))
         (let ((terms (all-values arguments environment)))
           (for-each (lambda (term) (deliver term aim)) terms)
           (call-for-value (known append) terms)))
        ((and (eq? procedure append) (pair? arguments) (adds-list? aim))
         (for-each (lambda (expression position)
                     (run expression environment (goal 'list (appending-fault position))))
                   (drop-right arguments 1) (iota (1- (length arguments))))
         (run (last arguments) environment aim)
         #t)
        ((and (eq? procedure named-apply) (adds-list? aim))
         (match arguments
           (((and joiner ('global . _)) ('call (and mapper ('global . _)) . more))
            (and (same-procedures? (list (value joiner environment)) (list (known append)))
                 (any (lambda (map)
                        (same-procedures? (list (value mapper environment)) (list (known map))))
                      (list map (@ (guile) map)))
                 (begin (call (known append-map) (all-values more environment) aim) #t)))
           (_ #f)))
        (else #f)))

(define (run expression environment aim)
  (fluid-set! fuel (1- (fluid-ref fuel)))
  (when (negative? (fluid-ref fuel)) (give-up "it is too large"))
  (when (live?)
    (match expression
      (('call operator . arguments)
       (let ((operator (value operator environment)))
         (unless (and (known? operator)
                      (run-constructor (known-datum operator) arguments environment aim))
           (call operator (all-values arguments environment) aim))))
      (('if test consequent alternative)
       (on-truth! (value test environment) aim
                  (lambda () (run consequent environment aim))
                  (lambda () (run alternative environment aim))))
      (('let binders inits body)
       (run body (fold extend environment binders (all-values inits environment)) aim))
      (('seq first second) (run first environment (goal 'effect #f)) (run second environment aim))
      (('lambda . clauses) (deliver (make-closure clauses environment #f #f) aim))
      (('or first second)
       (with-join aim (lambda (fail) (run first environment (goal 'or (cons aim fail))))
                  (lambda () (run second environment aim))))
      (('join id ('lambda clause) body)
       (with-join aim
                  (lambda (go)
                    (run body (extend id (make-closure (list clause) environment #f (cons aim go))
                                    environment)
                         aim))
                  (lambda () (run (seventh clause) environment aim))))
      (('letrec binders inits body)
       (let ((inner (fold (lambda (binder inner)
                            (if (pair? binder)
                                (extend binder (known #f) inner)
                                (acons binder #f inner)))
                          environment binders)))
         (for-each (lambda (binder init) (rebind! binder (value init inner) inner)) binders inits)
         (run body inner aim)))
      (('set-local id new)
       (set-local! id (value new environment) environment)
       (deliver (known *unspecified*) aim))
      (('set-global module name new)
       (add! facts '(calls set!))
       (set-global! module name (value new environment) environment)
       (deliver (known *unspecified*) aim))
      (('void) (deliver (known *unspecified*) aim))
      (_ (deliver (value expression environment) aim)))))

;;; Whole rules

(define (assembled)
  (define (fact? fact) (and (memq fact (get facts)) #t))
  (vector (get registers) (map vector->list (reverse (get code))) (reverse (get operands))
          (reverse (get constants)) (reverse (get templates)) (reverse (get patterns)) (get watches)
          (match (get probes)
            (() #f)
            (probes (lambda () (for-each (lambda (probe) (probe)) probes))))
          (fact? 'adopts) (fact? 'passes-procedures)))

(define (cautions-called-for)
  (define (fact? fact) (memq fact (get facts)))
  `(,@(if (fact? 'anything) '(variables) '())
    ,@(if (and (fact? 'copies-pairs) (or (fact? 'anything) (fact? 'compares))) '(identity) '())))

(define (notes-made)
  "Lists that the program builds and splices may be modules too."
  (append (reverse (get notes))
          (if (memq 'splices (get facts))
              (filter-map (lambda (fact)
                            (and (cell? fact) (list-of-modules? fact)
                                 (list 'successor (example (term-car fact)))))
                          (get facts))
              '())))

(define (compile-rule source arity role)
  "Compile SOURCE for ARITY parameters.  ROLE is drawing, modules or flat-modules.  Return the
program, or a string that says why there is none; a list of facts about it; and notes of what it
does."
  (let/ec return
    (define (finish result) (return result (get facts) (notes-made)))
    (let try ((allowed '()))
      (with-assembler
       finish
       (lambda ()
         (when (string? (source-expression source)) (finish (source-expression source)))
         (parameterize ((cautions allowed))
           (with-fluids ((activations '()) (closures (make-hash-table)) (fuel 300000))
             (call (source-closure source #f)
                   (map (lambda (n) (held (parameter-operand n) #f)) (iota arity))
                   (if (eq? role 'drawing)
                       (goal 'drawing #f)
                       (goal 'result (eq? role 'flat-modules))))))
         (emit! 'keep 0 0 0 0)
         (if (lset<= eq? (cautions-called-for) allowed)
             (finish (assembled))
             (try (lset-union eq? allowed (cautions-called-for)))))))))
