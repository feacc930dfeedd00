;;; Definitions that keep their documentation for the REPL.

(define-module (linden base macro)
  #:export (define-described-syntax export-lazily))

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
