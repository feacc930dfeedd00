;;; Rendering again whenever a file that the last render looked for is saved.
;;;
;;; Each render has a process of its own, so no definition survives from the last.  It sends each
;;; file's name through a pipe, with the status that the file had before it was read.

(define-module (linden cli watch)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (linden base core)
  #:use-module (linden base text)
  #:use-module (linden cli model)
  #:use-module (linden cli worker)
  #:use-module (linden reader sources)
  #:export (watch))

(define poll-microseconds 80000)

(define (look-for-sources options file)
  "Guile reads included files and imported modules itself, so look for them here too."
  (when (eq? (chosen-notation options file) 'scheme)
    (script-forms file)
    (set! %load-hook (lambda (loaded)
                       (unless (or (string-prefix? (%library-dir) loaded)
                                   (string-prefix? (string-drop-right (%search-load-path "linden") 4)
                                                   loaded))
                         (script-forms loaded))))))

(define (start-render options file render)
  "Return the id of a process that calls RENDER, and the port by which it tells of its files."
  (match-let (((from . to) (pipe))
              (told (make-hash-table)))
    (define (tell file status)
      (unless (hash-ref told file)
        (hash-set! told file #t)
        ;; A script may change its folder.
        (write (cons (if (absolute-file-name? file) file (in-vicinity (getcwd) file)) status) to)
        (force-output to)))
    (for-each (lambda (port)
                (set-port-encoding! port "UTF-8")
                (fcntl port F_SETFD FD_CLOEXEC))
              (list from to))
    (let ((child (start-worker options
                               (lambda ()
                                 (parameterize ((on-looking tell))
                                   (look-for-sources options file)
                                   (render))))))
      (close-port to)
      (values child from))))

(define (hear port files)
  "Return FILES, pairs of a name and a status, with those that are waiting at PORT."
  (match (and (char-ready? port) (false-if-exception (read port)))
    ((? pair? file) (hear port (cons file files)))
    (_ files)))

(define (statuses files) (map (compose %file-status car) files))

(define (watch options file render)
  "Call RENDER for the model FILE now, and after each change.  A save during a render starts it
afresh."
  (let begin-anew ()
    (define model (cons file (%file-status file)))
    (define-values (child port) (start-render options file render))
    (let loop ((files (list model)) (seen #f) (running? #t))
      (usleep poll-microseconds)
      (let* ((ended (and running? (match (waitpid child WNOHANG) ((0 . _) #f) ((_ . end) end))))
             (files (hear port files))
             (now (statuses files)))
        (when ended
          (note options (if (zero? (worker-status ended "the render"))
                            "linden: rendered ~a; watching\n"
                            "linden: kept the last picture of ~a; watching\n")
                file))
        ;; A change counts once it has settled, and while the model is there.
        (cond ((and (last now) (equal? now seen) (not (equal? now (map cdr files))))
               (when (and running? (not ended))
                 (kill child SIGKILL)
                 (waitpid child))
               (close-port port)
               (begin-anew))
              (else (loop files now (and running? (not ended)))))))))
