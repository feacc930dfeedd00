;;; A class's parameters, and the species that give them other values.
;;;
;;; A parameter is an option whose key is a symbol, so it is inherited like any other.  A species is
;;; a subclass that is made when it is asked for, and lasts while anything holds it.

(define-module (linden model parameter)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (linden base core)
  #:use-module (linden base error)
  #:use-module (linden base spelling)
  #:use-module (linden compile assembler)
  #:use-module (linden compile grammar)
  #:use-module (linden compile source)
  #:use-module (linden model settings)
  #:use-module (linden rule class)
  #:use-module (linden rule names)
  #:use-module (linden rule scope)
  #:export (class-parameter has-parameter? parameter-procedure in-class class-parameters
            default-options species default-override))

;; Takes the name and the default of a parameter, and returns the default to use.
(define default-override (make-parameter (lambda (name default) default)))

(define (default-options defaults)
  "Return the options for the association list DEFAULTS."
  (map (match-lambda ((name . default) (cons name ((default-override) name default)))) defaults))

(define (class-parameters class)
  "Return the parameters of CLASS, as an association list."
  (delete-duplicates (filter (compose symbol? car) (class-options class))
                     (lambda (a b) (eq? (car a) (car b)))))

(define axiom-class (make-parameter #f))

(define (in-class class thunk)
  "Call THUNK, in which parameters are those of CLASS."
  (parameterize ((axiom-class class)) (thunk)))

(define (class-at-work) (or (axiom-class) (and=> (%application) car)))

(define (entry-of class name) (and class (assq name (class-options class))))

(define (parameter-value class name home)
  (match (entry-of class name)
    ((_ . value) value)
    (#f (match-let (((owner . module-name) home))
          (class-option (class-named owner (module-scope (or (resolve-module module-name #f
                                                                             #:ensure #f)
                                                             (current-module))))
                        name)))))

;;; What a parameter's name stands for.  HOME is the name of the class that declared it, followed by
;;; that of its Guile module.

(define (class-parameter name home)
  "Return the parameter NAME of the class at work, or if that has none of the class HOME."
  (parameter-value (class-at-work) name home))

(define (has-parameter? name)
  "Whether a class is at work that has the parameter NAME."
  (and (entry-of (class-at-work) name) #t))

(define (parameter-procedure name home)
  "Like class-parameter, but #f unless the value is a procedure."
  (let ((value (class-parameter name home))) (and (procedure? value) value)))

(define (linked-value name home)
  (parameter-value (linking-class) (known-datum name) (known-datum home)))

(declare-meaning! class-parameter
                  (lambda (name home)
                    (let ((value (linked-value name home)))
                      ;; A table may yet be changed.
                      (if (or (pair? value) (vector? value))
                          (held (constant! value) #f)
                          (known value)))))

(declare-meaning! has-parameter?
                  (lambda (name) (known (and (entry-of (linking-class) (known-datum name)) #t))))

(declare-meaning! parameter-procedure
                  (lambda (name home)
                    (let ((value (linked-value name home))) (known (and (procedure? value) value)))))

;;; Species

(define unnamed-values 0)

(define (species-name class arguments)
  (define (spelt x)
    (cond ((keyword? x) (symbol->string (keyword->symbol x)))
          ((or (number? x) (string? x) (symbol? x) (boolean? x)) (object->string x))
          (else (set! unnamed-values (1+ unnamed-values))
                (simple-format #f "<~a>" unnamed-values))))
  (string->symbol (string-join (map spelt (cons (class-name class) arguments)) "/")))

(define (species class arguments define!)
  "Return the class for CLASS with the keywords and values ARGUMENTS.  If it is new, or CLASS has
been defined again, call DEFINE! with it and its parameters."
  (define own
    (map (match-lambda
           ((keyword . value)
            (unless (entry-of class (keyword->symbol keyword))
              (linden-error "~a has no parameter ~s~a" class keyword
                            (did-you-mean keyword (map (compose symbol->keyword car)
                                                       (class-parameters class)))))
            (cons (keyword->symbol keyword) value)))
         (reverse (keywords->alist arguments))))
  (with-classes-locked
   (unless (class-property class 'species)
     (set-class-property! class 'species (make-weak-value-hash-table)))
   (let* ((name (species-name class arguments))
          (made (class-property class 'species))
          (species (or (hashq-ref made name) (make-class name (class-scope class) #f))))
     (unless (eq? (class-property species 'basis) (class-definition class))
       (set-class-status! species 'defined)
       (define! species own)
       (set-class-property! species 'basis (class-definition class))
       (hashq-set! made name species))
     (publish-transient! species))))
