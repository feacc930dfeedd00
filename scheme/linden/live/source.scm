;;; What the page shows: a model's file, or what show was given at the REPL.

(define-module (linden live source)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9)
  #:use-module (linden base core)
  #:use-module (linden base text)
  #:use-module (linden live controls)
  #:use-module (linden measure scene)
  #:use-module (linden model parameter)
  #:use-module (linden model system)
  #:use-module (linden organ material)
  #:use-module (linden reader load)
  #:use-module (linden reader sources)
  #:use-module (linden rule class)
  #:use-module (linden rule names)
  #:export (file-source shown-source source-title source-given source-version source-controls source-grow
            source-arguments))

;; GIVEN is an association list of settings, #:steps and #:seed among them.  The thunk VERSION returns
;; something that changes when the model does, and CONTROLS its controls.  GROW takes an association list from
;; controls' names to expressions, a seed or #f, and a procedure to call on the axiom and its seed.  ARGUMENTS
;; are those that linden render needs to find the model, or #f if it cannot.
(define-record-type <source>
  (make-source title given version controls grow arguments)
  source?
  (title source-title)
  (given source-given)
  (version source-version)
  (controls source-controls)
  (grow source-grow)
  (arguments source-arguments))

(define (keeping-materials)
  "Return a procedure that calls a thunk, in which materials are the very ones that the last call made, if
they are alike.  So a texture outlasts an edit."
  (define last '())
  (lambda (thunk)
    (define used '())
    (define (recall description make)
      (let ((entry (or (assoc description last) (cons description (make)))))
        (set! used (cons entry used))
        (cdr entry)))
    (let ((result (parameterize ((material-memory recall)) (thunk))))
      (set! last used)
      result)))

(define (reload-module file)
  "If FILE is that of a Guile module, evaluate it again."
  (match (false-if-exception (call-with-input-file file read))
    (('define-module . _) (save-module-excursion (lambda () (primitive-load file))))
    (_ #f)))

(define* (file-source file #:key (notation (file-notation file)) (defines '()) (reading (lambda () (reader-options file)))
                      (given '()) (arguments '()))
  "Return the source for the model in FILE.  The thunk READING gives its reader's options."
  (define with-materials (keeping-materials))
  (define files (list (cons file (%file-status file)))) ; that were looked for, each with its status then
  (define (note! name status)
    (set! files (acons name status (alist-delete name files))))
  (define (version)
    ;; Only what has changed counts, so that merely learning of another file is no change.
    (set! changes (fold (lambda (entry changes)
                          (let ((status (%file-status (car entry))))
                            (if (equal? status (or (assoc-ref changes (car entry)) (cdr entry)))
                                changes
                                (acons (car entry) status (alist-delete (car entry) changes)))))
                        changes files))
    changes)
  (define changes '())
  (define (load! expressions)
    (for-each (match-lambda
                ((name . status) (unless (or (string=? name file) (equal? status (%file-status name))) (reload-module name))))
              files)
    (parameterize ((on-looking note!))
      (when (eq? notation 'scheme) (script-forms file))
      (load-model file #:notation notation #:options (reading)
                  #:defines (append (map (match-lambda ((name . value) (cons name (object->string value)))) expressions)
                                    defines))))
  (define (grow expressions seed procedure)
    (set! *random-state* (seed->random-state (or seed 0)))
    (match (with-materials (lambda () (load! expressions)))
      ((class . make)
       (let ((seed (or seed (class-option class #:seed 0))))
         (set! *random-state* (seed->random-state seed))
         (procedure (make) seed)))))
  (define (controls)
    (remove (lambda (control) (assq (control-name control) defines))
            (if (eq? notation 'scheme)
                (text-controls (read-text file #t))
                (form-controls (apply translate (read-text file) file notation (reading))))))
  (make-source (basename file) given version controls grow (cons file arguments)))

(define (class-controls class)
  "Return the controls for the parameters of CLASS, with the labels and ranges that its file still has for them."
  (define written
    (match (class-location class)
      (((? string? file) . _)
       (or (false-if-exception (text-controls (read-text (if (file-exists? file) file (%search-load-path file)) #t))) '()))
      (_ '())))
  (define (labelled control)
    (or (find (lambda (other)
                (and (eq? (control-name other) (control-name control))
                     (equal? (control-numbers other) (control-numbers control))))
              written)
        control))
  (filter-map (match-lambda ((name . value) (and=> (value-control name value) labelled))) (class-parameters class)))

(define (shown-source system given)
  "Return the source for SYSTEM, as show takes it with the association list GIVEN."
  (define class (and (procedure? system) (constructor-class system)))
  ;; Making a species counts as a definition, but is no change to the model.
  (define own-changes 0)
  (define growing-from #f)
  (define (version) (- (or growing-from (definitions-version)) own-changes))
  (define (controls) (if class (class-controls class) '()))
  (define (axiom-for expressions)
    (dynamic-wind (lambda () (set! growing-from (definitions-version)))
                  (lambda ()
                    (apply system (append-map (match-lambda ((name . value) (list (symbol->keyword name) value))) expressions)))
                  (lambda ()
                    (set! own-changes (+ own-changes (- (definitions-version) growing-from)))
                    (set! growing-from #f))))
  (define (grow expressions seed procedure)
    (let* ((subject (if (procedure? system) (axiom-for expressions) system))
           (seed (or seed (if (scene? subject) 0 (class-option (subject-class subject) #:seed 0)))))
      ;; The seed is not held while PROCEDURE runs, since the REPL's own calls would wait for it.
      (procedure subject seed)))
  (make-source (if class (symbol->string (class-name class)) "REPL")
               (if (procedure? system) given `(,@given (#:steps . 0)))
               version controls grow #f))
