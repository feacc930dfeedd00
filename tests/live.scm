;;; linden view: whom its server answers, and the page in a browser.

(use-modules (ice-9 match) (ice-9 popen) (ice-9 rdelim) (srfi srfi-1) (web uri) (support harness))

(define finish (test-file))

(write-file "m.scm" '(use-modules (linden)) '(define long 1) '(define-l-system rod () (draw-forward ,long)))
(define pipe (open-input-pipe "echo $$; exec linden view m.scm --no-browser -q"))
(define server (string->number (read-line pipe)))
(define address (string->uri (read-line pipe)))

(define* (status-of path #:key (method "GET") (host "127.0.0.1:9") (more ""))
  (let ((client (socket PF_INET SOCK_STREAM 0)))
    (connect client AF_INET INADDR_LOOPBACK (uri-port address))
    (display (simple-format #f "~a ~a HTTP/1.1\r\nHost: ~a\r\n~a\r\n" method path host more) client)
    (let ((line (read-line client)))
      (close-port client)
      (string->number (second (string-tokenize line))))))

(for-each (match-lambda
            ((code name path . options)
             (test-equal name code
                         (apply status-of (if (string-prefix? "/" path) path (string-append (uri-path address) path)) options))))
          `((200 "the page, through a tunnel with another port" "")
            (200 "a frame" "frame?size=64,64&set.long=2" #:more "Origin: http://127.0.0.1:9\r\n")
            (403 "no token" "/")
            (403 "a wrong token" "/00000000000000000000000000000000/")
            (403 "another host" "" #:host "other.example")
            (403 "another origin" "frame" #:more "Origin: http://other.example\r\n")
            (405 "another method" "frame" #:method "POST")
            (404 "the model's own file" "m.scm")
            (403 "a file above the page's" "../README.md")
            (400 "code for a number" "frame?set.long=(exit)")
            (400 "a picture over the limit" "frame?size=9999,9999")
            (400 "an option that the page has not" "frame?output=x")
            (431 "a long request" "" #:more ,(string-append "X: " (make-string 16400 #\x) "\r\n"))))

(test-match "a port that is taken" "cannot serve the page on port"
            (errors (linden "view m.scm --no-browser --port" (number->string (uri-port address)))))
(test-match "a file that is not there" "cannot read none.scm" (errors (linden "view none.scm")))
(kill server SIGTERM)
(close-pipe pipe)

(needing ("chromium" "node -e 'require(\"playwright-core\")'")
  (let ((result (shell "node" (source-file "tests/support/page.js"))))
    (for-each (lambda (line) (test-assert (substring line 3) (string-prefix? "ok" line)))
              (string-tokenize (output result) (char-set-complement (char-set #\newline))))
    (test-equal "the browser gets to the end" '(0 "") (list (status result) (errors result)))))

(finish)
