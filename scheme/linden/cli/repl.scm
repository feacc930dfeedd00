;;; linden repl: Guile's own prompt, with Linden loaded.

(define-module (linden cli repl)
  #:use-module (ice-9 match)
  #:use-module (system base compile)
  #:use-module (system base language)
  #:use-module (system repl command)
  #:use-module (system repl common)
  #:use-module (system repl repl)
  #:autoload (system repl server) (make-tcp-server-socket make-unix-domain-server-socket
                                   spawn-server)
  #:use-module (system vm loader)
  #:use-module (system vm trap-state)
  #:use-module (system vm vm)
  #:use-module (linden base config)
  #:use-module (linden base error)
  #:use-module (linden base limits)
  #:use-module (linden cli help)
  #:use-module (linden cli model)
  #:use-module (linden cli options)
  #:use-module (linden reader evaluator)
  #:use-module (linden reader load)
  #:use-module (linden rule class)
  #:export (repl-command))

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

;;; Evaluating

(define (run-compiled tree)
  "The debugger sees only compiled code.  It is not optimised, so that every call has a frame."
  ((load-thunk-from-memory (compile tree #:from 'tree-il #:env (current-module) #:to 'bytecode
                                    #:optimization-level 1 #:warning-level 0
                                    #:opts '(#:partial-eval? #f)))))

(define (evaluate-typed form module)
  (forget-warnings!)
  ;; A native rule calls no helper, and so would miss its breakpoint.
  (parameterize ((l-system-native? (and (l-system-native?) (null? (list-traps)))))
    (evaluate form)))

(define (language)
  "Return Scheme, with an evaluator of Linden's."
  (let ((scheme (lookup-language 'scheme)))
    (make-language #:name 'scheme #:title "Scheme" #:reader (language-reader scheme)
                   #:printer write #:compilers (language-compilers scheme)
                   #:decompilers (language-decompilers scheme) #:evaluator evaluate-typed
                   #:make-default-environment (language-make-default-environment scheme))))

(define (load-into module options file)
  "Return the last class that FILE defines, or #f."
  (let ((notation (chosen-notation options file)))
    ;; Nobody sets a breakpoint in a translated model, which may have thousands of rules.
    (match (parameterize ((tree-runner (and (eq? notation 'scheme) (tree-runner))))
             (evaluate-file file notation #:module module #:defines (chosen-defines options)
                            #:options (chosen-reading options file)))
      (((class . _) . _) class)
      (() #f))))

;; Loads the REPL's file again; or a file that is given, which is then the REPL's.
(define reloader (make-parameter #f))

(define-meta-command ((reload module) repl . arguments)
  "reload [FILE | MODULE]
Load the REPL's file again, in place of what it defined; or another file; or a Guile module."
  (match arguments
    (() ((reloader) #f))
    (((? string? file)) ((reloader) file))
    (((? pair? name)) (reload-module (resolve-module name)))
    (name (reload-module (resolve-module name)))))

;;; Geiser

(define geiser-port 37146)

;; The Unix socket that this process has made, or #f.
(define own-socket #f)

(define (listen! options where)
  "Serve REPLs at WHERE: #t, or the text of a port's number or a socket's name."
  (let* ((port (if (eq? where #t) geiser-port (string->number where)))
         (place (if port (simple-format #f "127.0.0.1:~a" port) where)))
    (unless (or (not port) (and (exact-integer? port) (<= 1 port 65535)))
      (usage-error "--listen takes a port from 1 to 65535 or a socket's name, not ~a" where))
    (when (and (not port) (string-index where #\:))
      (usage-error "--listen takes no host: only this machine may connect"))
    (catch 'system-error
      (lambda ()
        (spawn-server (if port
                          (make-tcp-server-socket #:addr INADDR_LOOPBACK #:port port)
                          (let* ((mask (umask #o077))
                                 (socket (make-unix-domain-server-socket #:path where)))
                            (umask mask)
                            (set! own-socket (canonicalize-path where))
                            socket))))
      (lambda error
        (linden-error "cannot listen on ~a: ~a" place (strerror (system-error-errno error)))))
    (note options "Listening on ~a.\n" place)))

(define (run-session options file)
  (let ((module (make-script-module))
        (class #f))
    (define (load! other)
      (set! file (or other file))
      (if file
          (call-reporting-errors options (lambda () (set! class (load-into module options file))))
          (display "No file is loaded; give one, as in ,reload \"herb.scm\"\n")))
    (module-use! module (resolve-interface '(linden)))
    (module-use! module (resolve-interface '(linden cli help)))
    (seed! (or (first-seed options) 0))
    (when file (load! #f))
    (note options "Linden ~a.  Type help for a start; Ctrl-D leaves.\n~a\n" version-string
          (if class
              (simple-format #f "Loaded ~a.  Try (show ~s)." file (class-name class))
              "(help NAME) explains a name."))
    (when (isatty? (current-input-port))
      (use-readline))
    (repl-default-option-set! 'prompt (lambda (repl)
                                        (match (length (fluid-ref *repl-stack*))
                                          ((or 0 1 2) "linden> ")
                                          (depth (simple-format #f "linden [~a]> " (- depth 2))))))
    (repl-default-option-set! 'interp #t)
    (sigaction SIGINT (lambda (signal) (scm-error 'signal #f "Interrupted" '() (list signal))))
    (set-current-module module)
    (parameterize ((reloader load!) (current-language (language)))
      (and=> (option options 'listen) (lambda (where) (listen! options where)))
      (let ((repl (make-repl (current-language))))
        ;; Guile greets only its outermost REPL.
        (with-fluids ((*repl-stack* (list repl)))
          (run-repl repl))))))

(define (repl-command options file)
  "Run a REPL, after loading FILE if it is not #f."
  ;; Only this engine has the hooks for ,trace and ,break.
  (set-vm-engine! 'debug)
  (set-default-vm-engine! 'debug)
  (dynamic-wind
    noop
    (lambda ()
      (parameterize ((tree-runner run-compiled))
        (call-with-vm run-session options file)))
    (lambda () (when own-socket (false-if-exception (delete-file own-socket))))))
