;;; What the compiler knows of procedures: the source of some, and the meaning of others.

(define-module (linden compile source)
  #:use-module (ice-9 match)
  #:use-module (ice-9 weak-vector)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9)
  #:use-module (system syntax)
  #:use-module (linden compile expression)
  #:export (source-of make-source source-expression source-home source-captures
            declare-source! find-source declare-meaning! find-meaning
            globals-reached expand-noting-helpers to-be-evaluated? syntax->expression named-apply))

;; CODE is an expression, a promise of one, or a string that says why there is none.
;; CAPTURES has, for each variable of an enclosing procedure, its id, a getter and a setter or #f.
(define-record-type <source>
  (%make-source code home captures)
  source?
  (code source-code)
  (home source-weak-home)
  (captures source-captures))

(define (make-source code home captures)
  "HOME is the module.  It holds the procedure, which could never be collected if its source held
the module."
  (%make-source code (make-weak-vector 1 home) captures))

(define (source-home source) (weak-vector-ref (source-weak-home source) 0))

(define (source-expression source)
  "Return the expression of SOURCE, or a string that says why it has none."
  (let ((code (source-code source)))
    (if (promise? code) (force code) code)))

;; In compiled code, apply as a value is the virtual machine's own, not the one that scripts name.
(define named-apply (module-ref the-root-module 'apply))

(define sources (make-weak-key-hash-table))
(define meanings (make-weak-key-hash-table))

(define (declare-source! procedure source)
  "Let native rules run SOURCE in place of PROCEDURE."
  (hashq-set! sources procedure source))

(define (find-source procedure)
  "Return the source of PROCEDURE, or #f."
  (let ((source (hashq-ref sources procedure)))
    (and source (pair? (source-expression source)) source)))

(define (globals-reached source module)
  "Return the top-level names that SOURCE uses, itself or through the helpers of MODULE."
  (define names '())
  (define (visit source)
    (expression-holds? (match-lambda
                         (('global _ (? symbol? name))
                          (unless (memq name names)
                            (set! names (cons name names))
                            (and=> (module-local-variable module name)
                                   (lambda (variable)
                                     (and=> (and (variable-bound? variable)
                                                 (find-source (variable-ref variable)))
                                            visit))))
                          #f)
                         (_ #f))
                       (source-expression source)))
  (visit source)
  names)

(define (declare-meaning! procedure meaning)
  "Let native rules call PROCEDURE.  MEANING takes the terms for its arguments, adds code, and
returns the term for its value; or it returns #f, having added none."
  (hashq-set! meanings procedure meaning))

(define (find-meaning procedure)
  "Return the meaning of PROCEDURE, or #f."
  (hashq-ref meanings procedure))

;; True while code is expanded that will not be compiled, and so may hold any object.
(define to-be-evaluated? (make-fluid #f))

(define (expand-noting-helpers form interpreted? run)
  "Expand the top-level FORM and return what RUN does with the tree, which may be INTERPRETED?.
Note the source of each procedure that it defines, so that rules can call it natively."
  (let ((tree (with-fluids ((to-be-evaluated? interpreted?)) (macroexpand form)))
        (module (current-module)))
    (call-with-values (lambda () (run tree))
      (lambda results
        (for-each (match-lambda
                    ((name . code)
                     (let ((value (module-ref module name #f)))
                       (when (and (procedure? value) (eq? (procedure-name value) name))
                         (declare-source! value (make-source (delay (tree->expression code))
                                                             module '()))))))
                  (tree-procedures tree))
        (apply values results)))))

(eval-when (expand load eval)
  (define (lexicals-in code)
    (let walk ((x code) (found '()))
      (syntax-case x ()
        ((a . b) (walk #'b (walk #'a found)))
        (#(item ...) (walk #'(item ...) found))
        (_ (if (and (identifier? x)
                    (eq? (call-with-values (lambda () (syntax-local-binding x))
                           (lambda (type value) type))
                         'lexical)
                    (not (any (lambda (known) (bound-identifier=? x known)) found)))
               (cons x found)
               found)))))

  (define* (syntax->expression code #:optional top-level?)
    "Inside a macro, return the expression for the syntax CODE, or a string that says why it has
none; the syntax for its captures; and the tree of a procedure that takes those and runs CODE.
TOP-LEVEL? says that it is known to have no captures."
    (let* ((lexicals (if top-level? '() (lexicals-in code)))
           (tree (catch 'syntax-error
                   (lambda () (macroexpand #`(lambda #,lexicals #,code)))
                   (const #f))))
      (match (and tree (tree->expression tree))
        (#f (values "it uses a macro that is not defined at top level" #''() #f))
        (('lambda (_ _ _ _ _ binders expression))
         (values expression
                 #`(list #,@(map (lambda (binder variable)
                                   #`(list '#,(datum->syntax #'here (if (pair? binder)
                                                                        (car binder)
                                                                        binder))
                                           (lambda () #,variable)
                                           #,(and (pair? binder)
                                                  #`(lambda (new) (set! #,variable new)))))
                                 binders lexicals))
                 tree))))))

(define-syntax source-of
  (lambda (form)
    "(source-of LAMBDA)  Return the source of a procedure, which is not itself made."
    (syntax-case form ()
      ((_ code)
       (call-with-values (lambda () (syntax->expression #'code))
         (lambda (expression captures tree)
           #`(make-source '#,(datum->syntax #'here expression) (current-module) #,captures)))))))
