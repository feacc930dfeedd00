;;; Linden's errors, and how any error is put into words.
;;;
;;; A location is a list of a file, a line and a column, both counted from 1.

(define-module (linden base error)
  #:use-module (ice-9 match)
  #:use-module (ice-9 threads)
  #:use-module (srfi srfi-9)
  #:use-module (linden base core)
  #:use-module (linden base spelling)
  #:export (source->location location->string loading-location abridged
            make-origin origin-rule origin-location origin-title origin->string
            set-maker-finder! throw-in-context
            linden-error linden-error-at usage-error linden-warning catch-excess
            l-system-strict? forget-warnings!
            exception->message))

(define (source->location source)
  "Return the location in the source properties SOURCE, or #f."
  (and source (assq-ref source 'line)
       (list (assq-ref source 'filename)
             (1+ (assq-ref source 'line))
             (1+ (assq-ref source 'column)))))

(define (location->string location)
  "Return LOCATION as FILE:LINE:COLUMN."
  (match location
    ((file line column) (simple-format #f "~a:~a:~a" (or file "<input>") line column))
    (#f "linden")))

;; The top-level form being evaluated, for errors and warnings that have no better place.
(define loading-location (make-parameter #f))

(define (abridged text)
  "Return TEXT, cut short if it would not fit on a line or two."
  (if (> (string-length text) 160)
      (string-append (substring text 0 150) " ...")
      text))

;; What messages say of a RULE: its KIND, such as "render rule", and the NAME of its module.
(define-record-type <origin>
  (make-origin kind name location rule)
  origin?
  (kind origin-kind)
  (name origin-name)
  (location origin-location)
  (rule origin-rule))

(define (origin-title origin)
  "Return ORIGIN as in: rule apex."
  (simple-format #f "~a ~a" (origin-kind origin) (origin-name origin)))

(define (origin->string origin)
  "Return ORIGIN as in: rule apex (tree.scm:3:1)."
  (match (origin-location origin)
    (#f (origin-title origin))
    (location (simple-format #f "~a (~a)" (origin-title origin) (location->string location)))))

(define find-maker (const #f))

(define (set-maker-finder! procedure)
  "Let errors blame a module's maker.  PROCEDURE takes a class, the module and a message."
  (set! find-maker procedure))

(define (comma-hint unquoted message)
  (if (and unquoted (not (string-contains message "did you mean")))
      (simple-format #f "; is a comma missing, as in ,~a in a list that begins with a backquote?"
                     (abridged (object->string unquoted)))
      ""))

(define (in-context kind message)
  "Return the place to blame for MESSAGE, and MESSAGE with the rule and the module in hand.  The
module's maker is blamed for a misfit, a missing comma, and whatever Linden's own rules refuse."
  (match (%application)
    (#f (values #f message))
    ((class origin module)
     (let ((applied (simple-format #f "applied to ~a" (abridged (object->string module))))
           (location (origin-location origin)))
       (define (blame-rule)
         (values location
                 (simple-format #f "in the ~a, ~a: ~a" (origin-title origin) applied message)))
       (match (false-if-exception (find-maker class module message))
         (#f (blame-rule))
         ((place maker unquoted)
          (if (or unquoted (not location) (eq? kind 'misfit))
              (values place
                      (simple-format #f "in the ~a, ~a, which ~a made: ~a~a" (origin->string origin)
                                     applied maker message (comma-hint unquoted message)))
              (blame-rule))))))))

(define (fill-in template irritants)
  "Like simple-format, but with each written object abridged."
  (let loop ((start 0) (irritants irritants) (parts '()))
    (match (string-index template #\~ start)
      (#f (string-concatenate-reverse parts (substring template start)))
      (at (loop (+ at 2) (cdr irritants)
                (cons* (if (char=? (string-ref template (1+ at)) #\s)
                           (abridged (object->string (car irritants)))
                           (object->string (car irritants) display))
                       (substring template start at)
                       parts))))))

(define (throw-error kind location message)
  "KIND is excess for sound work that is over a limit, misfit for a module that has the wrong
number of parameters, and otherwise fault."
  (throw 'linden-error #f "~a"
         (list (if location (string-append (location->string location) ": " message) message))
         (list location kind)))

(define (linden-error-at location template . irritants)
  "Throw linden-error about LOCATION, which may be #f.  TEMPLATE has a ~a or a
~s for each of IRRITANTS."
  (throw-error 'fault location (fill-in template irritants)))

(define (throw-in-context kind template irritants)
  "Like linden-error, for an error of KIND."
  (call-with-values (lambda () (in-context kind (fill-in template irritants)))
    (lambda (location message) (throw-error kind location message))))

(define (linden-error template . irritants)
  "Throw linden-error, naming the rule and module in hand if there are any."
  (throw-in-context 'fault template irritants))

(define (catch-excess thunk handler)
  "Call THUNK.  If the engine finds its work over a limit, call HANDLER on the message."
  (catch 'linden-error thunk
    (match-lambda*
      ((_ _ _ (message) (#f 'excess)) (handler message))
      (error (apply throw error)))))

(define (usage-error template . irritants)
  "Throw linden-usage-error: an option or a setting is wrong, not the model."
  (throw 'linden-usage-error #f "~a" (list (fill-in template irritants)) #f))

(define l-system-strict? (make-parameter #f))
(set-object-property! l-system-strict? 'documentation
                      "A parameter: if true, a warning is an error.")

(define warned (make-hash-table))
(define lock (make-mutex))

(define (forget-warnings!)
  "Let every warning be given again, as when a file is read anew."
  (with-mutex lock (hash-clear! warned)))

(define (linden-warning location template . irritants)
  "Print a warning about LOCATION, unless the same has been printed."
  (let* ((message (fill-in template irritants))
         (line (simple-format #f "~a: warning: ~a\n" (location->string location) message)))
    (when (l-system-strict?)
      (throw-error 'fault location message))
    (when (with-mutex lock (and (not (hash-ref warned line)) (hash-set! warned line #t)))
      (display line (current-warning-port)))))

(define name-rules? (make-parameter #t))

(define (names-in module) (module-map (lambda (name _) name) module))

(define (describe key arguments)
  (match (cons key arguments)
    (('unbound-variable _ _ (name) . _)
     (let ((ours (names-in (resolve-interface '(linden)))))
       (simple-format #f "unbound variable ~a~a" name
                      (if (memq name ours)
                          "; begin the script with (use-modules (linden))"
                          (match (nearest name (append (names-in (current-module)) ours))
                            (#f "")
                            (guess (simple-format #f "; did you mean ~a?" guess)))))))
    (('wrong-type-arg _ _ (_ ... (? macro? macro)) . _)
     (simple-format #f "~a is used before the define-l-system or define-syntax that makes it; move that up"
                    (macro-name macro)))
    ;; Guile's iota throws its count alone, with no text.
    (('wrong-type-arg count)
     (simple-format #f "a count, as for iota, must be a whole number from 0 up, not ~a"
                    (abridged (object->string count))))
    (('match-error _ _ value)
     (simple-format #f "match: no matching pattern for ~a" (abridged (object->string value))))
    (('numerical-overflow who . _) (simple-format #f "division by zero, or overflow, in ~a" who))
    (('syntax-error who what _ form subform . _)
     (fill-in "~a~a~a~a" (list (if who (simple-format #f "~a: " who) "") what
                               (if (or subform form) " in " "")
                               (if (or subform form)
                                   (abridged (object->string (or subform form)))
                                   ""))))
    (_ (let ((text (call-with-output-string
                     (lambda (port)
                       (parameterize ((name-rules? #f)) (print-exception port #f key arguments))))))
         (string-join (map abridged (string-split (string-trim-right text) #\newline)) " ")))))

(define (exception->message exception fallback)
  "Return one line about EXCEPTION, which is still being raised.  FALLBACK is
the location to give if it has no better one."
  (let ((key (exception-kind exception))
        (arguments (exception-args exception)))
    (define (located location . parts)
      (apply string-append (location->string (or location fallback)) ": " parts))
    (match (cons key arguments)
      (('linden-error _ _ (message) (location _)) (if location message (located #f message)))
      (('linden-usage-error _ _ (message) _) (located #f message))
      (('syntax-error _ _ source . _) (located (source->location source) (describe key arguments)))
      (_ (call-with-values (lambda () (in-context 'fault (describe key arguments))) located)))))

(for-each (lambda (key)
            (set-exception-printer! key (lambda (port key arguments default)
                                          (match arguments
                                            ((_ _ (message) _) (display message port))
                                            (_ (default))))))
          '(linden-error linden-usage-error))

(define (print-guile-error port key arguments default)
  "Print one of Guile's own errors as Guile does, but after the rule in hand, if there is one.  The
error itself is not changed, so a handler sees what was thrown."
  (match (and (name-rules?) (%application))
    ((_ origin module)
     (simple-format port "In the ~a, applied to ~a:\n" (origin->string origin)
                    (abridged (object->string module))))
    (#f #f))
  (match arguments
    ;; Guile 3.0.8 gives a null pointer for the least index that list-ref and its kin take, and
    ;; would crash as it printed that.
    ((_ _ ((or 0 (= object-address 0)) (? (lambda (most) (eqv? most (1- (expt 2 64))))) index) . _)
     (simple-format port "an index or a count is out of range: ~s" index))
    ((who (? string? template) irritants . _)
     (when who (simple-format port "In procedure ~a: " who))
     (apply format port template (or irritants '())))
    (_ (default))))

(for-each (lambda (key) (set-exception-printer! key print-guile-error))
          '(wrong-type-arg out-of-range numerical-overflow misc-error unbound-variable
            wrong-number-of-args match-error))

(%set-hook! 'fail throw-in-context)
