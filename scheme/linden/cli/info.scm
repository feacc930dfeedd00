;;; linden info: what a model grows into, and how its rules run.

(define-module (linden cli info)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (linden class)
  #:use-module (linden core)
  #:use-module (linden error)
  #:use-module (linden grammar)
  #:use-module (linden growth)
  #:use-module (linden inspect)
  #:use-module (linden system)
  #:export (print-info))

(define (put-json value)
  "An object is an association list, and an array a vector."
  (define (put-all open close put items)
    (display open)
    (fold (lambda (item separator) (display separator) (put item) ", ") "" items)
    (display close))
  (match value
    ('null (display "null"))
    ((? boolean?) (display (if value "true" "false")))
    ((? number?) (display value))
    ((? vector?) (put-all "[" "]" put-json (vector->list value)))
    ((? list?) (put-all "{" "}"
                        (match-lambda ((key . item) (put-json (symbol->string key)) (display ": ") (put-json item)))
                        value))
    ((? string?)
     (display "\"")
     (string-for-each (lambda (c)
                        (cond ((memv c '(#\" #\\)) (display #\\) (display c))
                              ((char<? c #\space)
                               (display (string-append "\\u" (string-pad (number->string (char->integer c) 16) 4 #\0))))
                              (else (display c))))
                      value)
     (display "\""))))

(define (rule->json class rule)
  (let ((reason (why-not-native class rule)))
    `((name . ,(symbol->string (rule-name rule)))
      (kind . ,(symbol->string (rule-phase rule)))
      (class . ,(or (and=> (rule-class rule) symbol->string) 'null))
      (location . ,(or (and=> (rule-location rule) location->string) 'null))
      (native . ,(not reason))
      (reason . ,(or reason 'null)))))

(define (bounds-of growths)
  "Return the corners, #f if nothing is drawn, or why they could not be found.  The
counts are worth having even of a model too large to measure."
  (catch 'linden-error
    (lambda () (%bounds (map-in-order (lambda (growth) (growth->part growth (next-key))) growths) #f))
    (lambda (key who template arguments data)
      (match (list arguments data)
        ((((? (lambda (message) (or (string-contains message "limit") (string-contains message "too large"))) message)) (#f))
         message)
        (_ (throw key who template arguments data))))))

(define (print-info subject steps spell json?)
  "Report on SUBJECT after STEPS.  SPELL is how its notation spells names, or #f."
  (let* ((growths (grow-subject subject steps))
         (counts (filter-map (match-lambda
                               ((name . count)
                                (match (if spell (car (spell name 0)) (symbol->string name))
                                  ("" #f)
                                  (text (cons (string->symbol text) count)))))
                             (growth-counts growths)))
         (counts (map (lambda (name) (cons name (apply + (map cdr (filter (lambda (entry) (eq? (car entry) name)) counts)))))
                      (if spell (delete-duplicates (map car counts) eq?) (map car counts))))
         (modules (fold + 0 (map cdr counts)))
         (bounds (bounds-of growths))
         (steps (if (number? steps) steps (l-system-steps subject)))
         (rules (delete-duplicates
                 (append-map (lambda (growth)
                               (map (lambda (rule) (cons rule (growth-class growth))) (users-rules (growth-class growth))))
                             growths)
                 (lambda (a b) (eq? (car a) (car b))))))
    (if json?
        (begin
          (put-json `((system . ,(symbol->string (subject-class subject)))
                      (steps . ,steps)
                      (modules . ,modules)
                      (counts . ,counts)
                      (bounds . ,(match bounds
                                   ((low high) `((min . ,(list->vector low)) (max . ,(list->vector high))))
                                   (_ 'null)))
                      (streams . ,(every growth-streams? growths))
                      (rules . ,(list->vector (map (match-lambda ((rule . class) (rule->json class rule))) rules)))))
          (newline))
        (begin
          (simple-format #t "~a after ~a step~a: ~a modules\n" (subject-class subject) steps (if (= steps 1) "" "s") modules)
          (for-each (match-lambda
                      ((name . count)
                       (simple-format #t "  ~a ~a\n"
                                      (string-pad (number->string count) (string-length (number->string modules)))
                                      (symbol->string name))))
                    counts)
          (simple-format #t "bounds: ~a\n"
                         (match bounds
                           (#f "nothing is drawn")
                           ((? string?) (string-append "not measured: " bounds))
                           ((low high) (string-join (map (lambda (axis from to) (simple-format #f "~a from ~a to ~a" axis from to))
                                                         '(x y z) low high)
                                                    ", "))))
          (for-each (match-lambda ((rule . class) (print-rule class rule))) rules)))))
