;;; What the commands share: loading and seeding a model, and reporting on it.

(define-module (linden cli model)
  #:use-module (ice-9 control)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (linden base core)
  #:use-module (linden base error)
  #:use-module (linden base limits)
  #:use-module (linden cli options)
  #:use-module (linden model system)
  #:use-module (linden reader evaluator)
  #:use-module (linden reader load)
  #:use-module (linden rule class)
  #:use-module (linden rule scope)
  #:export (several-runs? check-not-model note seed! first-seed load-chosen model-seed with-subject chosen-notation
            chosen-defines chosen-reading call-reporting-errors with-progress))

(define (note options template . irritants)
  "Tell the user something, unless they asked for quiet."
  (unless (option options 'quiet)
    (apply simple-format (current-error-port) template irritants)
    (force-output (current-error-port))))

(define (seed! seed)
  "Start *random-state* from the whole number SEED."
  (set! *random-state* (seed->random-state seed)))

(define (first-seed options)
  "Return the seed given, the first of the range given, or #f."
  (match (option options 'seed)
    ((first . _) first)
    (seed seed)))

(define (several-runs? options)
  "Whether OPTIONS have a range of seeds or a sweep."
  (or (pair? (option options 'seed)) (option options 'sweep) (option options 'part)))

(define (check-not-model output file)
  (let ((a (%file-status output)) (b (%file-status file)))
    (when (and a b (equal? (car a) (car b)))
      (usage-error "~a is the model itself; choose another name for the output" output))))

(define (chosen-notation options file)
  "Return the notation to read FILE in."
  (or (option options 'notation) (file-notation file)))

(define (chosen-defines options)
  "Return the -D options, the last first."
  (reverse (option-values options 'define)))

(define (chosen-reading options file)
  "Return the options for FILE's reader."
  (reader-options file #:system (option options 'system) #:picture (option options 'picture)
                  #:side-files (filter-map (lambda (kind)
                                             (and=> (option options kind)
                                                    (lambda (name) (cons kind name))))
                                           '(view map materials environment))))

(define (load-chosen options file seed)
  "Load FILE with SEED, which may be #f.  Return the chosen system's class and constructor."
  (seed! (or seed 0))
  (let ((model (load-model file #:notation (chosen-notation options file)
                           #:defines (chosen-defines options)
                           #:options (chosen-reading options file))))
    (unless (option options 'system) (check-species (car model)))
    model))

(define (model-seed model seed)
  "Return SEED, or if that is #f the one that MODEL, as load-chosen returns it, grows from."
  (or seed (class-option (car model) #:seed 0)))

(define (check-species class)
  "Warn if CLASS is to be drawn as it is, while its script defines a species of it by name."
  (module-for-each
   (lambda (name variable)
     (let ((value (and (variable-bound? variable) (variable-ref variable))))
       (when (and (l-system? value) (class-property (system-class value) 'basis)
                  (memq class (ancestors (system-class value))))
         (linden-warning (hashq-ref (scope-definers (class-scope class)) name (class-location class))
                         "the species ~a is not drawn, but ~a with its defaults; end the script with (define-picture garden (~a))"
                         name class name))))
   (scope-module (class-scope class))))

(define (with-subject model seed procedure)
  "Call PROCEDURE on the axiom of MODEL, as load-chosen returns it, grown from SEED."
  (match model
    ((class . make)
     (seed! (model-seed model seed))
     (call-at (class-location class) (lambda () (procedure (make)))))))

(define (clear-progress)
  (when (isatty? (current-error-port))
    (display "\r\x1b[K" (current-error-port))
    (force-output (current-error-port))))

(define (with-progress options thunk)
  "Call THUNK.  On a terminal, show how it is going once it has taken a second."
  (define start (get-internal-real-time))
  (define shown? #f)
  (define (report step modules drawn)
    (let ((seconds (quotient (- (get-internal-real-time) start) internal-time-units-per-second)))
      (when (positive? seconds)
        (set! shown? #t)
        (note options "\r\x1b[Klinden: ~a s~a" seconds
              (if (positive? drawn)
                  (simple-format #f ", ~a% drawn" (inexact->exact (floor (* 100 drawn))))
                  (string-append (if (zero? step) "" (simple-format #f ", step ~a" step))
                                 (if (< modules 1000000)
                                     ""
                                     (simple-format #f ", ~a million modules" (quotient modules 1000000)))))))))
  (if (and (isatty? (current-error-port)) (not (option options 'quiet)))
      (dynamic-wind (const #t)
                    (lambda () (parameterize ((progress-reporter report)) (thunk)))
                    (lambda () (when shown? (clear-progress))))
      (thunk)))

(define (call-reporting-errors options thunk)
  "Call THUNK and return an exit status, having reported any error in one line."
  (match (let/ec return
           (with-exception-handler
               (lambda (exception)
                 (match (cons (exception-kind exception) (exception-args exception))
                   (('quit . arguments)
                    (return (match arguments
                              ((or () (#t)) 0) (((? integer? status)) status) (_ 1))))
                   ((kind . _)
                    (return
                     (let ((usage? (and (eq? kind 'linden-usage-error) (not (loading-location)))))
                       (list (if usage? 2 1)
                             (exception->message exception (and (not usage?) (loading-location)))
                             (and (option options 'backtrace) (make-stack #t))))))))
             (lambda () (thunk) (force-output) 0)))
    ((status message stack)
     (false-if-exception (force-output))
     ;; Not from the handler, where the errors that Guile's printer expects would go uncaught.
     (when stack
       (display "Backtrace:\n" (current-error-port))
       (display-backtrace stack (current-error-port)))
     (simple-format (current-error-port) "~a\n" message)
     (force-output (current-error-port))
     status)
    (status status)))
