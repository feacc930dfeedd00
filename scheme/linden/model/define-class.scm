;;; The macros that define classes and pictures, and the options that they take.

(define-module (linden model define-class)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-11)
  #:use-module (system syntax)
  #:use-module (linden base core)
  #:use-module (linden base error)
  #:use-module (linden base limits)
  #:use-module (linden base macro)
  #:use-module (linden model parameter)
  #:use-module (linden model settings)
  #:use-module (linden model system)
  #:use-module (linden rule class)
  #:export (define-l-system define-picture expand-l-system
            on-definition))

;; Called with the name and the constructor of each class or picture defined.
(define on-definition (make-parameter (const #f)))

(define (symbols? x) (and (list? x) (every symbol? x)))
(define (finite-real? x) (and (real? x) (finite? x)))
(define (count? most) (lambda (x) (and (exact-integer? x) (<= 0 x most))))
(define (reals? count) (lambda (x) (and (list? x) (= (length x) count) (every finite-real? x))))

(define (passes? x)
  (and (list? x)
       (every (match-lambda ((or (? symbol?) ((? symbol?) (or 'forward 'backward))) #t) (_ #f)) x)))

(define (spelling? x)
  (define (query? name)
    (and (memq name engine-names) (string-prefix? "query-" (symbol->string name))))
  (match x ((or #f ((? symbol?) ((? symbol?) (? query?)) ...)) #t) (_ #f)))

(define options
  `(((#:steps #:max-depth #:decomposition-depth #:interpretation-depth) ,(count? max-steps)
     "a whole number up to the limit of 10000000")
    ((#:seed) ,exact-integer? "a whole number")
    ((#:ignore #:consider #:draw #:move) ,symbols? "a quoted list of module names")
    ((#:right-context) ,(lambda (x) (memq x '(axis branches text))) "'axis, 'branches or 'text")
    ((#:direction) ,(lambda (x) (memq x '(forward backward))) "'forward or 'backward")
    ((#:passes) ,passes? "a quoted list of classes, each NAME or (NAME backward)")
    ((#:world) ,(lambda (x) (or (not x) (eq? (%asset-kind x) 'world))) "what make-world returns")
    ((#:query-spelling) ,spelling? "a quoted list of a name and then of (NAME QUERY)")
    ((#:exact-context? #:flat? #:even-odd? #:ring? #:decompose-successors? #:sense-early?) ,boolean?
     "#t or #f")
    ((#:start #:before-step #:after-step #:finish) ,(lambda (x) (or (not x) (procedure? x)))
     "a procedure")
    ((#:angle #:step #:angle-jitter #:step-jitter #:width-step #:width-scale
      #:heading #:dash-phase)
     ,finite-real? "a number")
    ((#:thickness #:corner-radius) ,(lambda (x) (and (finite-real? x) (>= x 0)))
     "a number, 0 or more")
    ((#:anchor) ,(reals? 2) "two shares of the figure's width and height")
    ((#:dashes) ,(lambda (x)
                   (and (list? x) (even? (length x)) (every finite-real? x)
                        (not (any negative? x)) (or (null? x) (any positive? x))))
     "a list of lengths, drawn and left out in turn")
    ((#:clip) ,(lambda (x) (and (list? x) (every procedure? x))) "a list of classes")
    ((#:place) ,(reals? 6) "six numbers, as transform takes them")))

(define (checked-options arguments location)
  (define (complain . message) (apply linden-error-at location message))
  (let ((given (keywords->alist arguments)))
    (for-each (match-lambda
                ((keyword . value)
                 (match (find (lambda (row) (memq keyword (car row))) options)
                   (#f (check-setting keyword value complain
                                      (cons #:parameters (append-map car options))))
                   ((_ valid? expected)
                    (unless (valid? value)
                      (complain "~s must be ~a, not ~s" keyword expected value))))))
              given)
    given))

(define (define-class! name supers own arguments location)
  "Define the class NAME.  OWN is its options that no user writes, and the thunk ARGUMENTS
returns the rest, which may use its parameters."
  (when (any (lambda (entry) (parameter-key? (car entry))) own)
    (install-class! name supers own location))
  (install-class! name supers (append own (checked-options (in-class name arguments) location))
                  location))

(define (define-system! name supers defaults local? arguments modules location wrap)
  "Define the class NAME, and return its constructor."
  (define edition (and local? (list name)))
  (define (construct . settings)
    (let* ((class (if (null? settings)
                      name
                      (species name settings
                               (lambda (class own)
                                 (define-class! class (list name) own arguments location)))))
           (system (make-axiom class (lambda () (in-class class modules)))))
      (check-edition system (and (null? settings) edition))
      (wrap system)))
  (define-class! name supers (acons 'edition edition (default-options defaults)) arguments location)
  (set-procedure-property! construct 'name name)
  ((on-definition) name construct)
  construct)

(eval-when (expand load eval)
  (define (location-of form)
    (datum->syntax #'here (source->location (syntax-source form))))

  (define (split-parameters form arguments)
    "Return the bindings of the #:parameters among ARGUMENTS, and the others."
    (syntax-case arguments ()
      ((#:parameters ((name default) ...) . rest)
       (every identifier? #'(name ...))
       (values #'((name default) ...) #'rest))
      ((#:parameters . _) (syntax-violation #f "expected #:parameters ((NAME DEFAULT) ...)" form))
      ((keyword value . rest)
       (let-values (((parameters others) (split-parameters form #'rest)))
         (values parameters #`(keyword value . #,others))))
      (_ (values '() arguments))))

  (define (parameter-syntax reference)
    "Return the transformer that makes a name stand for the syntax REFERENCE."
    (let ((transformer (lambda (use)
                         (syntax-case use ()
                           ((_ argument ...) #`(#,reference argument ...))
                           (_ reference)))))
      (set-procedure-property! transformer 'class-parameter? #t)
      transformer))

  (define (parameter-name? name)
    "A subclass does not define such a name again, which Guile's compiler would warn of."
    (let-values (((type value) (syntax-local-binding name)))
      (and (eq? type 'macro) (procedure-property value 'class-parameter?))))

  (define (expand-l-system form wrapper)
    "Expand the define-l-system FORM.  Its constructor applies WRAPPER to the system."
    (syntax-case form ()
      ((keyword class (super ...) item ...)
       (every identifier? #'(class super ...))
       (let*-values (((modules arguments)
                      (break (lambda (item) (keyword? (syntax->datum item))) #'(item ...)))
                     ((parameters arguments) (split-parameters form arguments)))
         (with-syntax ((((name default) ...) parameters))
           #`(begin
               #,@(map (lambda (name)
                         #`(define-syntax #,name
                             (parameter-syntax #'(class-parameter '#,name 'class))))
                       (if (null? #'(super ...))
                           #'(name ...)
                           (remove parameter-name? #'(name ...))))
               (define class
                 (define-system! 'class '(super ...) (list (cons 'name default) ...)
                   #,(pair? (syntax-locally-bound-identifiers #'keyword))
                   (lambda () (list . #,arguments)) (lambda () `#,modules)
                   '#,(location-of form) #,wrapper))))))
      (_ (syntax-violation #f "expected CLASS (SUPERCLASS ...) MODULE ..." form)))))

(define-described-syntax (define-l-system form)
  "(define-l-system CLASS (SUPERCLASS ...) MODULE ... [#:steps N] [OPTION VALUE] ...)

Define the class CLASS, and a procedure of that name that returns its axiom.  The
modules are quasiquoted at each call.  Rules are sought in CLASS, then in its
superclasses breadth first, then among those with no class.

The option #:parameters ((NAME DEFAULT) ...) makes names for the rules, the axiom and the other
options to use.  (CLASS #:NAME VALUE ...) is then the axiom of a species with those values."
  (expand-l-system form #'values))

(define (define-picture! name parts arguments location)
  (define (construct)
    (make-picture name (planted-together
                        (lambda ()
                          (map-in-order (lambda (part)
                                          (->system (if (procedure? part) (part) part)))
                                        (parts))))))
  (define-class! name '() '() (const arguments) location)
  ((on-definition) name construct)
  construct)

(define-described-syntax (define-picture form)
  "(define-picture NAME (CLASS ...) [SETTING VALUE] ...)

Define a procedure NAME that returns a picture: the axioms of several classes, to be
grown and drawn one over another by save-l-system, show and the command line.  A CLASS
may also be a system, such as (tree #:spread 20)."
  (syntax-case form ()
    ((_ name (class ...) argument ...)
     #`(define name
         (define-picture! 'name (lambda () (list class ...)) (list argument ...)
           '#,(location-of form))))))
