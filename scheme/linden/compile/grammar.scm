;;; Linking a class into a grammar for the C engine.

(define-module (linden compile grammar)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9)
  #:use-module (linden base core)
  #:use-module (linden base error)
  #:use-module (linden base limits)
  #:use-module (linden compile program)
  #:use-module (linden rule class)
  #:autoload (linden compile closure) (compile-closure)
  #:export (class-grammar make-grammar why-not-native))

(define (fitting-clause rule arity)
  (find (match-lambda ((required rest? _) (if rest? (>= arity required) (= arity required))))
        (rule-clauses rule)))

(define (misfit rule arity)
  (lambda _
    (linden-error "it takes ~a parameter~a, not ~a"
                  (string-join (map (match-lambda
                                      ((required rest? _)
                                       (simple-format #f "~a~a"
                                                      (if rest? "at least " "") required)))
                                    (rule-clauses rule))
                               " or ")
                  (match (rule-clauses rule) (((1 _ _)) "") (_ "s"))
                  arity)))

(define compiled (make-weak-key-hash-table))

(define (hot-procedure rule)
  "Return RULE's procedure, compiled if it was interpreted."
  (or (hashq-ref compiled rule)
      (hashq-set! compiled rule (compile-closure (rule-procedure rule) (rule-source rule)))))

(define (program-for rule clause on-unbound)
  "Return the program for a CLAUSE of RULE, or why there is none."
  (match clause
    ((_ _ (? string? reason)) reason)
    ((required _ expression)
     (if (l-system-native?)
         (catch 'unbound-variable
           (lambda ()
             (let ((program (compile-rule expression required
                                          (not (eq? (rule-phase rule) 'rendering))
                                          (rule-names rule) (rule-probe rule))))
               ;; The turtle's own rules call nothing that a user can redefine.
               (when (and (vector? program) (eq? (rule-class rule) built-in))
                 (vector-set! program 6 #f))
               program))
           (lambda (key who message irritants . _)
             (on-unbound)
             (simple-format #f "~a is not defined" (car irritants))))
         "native rules are switched off"))))

(define (ignored? class name)
  (or (memq name (class-option class #:ignore '()))
      (and=> (class-option class #:consider) (lambda (names) (not (memq name names))))))

(define* (make-grammar class #:key wrap (on-unbound (const #f)))
  "Link CLASS.  WRAP, if given, takes a rule and returns a closure to run in its place."
  (define order (lineage class))
  (define (rule-for phase name)
    (define (listed? keyword)
      (and (eq? phase 'rendering) (memq name (class-option class keyword '()))))
    (find-rule order phase (cond ((listed? #:draw) 'F)
                                 ((listed? #:move) (if (memq 'textbook-symbols order) 'f 'G))
                                 (else name))))
  (define (link rule arity)
    (match (fitting-clause rule arity)
      (#f (and (not (rule-partial? rule))
               (%make-rule grammar (rule-origin rule) (misfit rule arity) #f #f)))
      (clause
       (if wrap
           (%make-rule grammar (rule-origin rule) (wrap rule) #f #f)
           (let ((program (program-for rule clause on-unbound)))
             (%make-rule grammar (rule-origin rule) (hashq-ref compiled rule (rule-procedure rule))
                         (lambda () (hot-procedure rule))
                         (and (vector? program) program)))))))
  (define (resolve phase name arity)
    (cons (and (zero? phase) (ignored? class name))
          (and=> (rule-for (list-ref phases phase) name) (lambda (rule) (link rule arity)))))
  (define grammar
    (%make-grammar resolve
                   (class-option class #:flat?)
                   (eq? (class-option class #:right-context) 'axis)
                   (class-option class #:exact-context?)
                   (eq? (class-option class #:direction) 'backward)
                   (class-option class #:max-depth 1000)))
  grammar)

;; Grammars change as they are used, so each thread has its own.
(define-record-type <cache>
  (make-cache version native? grammars)
  cache?
  (version cache-version)
  (native? cache-native?)
  (grammars cache-grammars))

(define cache (make-thread-local-fluid #f))

(define (class-grammar class)
  "Return a grammar for CLASS as it is now defined."
  (let ((known (fluid-ref cache)))
    (unless (and known
                 (= (cache-version known) (definitions-version))
                 (eq? (cache-native? known) (l-system-native?)))
      (fluid-set! cache (make-cache (definitions-version) (l-system-native?) (make-hash-table)))))
  (let* ((grammars (cache-grammars (fluid-ref cache)))
         (known (hashq-ref grammars class)))
    (if (and known (not (%grammar-stale? known)))
        known
        ;; A variable that is missing now may be defined by the next step.
        (hashq-set! grammars class
                    (make-grammar class #:on-unbound (lambda () (hashq-remove! grammars class)))))))

(define (why-not-native class rule)
  "Return why RULE runs as a closure in CLASS, or #f if it is native."
  (any (lambda (clause)
         (let ((program (program-for rule clause (const #f))))
           (cond ((string? program) program)
                 ((%rule-native? (%make-rule (class-grammar class) #f #f #f program)) #f)
                 (else "its successor is not a plain list of modules"))))
       (rule-clauses rule)))
