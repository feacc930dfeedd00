;;; linden render: once, for a range of seeds, or on every save.

(define-module (linden cli render)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (linden base error)
  #:use-module (linden base limits)
  #:use-module (linden cli model)
  #:use-module (linden cli options)
  #:use-module (linden output save)
  #:use-module (linden output terminal)
  #:export (render-command))

(define (stem-of file)
  (substring file 0 (or (string-rindex file #\.) (string-length file))))

(define (same-file? a b)
  (let ((a (stat a #f)) (b (stat b #f)))
    (and a b (= (stat:dev a) (stat:dev b)) (= (stat:ino a) (stat:ino b)))))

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
             (and (option options 'skip-existing) (string? target) (file-exists? target))))
          (map (match-lambda
                 ((format . target) (cons format (fill-placeholder target "seed" (or seed 0)))))
               outputs)))

(define (draw options model seed outputs)
  (let ((steps (option options 'steps #t))
        (settings (option-settings options)))
    (call-with-values (lambda () (partition car outputs))
      (lambda (files previews)
        (unless (null? files)
          (with-subject model seed (lambda (subject) (save-outputs subject files steps settings))))
        (unless (null? previews)
          (with-subject model seed (lambda (subject) (preview subject steps settings))))))))

(define (render-once options file outputs)
  (let* ((seed (first-seed options))
         (outputs (outputs-for options outputs seed)))
    (for-each check-output outputs)
    (unless (null? outputs)
      (with-progress options
                     (lambda () (draw options (load-chosen options file seed) seed outputs))))))

(define (render-range options file outputs first last)
  "Each seed gets a process forked from the loaded model, so it sees the script's
variables just as a run of its own would."
  (unless (or (= first last)
              (every (lambda (output) (has-placeholder? (cdr output) "seed")) outputs))
    (usage-error "with a range of seeds, every output needs {seed} in its name"))
  (for-each check-output (outputs-for options outputs first))
  (let* ((model (load-chosen options file first))
         ;; A script that draws at random as it loads must be loaded for each seed.
         (reload? (not (equal? (random-state->datum *random-state*)
                               (random-state->datum (seed->random-state first)))))
         (workers (min (l-system-threads) (- last first -1)))
         (counting? (and (isatty? (current-error-port)) (> last first))))
    (define (start seed outputs)
      (in-child options
                (lambda ()
                  (parameterize ((l-system-threads (quotient (l-system-threads) workers)))
                    (draw options (if reload? (load-chosen options file seed) model) seed
                          outputs)))))
    (let loop ((seed first) (running 0) (status 0))
      (cond ((and (<= seed last) (zero? status) (< running workers))
             (when counting? (note options "\rlinden: seed ~a of ~a..~a" seed first last))
             (match (outputs-for options outputs seed)
               (() (loop (1+ seed) running status))
               (wanted (start seed wanted) (loop (1+ seed) (1+ running) status))))
            ((positive? running) (loop seed (1- running) (max status (wait-for-child))))
            (else (when counting? (note options "\r\x1b[K"))
                  (exit status))))))

(define (stamp file)
  "Return something that changes when FILE or its view file is written or replaced."
  (map (lambda (name)
         (and=> (stat name #f)
                (lambda (status)
                  (list (stat:ino status) (stat:size status) (stat:mtime status)
                        (stat:mtimensec status)))))
       (list file (string-append (stem-of file) ".v"))))

(define (watch options file render)
  "Each render has a process of its own, so no definition survives from the last.
A save during a render starts it afresh."
  (define poll-microseconds 80000)
  (let loop ((rendered #f) (seen (stamp file)) (child #f))
    (usleep poll-microseconds)
    (let ((now (stamp file)))
      (cond ((and (car now) (equal? now seen) (not (equal? now rendered)))
             (when child
               (kill child SIGKILL)
               (waitpid child))
             (loop now now (in-child options render)))
            ((and child (match (waitpid child WNOHANG) ((0 . _) #f) ((_ . status) status)))
             => (lambda (status)
                  (note options (if (zero? status)
                                    "linden: rendered ~a; watching\n"
                                    "linden: kept the last picture of ~a; watching\n")
                        file)
                  (loop rendered now #f)))
            (else (loop rendered now child))))))

(define (render-command options file)
  "Draw the model in FILE to the outputs that OPTIONS name."
  (let ((outputs (chosen-outputs options file)))
    (define (render)
      (match (option options 'seed)
        ((first . last) (render-range options file outputs first last))
        (_ (render-once options file outputs))))
    (chosen-notation options file)
    (cond ((not (option options 'watch)) (render))
          ((file-exists? file)
           (for-each check-output (outputs-for options outputs (first-seed options)))
           (watch options file render))
          (else (linden-error "cannot read ~a: ~a" file (strerror ENOENT))))))
