;;; The live page's addresses, and what each answers.

(define-module (linden live page)
  #:use-module (ice-9 binary-ports)
  #:use-module (ice-9 match)
  #:use-module (rnrs bytevectors)
  #:use-module (srfi srfi-1)
  #:use-module (linden base config)
  #:use-module (linden base core)
  #:use-module (linden base json)
  #:use-module (linden live http)
  #:use-module (linden live request)
  #:use-module (linden live source)
  #:use-module (linden live studio)
  #:use-module (linden live worker)
  #:use-module (linden output save)
  #:export (serve-page open-browser))

;; These are all the files that are ever handed out.
(define files
  '(("" "index.html" text/html) ("page.css" "page.css" text/css) ("page.js" "page.js" text/javascript)
    ("camera.js" "camera.js" text/javascript) ("controls.js" "controls.js" text/javascript)
    ("server.js" "server.js" text/javascript) ("state.js" "state.js" text/javascript)
    ("panel.js" "panel.js" text/javascript)))

;; A page that waits for a change is answered after so many seconds anyway, and asks again.
(define longest-wait 20)

(define (microseconds-between-looks sources)
  "Files are polled, which works on any file system.  A gallery has many, and they seldom change."
  (if (> (length sources) 1) 2000000 100000))

(define (reply json bytes)
  "A reply is a line of JSON, and then any bytes."
  (values '(application/octet-stream)
          (list (string->utf8 (with-output-to-string (lambda () (put-json json) (newline)))) bytes)))

(define (serve-page port sources)
  "Serve the page at PORT, and return its address.  The thunk SOURCES returns the list of what it can show."
  (define worker (start-worker serve-requests))
  (define (stamp)
    "A number that changes with any of the models."
    (string-hash (object->string (map (lambda (source) (cons (hashq source 1000000007) ((source-version source)))) (sources)))
                 1000000007))
  (define (wait-for-change seen)
    (let ((deadline (+ (current-time) longest-wait)))
      (while (and (equal? (number->string (stamp)) seen) (< (current-time) deadline))
        (usleep (microseconds-between-looks (sources))))
      (reply `((stamp . ,(stamp))
               (models . ,(list->vector (map source-title (sources))))
               (looks . ,(list->vector (map symbol->string %looks)))
               (formats . ,(list->vector (map symbol->string formats))))
             #vu8())))
  (start-server
   port
   (lambda (name query)
     (match (or (assoc name files) name)
       ((_ file type)
        (values `(,type (charset . "utf-8"))
                (list (call-with-input-file (in-vicinity (page-directory) file) get-bytevector-all #:binary #t))))
       ("changes" (wait-for-change (assoc-ref query "seen")))
       ((or "frame" "pick" "export")
        (match (perform! worker (parse-request (string->symbol name) query (sources)))
          ('dropped (reply '((dropped . #t)) #vu8()))
          ((json . bytes) (reply json bytes))))
       (_ (refuse 404 "there is no such page"))))))

(define (open-browser address)
  "Show ADDRESS in the user's browser.  Return #f if there is none to be found."
  (and=> (find (lambda (program)
                 (and program (or (absolute-file-name? program) (search-path (parse-path (or (getenv "PATH") "")) program))))
               (cons (getenv "BROWSER")
                     (cond ((or (getenv "DISPLAY") (getenv "WAYLAND_DISPLAY")) '("xdg-open" "sensible-browser"))
                           ((string-contains %host-type "darwin") '("open"))
                           (else '()))))
         (lambda (program) (zero? (system* "sh" "-c" "\"$0\" \"$1\" </dev/null >/dev/null 2>&1 &" program address)))))
