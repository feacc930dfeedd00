;;; Digests of printed words and tables, which the last bits of a libm do not change.

(define-module (support digest)
  #:export (digest))

(define (steady token)
  "Return TOKEN, or if it is a decimal, that to five places."
  (let ((number (string->number token)))
    (if (and number (inexact? number))
        ;; The odd offset keeps round numbers away from the boundaries.
        (number->string (inexact->exact (floor (+ 0.37 (* 1e5 number)))))
        token)))

(define (digest text)
  "Return a short string that stands for TEXT: its 64-bit FNV-1a hash."
  (let* ((marks (string->char-set "(),[] \n"))
         (plain (string-join (cons (string-filter marks text)
                                   (map steady
                                        (string-tokenize text (char-set-complement marks)))))))
    (number->string (string-fold (lambda (c hash)
                                   (logand (* (logxor hash (char->integer c)) #x100000001b3)
                                           #xffffffffffffffff))
                                 #xcbf29ce484222325 plain)
                    16)))
