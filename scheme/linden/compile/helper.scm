;;; Finding the source of a helper that Guile has compiled, so that rules can call it natively.

(define-module (linden compile helper)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:autoload (system vm program) (program? program-sources source:file source:line)
  #:use-module (linden compile expression)
  #:use-module (linden compile source)
  #:export (seek-source! users-procedure?))

(define (place-of procedure)
  "Return the file and the line, from 0, at which the compiled PROCEDURE begins; or #f."
  (match (and (program? procedure) (program-sources procedure))
    ((source . _) (and (source:file source) (cons (source:file source) (source:line source))))
    (_ #f)))

(define (source-file name)
  "Return the file that a compiled procedure calls NAME, unless it is Guile's or Linden's."
  (let ((file (or (%search-load-path name) (and (file-exists? name) name))))
    (and file (not (string-prefix? "linden/" name)) (not (string-prefix? (%library-dir) file))
         file)))

(define (users-procedure? procedure)
  "Whether PROCEDURE was written in Scheme, and by neither Guile nor Linden."
  (match (place-of procedure)
    (#f #f)
    ((name . _) (or (string=? name "ice-9/eval.scm") (and (source-file name) #t)))))

(define started
  (- (current-time) (quotient (get-internal-real-time) internal-time-units-per-second)))

(define (unchanged? file)
  "A file that was saved since this process began may not be what was loaded."
  (<= (stat:mtime (stat file)) started))

(define (form-at file line)
  "Return the top-level form that begins on LINE of FILE, or #f."
  (call-with-input-file file
    (lambda (port)
      (let loop ()
        (let ((form (read port)))
          (and (not (eof-object? form))
               (if (eqv? (source-property form 'line) line) form (loop))))))
    #:guess-encoding #t #:encoding "UTF-8"))

(define (home-of module name procedure)
  "Return the module that defines PROCEDURE as NAME: MODULE, or one that it imports."
  (find (lambda (home)
          (and=> (and home (module-local-variable home name))
                 (lambda (variable)
                   (and (variable-bound? variable) (eq? (variable-ref variable) procedure)))))
        (cons module (map (lambda (used) (resolve-module (module-name used) #f #:ensure #f))
                          (module-uses module)))))

(define (definition->lambda form name)
  (match form
    (((or 'define 'define-public) ((? (lambda (x) (eq? x name))) . formals) . body)
     `((@ (guile) lambda) ,formals ,@body))
    (('define* ((? (lambda (x) (eq? x name))) . formals) . body)
     `((@ (guile) lambda*) ,formals ,@body))
    (((or 'define 'define-public) (? (lambda (x) (eq? x name)))
      (and code ((or 'lambda 'lambda* 'case-lambda) . _)))
     code)
    (_ #f)))

(define sought (make-weak-key-hash-table))

(define (seek-source! procedure module)
  "Declare the source of PROCEDURE, which code in MODULE calls, if its file still has it."
  (unless (hashq-ref sought procedure)
    (hashq-set! sought procedure #t)
    (false-if-exception
     (match-let* ((name (procedure-name procedure))
                  (((= source-file (? unchanged? file)) . line) (place-of procedure))
                  ((? module? home) (home-of module name procedure))
                  ((? pair? code) (definition->lambda (form-at file line) name)))
       (let ((tree (save-module-excursion
                    (lambda () (set-current-module home) (macroexpand code)))))
         (declare-source! procedure (make-source (tree->expression tree) home '())))))))
