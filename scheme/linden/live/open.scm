;;; The live page, from the REPL.  The server is loaded only when it is asked for.

(define-module (linden live open)
  #:autoload (linden live page) (serve-page open-browser)
  #:autoload (linden live source) (shown-source)
  #:use-module (linden base error)
  #:use-module (linden output terminal)
  #:export (live-view))

(define address #f)
(define sources '())

(define* (live-view #:optional (open? #t) #:key (port 0) (browser? #t))
  "Open a page in the browser, and return its address.  From then on show draws there, and the page follows
each change of a rule.  With #:browser? #f it is only served.  (live-view #f) has show draw here again."
  (unless (and (boolean? open?) (boolean? browser?) (exact-integer? port) (<= 0 port 65535))
    (linden-error "live-view takes #t or #f, a #:port from 0 to 65535, and a #:browser? of #t or #f"))
  (set-screen! (and open? (lambda (system given) (set! sources (list (shown-source system given))))))
  (when open?
    (set! address (or address (serve-page port (lambda () sources))))
    (when browser? (open-browser address)))
  address)
