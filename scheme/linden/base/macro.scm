;;; Definitions that keep their documentation for the REPL, or cost little to load.

(define-module (linden base macro)
  #:export (define-described-syntax export-lazily define-record define-private-rule))

;; Guile's ,describe evaluates its argument, so a macro's bare name must give the macro.
(define-syntax-rule (define-described-syntax (name form) documentation body ...)
  (define-syntax name
    (let ((home (datum->syntax #'name (module-name (current-module)))))
      (lambda (form)
        documentation
        (if (identifier? form)
            #`(module-ref (resolve-module '#,home) 'name)
            (let () body ...))))))

(define-syntax export-lazily
  (lambda (form)
    "(export-lazily MODULE NAME ...)  Export these procedures of MODULE, which is loaded by a call."
    (syntax-case form ()
      ((_ module name ...)
       (with-syntax (((documentation ...)
                      (map (lambda (name)
                             (procedure-documentation
                              (module-ref (resolve-interface (syntax->datum #'module)) name)))
                           (syntax->datum #'(name ...)))))
         #'(begin (define-public (name . arguments)
                    documentation
                    (apply (module-ref (resolve-interface 'module) 'name) arguments))
                  ...))))))

;;; A compiled module rebuilds the syntax of all its macros each time that it is loaded.

(define-syntax-rule (define-private-rule (name . pattern) template)
  "Like define-syntax-rule, for a macro that only this module's own code uses."
  (eval-when (expand) (define-syntax-rule (name . pattern) template)))

(define-syntax define-record
  (lambda (form)
    "Like SRFI 9's define-record-type, which makes a macro of every accessor.  The constructor takes
all the fields, in order.  Native rules cannot read such a record."
    (syntax-case form ()
      ((_ type (make argument ...) is? (field get set ...) ...)
       (equal? (syntax->datum #'(argument ...)) (syntax->datum #'(field ...)))
       (with-syntax (((index ...) (iota (length #'(field ...))))
                     (((setter place) ...)
                      (apply append (map (lambda (setters index)
                                           (map (lambda (setter) (list setter index)) setters))
                                         #'((set ...) ...) (iota (length #'(field ...)))))))
         #'(begin
             (define type (make-record-type 'type '(field ...)))
             (define (make field ...) (make-struct/simple type field ...))
             (define (is? object) (and (struct? object) (eq? (struct-vtable object) type)))
             (define (get record)
               (if (is? record) (struct-ref record index) (wrong-record 'get record)))
             ...
             (define (setter record value)
               (if (is? record) (struct-set! record place value) (wrong-record 'setter record)))
             ...))))))

(define (wrong-record who object)
  (scm-error 'wrong-type-arg who "Wrong type argument: ~S" (list object) (list object)))
