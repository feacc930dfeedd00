;;; linden info: what a model grows into, and how its rules run.

(define-module (linden cli info)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (linden base core)
  #:use-module (linden base error)
  #:use-module (linden compile grammar)
  #:use-module (linden model inspect)
  #:use-module (linden model stream)
  #:use-module (linden model system)
  #:use-module (linden rule class)
  #:export (print-info))

(define (put-json-character c)
  (cond ((memv c '(#\" #\\)) (display (string #\\ c)))
        ((char<? c #\space)
         (display "\\u")
         (display (string-pad (number->string (char->integer c) 16) 4 #\0)))
        (else (display c))))

(define (put-json value)
  "An object is an association list, and an array a vector."
  (define (put-all open close put items)
    (display open)
    (fold (lambda (item separator) (display separator) (put item) ", ") "" items)
    (display close))
  (define (put-member entry)
    (put-json (symbol->string (car entry)))
    (display ": ")
    (put-json (cdr entry)))
  (match value
    ('null (display "null"))
    ((? boolean?) (display (if value "true" "false")))
    ((? number?) (display value))
    ((? vector?) (put-all "[" "]" put-json (vector->list value)))
    ((? list?) (put-all "{" "}" put-member value))
    ((? string?) (display "\"") (string-for-each put-json-character value) (display "\""))))

(define (rule->json class rule)
  (let ((reason (why-not-native class rule)))
    `((name . ,(symbol->string (rule-name rule)))
      (kind . ,(symbol->string (rule-phase rule)))
      (class . ,(or (and=> (rule-class rule) symbol->string) 'null))
      (location . ,(or (and=> (rule-location rule) location->string) 'null))
      (native . ,(not reason))
      (reason . ,(or reason 'null)))))

(define (bounds-of streams)
  "Return the corners, #f if nothing is drawn, or why they could not be found.  The
counts are worth having even of a model too large to measure."
  (define (part stream) (stream->part stream (%next-key)))
  (catch-excess (lambda () (%bounds (map-in-order part streams) #f)) identity))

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
  (let ((rules (delete-duplicates (append-map (lambda (class) (map (lambda (rule) (cons rule class))
                                                                   (users-rules class)))
                                              (map stream-class streams))
                                  (lambda (a b) (eq? (car a) (car b))))))
    (values (map car rules) (map cdr rules))))

(define (print-info subject steps spell json?)
  "Report on SUBJECT after STEPS.  SPELL is how its notation spells names, or #f."
  (define (spelled name)
    (match (if spell (car (spell name 0)) (symbol->string name))
      ("" #f)
      (text (string->symbol text))))
  (define streams (grow-subject subject steps))
  (define counts (stream-counts streams spelled))
  (define modules (fold + 0 (map cdr counts)))
  (define bounds (bounds-of streams))
  (define taken (if (number? steps) steps (l-system-steps subject)))
  (define-values (rules classes) (rules-of streams))
  (define (print-count entry)
    (let ((width (string-length (number->string modules))))
      (simple-format #t "  ~a ~a\n" (string-pad (number->string (cdr entry)) width)
                     (symbol->string (car entry)))))
  (cond (json?
         (put-json `((system . ,(symbol->string (subject-class subject)))
                     (steps . ,taken)
                     (modules . ,modules)
                     (counts . ,counts)
                     (bounds . ,(bounds->json bounds))
                     (streams . ,(every stream-has-steps? streams))
                     (rules . ,(list->vector (map rule->json classes rules)))))
         (newline))
        (else
         (simple-format #t "~a after ~a step~a: ~a modules\n"
                        (subject-class subject) taken (if (= taken 1) "" "s") modules)
         (for-each print-count counts)
         (simple-format #t "bounds: ~a\n" (bounds->text bounds))
         (for-each print-rule classes rules))))
