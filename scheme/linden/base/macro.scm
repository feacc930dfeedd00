;;; Macros that keep their documentation for the REPL.

(define-module (linden base macro)
  #:export (define-described-syntax))

;; Guile's ,describe evaluates its argument, so a macro's bare name must give the macro.
(define-syntax-rule (define-described-syntax (name form) documentation body ...)
  (define-syntax name
    (let ((home (datum->syntax #'name (module-name (current-module)))))
      (lambda (form)
        documentation
        (if (identifier? form)
            #`(module-ref (resolve-module '#,home) 'name)
            (let () body ...))))))
