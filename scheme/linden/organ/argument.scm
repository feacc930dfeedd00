;;; Checking what the makers of organs and materials are given.

(define-module (linden organ argument)
  #:use-module (ice-9 match)
  #:use-module (rnrs bytevectors)
  #:use-module (srfi srfi-1)
  #:use-module (linden base color)
  #:use-module (linden base core)
  #:use-module (linden base error)
  #:use-module (linden base spelling)
  #:use-module (linden model settings)
  #:use-module (linden base text)
  #:re-export (beside-script)
  #:export (finite-real? point? checked-keywords a-number a-count a-flag a-color a-choice a-name a-material by-waveband))

(define (finite-real? x) (and (real? x) (< -1e30 x 1e30)))

(define (point? dimensions)
  "Return a test for a list of so many numbers."
  (lambda (x) (and (list? x) (= (length x) dimensions) (every finite-real? x))))

(define (checked-keywords who arguments table)
  "Return a procedure from a keyword to its value among ARGUMENTS.  A row of TABLE has a keyword,
its default, and a procedure that returns a list of a good value, or says what it expected."
  (let ((given (map (match-lambda
                      ((keyword . value)
                       (match (assq keyword table)
                         (#f (linden-error "~a has no option ~s~a" who keyword
                                           (did-you-mean keyword (map car table))))
                         ((_ default parse)
                          (match (if (and (not value) (not default)) '(#f) (parse value))
                            ((parsed) (cons keyword parsed))
                            (expected (linden-error "~a: ~s must be ~a" who keyword
                                                    (simple-format #f expected value))))))))
                    (keywords->alist arguments))))
    (lambda (keyword)
      (match (assq keyword given) (#f (second (assq keyword table))) ((_ . value) value)))))

(define (a-number low high)
  (lambda (x)
    (if (and (real? x) (<= low x high))
        (list x)
        (simple-format #f "a number from ~a to ~a, not ~~s" low high))))

(define (by-waveband low high)
  "Return a parser of a number, or of a list with one for each waveband."
  (define (good? x)
    (and (real? x) (<= low x high)))
  (lambda (x)
    (if (or (good? x) (and (list? x) (<= 1 (length x) %most-wavebands) (every good? x)))
        (list x)
        (simple-format #f "a number from ~a to ~a, or a list with one for each waveband, not ~~s" low high))))

(define (a-count most)
  (lambda (x)
    (if (and (exact-integer? x) (<= 0 x most))
        (list x)
        (simple-format #f "a whole number from 0 to ~a, not ~~s" most))))

(define (a-flag x) (if (boolean? x) (list x) "#t or #f, not ~s"))

(define (a-color x)
  (if (->color x) (list (->color x)) (string-append "a color, not ~s" (color-guess x))))

(define (a-choice . names)
  (lambda (x)
    (if (memq x names)
        (list x)
        (simple-format #f "one of ~a, not ~~s~a" names (did-you-mean x names)))))

(define (a-name x)
  (match (and (or (string? x) (symbol? x)) (simple-format #f "~a" x))
    ((and (? string?) text)
     (if (and (< (string-utf8-length text) 64) (not (string-index text #\nul)))
         (list (string->utf8 text))
         "under 64 bytes long, unlike ~s"))
    (#f "a string, not ~s")))

(define (a-material x)
  (if (eq? (%asset-kind x) 'material) (list x) "what make-material returns, not ~s"))

