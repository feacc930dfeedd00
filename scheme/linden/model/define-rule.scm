;;; The macros that define rules.

(define-module (linden model define-rule)
  #:use-module ((ice-9 binary-ports) #:select (get-bytevector-all))
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-11)
  #:use-module (linden base error)
  #:use-module (linden base macro)
  #:use-module (linden compile expression)
  #:use-module (linden compile source)
  #:use-module (linden model parameter-syntax)
  #:use-module (linden rule choice)
  #:use-module (linden rule fields)
  #:use-module (linden rule names)
  #:use-module (linden rule rule)
  #:use-module (system syntax)
  #:export (define-rule define-render-rule define-decomposition-rule define-interpretation-rule
            define-built-in-rule define-native noting-version))

(eval-when (expand load eval)
  (define (means-the-same-at-top-level? keyword code)
    "Whether CODE can be compiled later from its datum."
    (and (null? (syntax-locally-bound-identifiers keyword))
         (let plain? ((x code))
           (syntax-case x ()
             ((a . b) (and (plain? #'a) (plain? #'b)))
             (_ (or (not (identifier? x))
                    (bound-identifier=? x (datum->syntax keyword (syntax->datum x)))))))))

  (define (noting-version form code)
    "Return CODE, from the definition FORM.  If Guile itself is reading FORM's file, it first tells
which text of the file this is."
    (let ((file (and (syntax? form) (assq-ref (or (syntax-source form) '()) 'filename)))
          (open? #f))
      (when file
        (port-for-each (lambda (port)
                         (when (and (file-port? port) (not (port-closed? port))
                                    (equal? (port-filename port) file))
                           (set! open? port)))))
      (if (and open? (eq? (stat:type (stat open?)) 'regular))
          #`(begin (note-version! #,file #,(text-stamp open?)) #,code)
          code)))

  (define stamps (make-weak-key-hash-table))

  (define (text-stamp port)
    "Return a hash of the file that PORT is reading, and leave the port where it is."
    (or (hashq-ref stamps port)
        (let* ((place (ftell port))
               (bytes (begin (seek port 0 SEEK_SET) (get-bytevector-all port))))
          (seek port place SEEK_SET)
          (hashq-set! stamps port (string-hash (object->string bytes))))))

  (define (rule-definition form phase class name partial? clauses)
    (when (eq? (syntax->datum name) 'branch)
      (syntax-violation #f "branch is reserved, and cannot have a rule" form))
    (let ((keyword (syntax-case form () ((keyword . _) #'keyword)))
          (clauses (syntax-case clauses () ((clause ...) #'(clause ...)))))
      (define (quoted datum) #`'#,(datum->syntax keyword datum))
      (noting-version
       form
       #`(install-rule!
          (apply make-rule #,(quoted phase) #,class '#,name
                 #,(quoted (and (syntax? form) (source->location (syntax-source form))))
                 #,partial? #,(quoted (map arity-of clauses))
                 (rule-body #,keyword #,@clauses))))))

  (define (arity-of clause)
    "Return CLAUSE's number of required parameters, and whether it takes more."
    (let loop ((formals (syntax-case clause () ((formals . _) #'formals))) (count 0))
      (syntax-case formals ()
        (() (list count #f))
        (rest (identifier? #'rest) (list count #t))
        ((first . more) (identifier? #'first) (loop #'more (1+ count)))
        (_ (syntax-violation 'define-rule "a rule's parameters must be names" formals)))))

  (define (in-order keyword expression code)
    "Guile's compiler evaluates the arguments of a comparison out of order, or not at all.  Where
EXPRESSION has one with calls among them, return CODE made to evaluate them as written."
    (define (call? part) (and (pair? part) (eq? (car part) 'call)))
    (fold (lambda (name code)
            (if (expression-holds? (match-lambda
                                     (('call ('global _ (? (lambda (x) (eq? x name)))) _ . later)
                                      (any (lambda (part) (expression-holds? call? part)) later))
                                     (_ #f))
                                   expression)
                (with-syntax ((operator (datum->syntax keyword name)))
                  #`(let-syntax ((operator (ordered #'operator))) #,code))
                code))
          code '(< > <= >=)))

  (define (ordered operator)
    (lambda (form)
      (syntax-case form ()
        ((_ argument ...)
         (with-syntax (((value ...) (generate-temporaries #'(argument ...))))
           #`(let* ((value argument) ...) (#,operator value ...))))
        (_ operator))))

  (define (expand-rule form phase)
    (define (head-of x) (syntax-case x () ((head . _) #'head)))
    (define (parse class rest)
      (syntax-case rest ()
        (((name . formals) body more ...)
         (identifier? #'name)
         (rule-definition form phase class #'name #f (list (positional-clause (head-of rest) #'(body more ...)))))
        ((((name . formals) next more ...) body last ...)
         (identifier? #'name)
         (rule-definition form phase class #'name #t
                          (list (positional-clause (head-of (head-of rest))
                                                   #'((context ((* (#:replacing _ next more ...) *) body last ...)))))))
        ((#:cases name (formals body more ...) ...)
         (identifier? #'name)
         (rule-definition form phase class #'name #t (with-named-fields #'((formals body more ...) ...))))
        (_ (syntax-violation #f "expected [CLASS] (NAME PARAMETER ...) BODY ..." form))))
    (syntax-case form ()
      ((_ class . rest) (identifier? #'class) (parse #''class #'rest))
      ((_ . rest) (parse #'#f #'rest)))))

(define-syntax rule-body
  (lambda (form)
    "Return a rule's procedure, its source, and the code to compile it from or #f.  This is
expanded after any definitions beside the rule, which it may use."
    (syntax-case form ()
      ((_ keyword . clauses)
       (let*-values (((top-level?) (means-the-same-at-top-level? #'keyword #'clauses))
                     ((expression captures tree)
                      (syntax->expression #'(with-parameters (case-lambda . clauses)) top-level?)))
         ;; A script starts sooner if its rules are not expanded a second time.
         #`(list #,(if (and tree top-level? (fluid-ref to-be-evaluated?))
                       #`((eval '#,(datum->syntax #'keyword tree)
                                '#,(datum->syntax #'keyword (current-module))))
                       (in-order #'keyword expression #'(with-parameters (case-lambda . clauses))))
                 (make-source '#,(datum->syntax #'keyword expression) (current-module) #,captures)
                 #,(and top-level?
                        #`(cons (current-module)
                                '((@ (linden model parameter-syntax) with-parameters)
                                  ((@ (guile) case-lambda) . clauses))))))))))

(define-described-syntax (define-rule form)
  "(define-rule [CLASS] (NAME PARAMETER ...) BODY ...)
(define-rule [CLASS] #:cases NAME ((PARAMETER ...) BODY ...) ...)
(define-rule [CLASS] ((NAME PARAMETER ...) PATTERN ...) BODY ...)

Say what a module called NAME becomes at each step: BODY returns a list of modules,
or anything else to keep it.  Without CLASS the rule is the fallback for all.  With
#:cases, the number of parameters picks a clause, and a module that fits none is kept.
With PATTERNs, the rule replaces the module and those straight after it, where they fit."
  (expand-rule form 'growth))

(define-described-syntax (define-decomposition-rule form)
  "(define-decomposition-rule [CLASS] (NAME PARAMETER ...) BODY ...)

Like define-rule, but applied to the axiom and after each step, and again to its
own results until none has a rule."
  (expand-rule form 'decomposition))

(define-described-syntax (define-interpretation-rule form)
  "(define-interpretation-rule [CLASS] (NAME PARAMETER ...) BODY ...)

Say what modules NAME is drawn as.  The rule is applied again to its own results,
and the system itself is not changed."
  (expand-rule form 'interpretation))

(define-described-syntax (define-render-rule form)
  "(define-render-rule [CLASS] (NAME PARAMETER ...) BODY ...)

Say how a module called NAME is drawn: BODY is run for its effects, usually on the
turtle.  Takes #:cases as define-rule does."
  (expand-rule form 'rendering))

(define-syntax define-built-in-rule
  (lambda (form)
    "Make NAME a render rule that calls the procedure NAME with each of FORMALS."
    (syntax-case form ()
      ((_ name (formal ...) ...)
       (rule-definition (list #'name) 'rendering #'built-in #'name #f
                        #'(((formal ...) (name formal ...)) ...))))))

(define-described-syntax (define-native form)
  "(define-native (NAME PARAMETER ...) BODY ...)

Like define*, but native rules can call NAME wherever it was defined.  A plain top-level define
needs this only where plain Guile interprets it, or its source is gone."
  (syntax-case form ()
    ((_ (name . formals) body ...)
     #'(define name
         (let ((name (with-parameters (lambda* formals body ...))))
           (declare-source! name (source-of (with-parameters (lambda* formals body ...))))
           name)))))
