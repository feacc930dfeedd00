;;; Making a parameter's name readable in the code that follows its class.
;;;
;;; The name becomes a macro of the Guile module.  But code that came before may already use the
;;; name for something else, and would find the macro when it runs.  Such a name is local instead:
;;; it is a macro only inside each later rule, class and helper.

(define-module (linden model parameter-syntax)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9)
  #:use-module (system syntax)
  #:use-module (linden rule scope)
  #:export (declare-parameters! forget-parameters! local-parameters with-parameters
            inner-parameter-definition))

;; The parameter NAME of the class HOME, as class-parameter takes them, which was declared in FILE.
(define-record-type <declaration>
  (make-declaration name home file local?)
  declaration?
  (name declaration-name)
  (home declaration-home)
  (file declaration-file)
  (local? declaration-local?))

(define (parameter-transformer name home original kind)
  "Return the transformer for the parameter NAME.  KIND says what the name meant before, which is
the syntax ORIGINAL: nothing (#f), a macro, an import, or a variable of the user's."
  (define (quoted datum) #`'#,(datum->syntax #'here datum))
  (define (ours procedure) #`(@ (linden model parameter) #,procedure))
  (define value #`(#,(ours #'class-parameter) #,(quoted name) #,(quoted home)))
  (define (transform use)
    (syntax-case use (set!)
      ((set! _ new) (if (eq? kind 'variable)
                        #`(set! #,original new)
                        (syntax-violation 'set! "a class's parameter cannot be set" use)))
      ((_ . arguments)
       (case kind
         ((#f) #`(#,value . arguments))
         ((macro) #`(#,original . arguments))
         (else #`((or (#,(ours #'parameter-procedure) #,(quoted name) #,(quoted home)) #,original)
                  . arguments))))
      (_ (if (eq? kind 'variable)
             #`(if (#,(ours #'has-parameter?) #,(quoted name)) #,value #,original)
             value))))
  (let ((transformer (make-variable-transformer transform)))
    (set-procedure-property! transformer 'class-parameter? #t)
    transformer))

(define (parameter-variable? variable)
  (and (variable-bound? variable) (macro? (variable-ref variable))
       (and=> (macro-transformer (variable-ref variable))
              (lambda (transformer) (procedure-property transformer 'class-parameter?)))))

(define (earlier-meaning module name)
  "Return the kind of thing that NAME means in MODULE, as parameter-transformer takes it."
  (let* ((own (module-local-variable module name))
         (own (and own (variable-bound? own) (not (parameter-variable? own)) own))
         (variable (or own (any (lambda (used) (module-variable used name)) (module-uses module)))))
    (cond ((not (and variable (variable-bound? variable) (not (parameter-variable? variable)))) #f)
          ((macro? (variable-ref variable)) 'macro)
          ((or own (not (procedure? (variable-ref variable)))) 'variable)
          (else 'import))))

(define (import-syntax module name)
  "Return syntax for what MODULE imports as NAME that holds without the name, or #f."
  (let ((interface (find (lambda (used) (module-variable used name)) (module-uses module))))
    (and interface
         (eq? (module-variable interface name)
              (module-variable (resolve-interface (module-name interface)) name))
         (datum->syntax #'here `(@ ,(module-name interface) ,name)))))

(define (in-use? module name)
  "Whether MODULE has defined NAME itself, or has expanded code that uses an import of that name."
  (match (module-local-variable module name)
    (#f (hashq-ref (module-import-obarray module) name))
    (own (and (variable-bound? own) (not (parameter-variable? own))))))

(define* (declare-parameters! class names file #:optional (local '()))
  "Make NAMES, the parameters of the CLASS in FILE, readable in what the current module has next.
Return those that are local, as any in LOCAL must be."
  (define module (current-module))
  (define scope (module-scope module))
  (define home (cons class (module-name module)))
  (define (declare! name)
    (let* ((kind (earlier-meaning module name))
           (original (and kind (import-syntax module name)))
           (local? (or (memq name local) (and kind (or (not original) (in-use? module name))))))
      (unless local?
        (module-define! module name
                        (make-syntax-transformer name 'macro
                                                 (parameter-transformer name home original kind))))
      (set-scope-parameters! scope (cons (make-declaration name home file local?)
                                         (remove (lambda (old) (eq? (declaration-name old) name))
                                                 (scope-parameters scope))))
      local?))
  (filter declare! names))

(define (local-declarations)
  (filter declaration-local? (scope-parameters (module-scope (current-module)))))

(define (local-parameters)
  "Return the names of the current module's local parameters."
  (map declaration-name (local-declarations)))

(define (inner-parameter-definition id class)
  "Return a definition of the parameter ID of a CLASS that is defined inside a procedure."
  (let* ((name (syntax->datum id))
         (original (and (eq? (earlier-meaning (current-module) name) 'import)
                        (import-syntax (current-module) name))))
    #`(define-syntax #,id
        (parameter-transformer '#,id '#,(datum->syntax id (cons class (module-name (current-module))))
                               #,(and original #`#'#,original) #,(and original #''import)))))

(define (forget-parameters! module file)
  "Undo the declarations that FILE made in MODULE."
  (let ((scope (module-scope module)))
    (call-with-values (lambda ()
                        (partition (lambda (it) (equal? (declaration-file it) file))
                                   (scope-parameters scope)))
      (lambda (old others)
        (set-scope-parameters! scope others)
        (for-each (lambda (name)
                    (when (and=> (module-local-variable module name) parameter-variable?)
                      (module-remove! module name)))
                  (map declaration-name old))))))

(define (identifiers-named name code)
  "Return one of each of the distinct identifiers in the syntax CODE that are called NAME."
  (let walk ((x code) (found '()))
    (syntax-case x ()
      ((a . b) (walk #'b (walk #'a found)))
      (#(item ...) (walk #'(item ...) found))
      (_ (if (and (identifier? x) (eq? (syntax->datum x) name)
                  (not (any (lambda (known) (bound-identifier=? x known)) found)))
             (cons x found)
             found)))))

(define (parameter-binding id home)
  "Return a binding for let-syntax that makes ID a parameter of the class HOME."
  #`(#,id (parameter-transformer
           '#,id '#,(datum->syntax id home) #'#,id
           '#,(datum->syntax id (earlier-meaning (current-module) (syntax->datum id))))))

(define-syntax with-parameters
  (lambda (form)
    "(with-parameters BODY ...)  Evaluate BODY, in which the local parameters are readable."
    (define (top-level? id)
      (not (eq? (call-with-values (lambda () (syntax-local-binding id)) (lambda (type _) type))
                'lexical)))
    (syntax-case form ()
      ((_ body ...)
       (match (append-map (lambda (declaration)
                            (map (lambda (id) (parameter-binding id (declaration-home declaration)))
                                 (filter top-level?
                                         (identifiers-named (declaration-name declaration)
                                                            #'(body ...)))))
                          (local-declarations))
         (() #'(let () body ...))
         (bindings #`(let-syntax #,bindings (let () body ...))))))))
