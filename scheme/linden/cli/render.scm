;;; linden render: once, for many runs, or on every save.

(define-module (linden cli render)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (linden base core)
  #:use-module (linden base error)
  #:use-module (linden cli model)
  #:use-module (linden cli options)
  #:autoload (linden cli watch) (watch)
  #:autoload (linden cli runs) (for-each-run run-seed run-data)
  #:use-module (linden base file)
  #:use-module (linden output save)
  #:autoload (linden output terminal) (preview)
  #:use-module (linden reader load)
  #:export (render-command))

(define (stem-of file)
  (substring file 0 (or (string-rindex file #\.) (string-length file))))

(define (varied-names options)
  "Return the names that differ from run to run."
  (append (filter-map (match-lambda ((name _ _ . _) (symbol->string name)) (_ #f)) (option-values options 'sweep))
          (match (option options 'seed) ((first . last) (if (= first last) '() '("seed"))) (_ '()))))

(define (chosen-outputs options file)
  "Return pairs of a format and a file's name or a port.  The format of a preview is #f."
  (define format (option options 'format))
  (map (match-lambda
         ("-"
          (cons (and (or format (not (isatty? (current-output-port)))) (output-format #f format))
                (current-output-port)))
         (name (check-not-model name file)
               (cons (output-format name (and (not (string-index (basename name) #\.)) format))
                     name)))
       (match (option-values options 'output)
         (() (list (simple-format #f "~a~a.~a" (stem-of (basename file))
                                  (string-concatenate
                                    (map (lambda (name) (string-append "-{" name "}"))
                                         (lset-union string=? (varied-names options)
                                                     (if (pair? (option options 'seed)) '("seed") '()))))
                                  (output-format #f format))))
         (names names))))

(define* (outputs-for options outputs seed #:optional (swept '()))
  "Return those of OUTPUTS that are to be written for SEED and the association list SWEPT, under their own names."
  (remove (match-lambda
            ((_ . target)
             (and (option options 'skip-existing) (string? target) (%file-status target))))
          (map (match-lambda
                 ((format . target)
                  (cons format (fold (lambda (entry target) (fill-placeholder target (symbol->string (car entry)) (cdr entry)))
                                     target (acons 'seed (or seed 0) swept)))))
               outputs)))

(define (draw options model seed outputs)
  (let ((steps (option options 'steps #t))
        (settings (option-settings options)))
    (call-with-values (lambda () (partition car outputs))
      (lambda (files previews)
        (unless (null? files)
          (parameterize ((keep-existing? (option options 'skip-existing)))
            (with-subject model seed
                          (lambda (subject) (save-outputs subject files steps settings)))))
        (unless (null? previews)
          (with-subject model seed (lambda (subject) (preview subject steps settings))))))))

(define (render-once options file outputs)
  (define seed (first-seed options))
  (define (checked seed)
    (let ((wanted (outputs-for options outputs seed)))
      (for-each check-output wanted)
      wanted))
  ;; Unless their names wait on the model's own seed, outputs are tried before any work is done.
  (when (or (and (not seed) (any (lambda (output) (has-placeholder? (cdr output) "seed")) outputs))
            (pair? (checked seed)))
    (with-progress options
                   (lambda ()
                     (let ((model (load-chosen options file seed)))
                       (when (and (> (length (collection)) 1) (not (option options 'system)))
                         (note options "linden: drawing ~a, the first of ~a systems; --system picks one, and info lists them\n"
                               (car (collection)) (length (collection))))
                       (draw options model seed (checked (model-seed model seed))))))))

(define (render-runs options file outputs)
  (define (outputs-of run) (outputs-for options outputs (run-seed run) (run-data run)))
  (for-each (lambda (name)
              (unless (every (lambda (output) (has-placeholder? (cdr output) name)) outputs)
                (usage-error "with ~a, every output needs {~a} in its name"
                             (if (string=? name "seed") "a range of seeds" "--sweep") name)))
            (varied-names options))
  (for-each-run options file
                (lambda (run model) (draw options model (run-seed run) (outputs-of run)))
                #:wanted? (lambda (run) (pair? (outputs-of run)))
                #:check (lambda (run model) (for-each check-output (outputs-of run)))))

(define (render-command options file)
  "Draw the model in FILE to the outputs that OPTIONS name."
  (let ((outputs (chosen-outputs options file)))
    (define (render)
      ((if (several-runs? options) render-runs render-once) options file outputs))
    (chosen-notation options file)
    (cond ((not (option options 'watch)) (render))
          ((%file-status file)
           (for-each check-output (outputs-for options outputs (first-seed options)))
           (watch options file render))
          (else (linden-error "cannot read ~a: ~a" file (strerror ENOENT))))))
