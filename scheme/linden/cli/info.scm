;;; linden info: what a model grows into, and how its rules run.

(define-module (linden cli info)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-11)
  #:use-module (linden base core)
  #:use-module (linden base error)
  #:use-module (linden base json)
  #:use-module (linden compile grammar)
  #:use-module (linden measure totals)
  #:use-module (linden model inspect)
  #:use-module (linden model stream)
  #:use-module (linden model system)
  #:use-module (linden reader load)
  #:use-module (linden rule class)
  #:use-module (linden rule rule)
  #:use-module (linden rule slip)
  #:export (print-info))

(define (rule->json class rule)
  (let-values (((reason calls) (how-it-runs class rule)))
    `((name . ,(symbol->string (rule-name rule)))
      (kind . ,(symbol->string (rule-phase rule)))
      (class . ,(or (and=> (rule-class rule) symbol->string) 'null))
      (location . ,(or (and=> (rule-location rule) location->string) 'null))
      (native . ,(not reason))
      (reason . ,(or reason 'null))
      (calls . ,(list->vector (map (compose symbol->string car) calls))))))

;; Totals draw every primitive on one thread, which takes a larger model longer than all the rest.
(define most-totalled 250000)

(define (bounds-of streams totals?)
  "Return the boxes without and with the stems' thickness, #f if nothing is drawn, or why they could not be found.  The
counts are worth having even of a model too large to measure."
  (define (part stream) (stream->part stream (%next-key)))
  (catch-excess (lambda () (%bounds (map-in-order part streams) totals?)) identity))

(define (bounds->text bounds)
  (match bounds
    (#f "nothing is drawn")
    ((? string?) (string-append "not measured: " bounds))
    ((low high)
     (string-join (map (lambda (axis from to) (simple-format #f "~a from ~a to ~a" axis from to))
                       '(x y z) low high)
                  ", "))))

(define (bounds->json bounds)
  (match bounds
    ((low high) `((min . ,(list->vector low)) (max . ,(list->vector high))))
    (_ 'null)))

(define (rules-of streams)
  "Return the user's rules, each once, and a class that each serves."
  (let ((rules (delete-duplicates (append-map (lambda (class)
                                                (map (lambda (rule) (cons rule class))
                                                     (class-rules class)))
                                              (map stream-class streams))
                                  (lambda (a b) (eq? (car a) (car b))))))
    (values (map car rules) (map cdr rules))))

(define (with-underscores alist)
  (map (match-lambda
         ((key . value) (cons (string->symbol (string-map (lambda (c) (if (char=? c #\-) #\_ c)) (symbol->string key))) value)))
       alist))

(define (rounded x)
  "Return X to five figures, or to a whole number if that has more."
  (let ((unit (if (zero? x) 1 (min 1 (expt 10 (- (inexact->exact (floor (log10 (abs x)))) 4))))))
    (exact->inexact (* unit (round (/ (inexact->exact x) unit))))))

(define (print-totals totals)
  (define (total name) (rounded (assq-ref totals name)))
  (simple-format #t "height ~a, crown width ~a, hull volume ~a\nstem length ~a, wood volume ~a, leaf area ~a\n"
                 (total 'height) (total 'crown-width) (total 'hull-volume) (total 'length) (total 'volume) (total 'area))
  (let ((counts (map number->string (vector->list (assq-ref totals 'stems-by-order)))))
    (when (< 1 (length counts) 30)
      (simple-format #t "stems by branch order: ~a\n" (string-join counts)))))

(define* (print-info subject steps spell #:key json? totals? run)
  "Report on SUBJECT after STEPS.  SPELL is how its notation spells names, or #f.  In a sweep, RUN is the seed
followed by an association list of the values."
  (define (spelled name)
    (match (if spell (car (spell name 0)) (symbol->string name))
      ("" #f)
      (text (string->symbol text))))
  (define streams (grow-subject subject steps))
  (define idle '())
  (define counts
    (stream-counts streams
                   (lambda (name)
                     (unless (or (not (spelled name)) (memq (spelled name) idle)
                                 (any (lambda (stream) (handled? (stream-class stream) name))
                                      streams))
                       (set! idle (cons (spelled name) idle)))
                     (spelled name))))
  (define unhandled (sort (map symbol->string idle) string<?))
  (define modules (fold + 0 (map cdr counts)))
  (define-values (bounds extent totals)
    (match (bounds-of streams (or totals? (<= modules most-totalled)))
      ((and measured (lines ink totalled)) (values lines ink (and totalled (totals-of measured))))
      (#f (values #f #f (totals-of #f)))
      (reason (values reason #f #f))))
  (define taken (fold max 0 (map stream-generation streams)))
  (define-values (rules classes) (rules-of streams))
  (define (print-count entry)
    (let ((width (string-length (number->string modules))))
      (simple-format #t "  ~a ~a\n" (string-pad (number->string (cdr entry)) width)
                     (symbol->string (car entry)))))
  (cond (json?
         (put-json `((system . ,(symbol->string (class-name (subject-class subject))))
                     ,@(if run `((sweep . ,(cdr run)) (seed . ,(car run))) '())
                     (steps . ,taken)
                     (modules . ,modules)
                     (counts . ,counts)
                     (unhandled . ,(list->vector unhandled))
                     (bounds . ,(bounds->json bounds))
                     (extent . ,(bounds->json extent))
                     (totals . ,(if totals (with-underscores totals) 'null))
                     (streams . ,(every stream-has-steps? streams))
                     (rules . ,(list->vector (map rule->json classes rules)))
                     ,@(if (null? (collection)) '() `((systems . ,(list->vector (collection)))))))
         (newline))
        (else
         (when run
           (display "== ")
           (for-each (match-lambda ((name . value) (simple-format #t "~a=~a, " name value))) (cdr run))
           (simple-format #t "seed ~a\n" (car run)))
         (simple-format #t "~a after ~a step~a: ~a modules\n"
                        (subject-class subject) taken (if (= taken 1) "" "s") modules)
         (for-each print-count counts)
         (unless (null? unhandled)
           (simple-format #t "nothing handles: ~a\n" (string-join unhandled)))
         (simple-format #t "bounds: ~a\n" (bounds->text bounds))
         (when (and extent (not (equal? extent bounds)))
           (simple-format #t "extent, with the stems' thickness: ~a\n" (bounds->text extent)))
         (when extent
           (if totals (print-totals totals) (display "totals: add --totals, for a model of this size\n")))
         (for-each print-rule classes rules)
         (unless (null? (collection))
           (simple-format #t "systems, for --system: ~a\n" (string-join (collection)))))))
