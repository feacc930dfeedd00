;;; cpfg's printf, whose arguments are all reals.

(define-module (linden cpfg printf)
  #:use-module (ice-9 match)
  #:use-module (linden base error)
  #:export (cpfg-printf))

(define longest 99)                     ; width or precision

(define (fixed x places)
  (let* ((digits (number->string (round (* x (expt 10 places)))))
         (digits (string-pad digits (max (string-length digits) (1+ places)) #\0)))
    (if (zero? places)
        digits
        (string-append (string-drop-right digits places) "." (string-take-right digits places)))))

(define (exponent-of x places)
  "Return the power of ten of the exact X, when it is rounded to so many PLACES after its first."
  (let search ((power (if (zero? x) 0 (1- (inexact->exact (floor (log10 x)))))))
    (if (< (round (* x (expt 10 (- places power)))) (expt 10 (1+ places))) power (search (1+ power)))))

(define (scientific x places trim)
  (let ((power (exponent-of x places)))
    (simple-format #f "~ae~a~a~a" (trim (fixed (/ x (expt 10 power)) places))
                   (if (negative? power) "-" "+") (if (< (abs power) 10) "0" "") (abs power))))

(define (without-zeros text)
  (if (string-index text #\.) (string-trim-right (string-trim-right text #\0) #\.) text))

(define (magnitude->string x conversion precision)
  (cond ((nan? x) "nan")
        ((inf? x) "inf")
        (else (let ((x (inexact->exact x)) (places (or precision 6)))
                (case (char-downcase conversion)
                  ((#\f) (fixed x places))
                  ((#\e) (scientific x places identity))
                  ((#\g) (let* ((places (max 0 (1- places))) (power (exponent-of x places)))
                           (if (<= -4 power places)
                               (without-zeros (fixed x (- places power)))
                               (scientific x places without-zeros))))
                  (else (fixed (truncate x) 0)))))))

(define (converted x flags width precision conversion)
  (define (flag? c) (string-index flags c))
  (let* ((sign (cond ((or (not (real? x)) (nan? x)) "") ((negative? x) "-") ((flag? #\+) "+") (else "")))
         (body (if (real? x) (magnitude->string (abs x) conversion precision) (simple-format #f "~a" x)))
         (room (max 0 (- width (string-length sign) (string-length body)))))
    (cond ((flag? #\-) (string-append sign body (make-string room #\space)))
          ((flag? #\0) (string-append sign (make-string room #\0) body))
          (else (string-append (make-string room #\space) sign body)))))

(define (formatted template arguments)
  (define (past characters at) (or (string-skip template characters at) (string-length template)))
  (define (count from to) (min longest (or (string->number (substring template from to)) 0)))
  (define digits (string->char-set "0123456789"))
  (let loop ((start 0) (arguments arguments) (parts '()))
    (match (string-index template #\% start)
      (#f (string-concatenate-reverse parts (substring template start)))
      (at (let* ((parts (cons (substring template start at) parts))
                 (flags (past (string->char-set "-+ 0#") (1+ at)))
                 (width (past digits flags))
                 (precision (and (string-prefix? "." template 0 1 width) (past digits (1+ width))))
                 (end (past #\l (or precision width)))
                 (conversion (and (< end (string-length template)) (string-ref template end))))
            (cond ((eqv? conversion #\%) (loop (1+ end) arguments (cons "%" parts)))
                  ((and conversion (string-index "fegFEGdis" conversion) (pair? arguments))
                   (loop (1+ end) (cdr arguments)
                         (cons (converted (car arguments) (substring template (1+ at) flags)
                                          (count flags width)
                                          (and precision (count (1+ width) precision)) conversion)
                               parts)))
                  (else (loop end arguments (cons (substring template at end) parts)))))))))

(define (cpfg-printf template . arguments)
  "Write TEMPLATE among the warnings, with ARGUMENTS in place of its %f, %e, %g and %d.  Return 0."
  (unless (string? template)
    (linden-error "printf takes a format in double quotes, not ~s" template))
  (display (string-map (lambda (c) (if (and (char-set-contains? char-set:iso-control c)
                                            (not (memv c '(#\newline #\tab))))
                                       #\space
                                       c))
                       (formatted template arguments))
           (current-warning-port))
  0.0)
