;;; Evaluating a script's forms, in a module of its own.

(define-module (linden reader evaluator)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (linden base error)
  #:autoload (linden base text) (look-for read-text)
  #:use-module (linden compile source)
  #:use-module (linden model parameter-syntax)
  #:use-module (linden reader text override)
  #:autoload (linden reader rivals) (check-rival-definitions)
  #:use-module (linden rule names)
  #:use-module (linden rule scope)
  #:use-module (linden tier count)
  #:use-module (linden tier tree)
  #:autoload (system vm vm) (call-with-stack-overflow-handler)
  #:export (make-script-module tree-runner evaluate evaluate-forms evaluate-script call-at
            evaluate-modules-as-scripts! use))

(define (call-at location thunk)
  "Call THUNK on behalf of the form at LOCATION, with a limit on recursion."
  (define stack-words (* 32 1024 1024))
  (parameterize ((loading-location location))
    (call-with-stack-overflow-handler
     stack-words
     (lambda ()
       ;; Guile raises these two only to handlers that unwind first.
       (catch 'out-of-memory
         (lambda ()
           (catch 'stack-overflow thunk
             (lambda _ (linden-error-at location "recursion is over the limit of Guile's stack"))))
         (lambda _
           (gc)
           (linden-error-at location
                            "out of memory: Scheme's own data is over the limit of what is available"))))
     (lambda () (linden-error-at location "recursion is over the limit of 256 MB of stack")))))

;;; One form

;; #f to interpret, or a procedure that compiles and runs the tree of a top-level form.
(define tree-runner (make-parameter #f))

(define (reading-parameters form)
  "Return FORM, in which a helper can now read the parameters whose names are local."
  (define (named? syntax . names) (memq (syntax->datum syntax) names))
  (if (null? (local-parameters))
      form
      (syntax-case form ()
        ((definer (name . formals) body ...)
         (named? #'definer 'define 'define* 'define-public)
         #'(definer (name . formals) (with-parameters body ...)))
        ((definer name (maker . rest))
         (and (named? #'definer 'define) (named? #'maker 'lambda 'lambda* 'case-lambda))
         #'(definer name (with-parameters (maker . rest))))
        (_ form))))

(define (evaluate form)
  "Evaluate the top-level FORM, and keep the source of any helper that it defines."
  (syntax-case form ()
    ((head . _)
     ;; Unless it is known as a macro, its operands would be blamed first.
     (let ((name (and (or (identifier? #'head) (symbol? #'head)) (syntax->datum #'head))))
       (and name (not (module-variable (current-module) name))
            (module-variable (resolve-interface '(linden)) name)))
     (primitive-eval (macroexpand #'head)))
    (_ (let ((module (current-module)))
         (expand-noting-helpers (reading-parameters form) (not (tree-runner))
                                (or (tree-runner)
                                    (lambda (tree) (primitive-eval (with-counting tree module)))))))))

(define (evaluate-modules-as-scripts!)
  "From now on, a Guile module that is loaded from its source has native helpers and fast loops."
  (add-hook! module-defined-hook
             (lambda (module)
               (set-module-transformer!
                module (lambda (form . _) (call-node (const-node evaluate) (const-node form)))))))

;;; A file

(define* (skip-blanks port #:optional in-comment?)
  (let ((c (peek-char port)))
    (when (and (char? c) (or in-comment? (char=? c #\;) (char-whitespace? c)))
      (read-char port)
      (skip-blanks port (or (char=? c #\;) (and in-comment? (not (char=? c #\newline))))))))

(define (read-form port)
  "Return the next form at PORT followed by its location, or #f."
  (define (here) (list (port-filename port) (1+ (port-line port)) (1+ (port-column port))))
  (skip-blanks port)
  (let ((start (here)))
    (catch 'read-error
      (lambda () (match (read-syntax port) ((? eof-object?) #f) (form (cons form start))))
      (lambda (key who template irritants . _)
        (let* ((message (apply simple-format #f template irritants))
               (cause (match (string-contains message ": ")
                        (#f message) (at (substring message (+ at 2))))))
          (if (string-contains cause "end of input")
              (linden-error-at start "this form is never closed: ~a" cause)
              (linden-error-at (here) "~a" cause)))))))

(define (evaluate-at form location)
  (call-at location (lambda () (evaluate (overridden-form form)))))

(define (evaluate-forms forms)
  "Evaluate the FORMS of a translated model, among which a string is a comment."
  (for-each (lambda (form) (evaluate-at form (source->location (source-properties form))))
            (remove string? forms)))

(define (defined-name form)
  (syntax-case form ()
    ((definer target . _)
     (memq (syntax->datum #'definer) '(define define* define-native define-public))
     (match (syntax->datum #'target) ((or (? symbol? name) ((? symbol? name) . _)) name) (_ #f)))
    (_ #f)))

;; The files that are being loaded, the innermost first.
(define open-files (make-parameter '()))

(define (note-definer! form location)
  "Note which file FORM defines its name in.  If another that has ended did too, return a list of
the name and both places."
  (let* ((name (defined-name form))
         (definers (scope-definers (module-scope (current-module))))
         (earlier (and name (hashq-ref definers name))))
    (when name (hashq-set! definers name location))
    (and earlier (not (member (car earlier) (open-files))) (list name earlier location))))

(define (evaluate-script text file)
  "Evaluate TEXT, from FILE, in place of what it wrote when this module last loaded it.  Return the
values of its last form."
  (let ((port (open-input-string text))
        (module (current-module)))
    (set-port-filename! port file)
    (forget-file! (module-scope module) file)
    (forget-parameters! module file)
    (parameterize ((open-files (cons file (open-files))))
      (save-module-excursion
       (lambda ()
         (let loop ((results (list *unspecified*)) (rivals '()))
           (match (read-form port)
             (#f (when (pair? rivals) (check-rival-definitions (module-scope module) rivals))
                 (apply values results))
             ((form . location)
              (let ((rival (note-definer! form location)))
                (loop (call-with-values (lambda () (evaluate-at form location)) list)
                      (if rival (cons rival rivals) rivals)))))))))))

;;; A script's module

(define-syntax use
  (lambda (form)
    "(use NAME ...)  Import CHICKEN's linden-scheme or srfi-N under its name in Guile."
    (define (module-for name)
      (match (syntax->datum name)
        ('linden-scheme '(linden compat))
        ((and (? symbol?) (= symbol->string (? (lambda (text) (string-prefix? "srfi-" text)) text)))
         `(srfi ,(string->symbol text)))
        (_ (syntax-violation 'use "only linden-scheme and the SRFIs can be loaded this way"
                             form name))))
    (syntax-case form ()
      ((keyword name ...)
       #`(use-modules #,@(datum->syntax #'keyword (map module-for #'(name ...))))))))

(define-syntax load-part
  (lambda (form)
    "(load FILE)  Evaluate FILE, which is sought beside this script, as a part of it."
    (syntax-case form ()
      ((_ file)
       #`(load-beside #,(match (source->location (syntax-source form))
                          (((? string? script) . _) (dirname script))
                          (_ #'(getcwd)))
                      file))
      ((_ . arguments) (datum->syntax #'here (cons #'load #'arguments) #:source form))
      (_ (datum->syntax #'here 'load #:source form)))))

(define (load-beside folder name)
  "Guile's own load finds nothing beside a script with a relative name, and keeps no helper's
source."
  (let ((file (if (or (absolute-file-name? name) (member folder (list "." (getcwd))))
                  name
                  (in-vicinity folder name))))
    (if (and (not (look-for file)) (%search-load-path (in-vicinity folder name)))
        (load-in-vicinity folder name)
        (evaluate-script (read-text file #t) file))))

;; Guile's expander finds a module by its name, and a module that has a name is never collected.
;; So scripts' modules are named within this one, which holds them weakly.
(define nursery (resolve-module '(linden-scripts) #f))
(set-module-submodules! nursery (make-weak-value-hash-table))

(define (make-script-module)
  "Return a fresh module for a script.  It understands CHICKEN's (use NAME ...)."
  (let ((module (make-module))
        (name (gensym "s")))
    (set-module-name! module (list 'linden-scripts name))
    (beautify-user-module! module)
    (module-define-submodule! nursery name module)
    (set-module-declarative?! module #f)
    (module-use! module (resolve-interface '(linden reader evaluator) #:select '(use)))
    (module-define! module 'load
                    (module-ref (resolve-module '(linden reader evaluator)) 'load-part))
    module))
