;;; linden view: a model, or the gallery, in a live page.

(define-module (linden cli view)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (linden base core)
  #:use-module (linden base error)
  #:use-module (linden cli examples)
  #:use-module (linden cli model)
  #:use-module (linden cli options)
  #:use-module (linden live page)
  #:use-module (linden live source)
  #:export (view-command))

(define (view-command options file)
  "Serve the page for FILE, or for the gallery if that is #f, until the process is stopped."
  (define (source-for file)
    (file-source file
                 #:notation (chosen-notation options file)
                 #:defines (chosen-defines options)
                 #:reading (lambda () (chosen-reading options file))
                 #:given `((#:steps . ,(option options 'steps)) (#:seed . ,(first-seed options)) ,@(option-settings options))
                 #:arguments (typed-options options 'render)))
  (when (and file (not (%file-status file)))
    (linden-error "cannot read ~a: ~a" file (strerror ENOENT)))
  (let ((address (serve-page (option options 'port 0) (const (map source-for (if file (list file) (gallery)))))))
    (simple-format #t "~a\n" address)
    (force-output)
    (note options "linden: ~a; Ctrl-C stops it\n"
          (if (and (not (option options 'no-browser)) (open-browser address))
              "the page is open in your browser"
              "open that address in a browser"))
    (while #t (pause))))
