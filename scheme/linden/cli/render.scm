;;; linden render: once, for a range of seeds, or on every save.

(define-module (linden cli render)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (linden base core)
  #:use-module (linden base error)
  #:use-module (linden base limits)
  #:use-module (linden cli model)
  #:use-module (linden cli options)
  #:autoload (linden cli watch) (watch)
  #:autoload (linden cli worker) (start-worker wait-for-worker)
  #:use-module (linden output save)
  #:autoload (linden output terminal) (preview)
  #:use-module (linden reader load)
  #:export (render-command))

(define (stem-of file)
  (substring file 0 (or (string-rindex file #\.) (string-length file))))

(define (same-file? a b)
  (let ((a (%file-status a)) (b (%file-status b)))
    (and a b (equal? (car a) (car b)))))

(define (chosen-outputs options file)
  "Return pairs of a format and a file's name or a port.  The format of a preview is #f."
  (define format (option options 'format))
  (map (match-lambda
         ("-"
          (cons (and (or format (not (isatty? (current-output-port)))) (output-format #f format))
                (current-output-port)))
         (name (when (same-file? name file)
                 (usage-error "~a is the model itself; choose another name for the output" name))
               (cons (output-format name (and (not (string-index (basename name) #\.)) format))
                     name)))
       (match (option-values options 'output)
         (() (list (simple-format #f "~a~a.~a" (stem-of (basename file))
                                  (if (pair? (option options 'seed)) "-{seed}" "")
                                  (output-format #f format))))
         (names names))))

(define (outputs-for options outputs seed)
  "Return those of OUTPUTS that are to be written for SEED, under their own names."
  (remove (match-lambda
            ((_ . target)
             (and (option options 'skip-existing) (string? target) (%file-status target))))
          (map (match-lambda
                 ((format . target) (cons format (fill-placeholder target "seed" (or seed 0)))))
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

(define (render-range options file outputs first last)
  "Each seed gets a process forked from the loaded model, so it sees the script's
variables just as a run of its own would."
  (unless (or (= first last)
              (every (lambda (output) (has-placeholder? (cdr output) "seed")) outputs))
    (usage-error "with a range of seeds, every output needs {seed} in its name"))
  (for-each check-output (outputs-for options outputs first))
  (let* ((model (load-chosen options file first))
         ;; A fork would lose the script's threads, and keep whatever locks they hold.
         (fork? (%alone?))
         ;; A script that draws at random as it loads must be loaded for each seed.
         (reload? (or (not fork?)
                      (not (equal? (random-state->datum *random-state*)
                                   (random-state->datum (seed->random-state first))))))
         (most (min (l-system-threads) (- last first -1)))
         (share (quotient (* 9 (%available-memory)) (* 10 most)))
         (counting? (and (isatty? (current-error-port)) (> last first))))
    (define (render seed outputs)
      (draw options (if (and reload? (> seed first)) (load-chosen options file seed) model) seed
            outputs))
    (define (start seed outputs)
      (start-worker options
                    (lambda ()
                      (%limit-heap! share)
                      (parameterize ((l-system-threads (quotient (l-system-threads) most))
                                     (memory-share share)
                                     ;; The first seed's warnings stand for the others'.
                                     (current-warning-port (if (= seed first)
                                                               (current-warning-port)
                                                               (%make-void-port "w"))))
                        (render seed outputs)))))
    (let loop ((seed first) (workers '()) (status 0))
      (cond ((and (<= seed last) (zero? status) (< (length workers) most))
             (when counting? (note options "\rlinden: seed ~a of ~a..~a" seed first last))
             (loop (1+ seed)
                   (match (outputs-for options outputs seed)
                     (() workers)
                     (wanted (if fork?
                                 (acons (start seed wanted)
                                        (simple-format #f "seed ~a" seed) workers)
                                 (begin (render seed wanted) workers))))
                   status))
            ((pair? workers)
             (call-with-values (lambda () (wait-for-worker workers))
               (lambda (worker result) (loop seed (delq worker workers) (max status result)))))
            (else (when counting? (note options "\r\x1b[K"))
                  (exit status))))))

(define (render-command options file)
  "Draw the model in FILE to the outputs that OPTIONS name."
  (let ((outputs (chosen-outputs options file)))
    (define (render)
      (match (option options 'seed)
        ((first . last) (render-range options file outputs first last))
        (_ (render-once options file outputs))))
    (chosen-notation options file)
    (cond ((not (option options 'watch)) (render))
          ((%file-status file)
           (for-each check-output (outputs-for options outputs (first-seed options)))
           (watch options file render))
          (else (linden-error "cannot read ~a: ~a" file (strerror ENOENT))))))
