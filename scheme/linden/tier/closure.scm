;;; Compiling the closure of a rule that is often called.  Loading Guile's compiler is
;;; slow, so this module is loaded only then.

(define-module (linden tier closure)
  #:use-module (ice-9 match)
  #:use-module (language tree-il)
  #:use-module (srfi srfi-1)
  #:use-module (system base compile)
  #:use-module ((system vm program) #:select (program? program-sources source:file))
  #:export (compile-closure))

(define (interpreted? procedure)
  (and (program? procedure)
       (any (lambda (source) (equal? (source:file source) "ice-9/eval.scm"))
            (program-sources procedure))))

(define (open-code tree)
  "Guile would open-code every primitive, and then miss a later definition of its name.
Here quasiquote's own calls are open-coded, and arithmetic is once the name is checked."
  (match tree
    (($ <call> source ($ <module-ref> _ '(guile) (and name (or 'list 'cons)) _) arguments)
     (make-primcall source name arguments))
    (($ <call> source (and operator ($ <toplevel-ref> _ _ (and name (or '+ '- '* '/ '< '=))))
        (and arguments (_ _)))
     (let* ((symbols (list (gensym) (gensym)))
            (operands (map (lambda (symbol) (make-lexical-ref source 'operand symbol)) symbols)))
       (make-let source '(operand operand) symbols arguments
                 (make-conditional source
                                   (make-primcall source 'eq?
                                                  (list operator
                                                        (make-module-ref source '(guile) name #t)))
                                   (make-primcall source name operands)
                                   (make-call source operator operands)))))
    (_ tree)))

(define (compile-closure procedure source)
  "Return PROCEDURE compiled.  SOURCE is #f, or the module and the expression that gave it."
  (match (and (interpreted? procedure) source)
    (#f procedure)
    ((module . expression)
     (compile (post-order open-code
                          (compile expression #:env module #:to 'tree-il #:warning-level 0))
              #:from 'tree-il #:env module #:optimization-level 1 #:warning-level 0
              #:opts '(#:resolve-primitives? #f #:partial-eval? #f)))))
