;;; A class's parameters, and the species that give them other values.
;;;
;;; A parameter is an option whose key is (parameter . NAME), so it is inherited like any other.
;;; A species is a subclass that is made when it is first asked for.

(define-module (linden model parameter)
  #:use-module (ice-9 match)
  #:use-module (ice-9 threads)
  #:use-module (srfi srfi-1)
  #:use-module (linden base core)
  #:use-module (linden base error)
  #:use-module (linden base spelling)
  #:use-module (linden compile assembler)
  #:use-module (linden compile grammar)
  #:use-module (linden compile source)
  #:use-module (linden model settings)
  #:use-module (linden rule class)
  #:export (class-parameter in-class default-options parameter-key? species default-override))

(define keys (make-hash-table))
(define lock (make-recursive-mutex))

(define (key-of name)
  (with-mutex lock (or (hashq-ref keys name) (hashq-set! keys name (cons 'parameter name)))))

(define (parameter-key? key) "Whether KEY is that of a parameter's option." (pair? key))

;; Takes the name and the default of a parameter, and returns the default to use.
(define default-override (make-parameter (lambda (name default) default)))

(define (default-options defaults)
  "Return the options for the association list DEFAULTS."
  (map (match-lambda ((name . default) (cons (key-of name) ((default-override) name default))))
       defaults))

(define axiom-class (make-parameter #f))

(define (in-class class thunk)
  "Call THUNK, in which parameters are those of CLASS."
  (parameterize ((axiom-class class)) (thunk)))

(define (parameter-value class name home)
  (class-option class (key-of name) (class-option home (key-of name))))

(define (class-parameter name home)
  "Return the parameter NAME of the class at work, or if that has none of the class HOME."
  (parameter-value (or (axiom-class) (and=> (%application) car) home) name home))

(declare-meaning! class-parameter
                  (lambda (name home)
                    (let ((value (parameter-value (linking-class) (known-datum name)
                                                  (known-datum home))))
                      ;; A table may yet be changed.
                      (if (or (pair? value) (vector? value))
                          (held (constant! value) #f)
                          (known value)))))

(define made (make-weak-key-hash-table))
(define count 0)

(define (species class arguments define!)
  "Return the class for CLASS with the keywords and values ARGUMENTS.  If it is new, or CLASS has
been defined again, call DEFINE! with its name and its options."
  (define names
    (filter (lambda (name) (not (eq? (class-option class (key-of name) made) made)))
            (with-mutex lock (hash-map->list (lambda (name _) name) keys))))
  (define own
    (map (match-lambda
           ((keyword . value)
            (unless (memq (keyword->symbol keyword) names)
              (linden-error "~a has no parameter ~s~a" class keyword
                            (did-you-mean keyword (map symbol->keyword names))))
            (cons (key-of (keyword->symbol keyword)) value)))
         (reverse (keywords->alist arguments))))
  (define (plain? x) (or (number? x) (string? x) (symbol? x) (boolean? x) (keyword? x)))
  (with-mutex lock
    (let ((name (string->symbol
                 (string-join (map (lambda (x)
                                     (cond ((keyword? x) (symbol->string (keyword->symbol x)))
                                           ((plain? x) (object->string x))
                                           (else (set! count (1+ count))
                                            (simple-format #f "<~a>" count))))
                                   (cons class arguments))
                              "/"))))
      (unless (eq? (hashq-ref made name) (class-definition class))
        (define! name own)
        (hashq-set! made name (class-definition class)))
      name)))
