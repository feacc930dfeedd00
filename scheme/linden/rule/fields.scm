;;; Named fields.  They are syntax alone: a module that is made or matched by them is an ordinary
;;; one, with its parameters in the order of the declaration.
;;;
;;; The declaration of NODE is held by the macro make-node, so it is imported and exported with that.

(define-module (linden rule fields)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-4)
  #:use-module (system syntax)
  #:use-module (linden base macro)
  #:use-module (linden base spelling)
  #:use-module (linden rule class)
  #:use-module (linden rule names)
  #:use-module (linden rule rule)
  #:use-module (linden rule scope)
  #:export (define-fields this-module positional-pattern positional-clause with-named-fields
            with-named-modules class-fields class-sensors))

;;; While rules are expanded

(define any-declared? #f)

(define (maker-of name)
  (datum->syntax name (symbol-append 'make- (syntax->datum name))))

(define (declared-fields name)
  "Return the symbols for the fields of the module whose NAME is some syntax, or #f."
  (and any-declared?
       (identifier? name)
       (call-with-values (lambda () (syntax-local-binding (maker-of name)))
         (lambda (type value) (and (eq? type 'macro) (procedure? value) (procedure-property value 'fields))))))

(define (keyword-syntax? x) (keyword? (syntax->datum x)))

(define (by-field form name fields items bare)
  "Return an association list from FIELDS to what follows their keywords among ITEMS, which are part of
FORM.  BARE is called with a field whose keyword has nothing after it."
  (define (refuse . message) (syntax-violation #f (apply simple-format #f message) form))
  (let loop ((items items) (found '()))
    (syntax-case items ()
      (() (reverse found))
      ((keyword . rest)
       (keyword-syntax? #'keyword)
       (let ((field (keyword->symbol (syntax->datum #'keyword))))
         (unless (memq field fields)
           (refuse "~a has no field ~a; it has ~a~a" name field (string-join (map symbol->string fields))
                   (did-you-mean field fields)))
         (when (assq field found)
           (refuse "the field ~a is named twice" field))
         (syntax-case #'rest ()
           ((value . more) (not (keyword-syntax? #'value)) (loop #'more (acons field #'value found)))
           (_ (loop #'rest (acons field (bare field) found))))))
      (_ (refuse "expected a field of ~a, such as #:~a" name (car fields))))))

(define (field-values form name fields items)
  (by-field form name fields items
            (lambda (field) (syntax-violation #f (simple-format #f "#:~a needs a value" field) form))))

(define (maker-transformer name fields defaults)
  "Return the transformer for make-NAME.  DEFAULTS has the syntax for each of FIELDS."
  (define (transform form)
    (syntax-case form ()
      ((_ . items)
       (let ((given (field-values form name fields #'items)))
         #`(list '#,(datum->syntax #'here name)
                 #,@(map (lambda (field default) (or (assq-ref given field) default)) fields defaults))))
      (_ (syntax-violation #f "this is a macro, and can only be called" form))))
  (set! any-declared? #t)
  (set-procedure-property! transform 'fields fields)
  transform)

(define (bindings-in pattern)
  "Return the fields of the module in PATTERN, and an association list from those that it names to their
variables; or #f if it has its parameters in order."
  (syntax-case pattern ()
    ((name . items)
     (and (identifier? #'name) (syntax-case #'items () ((first . _) (keyword-syntax? #'first)) (_ #f)))
     (let ((fields (declared-fields #'name)))
       (unless fields
         (syntax-violation #f (simple-format #f "~a has no named fields; declare them above with define-fields"
                                             (syntax->datum #'name))
                           pattern))
       (cons fields (by-field pattern (syntax->datum #'name) fields #'items
                              (lambda (field) (datum->syntax #'name field))))))
    (_ #f)))

(define (positional-pattern pattern)
  "Return PATTERN, as context takes it, with its variables in order and _ for the other fields."
  (match (and (syntax-case pattern () ((name . _) (not (eq? (syntax->datum #'name) 'branch))) (_ #f))
              (bindings-in pattern))
    (#f pattern)
    ((fields . bound)
     (syntax-case pattern ()
       ((name . _) #`(name #,@(map (lambda (field) (or (assq-ref bound field) #'_)) fields)))))))

(define (named? x . names) (and (identifier? x) (memq (syntax->datum x) names)))

(define (rewritten code own)
  "Return the expression CODE with a call in place of each module that it makes by named fields, or #f if
there is none.  OWN gives the call for a this-module form and its items."
  (define (like context name) (datum->syntax context name))
  (define (pair-of a a* b b*) (and (or a* b*) (cons (or a* a) (or b* b))))
  (define (in-code x)
    (syntax-case x ()
      ((head template)
       (named? #'head 'quote 'quasiquote)
       (and=> (in-template #'template #f) (lambda (new) (list (like #'head 'quasiquote) new))))
      ((head . items) (named? #'head 'this-module) (own x (or (in-list #'items) #'items)))
      (_ (in-list x))))
  (define (in-list x)
    (syntax-case x ()
      ((a . b) (pair-of #'a (in-code #'a) #'b (in-list #'b)))
      (_ #f)))
  (define (as-code context item)
    (syntax-case item ()
      ((head x) (named? #'head 'unquote) (or (in-code #'x) #'x))
      (_ (if (keyword-syntax? item) item (list (like context 'quasiquote) item)))))
  ;; A bare (node) is a module only as an ITEM? of a list, since '(node) may be a list of names.
  (define (in-template x item?)
    (syntax-case x ()
      ((head code) (named? #'head 'unquote 'unquote-splicing) (and=> (in-code #'code) (lambda (new) (list #'head new))))
      ((name items ...)
       (and (or (named? #'name 'this-module) (declared-fields #'name))
            (if (null? #'(items ...)) item? (keyword-syntax? (car #'(items ...)))))
       (let ((items (map (lambda (item) (as-code #'name item)) #'(items ...))))
         (list (like #'name 'unquote)
               (if (named? #'name 'this-module)
                   (own x items)
                   (begin (field-values x (syntax->datum #'name) (declared-fields #'name) items)
                          (cons (maker-of #'name) items))))))
      (_ (in-items x))))
  (define (in-items x)
    (syntax-case x ()
      ((head _) (named? #'head 'unquote) (in-template x #f))
      ((a . b) (pair-of #'a (in-template #'a #t) #'b (in-items #'b)))
      (_ #f)))
  (and any-declared? (in-code code)))

(define (no-module form _)
  (syntax-violation #f "this-module is for the body of a rule whose module has named fields" form))

(define* (with-named-fields code #:optional (own no-module))
  "Return the expression CODE, in whose quoted lists a module can be made by its fields."
  (or (rewritten code own) code))

(define (with-named-modules context modules)
  "Return an expression for the syntax list MODULES, quasiquoted, in which the same holds."
  (with-named-fields (list (datum->syntax context 'quasiquote) modules)))

(define (positional-clause head body)
  "Return the formals and the body for a rule with HEAD, whose fields may be named, and the list BODY."
  (syntax-case head ()
    ((name . formals)
     (let* ((fields (declared-fields #'name))
            (bound (match (bindings-in head)
                     ((_ . bound) bound)
                     (#f (and fields (null? (syntax->datum #'formals)) '()))))
            (variables (if bound
                           (map (lambda (field) (datum->syntax #'name (symbol-append (syntax->datum #'name) ': field)))
                                fields)
                           (syntax-case #'formals () ((formal ...) #'(formal ...)) (_ #f)))))
       (define (own form items)
         (let ((changed (field-values form (syntax->datum #'name) fields items)))
           (cons (maker-of #'name)
                 (append-map (lambda (field variable)
                               (list (symbol->keyword field) (or (assq-ref changed field) variable)))
                             fields variables))))
       (when (and fields variables (not (= (length fields) (length variables))))
         (syntax-violation #f (simple-format #f "~a has ~a fields, not ~a; name those that the rule needs, as in (~a #:~a)"
                                             (syntax->datum #'name) (length fields) (length variables)
                                             (syntax->datum #'name) (car fields))
                           head))
       (let ((body (map (lambda (code) (with-named-fields code (if (and fields variables) own no-module))) body)))
         (if bound
             `(,variables
               (,(datum->syntax #'name 'let)
                ,(map (match-lambda
                        ((field . variable) (list variable (list-ref variables (list-index (lambda (x) (eq? x field)) fields)))))
                      bound)
                ,@body))
             (cons #'formals body)))))))

;;; Declaring them

(define (declare-fields! name fields senses)
  (let ((scope (module-scope (current-module))))
    (with-classes-locked
     (set-scope-fields! scope `(,@(alist-delete name (scope-fields scope)) (,name ,fields ,senses))))
    (note-definition! scope)))

(define (check-declaration form fields senses)
  (define (refuse . message) (syntax-violation 'define-fields (apply simple-format #f message) form))
  (define queries (filter (lambda (name) (string-prefix? "query-" (symbol->string name))) engine-names))
  (unless (equal? fields (delete-duplicates fields))
    (refuse "each field needs a name of its own"))
  (for-each (match-lambda
              ((query . targets)
               (unless (memq query queries)
                 (refuse "~a is no query~a" query (did-you-mean query queries)))
               (for-each (lambda (target) (refuse "there is no field ~a~a" target (did-you-mean target fields)))
                         (lset-difference eq? targets (cons '_ fields)))))
            senses))

(define-described-syntax (define-fields form)
  "(define-fields NAME (FIELD DEFAULT) ... [#:senses ((QUERY FIELD ...) ...)])

Name the parameters of the modules called NAME.  A rule or an axiom then makes one as
(NAME #:FIELD VALUE ...), and other code as (make-NAME #:FIELD VALUE ...).  A rule's head or a pattern
matches one as (NAME #:FIELD [VARIABLE] ...).  With #:senses, each QUERY is asked where the module
stands, with those fields for its parameters; _ skips one."
  (syntax-case form ()
    ((keyword name (field default) ...) #'(keyword name (field default) ... #:senses ()))
    ((_ name (field default) ... #:senses ((query target ...) ...))
     (and (pair? #'(field ...)) (every identifier? #'(name field ... query ... target ... ...)))
     (begin
       (check-declaration form (syntax->datum #'(field ...)) (syntax->datum #'((query target ...) ...)))
       #`(begin
           (define-syntax #,(maker-of #'name) (maker-transformer 'name '(field ...) (list #'default ...)))
           (declare-fields! 'name '(field ...) '((query target ...) ...)))))
    (_ (syntax-violation #f "expected NAME (FIELD DEFAULT) ... [#:senses ((QUERY FIELD ...) ...)]" form))))

(define-described-syntax (this-module form)
  "(this-module #:FIELD VALUE ...)

In a rule, stand for the module that is being rewritten, with these of its named fields changed."
  (no-module form #f))

;;; While a plant grows

(define (declarations class)
  "Return those that the Guile modules with CLASS's rules have made or imported."
  (define (visible scope)
    (append (scope-fields scope)
            (append-map (lambda (interface)
                          (filter (match-lambda ((name . _) (module-variable interface (symbol-append 'make- name))))
                                  (match (and=> (resolve-module (module-name interface) #f #:ensure #f) existing-scope)
                                    (#f '())
                                    (other (scope-fields other)))))
                        (module-uses (scope-module scope)))))
  (if any-declared?
      (remembered class 'fields
                  (lambda ()
                    (delete-duplicates (append-map visible (delete-duplicates (map class-scope (ancestors class)) eq?))
                                       (lambda (a b) (eq? (car a) (car b))))))
      '()))

(define (class-fields class)
  "Return a list for each kind of module with named fields in CLASS: its name, and then theirs."
  (map (match-lambda ((name fields _) (cons name fields))) (declarations class)))

(define (class-sensors class)
  "Return the queries that modules have in their fields in CLASS, as a grammar takes them."
  (append-map (match-lambda
                ((name fields senses)
                 (map (match-lambda
                        ((query . targets)
                         (list name (length fields) query
                               (list->s32vector
                                (map (lambda (target) (or (list-index (lambda (field) (eq? field target)) fields) -1))
                                     targets)))))
                      senses)))
              (declarations class)))
