;;; The linden program.

(define-module (linden cli)
  #:use-module (ice-9 match)
  #:use-module (linden base config)
  #:use-module (linden base core)
  #:use-module (linden base error)
  #:use-module (linden base limits)
  #:use-module (linden base spelling)
  #:use-module (linden base text)
  #:use-module (linden cli model)
  #:use-module (linden cli options)
  #:use-module (linden cli render)
  #:use-module (linden model stream)
  #:use-module (linden model system)
  #:use-module (linden reader load)
  #:use-module (linden rule class)
  #:autoload (linden cli convert) (print-script)
  #:autoload (linden cli examples) (examples-command)
  #:autoload (linden cli info) (print-info)
  #:autoload (linden cli repl) (repl-command)
  #:export (main))

(define (with-chosen-subject options file procedure)
  (let ((seed (first-seed options)))
    (with-subject (load-chosen options file seed) seed procedure)))

(define (derive options file)
  (let ((spell (notation-speller (chosen-notation options file))))
    (with-chosen-subject
     options file
     (lambda (subject)
       (for-each (lambda (stream)
                   (unless spell (simple-format #t "(~s" (stream-class stream)))
                   (let ((bytes (%print (stream->description stream) (current-output-port) spell
                                        (memq 'cpfg-symbols (lineage (stream-class stream))))))
                     (unless spell (display ")"))
                     ;; A picture's grids and plain lines have no word to show.
                     (unless (and spell (zero? bytes) (pair? (cdr (subject-systems subject))))
                       (newline))))
                 (grow-subject subject (option options 'steps #t)))))))

(define (info options file)
  (with-chosen-subject options file
                       (lambda (subject)
                         (print-info subject (option options 'steps #t)
                                     (notation-speller (chosen-notation options file))
                                     (option options 'json)))))

(define (convert options file)
  (let* ((notation (chosen-notation options file))
         (text (read-text file (eq? notation 'scheme))))
    (if (eq? notation 'scheme)
        (display text)
        (print-script (apply translate text file notation (chosen-reading options file))
                      (option options 'steps)))))

(define (run options script arguments)
  (set-program-arguments (cons script arguments))
  (seed! (or (first-seed options) 0))
  (let* ((port (current-output-port))
         (written (lambda () (cons (port-line port) (port-column port))))
         (before (written)))
    (match (evaluate-file script 'scheme #:defines (chosen-defines options))
      (((class . _) . _)
       (when (and (not (any-system-made?)) (equal? before (written)))
         (linden-warning (class-location class)
                         "this file only defines ~a, so running it does nothing; draw it with 'linden render ~a'"
                         class script)))
      (() #t))))

;; Guile folds a seed's ninth digit onto its first, so longer ones can give the same plant.
(define distinct-seeds 100000000)

(define (with-random-seed options)
  (if (eq? (option options 'seed) 'random)
      (let ((seed (random distinct-seeds (random-state-from-platform))))
        (note options "linden: --seed ~a\n" seed)
        (acons 'seed seed options))
      options))

(define (perform command options operands)
  (define (unless-printing thunk)
    (if (isatty? (current-output-port)) (thunk) (with-progress options thunk)))
  (when (and (pair? (option options 'seed)) (not (eq? command 'render)))
    (usage-error "only linden render takes a range of seeds"))
  (unless (or (eq? command 'render) (integer? (option options 'steps 0)))
    (usage-error "-n takes a whole number here; only linden render draws between two steps"))
  (match (cons command operands)
    (('render file) (render-command options file))
    (('derive file) (unless-printing (lambda () (derive options file))))
    (('info file)
     (display (with-progress options
                             (lambda () (with-output-to-string (lambda () (info options file)))))))
    (('convert file) (convert options file))
    (('run script . arguments) (with-progress options (lambda () (run options script arguments))))
    (('repl . (and files (or () (_)))) (repl-command options (and (pair? files) (car files))))
    (('examples . (and names (or () (_))))
     (examples-command options (and (pair? names) (car names))))
    ((_) (usage-error "linden ~a needs a file" command))
    ((_ _ extra . _)
     (usage-error "linden ~a takes one file, but was also given ~a" command extra))))

(define (dispatch command arguments)
  (call-with-values (lambda () (parse-arguments command arguments))
    (lambda (options operands)
      (cond ((option options 'help) (print-help command))
            ((option options 'version) (simple-format #t "linden ~a\n" version-string))
            (else
             (parameterize ((l-system-threads (min 64 (option options 'threads (l-system-threads))))
                            (l-system-max-modules (min (expt 10 18)
                                                       (option options 'max-modules
                                                               (l-system-max-modules))))
                            (l-system-native? (and (l-system-native?)
                                                   (not (option options 'no-native))))
                            (l-system-strict? (option options 'strict))
                            (current-warning-port (if (option options 'quiet)
                                                      (%make-void-port "w")
                                                      (current-warning-port))))
               (let ((perform (lambda () (perform command (with-random-seed options) operands))))
                 ;; The REPL has its own ways with errors.
                 (if (eq? command 'repl)
                     (perform)
                     (exit (call-reporting-errors options perform))))))))))

(define (command? word) (member word command-names))

(define (print-range-error port key arguments default)
  "Guile 3.0.8 gives a null pointer for the least index that list-ref and its kin take, and would
crash as it printed that."
  (match arguments
    ((_ _ ((= object-address 0) _ index) . _)
     (simple-format port "an index or a count is out of range: ~s" index))
    ((who template irritants . _)
     (when who (simple-format port "In procedure ~a: " who))
     (apply format port template (or irritants '())))
    (_ (default))))

(define (main arguments)
  "Run the command that ARGUMENTS, the program's name first, call for, and exit."
  (set-port-encoding! (current-output-port) "UTF-8")
  (set-exception-printer! 'out-of-range print-range-error)
  ;; Modules that a script loads are its author's to compile.
  (set! %load-should-auto-compile #f)
  (%limit-heap! (quotient (* 9 (%available-memory)) 10))
  (exit (call-reporting-errors
         '()
         (lambda ()
           (match (cdr arguments)
             (() (usage-error "no command; try 'linden --help'"))
             (((? command? command) . rest)
              (dispatch (string->symbol command) rest))
             (("help" (? command? command)) (print-help (string->symbol command)))
             (((or "-h" "--help" "help") . _) (print-help))
             (("--version" . _) (dispatch #f '("--version")))
             ((word . _)
              (usage-error "unknown command ~a~a" word
                           (match (did-you-mean word command-names)
                             ("" (if (%file-status word)
                                     (simple-format #f "; did you mean 'linden render ~a'?" word)
                                     "; try 'linden --help'"))
                             (guess guess)))))))))
