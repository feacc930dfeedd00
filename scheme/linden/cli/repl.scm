;;; linden repl: Guile's own prompt, with Linden loaded.

(define-module (linden cli repl)
  #:use-module (system repl common)
  #:use-module (system repl repl)
  #:use-module (linden base config)
  #:use-module (linden base text)
  #:use-module (linden cli model)
  #:use-module (linden cli options)
  #:use-module (linden reader load)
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

(define (load-into module options file)
  (let ((defined (evaluate-text (read-text file) file (chosen-notation options file)
                                #:module module #:defines (chosen-defines options)
                                #:options (list #:picture (option options 'picture)
                                                #:open-sibling (sibling-opener file)))))
    (unless (null? defined)
      (note options "Loaded ~a.  Try (show ~s).\n" file (caar defined)))))

(define (repl-command options file)
  "Run a REPL, after loading FILE if it is not #f."
  (let ((module (make-script-module)))
    (module-use! module (resolve-interface '(linden)))
    (seed! (or (first-seed options) 0))
    (note options "Linden ~a.  ,describe NAME explains a name; Ctrl-D leaves.\n" version-string)
    (when file
      (call-reporting-errors options (lambda () (load-into module options file))))
    (when (isatty? (current-input-port))
      (use-readline))
    (repl-default-option-set! 'prompt "linden> ")
    (repl-default-option-set! 'on-error 'report)
    (sigaction SIGINT (lambda (signal) (scm-error 'signal #f "Interrupted" '() (list signal))))
    (set-current-module module)
    (start-repl 'scheme)))
