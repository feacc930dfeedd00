;;; What the page asks for.  A query holds only numbers and choices, and each is checked here.

(define-module (linden live request)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9)
  #:use-module (linden base core)
  #:use-module (linden live controls)
  #:use-module (linden live http)
  #:use-module (linden live source)
  #:use-module (linden output save)
  #:export (parse-request request-kind request-source request-seed request-time request-settings request-option
            request-expressions request-plant render-command))

(define longest-side 4096)

;; KIND is frame, pick or export.  TUNED has the numbers for each control's name.  SEED and TIME are #f for the
;; model's own.  OPTIONS has all that was in the query, checked.
(define-record-type <request>
  (make-request kind source version tuned options)
  request?
  (kind request-kind)
  (source request-source)
  (version request-version)
  (tuned request-tuned)
  (options request-options))

(define (numbers-in text)
  (map (lambda (part)
         (let ((number (and (string-every (string->char-set "0123456789+-.e") part)
                            (false-if-exception (string->number part)))))
           (if (and (real? number) (< (abs number) 1e100)) number (refuse 400 "expected numbers"))))
       (string-split text #\,)))

(define (some count low high)
  (lambda (text)
    (let ((numbers (numbers-in text)))
      (unless (and (= (length numbers) count) (every (lambda (x) (<= low x high)) numbers))
        (refuse 400 "expected ~a numbers from ~a to ~a" count low high))
      (if (= count 1) (car numbers) numbers))))

(define (whole parse)
  (define (nearest x) (inexact->exact (round x)))
  (lambda (text)
    (let ((x (parse text))) (if (list? x) (map nearest x) (nearest x)))))

(define (one-of names)
  (lambda (text) (or (find (lambda (name) (string=? (symbol->string name) text)) names) (refuse 400 "no such choice"))))

(define (a-switch text) (or (string=? text "on") (refuse 400 "no such choice")))

(define (some-budgets text)
  ((some (min (length (numbers-in text)) %most-budgets) 1 1e9) text))

(define (a-column text)
  (if (< 0 (string-length text) 100) (string->symbol text) (refuse 400 "no such choice")))

;; Those with a keyword are a picture's settings.
(define parsers
  `((#:size ,(whole (some 2 1 longest-side))) (#:view ,(some 2 -1e6 1e6)) (#:sun ,(some 2 -1e6 1e6))
    (#:center ,(some 3 -1e100 1e100)) (#:span ,(some 1 1e-100 1e100)) (#:look ,(one-of %looks)) (#:color-by ,a-column)
    (#:shading ,(one-of %shadings)) (#:wash? ,a-switch) (#:wind? ,a-switch) (#:cards? ,a-switch)
    (#:triangles ,(whole some-budgets))
    (model ,(whole (some 1 0 1e4))) (seed ,(whole (some 1 0 1e8))) (time ,(some 1 0 1e7)) (draft ,(some 1 1 16))
    (samples ,(whole (some 1 1 65536))) (raw ,a-switch)
    (place ,(some 2 0 longest-side)) (format ,(one-of formats))))

(define (option-name key)
  "Return KEY as a query or a flag spells it."
  (string-trim-right (symbol->string (if (keyword? key) (keyword->symbol key) key)) #\?))

(define (parse-option name text)
  (match (find (match-lambda ((key _) (string=? name (option-name key)))) parsers)
    (#f (refuse 400 "there is no such option"))
    ((key parse) (cons key (parse text)))))

(define (parse-request kind query sources)
  "Return the request of KIND in the association list QUERY, for one of the list SOURCES."
  (call-with-values (lambda () (partition (lambda (entry) (string-prefix? "set." (car entry))) query))
    (lambda (tuned others)
      (let* ((options (map (match-lambda ((name . text) (parse-option name text))) others))
             (number (or (assq-ref options 'model) 0))
             (source (if (< number (length sources)) (list-ref sources number) (refuse 404 "there is no such model"))))
        (make-request kind source ((source-version source))
                      (map (match-lambda ((name . text) (cons (string->symbol (substring name 4)) (numbers-in text)))) tuned)
                      options)))))

(define (request-option request name) (assq-ref (request-options request) name))

(define (given request keyword) (assq-ref (source-given (request-source request)) keyword))

(define (request-seed request) (or (request-option request 'seed) (given request #:seed)))

(define (request-time request)
  "Return the steps that REQUEST asks for, or #t for the model's own."
  (match (or (request-option request 'time) (given request #:steps) #t)
    ((? integer? steps) (inexact->exact steps))
    (other other)))

(define (request-settings request)
  "Return the association list of the picture's settings: the page's, and then those that came with the model."
  (let ((own (filter (compose keyword? car) (request-options request))))
    `(,@own
      ;; A span takes the place of a zoom.
      ,@(if (assq #:span own) '((#:zoom . 1)) '())
      ,@(remove (lambda (entry) (memq (car entry) '(#:steps #:seed))) (source-given (request-source request))))))

(define (request-plant request)
  "Return what two requests have in common if they are for the same figure."
  (list (request-source request) (request-version request) (request-tuned request) (request-seed request)
        (request-time request) (request-option request #:color-by)))

(define (request-expressions request controls)
  "Return an association list of the expressions that REQUEST gives to CONTROLS."
  (filter-map (lambda (control)
                (and=> (assq-ref (request-tuned request) (control-name control))
                       (lambda (numbers)
                         (let ((expression (control-expression control numbers)))
                           (and (or expression (equal? numbers '(0))) (cons (control-name control) expression))))))
              controls))

(define (shell-word text)
  (if (string-every (char-set-union char-set:letter+digit (string->char-set "-_=+,./:")) text)
      text
      (string-append "'" (string-join (string-split text #\') "'\\''") "'")))

(define (render-command request expressions settings)
  "Return the command that draws what REQUEST shows with EXPRESSIONS and the page's SETTINGS, or #f."
  (define (text value separator)
    (string-join (map (lambda (x) (simple-format #f "~a" x)) (if (list? value) value (list value))) separator))
  (and=> (source-arguments (request-source request))
         (lambda (arguments)
           (string-join
            (map shell-word
                 `("linden" "render" ,@arguments
                   ,@(append-map (match-lambda ((name . value) (list "-D" (simple-format #f "~a=~s" name value)))) expressions)
                   ,@(append-map (lambda (name flag)
                                   (match (request-option request name) (#f '()) (value (list flag (text value "")))))
                                 '(seed time) '("--seed" "-n"))
                   ,@(map (match-lambda
                            ((keyword . #t) (string-append "--" (option-name keyword)))
                            ((keyword . value)
                             (simple-format #f "--~a=~a" (option-name keyword) (text value (if (eq? keyword #:size) "x" ",")))))
                          settings)))))))
