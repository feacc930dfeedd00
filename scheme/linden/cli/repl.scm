;;; linden repl: Guile's own prompt, with Linden loaded.

(define-module (linden cli repl)
  #:use-module (ice-9 documentation)
  #:use-module (ice-9 match)
  #:use-module (system base compile)
  #:use-module (system base language)
  #:use-module (system repl common)
  #:use-module (system repl repl)
  #:use-module (system vm loader)
  #:use-module (linden base config)
  #:use-module (linden base core)
  #:use-module (linden base error)
  #:use-module (linden base spelling)
  #:use-module (linden cli model)
  #:use-module (linden cli options)
  #:use-module (linden compile source)
  #:use-module (linden reader load)
  #:export (repl-command help))

(define (history-file)
  (let ((directory (or (getenv "XDG_STATE_HOME")
                       (string-append (or (getenv "HOME") ".") "/.local/state"))))
    (for-each (lambda (name) (false-if-exception (mkdir name)))
              (list (dirname directory) directory))
    (string-append directory "/linden-history")))

(define (use-readline)
  "Debian ships (ice-9 readline) with Guile; elsewhere it may be missing."
  (setenv "GUILE_HISTORY" (history-file))
  (false-if-exception ((module-ref (resolve-interface '(ice-9 readline)) 'activate-readline))))

(define (load-into module options file)
  "Return the name of the last class that FILE defines, or #f."
  (match (evaluate-file file (chosen-notation options file)
                        #:module module #:defines (chosen-defines options)
                        #:options (chosen-reading options file))
    (((name . _) . _) name)
    (() #f)))

(define overview "\
(define-l-system herb () (bud 1) #:steps 5)     a class and its axiom
(define-rule herb (bud n) `((draw-forward ,n) (branch (turn 30) (bud ,(/ n 2))) (bud ,n)))
(show herb)                                     draw it here
(save-l-system herb \"herb.png\")                 or to a file: png svg pdf glb obj ...
(step-l-system (herb))  (trace-step (herb))     one step, and which rule does what
(list-rules herb)                               its rules, and which are native
(help blade)                                    explain any name
,help                                           Guile's own commands
")

(define (explain name)
  (match (module-variable (current-module) name)
    (#f (simple-format #t "~a is not defined~a\n" name
                       (did-you-mean name (module-map (lambda (name _) name)
                                                      (resolve-interface '(linden))))))
    (variable (simple-format #t "~a\n" (or (object-documentation (variable-ref variable))
                                           (variable-ref variable))))))

(define-syntax help
  (lambda (form)
    (syntax-case form ()
      ((_ (_ name)) #'(explain 'name))
      ((_ name) #'(explain 'name))
      (_ #'(display overview)))))

(define (evaluate form module)
  "Compile and run FORM.  An error in a rule is given with that rule's name and place."
  (with-exception-handler
      (lambda (exception)
        (if (and (%application) (not (memq (exception-kind exception) '(linden-error signal quit))))
            (throw 'linden-error #f "~a" (list (exception->message exception #f)) '(#f fault))
            (raise-exception exception #:continuable? #t)))
    (lambda ()
      (forget-warnings!)
      (expand-noting-helpers
       form
       (lambda (tree)
         ((load-thunk-from-memory (compile tree #:from 'tree-il #:env module #:to 'bytecode))))))))

(define (language)
  "Return Scheme, with an evaluator of Linden's."
  (let ((scheme (lookup-language 'scheme)))
    (make-language #:name 'scheme #:title "Scheme" #:reader (language-reader scheme)
                   #:printer write #:compilers (language-compilers scheme)
                   #:decompilers (language-decompilers scheme) #:evaluator evaluate
                   #:make-default-environment (language-make-default-environment scheme))))

(define (repl-command options file)
  "Run a REPL, after loading FILE if it is not #f."
  (let ((module (make-script-module))
        (class #f))
    (module-use! module (resolve-interface '(linden)))
    (module-use! module (resolve-interface '(linden cli repl) #:select '(help)))
    (seed! (or (first-seed options) 0))
    (when file
      (call-reporting-errors options (lambda () (set! class (load-into module options file)))))
    (note options "Linden ~a.  Type help for a start; Ctrl-D leaves.\n~a\n" version-string
          (if class
              (simple-format #f "Loaded ~a.  Try (show ~s)." file class)
              "(help NAME) explains a name."))
    (when (isatty? (current-input-port))
      (use-readline))
    (repl-default-option-set! 'prompt "linden> ")
    (repl-default-option-set! 'on-error 'report)
    (repl-default-option-set! 'interp #t)
    (sigaction SIGINT (lambda (signal) (scm-error 'signal #f "Interrupted" '() (list signal))))
    (set-current-module module)
    (let ((repl (make-repl (language))))
      ;; Guile greets only its outermost REPL.
      (with-fluids ((*repl-stack* (list repl)))
        (run-repl repl)))))
