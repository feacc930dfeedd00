;;; Making interpreted code fast once it proves to be hot.
;;;
;;; Guile's compiler takes longer to load than most scripts take to run, and its interpreter is 30
;;; times slower than compiled code.  So each lambda begins by counting its calls.  When there are
;;; enough, it is compiled, and from then on it hands its variables to the compiled code.  A loop is
;;; a lambda that calls itself last, so a loop that is under way changes over too.

(define-module (linden tier count)
  #:use-module (ice-9 threads)
  #:use-module (srfi srfi-1)
  #:use-module (linden rule scope)
  #:use-module (linden tier site)
  #:use-module (linden tier tree)
  #:autoload (linden tier compile) (compile-site)
  #:export (with-counting))

;; So many interpreted calls take about as long as compiling does.
(define hot-calls 400000)

(define lock (make-recursive-mutex))

(define (heat! site)
  "Give SITE code that compiles it, when it has seen the arguments of a call."
  (define (compile-and-call . arguments)
    (with-mutex lock
      (when (eq? (site-code site) compile-and-call)
        (set-site-code! site (compile-site site arguments))))
    (apply (site-code site) arguments))
  (set-site-code! site compile-and-call)
  ;; The lambda round a hot one is worth compiling, if it is called again.
  (and=> (site-outer site)
         (lambda (outer) (set-site-count! outer (max (site-count outer) (- hot-calls 2)))))
  compile-and-call)

(define (hot? site)
  "Count a call of SITE.  Return its compiled code, or #f if it is not yet hot."
  (or (site-code site)
      (let ((count (1+ (site-count site))))
        (set-site-count! site count)
        (and (>= count hot-calls) (heat! site)))))

;;; Variables

(define (study! form node)
  "Note in FORM which variables of NODE need a box, and which always hold one lambda."
  (when (eq? (node-type node) 'letrec)
    (for-each (lambda (id init)
                (form-box! form id)
                (when (eq? (node-type init) 'lambda) (form-know! form id init)))
              (field node 'gensyms) (field node 'vals)))
  (when (eq? (node-type node) 'lexical-set)
    (form-box! form (field node 'gensym))
    (form-know! form (field node 'gensym) #f))
  (fold-children (lambda (child _) (study! form child)) #f node))

(define (free-variables node)
  (let ((inner (fold-children (lambda (child found) (lset-union eq? found (free-variables child)))
                              '() node)))
    (case (node-type node)
      ((lexical-ref lexical-set) (lset-adjoin eq? inner (field node 'gensym)))
      ((let letrec lambda-case) (lset-difference eq? inner (field node 'gensyms)))
      (else inner))))

(define (needed-variables form clause)
  "Return the free variables of CLAUSE, and of the known lambdas that are compiled with it."
  (let loop ((waiting (free-variables clause)) (found '()))
    (cond ((null? waiting) found)
          ((memq (car waiting) found) (loop (cdr waiting) found))
          (else (loop (append (or (and=> (form-known form (car waiting)) free-variables) '())
                              (cdr waiting))
                      (cons (car waiting) found))))))

;;; The code that is interpreted

(define (primitive name . arguments) (make-node 'primcall name arguments))

(define (boxing form ids body)
  "Return BODY, inside which each of IDS that needs a box has one."
  (let ((boxed (filter (lambda (id) (form-box form id)) ids)))
    (let-node (map (lambda (id) (form-box form id)) boxed)
              (map (lambda (id) (call-node (const-node make-variable) (lexical-node id))) boxed)
              body)))

(define (counted form node outer)
  "Return NODE with a count in each lambda.  OUTER is the site that it is in."
  (define (inner node) (counted form node outer))
  (define (holder id) (lexical-node (or (form-box form id) id)))
  (define (assign id value) (primitive 'variable-set! (holder id) (inner value)))
  (case (node-type node)
    ((lexical-ref) (let ((id (field node 'gensym)))
                     (if (form-box form id) (primitive 'variable-ref (holder id)) node)))
    ((lexical-set) (assign (field node 'gensym) (field node 'exp)))
    ((let) (with-fields node 'vals (map inner (field node 'vals))
                        'body (boxing form (field node 'gensyms) (inner (field node 'body)))))
    ((letrec)
     (let ((ids (field node 'gensyms)))
       (let-node (map (lambda (id) (form-box form id)) ids)
                 (map (lambda (_) (call-node (const-node make-undefined-variable))) ids)
                 (fold-right (lambda (id init body) (make-node 'seq (assign id init) body))
                             (inner (field node 'body)) ids (field node 'vals)))))
    ((lambda-case) (counted-clause form (new-site form node outer)))
    ((toplevel-define) (counted-definition form node))
    (else (map-children inner node))))

(define (new-site form clause outer)
  (let ((alone (with-fields clause 'alternate #f)))
    (make-site form clause (needed-variables form alone) outer 0)))

(define (counted-clause form site)
  (let* ((clause (site-clause site))
         (ids (field clause 'gensyms))
         (code (gensym "code")))
    (with-fields
     clause
     'inits (map (lambda (init) (counted form init (site-outer site))) (field clause 'inits))
     'body (let-node (list code) (list (call-node (const-node hot?) (const-node site)))
                     (make-node 'conditional (lexical-node code)
                                (apply call-node (lexical-node code)
                                       (map lexical-node
                                            (append (map (lambda (id) (or (form-box form id) id))
                                                         (site-free site))
                                                    ids)))
                                (boxing form ids (counted form (field clause 'body) site))))
     'alternate (and=> (field clause 'alternate)
                       (lambda (next) (counted form next (site-outer site)))))))

(define (counted-definition form node)
  "Other sites can be compiled together with a top-level procedure, so its site is noted."
  (let* ((value (field node 'exp))
         (clause (and (eq? (node-type value) 'lambda) (field value 'body)))
         (site (and clause (not (field clause 'alternate)) (new-site form clause #f))))
    (define (note! procedure)
      (set-site-procedure! site procedure)
      (hashq-set! (form-sites form) (field node 'name) site)
      procedure)
    (with-fields node 'exp (if site
                               (call-node (const-node note!)
                                          (with-fields value 'body (counted-clause form site)))
                               (counted form value #f)))))

(define (countable? form node)
  "A default argument sees the arguments before it ahead of any box that they get."
  (and (not (and (eq? (node-type node) 'lambda-case) (pair? (field node 'inits))
                 (any (lambda (id) (form-box form id)) (field node 'gensyms))))
       (fold-children (lambda (child so-far?) (and so-far? (countable? form child))) #t node)))

(define (with-counting tree module)
  "Return TREE, a top-level form of MODULE, made to compile its lambdas when they are hot."
  (let ((form (make-form module (scope-sites (module-scope module)))))
    (study! form tree)
    (if (countable? form tree) (counted form tree #f) tree)))
