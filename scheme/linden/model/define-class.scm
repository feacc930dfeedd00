;;; The macros that define classes and pictures.

(define-module (linden model define-class)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-11)
  #:use-module (system syntax)
  #:use-module (linden base error)
  #:use-module (linden base macro)
  #:use-module (linden compile expression)
  #:use-module (linden compile source)
  #:use-module (linden model define-rule)
  #:use-module (linden model options)
  #:use-module (linden model parameter)
  #:use-module (linden model parameter-syntax)
  #:use-module (linden model seed)
  #:use-module (linden model system)
  #:use-module (linden rule class)
  #:use-module (linden rule fields)
  #:use-module (linden rule names)
  #:use-module (linden rule rule)
  #:use-module (linden rule scope)
  #:export (define-l-system define-picture expand-l-system
            on-definition))

;; Called with the class and the constructor of each system or picture defined.
(define on-definition (make-parameter (const #f)))

(define (define-class! class supers parameters arguments location)
  "Define CLASS.  The thunk ARGUMENTS returns its options, which may use its PARAMETERS."
  (when (pair? parameters) (set-definition! class supers parameters location))
  (set-definition! class supers
                   (append parameters (checked-options (in-class class arguments) location))
                   location))

(define (call-with-new-class name location define!)
  "Call DEFINE! on the class that NAME, at LOCATION, makes or edits.  It returns the constructor."
  (let* ((scope (module-scope (current-module)))
         (class (class-to-define! scope name (and location (car location))))
         (constructor (dynamic-wind noop (lambda () (define! class))
                                    (lambda () (note-definition! scope)))))
    (set-procedure-property! constructor 'name name)
    (declare-constructor! constructor class)
    ((on-definition) class constructor)
    constructor))

(define (check-early-uses class names location)
  "Warn of a rule or a helper above CLASS that seems to use one of its parameters, NAMES."
  (define module (scope-module (class-scope class)))
  (define (parameter-reference? expression)
    (match expression
      (('global _ (? (lambda (name) (memq name names)) name))
       (let ((own (module-local-variable module name)))
         (and (or (not own) (not (variable-bound? own)) (macro? (variable-ref own))) name)))
      (_ #f)))
  (define (misuse expression)
    ;; Guile's own length or angle may be meant, but not as a number.
    (match expression
      (('call ('global _ (or '+ '- '* '/ '< '> '<= '>= '= 'list 'cons 'turn 'pitch 'roll)) . operands)
       (any parameter-reference? operands))
      (_ (and=> (parameter-reference? expression)
                (lambda (name) (and (not (memq name (local-parameters))) name))))))
  (define (check source place what)
    (and=> (expression-holds? misuse (source-expression source))
           (lambda (name)
             (linden-warning place "~a uses ~a above the define-l-system that makes that parameter; move the class ~a up"
                             what name class))))
  (for-each (lambda (rule)
              (check (rule-source rule) (rule-location rule)
                     (string-append "the " (origin-title (rule-origin rule)))))
            (scope-rules (class-scope class)))
  (module-for-each (lambda (name variable)
                     (and=> (and (variable-bound? variable) (find-source (variable-ref variable)))
                            (lambda (source)
                              (check source (hashq-ref (scope-definers (class-scope class)) name
                                                       location)
                                     name))))
                   module))

(define (define-system! name supers defaults local? arguments modules location wrap)
  "Define the class NAME, and return its constructor."
  (define (define! class)
    (define edition (and local? (list name)))
    (define (chosen settings)
      (if (null? settings)
          class
          (species class settings
                   (lambda (species own)
                     (define-class! species (list class) own arguments location)))))
    (set-class-property! class 'edition edition)
    (define-class! class supers (default-options defaults) arguments location)
    (when (and (pair? defaults) (not local?)) (check-early-uses class (map car defaults) location))
    (lambda settings
      (let* ((class (chosen settings))
             (system (noting-chance class
                                    (lambda () (make-axiom class (lambda () (in-class class modules)))))))
        (check-edition system (and (null? settings) edition))
        (wrap system))))
  (call-with-new-class name location define!))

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

  (define (declarations form class names)
    "Declare NAMES as the parameters of CLASS now, and return forms that do so in compiled code."
    (if (null? names)
        '()
        (let* ((file (and=> (source->location (syntax-source form)) car))
               (local (declare-parameters! (syntax->datum class) names file)))
          (list #`(eval-when (load)
                    (declare-parameters! '#,class '#,(datum->syntax class names) #,file
                                         '#,(datum->syntax class local)))))))

  (define (expand-l-system form wrapper)
    "Expand the define-l-system FORM.  Its constructor applies WRAPPER to the system."
    (syntax-case form ()
      ((keyword class (super ...) item ...)
       (every identifier? #'(class super ...))
       (let*-values (((modules arguments)
                      (break (lambda (item) (keyword? (syntax->datum item))) #'(item ...)))
                     ((parameters arguments) (split-parameters form arguments)))
         (with-syntax ((((name default) ...) parameters))
           (let ((local? (pair? (syntax-locally-bound-identifiers #'keyword))))
             #`(begin
                 #,@(if local?
                        (map (lambda (id) (inner-parameter-definition id (syntax->datum #'class)))
                             #'(name ...))
                        (declarations form #'class (syntax->datum #'(name ...))))
                 (define class
                   #,(noting-version
                      form
                      #`(define-system! 'class '(super ...) (list (cons 'name default) ...) #,local?
                          (lambda () (with-parameters (list . #,arguments)))
                          (lambda () (with-parameters #,(with-named-modules #'keyword modules)))
                          '#,(location-of form) #,wrapper))))))))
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
  (define (plant part) (->system (if (procedure? part) (part) part)))
  (call-with-new-class
   name location
   (lambda (class)
     (define (make) (make-picture class (planted-together (lambda () (map-in-order plant (parts))))))
     (define-class! class '() '() (const arguments) location)
     (lambda () (noting-chance class make)))))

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
