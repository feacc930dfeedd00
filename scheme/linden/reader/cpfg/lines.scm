;;; The lines of cpfg's side files: perhaps a label and a colon, then words and numbers.

(define-module (linden reader cpfg lines)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9)
  #:use-module (linden base error)
  #:use-module (linden base text)
  #:use-module (linden reader text scanner)
  #:export (scanner->lines file->lines line-label line-capitals? line-words line-location line-error
            warn-if-faulty lines-called last-called word->number line-numbers line-number line-on? tidy))

;; LABEL is in lower case, or #f.  CAPITALS? says whether it was not written so.
(define-record-type <line>
  (make-line label capitals? words location)
  line?
  (label line-label)
  (capitals? line-capitals?)
  (words line-words)
  (location line-location))

(define word-characters (char-set-complement (char-set-adjoin char-set:whitespace #\, #\: #\;)))

(define (scanner->lines scanner)
  "Return the lines of SCANNER's text that are not blank."
  (filter-map (match-lambda
                ((start . end)
                 (let* ((line (sub-scanner scanner start end))
                        (text (rest-text line))
                        (colon (string-index text #\:)))
                   (and (not (string-null? text))
                        (make-line (and colon (string-join (string-tokenize (string-downcase (string-take text colon)))))
                                   (and colon (string-index text char-upper-case? 0 colon))
                                   (string-tokenize text word-characters (if colon (1+ colon) 0))
                                   (location line))))))
              (line-ranges (scanner-text scanner))))

(define (file->lines file)
  (let ((text (read-text file)))
    (scanner->lines (make-scanner text (text-locator text file)))))

(define (line-error line . message) (apply linden-error-at (line-location line) message))

(define (warn-if-faulty location consequence thunk)
  "Return what THUNK does.  If it finds a fault, warn of that and of its CONSEQUENCE, and return #f."
  (match (catch 'linden-error (lambda () (list (thunk))) (lambda (_ who template message . more)
                                                           (car message)))
    ((value) value)
    (message (let ((place (string-append (location->string location) ": ")))
               (linden-warning location "~a; ~a"
                               (if (string-prefix? place message)
                                   (string-drop message (string-length place))
                                   message)
                               consequence)
               #f))))

(define (lines-called lines . labels)
  (filter (lambda (line) (member (line-label line) labels)) lines))

(define (last-called lines . labels)
  "Return the last of LINES that has one of LABELS, or #f."
  (match (apply lines-called lines labels) (() #f) (found (last found))))

(define (word->number word)
  "Return the number that WORD begins with, or #f."
  (let* ((scanner (make-scanner word (const #f)))
         (sign (if (accept! scanner "-") -1 (begin (accept! scanner "+") 1)))
         (number (catch 'linden-error (lambda () (take-number! scanner)) (const #f))))
    (and number (< number 1e30) (+ 0.0 (* sign number)))))

(define (line-numbers line least)
  "Return the numbers of LINE, of which there must be at LEAST so many."
  (let ((numbers (filter-map word->number (line-words line))))
    (when (< (length numbers) least)
      (line-error line "expected ~a~a"
                  (if (= least 1) "a number" (simple-format #f "~a numbers" least))
                  (if (line-label line) (simple-format #f " after '~a:'" (line-label line)) "")))
    numbers))

(define (line-number line) (car (line-numbers line 1)))

(define (line-on? line)
  (match (map string-downcase (line-words line))
    (((or "on" "yes") . _) #t)
    (_ #f)))

(define (tidy x)
  "Return the numbers in X without the last digits, where rounding errors are."
  (cond ((pair? x) (map tidy x))
        ((and (real? x) (inexact? x)) (+ 0.0 (/ (round (* x 1e9)) 1e9)))
        (else x)))
