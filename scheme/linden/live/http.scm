;;; A web server for one user.  It listens on 127.0.0.1 alone, and answers only GET requests that
;;; have its token in their path and come from its own page.

(define-module (linden live http)
  #:use-module (ice-9 binary-ports)
  #:use-module (ice-9 match)
  #:use-module (ice-9 threads)
  #:use-module (rnrs bytevectors)
  #:use-module (srfi srfi-1)
  #:use-module (web request)
  #:use-module (web response)
  #:use-module (web uri)
  #:use-module (linden base error)
  #:export (start-server refuse))

(define longest-request 16384)          ; bytes
(define patience 5)                     ; seconds for a request to arrive
(define most-connections 32)
(define token-bytes 16)

(define safety-headers
  '((cache-control . (no-store))
    (connection . (close))
    (content-security-policy . "default-src 'self'; img-src 'self' blob:; frame-ancestors 'none'")
    (referrer-policy . "no-referrer")
    (x-content-type-options . "nosniff")))

(define (refuse code . message)
  "Answer the request in hand with the status CODE."
  (throw 'refused code (apply simple-format #f message)))

(define (new-token)
  (string-concatenate
   (map (lambda (byte) (string-pad (number->string byte 16) 2 #\0))
        (bytevector->u8-list (call-with-input-file "/dev/urandom" (lambda (port) (get-bytevector-n port token-bytes))
                               #:binary #t)))))

(define (same-secret? a b)
  "Compare A and B in a time that does not tell where they differ."
  (and (= (string-length a) (string-length b))
       (zero? (fold (lambda (x y sum) (logior sum (logxor (char->integer x) (char->integer y))))
                    0 (string->list a) (string->list b)))))

(define (receive-request client)
  (define deadline (+ (current-time) patience))
  (define buffer (make-bytevector 4096))
  (let loop ((text ""))
    (cond ((> (string-length text) longest-request) (refuse 431 "the request is over the limit of ~a bytes" longest-request))
          ((string-contains text "\r\n\r\n")
           (or (false-if-exception (read-request (open-input-string text))) (refuse 400 "this is not HTTP")))
          ((> (current-time) deadline) (refuse 408 "the request took too long"))
          ((null? (car (select (list client) '() '() 1))) (loop text))
          (else (match (recv! client buffer)
                  (0 (refuse 400 "the request is cut short"))
                  (count (loop (string-append text (string-tabulate (lambda (i) (integer->char (bytevector-u8-ref buffer i)))
                                                                    count)))))))))

(define (check-sender request)
  "Another site can make a browser call here, but not under this machine's own name.  Any port will do, as a
tunnel may have another."
  (match (request-host request)
    (((and host (or "127.0.0.1" "localhost")) . port)
     (unless (member (assq-ref (request-headers request) 'origin)
                     (list #f (simple-format #f "http://~a~a" host (if port (simple-format #f ":~a" port) ""))))
       (refuse 403 "this page serves no other site")))
    (_ (refuse 403 "this page is only for 127.0.0.1"))))

(define (query-of uri)
  (map (lambda (item)
         (match (map (lambda (part) (or (false-if-exception (uri-decode part)) (refuse 400 "a faulty query")))
                     (string-split item #\=))
           ((name value) (cons name value))
           (_ (refuse 400 "a faulty query"))))
       (string-tokenize (or (uri-query uri) "") (char-set-complement (char-set #\&)))))

(define (answer client token handler)
  (define (respond code type parts)
    (write-response (build-response #:code code #:headers `((content-type . ,type)
                                                            (content-length . ,(apply + (map bytevector-length parts)))
                                                            ,@safety-headers))
                    client)
    (for-each (lambda (bytes) (put-bytevector client bytes)) parts)
    (force-output client))
  (catch 'refused
    (lambda ()
      (let ((request (receive-request client)))
        (check-sender request)
        (match (string-split (uri-path (request-uri request)) #\/)
          (("" (? (lambda (given) (same-secret? given token))) name)
           (unless (eq? (request-method request) 'GET) (refuse 405 "only GET is served"))
           (call-with-values (lambda () (handler name (query-of (request-uri request))))
             (lambda (type parts) (respond 200 type parts))))
          (_ (refuse 403 "open the whole address that linden printed")))))
    (lambda (key code message) (respond code '(text/plain (charset . "utf-8")) (list (string->utf8 message))))))

(define (listening-socket port)
  (let ((server (socket PF_INET (logior SOCK_STREAM SOCK_CLOEXEC) 0)))
    (setsockopt server SOL_SOCKET SO_REUSEADDR 1)
    (catch 'system-error
      (lambda () (bind server AF_INET INADDR_LOOPBACK port) (listen server most-connections) server)
      (lambda error
        (close-port server)
        (linden-error "cannot serve the page on port ~a: ~a; choose another, or leave the choice to Linden"
                      port (strerror (system-error-errno error)))))))

(define (start-server port handler)
  "Serve at PORT, or at any if it is 0, and return the address.  Each request gets a thread, in which HANDLER
takes the last part of the path and an association list of the query.  It returns a content type, and a list of
the bytevectors that make up the body."
  (unless (and (exact-integer? port) (<= 0 port 65535))
    (usage-error "a port is a whole number up to 65535, not ~s" port))
  (let ((server (listening-socket port))
        (token (new-token))
        (lock (make-mutex))
        (connections 0))
    (define (count! change) (with-mutex lock (set! connections (+ connections change)) connections))
    (define (serve client)
      (setvbuf client 'block)
      ;; A browser may leave at any time.
      (catch 'system-error (lambda () (answer client token handler)) noop)
      (false-if-exception (close-port client)))
    (sigaction SIGPIPE SIG_IGN)
    (begin-thread
     (while #t
       (match (false-if-exception (accept server SOCK_CLOEXEC))
         ((client . _)
          (if (> (count! 1) most-connections)
              (begin (close-port client) (count! -1))
              (begin-thread (dynamic-wind noop (lambda () (serve client)) (lambda () (count! -1))))))
         (#f (usleep 100000)))))
    (simple-format #f "http://127.0.0.1:~a/~a/" (sockaddr:port (getsockname server)) token)))
