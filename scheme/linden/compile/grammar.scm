;;; Linking a class into a grammar for the C engine.

(define-module (linden compile grammar)
  #:use-module (ice-9 match)
  #:use-module (ice-9 threads)
  #:use-module (srfi srfi-1)
  #:use-module (linden base core)
  #:use-module (linden base error)
  #:use-module (linden base limits)
  #:use-module (linden compile program)
  #:use-module (linden rule class)
  #:use-module (linden rule fields)
  #:use-module (linden rule rule)
  #:use-module (linden rule slip)
  #:autoload (linden tier closure) (compile-closure)
  #:export (class-grammar make-grammar step-grammars how-it-runs may-call-guile? draws-at-random?
            linking-class))

(define (misfit rule arity)
  (define counts
    (map (match-lambda
           ((required rest?) (simple-format #f "~a~a" (if rest? "at least " "") required)))
         (rule-clauses rule)))
  (lambda parameters
    (throw-in-context 'misfit "it takes ~a parameter~a, not ~a~a"
                      (list (string-join counts " or ")
                            (match (rule-clauses rule) (((1 _)) "") (_ "s")) arity
                            (if (any keyword? parameters)
                                "; outside a rule, name fields with a call such as (make-node #:age 2)"
                                "")))))

(define (hot-procedure rule)
  "Return RULE's procedure, compiled if it was interpreted."
  (unless (rule-compiled rule)
    (set-rule-compiled! rule (compile-closure (rule-procedure rule) (rule-code rule))))
  (rule-compiled rule))

(define (fall-back procedure . arguments)
  "Apply PROCEDURE for a native rule that has no effects.  If that fails, run the rule's closure, so
that the error comes from the user's own code and the backtrace has its lines."
  (define (raise-from-closure exception)
    (match (%application)
      ((_ origin (_ . parameters))
       (unless (memq (exception-kind exception) '(linden-error signal quit))
         (%restart-draws!)
         (with-exception-handler
             (lambda (again)
               (raise-exception (if (eq? (exception-kind again) (exception-kind exception))
                                    again
                                    exception)))
           (lambda () (apply (rule-procedure (origin-rule origin)) parameters))))
       (raise-exception exception))))
  (with-exception-handler raise-from-closure (lambda () (apply procedure arguments)) #:unwind? #t))

(%set-hook! 'fall-back fall-back)

;; The class that a rule is being compiled for.
(define linking-class (make-parameter #f))

(define (compile-for class rule arity)
  (parameterize ((linking-class class))
    (compile-rule (rule-source rule) arity
                  (cond ((eq? (rule-phase rule) 'rendering) 'drawing)
                        ((class-option class #:flat?) 'flat-modules)
                        (else 'modules)))))

(define (program-for class rule arity on-unbound)
  "Return the program for RULE with ARITY parameters, or #f."
  (call-with-values (lambda () (compile-for class rule arity))
    (lambda (program facts notes)
      (when (memq 'unbound facts) (on-unbound))
      (unless (library-rule? rule)
        (let ((origin (rule-origin rule)))
          (for-each (match-lambda ((what . datum) (note! class origin what datum)))
                    (take notes (min (length notes) max-notes)))))
      (and (l-system-native?) (vector? program) program))))

(define* (make-grammar class #:key pass wrap (on-unbound (const #f)))
  "Link CLASS, or its PASS.  WRAP, if given, takes a rule and returns a closure to run in its
place."
  (define order (if pass (drop-right (lineage (pass-class pass)) 2) (lineage class)))
  (define* (option keyword #:optional default)
    (let ((own (class-option class keyword default)))
      (if pass (class-option (pass-class pass) keyword own) own)))
  (define direction (if pass (pass-direction pass) (class-option class #:direction)))
  (define (ignored? name)
    (or (memq name (option #:ignore '()))
        (and=> (option #:consider) (lambda (names) (not (memq name names))))))
  (define (rule-for phase name)
    (define (listed? keyword)
      (and (eq? phase 'rendering) (memq name (class-option class keyword '()))))
    (find-rule order phase (cond ((listed? #:draw) 'F)
                                 ((listed? #:move) (if (inherits? class 'textbook-symbols) 'f 'G))
                                 (else name))))
  (define (link rule arity)
    (set-rule-notes! rule (or (rule-notes rule) '()))
    (match (fitting-clause rule arity)
      (#f (and (not (rule-partial? rule))
               (%make-rule grammar (rule-origin rule) (misfit rule arity) #f #f)))
      (_
       (if wrap
           (%make-rule grammar (rule-origin rule) (wrap rule) #f #f)
           (let ((program (program-for class rule arity on-unbound)))
             (%make-rule grammar (rule-origin rule) (or (rule-compiled rule) (rule-procedure rule))
                         (lambda () (hot-procedure rule))
                         program))))))
  (define (resolve phase name arity)
    (cons (and (zero? phase) (ignored? name))
          (and=> (rule-for (list-ref phases phase) name) (lambda (rule) (link rule arity)))))
  (define grammar
    (%make-grammar class resolve
                   `((flat? . ,(class-option class #:flat?))
                     (axis-only? . ,(not (eq? (option #:right-context 'branches) 'branches)))
                     (enters? . ,(memq (option #:right-context) '(text enter)))
                     (leaves? . ,(memq (option #:right-context) '(text leave)))
                     (ring? . ,(option #:ring?))
                     (successors? . ,(option #:decompose-successors?))
                     (strict? . ,(option #:exact-context?))
                     (backward? . ,(eq? direction 'backward))
                     (world . ,(or (option #:world) (option #:stiffness)))
                     (cut-at-once? . ,(option #:cut-at-once?))
                     (sensors . ,(class-sensors class))
                     (early? . ,(option #:sense-early?))
                     (max-depth . ,(option #:max-depth 1000))
                     (decomposition-depth . ,(option #:decomposition-depth 0))
                     (interpretation-depth . ,(option #:interpretation-depth 0))
                     (query-spelling . ,(option #:query-spelling)))))
  grammar)

(define (own-grammars class)
  "Return a table of this thread's grammars for CLASS.  Grammars change as they are used, so threads
cannot share them."
  (let ((tables (remembered class (if (l-system-native?) 'native-grammars 'closure-grammars)
                            (lambda () (make-variable '())))))
    (or (assq-ref (variable-ref tables) (current-thread))
        (let ((table (make-hash-table)))
          ;; If two threads add theirs at once, one is lost, and is only made again.
          (variable-set! tables (acons (current-thread) table
                                       (remove (compose thread-exited? car) (variable-ref tables))))
          table))))

(define* (class-grammar class #:optional pass)
  "Return a grammar for CLASS, or for its PASS, as it is now defined."
  (let* ((grammars (own-grammars class))
         (known (hashq-ref grammars pass)))
    (if (and known (not (%grammar-stale? known)))
        known
        ;; A variable that is missing now may be defined by the next step.
        (hashq-set! grammars pass
                    (make-grammar class #:pass pass
                                  #:on-unbound (lambda () (hashq-remove! grammars pass)))))))

(define* (step-grammars class #:optional (make class-grammar))
  "Return what %step takes for CLASS.  MAKE gives the grammar for a class and a pass or #f."
  (map (lambda (pass) (make class pass)) (cons #f (class-passes class))))

(define (may-call-guile? class)
  "Whether any Scheme code may run as the systems of CLASS grow or are drawn."
  (define (calls? rule)
    (call-with-values (lambda () (how-it-runs class rule))
      (lambda (reason calls) (or reason (pair? calls)))))
  (or (not (l-system-native?))
      (remembered class 'calls-guile?
                  (lambda ()
                    (or (any (lambda (keyword) (class-option class keyword))
                             '(#:start #:before-step #:after-step #:finish #:until #:world #:clip))
                        (any calls? (class-rules class)))))))

(define (draws-at-random? class)
  "Whether chance may play a part in how CLASS's systems are drawn."
  (define (chancy? rule clause)
    (call-with-values (lambda () (compile-for class rule (car clause)))
      (lambda (program facts notes)
        (or (string? program) (memq 'draws facts) (memq 'anything facts)))))
  (or (any (lambda (keyword) (not (zero? (class-option class keyword 0))))
           '(#:angle-jitter #:step-jitter))
      (any (lambda (rule)
             (and (memq (rule-phase rule) '(interpretation rendering))
                  (any (lambda (clause) (chancy? rule clause)) (rule-clauses rule))))
           (class-rules class))))

(define (how-it-runs class rule)
  "Return why RULE runs as a closure in CLASS, or #f if it is native; and what it then calls in
Guile, as lists of a name and a procedure or #f."
  (let loop ((clauses (rule-clauses rule)) (calls '()))
    (match clauses
      (() (values (and (not (l-system-native?)) "native rules are switched off")
                  (delete-duplicates calls (lambda (a b) (eq? (car a) (car b))))))
      (((required _) . rest)
       (call-with-values (lambda () (compile-for class rule required))
         (lambda (program facts notes)
           (if (string? program)
               (values program '())
               (loop rest `(,@calls
                            ,@(filter-map (match-lambda
                                            (('calls . call) call) ('adopts '(cons #f)) (_ #f))
                                          (reverse facts)))))))))))
