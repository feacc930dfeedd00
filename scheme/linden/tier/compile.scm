;;; Compiling a hot site.  Loading Guile's compiler is slow, so this module is loaded only then.
;;;
;;; A call from compiled code to an interpreted lambda costs more than most loops' work.  So the
;;; site is compiled together with copies of the inner and top-level procedures that it calls.

(define-module (linden tier compile)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (system base compile)
  #:use-module (linden tier site)
  #:use-module (linden tier tree)
  #:export (compile-site))

;; A top-level procedure with fewer calls than this is not worth copying.
(define warm-calls 1000)

(define (fresh _) (gensym "v"))

(define (lambda-node ids body)
  (make-node 'lambda '() (make-node 'lambda-case ids #f #f #f '() ids body #f)))

(define (immediate? value)
  (or (number? value) (symbol? value) (keyword? value) (char? value) (boolean? value) (null? value)))

(define (in-order arguments make-call)
  "Guile's compiler evaluates the arguments of some calls out of order, and a seed's plant depends
on the order.  So bind the ARGUMENTS one by one, and give MAKE-CALL the variables."
  (let ((ids (map fresh arguments)))
    (fold-right (lambda (id argument body) (let-node (list id) (list argument) body))
                (make-call (map lexical-node ids)) ids arguments)))

(define (type-test id value)
  "Return a list of the test that the variable ID is a number of VALUE's kind, or an empty one."
  (cond ((and (real? value) (inexact? value)) (list (make-node 'primcall 'flonum? (list id))))
        ((and (exact-integer? value) (<= most-negative-fixnum value most-positive-fixnum))
         (list (make-node 'primcall 'fixnum? (list id))))
        (else '())))

(define (site->tree site samples otherwise)
  "Return the tree of a procedure that takes some constants and returns SITE's code; and those.  The
code is for numbers of the kinds in the arguments SAMPLES, and hands any others to OTHERWISE."
  (define form (site-form site))
  (define outer (map (lambda (id) (cons id (fresh id))) (site-free site)))
  (define constants '())                ; pairs of a value and an id
  (define copies '())                   ; lists of a lambda or a clause, an id and the copy
  (define (constant value)
    ;; A compiled literal would be another object than the one that interpreted code sees.
    (unless (assq value constants) (set! constants (acons value (fresh value) constants)))
    (lexical-node (assq-ref constants value)))
  (define (copy-of original make)
    (unless (assq original copies)
      (let ((entry (list original (fresh original) #f)))
        (set! copies (cons entry copies))
        (set-car! (cddr entry) (make))))
    (lexical-node (second (assq original copies))))
  (define (copy-call operator arguments env)
    (define (plain) (apply call-node (copy operator env) arguments))
    (define (copied original node)
      (apply call-node (copy-of original (lambda () (copy node '()))) arguments))
    (case (node-type operator)
      ((lexical-ref)
       (match (and (not (assq (field operator 'gensym) env))
                   (form-known form (field operator 'gensym)))
         (#f (plain))
         (known (copied known known))))
      ((toplevel-ref)
       (let ((callee (hashq-ref (form-sites form) (field operator 'name))))
         (if (and callee (>= (site-count callee) warm-calls))
             ;; The name may be given another procedure at any time.
             (make-node 'conditional
                        (make-node 'primcall 'eq? (list operator (constant (site-procedure callee))))
                        (copied callee (make-node 'lambda `((name . ,(field operator 'name)))
                                                  (site-clause callee)))
                        (plain))
             (plain))))
      (else (plain))))
  (define (copy node env)
    "ENV has the new ids of the variables that are bound inside the copy."
    (define (inner node) (copy node env))
    (define (binding make)
      (let* ((ids (map fresh (field node 'gensyms)))
             (env (append (map cons (field node 'gensyms) ids) env)))
        (make ids (lambda (node) (copy node env)))))
    (case (node-type node)
      ((const) (if (immediate? (field node 'exp)) node (constant (field node 'exp))))
      ((lexical-ref lexical-set)
       (let ((id (field node 'gensym))
             (value (if (eq? (node-type node) 'lexical-set) (list (inner (field node 'exp))) '())))
         (cond ((assq-ref env id)
                => (lambda (new) (apply make-node (node-type node) new new value)))
               ((form-box form id)
                (make-node 'primcall (if (null? value) 'variable-ref 'variable-set!)
                           (cons (lexical-node (assq-ref outer id)) value)))
               (else (lexical-node (assq-ref outer id))))))
      ((let letrec)
       (binding (lambda (ids inside)
                  (with-fields node 'gensyms ids 'body (inside (field node 'body))
                               'vals (map (if (eq? (node-type node) 'let) inner inside)
                                          (field node 'vals))))))
      ((lambda-case)
       (binding (lambda (ids inside)
                  (with-fields node 'gensyms ids 'body (inside (field node 'body))
                               'inits (map inside (field node 'inits))
                               'kw (renamed-keywords node ids)
                               'alternate (and=> (field node 'alternate) inner)))))
      ((call) (in-order (map inner (field node 'args))
                        (lambda (arguments) (copy-call (field node 'proc) arguments env))))
      (else (map-children inner node))))
  (let* ((own (field (site-clause site) 'gensyms))
         (ids (map fresh own))
         (body (copy (field (site-clause site) 'body) (map cons own ids)))
         (arguments (append (map cdr outer) ids))
         (variables (map lexical-node arguments))
         (code (make-node 'letrec #f (map second copies) (map second copies) (map third copies) body))
         (guarded (fold (lambda (test code)
                          (make-node 'conditional test code
                                     (apply call-node (constant otherwise) variables)))
                        code (append-map type-test variables samples))))
    (values (lambda-node (map cdr constants) (lambda-node arguments guarded))
            (map car constants))))

(define (renamed-keywords clause ids)
  (match (field clause 'kw)
    (#f #f)
    ((others? . keywords)
     (let ((renaming (map cons (field clause 'gensyms) ids)))
       (cons others? (map (match-lambda ((keyword name id) (list keyword name (assq-ref renaming id))))
                          keywords))))))

(define (compile-site site samples)
  "Return the code for SITE.  SAMPLES are its arguments in one call.  Guile does arithmetic on floats
without allocating only if it knows them for floats, so the code is made for their kinds."
  (define (build samples otherwise)
    (call-with-values (lambda () (site->tree site samples otherwise))
      (lambda (tree constants)
        (let ((module (form-module (site-form site))))
          (apply (compile tree #:from 'tree-il #:env module #:warning-level 0) constants)))))
  (define general (delay (build '() #f)))
  (build samples (lambda arguments (apply (force general) arguments))))
