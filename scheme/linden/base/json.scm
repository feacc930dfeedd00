;;; Writing JSON.

(define-module (linden base json)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:export (put-json))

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
    ((? number?) (display (cond ((not (finite? value)) "null") ((integer? value) value) (else (exact->inexact value)))))
    ((? vector?) (put-all "[" "]" put-json (vector->list value)))
    ((? list?) (put-all "{" "}" put-member value))
    ((? string?) (display "\"") (string-for-each put-json-character value) (display "\""))))
