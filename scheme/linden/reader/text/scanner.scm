;;; A cursor over part of a text, which can say where in the file it stands.

(define-module (linden reader text scanner)
  #:use-module (srfi srfi-9)
  #:use-module (linden base error)
  #:export (line-ranges text-locator last-at-most
            make-scanner scanner-text position set-position! scanner-end sub-scanner rest-text
            location char-at char-ahead advance! skip-spaces! at-end? looking-at? accept! expect!
            take-run! take-name! take-number! find-outside find-char
            letter? name-start? name-part? digit?
            scan-error scan-error-at max-nesting max-axiom-nesting check-nesting))

(define (last-at-most sorted key value)
  "Return the index of the last item of the vector SORTED whose KEY is at most VALUE."
  (let search ((low 0) (high (vector-length sorted)))
    (let ((middle (quotient (+ low high) 2)))
      (cond ((= middle low) low)
            ((<= (key (vector-ref sorted middle)) value) (search middle high))
            (else (search low middle))))))

(define (line-ranges text)
  "Return the start and the end of each line of TEXT, as pairs."
  (let loop ((start 0) (ranges '()))
    (let ((end (string-index text #\newline start)))
      (if end
          (loop (1+ end) (acons start end ranges))
          (reverse (acons start (string-length text) ranges))))))

(define (text-locator text file)
  "Return a procedure from an offset in TEXT, the contents of FILE, to its location."
  (let ((starts (list->vector (map car (line-ranges text)))))
    (lambda (offset)
      (let ((line (last-at-most starts identity offset)))
        (list file (1+ line) (- offset (vector-ref starts line) -1))))))

(define-record-type <scanner>
  (%make-scanner text locate position end)
  scanner?
  (text scanner-text)
  (locate scanner-locate)
  (position position set-position!)
  (end scanner-end))

(define (make-scanner text locate)
  "Return a scanner over all of TEXT.  LOCATE takes an offset to a location."
  (%make-scanner text locate 0 (string-length text)))

(define* (sub-scanner scanner #:optional (start (position scanner)) (end (scanner-end scanner)))
  "Return a scanner of its own over SCANNER's text from START to END."
  (%make-scanner (scanner-text scanner) (scanner-locate scanner) start end))

(define (rest-text scanner)
  "Return what SCANNER has left, without the spaces about it."
  (string-trim-both (scanner-text scanner) char-set:whitespace (position scanner)
                    (scanner-end scanner)))

(define (location scanner)
  "Return the location of the next thing that SCANNER will read."
  (skip-spaces! scanner)
  ((scanner-locate scanner) (position scanner)))

(define (scan-error-at scanner start template . irritants)
  "Throw an error about the text at offset START, and quote that text."
  (let* ((text (scanner-text scanner))
         (end (min (string-length text) (+ start 30)))
         (quoted (string-trim-right (substring text start
                                               (or (string-index text #\newline start end) end)))))
    (apply linden-error-at ((scanner-locate scanner) start)
           (string-append template
                          (if (string-null? quoted) ", at the end of the line~a" ", at '~a'"))
           (append irritants (list quoted)))))

(define (scan-error scanner template . irritants)
  "Throw an error about what SCANNER is about to read."
  (let ((text (scanner-text scanner)))
    (apply scan-error-at scanner
           (if (at-end? scanner)
               (1+ (or (string-skip-right text char-set:whitespace 0 (position scanner)) -1))
               (position scanner))
           template irritants)))

(define max-nesting 200)

(define max-axiom-nesting 10000)

(define* (check-nesting scanner depth #:optional (most max-nesting))
  "Refuse to go DEPTH brackets deep, if that is over MOST."
  (when (> depth most) (scan-error scanner "nesting is over the limit of ~a levels" most)))

(define (char-at scanner at)
  "Return the character at offset AT of SCANNER's text."
  (string-ref (scanner-text scanner) at))

(define* (char-ahead scanner #:optional (ahead 0))
  "Return the character AHEAD of SCANNER's position, or #f."
  (let ((at (+ (position scanner) ahead)))
    (and (< at (scanner-end scanner)) (char-at scanner at))))

(define* (advance! scanner #:optional (count 1))
  "Pass over COUNT characters."
  (set-position! scanner (+ (position scanner) count)))

(define (take-run! scanner wanted?)
  "Read and return the longest run of characters that are WANTED?."
  (let* ((start (position scanner))
         (end (or (string-skip (scanner-text scanner) wanted? start (scanner-end scanner))
                  (scanner-end scanner))))
    (set-position! scanner end)
    ;; A shared substring would copy the whole text when its case is changed.
    (substring/copy (scanner-text scanner) start end)))

(define (skip-spaces! scanner)
  "Pass over white space."
  (let ((c (char-ahead scanner)))
    (when (and c (char-whitespace? c))
      (advance! scanner)
      (skip-spaces! scanner))))

(define (at-end? scanner)
  "Pass over white space, and say whether that was all."
  (skip-spaces! scanner)
  (not (char-ahead scanner)))

(define (digit? c) "Whether C is one of 0 to 9." (and c (char<=? #\0 c #\9)))
(define (letter? c) "Whether C is a letter." (and c (char-alphabetic? c)))
(define (name-start? c) "Whether a name can begin with C." (or (letter? c) (eqv? c #\_)))
(define (name-part? c) "Whether a name can go on with C." (or (name-start? c) (digit? c)))

(define (looking-at? scanner token)
  "Pass over white space, and say whether TOKEN is next.  A word must end there."
  (skip-spaces! scanner)
  (let ((size (string-length token)))
    (and (string-prefix? token (scanner-text scanner) 0 size (position scanner)
                         (scanner-end scanner))
         (not (and (letter? (string-ref token (1- size)))
                   (name-part? (char-ahead scanner size)))))))

(define (accept! scanner token)
  "Read TOKEN if it is next, and say whether it was."
  (and (looking-at? scanner token)
       (begin (advance! scanner (string-length token)) #t)))

(define (expect! scanner token)
  "Read TOKEN, which must be next."
  (unless (accept! scanner token)
    (scan-error scanner "expected '~a'" token)))

(define (take-name! scanner)
  "Read and return a name, or #f if none is next."
  (skip-spaces! scanner)
  (and (name-start? (char-ahead scanner)) (take-run! scanner name-part?)))

(define (take-number! scanner)
  "Read and return a number such as 2, .5 or 1e-3, inexact, or #f if none is next."
  (skip-spaces! scanner)
  (and (or (digit? (char-ahead scanner))
           (and (eqv? (char-ahead scanner) #\.) (digit? (char-ahead scanner 1))))
       (let ((start (position scanner)))
         (take-run! scanner digit?)
         (when (eqv? (char-ahead scanner) #\.)
           (advance! scanner)
           (take-run! scanner digit?))
         (when (memv (char-ahead scanner) '(#\e #\E))
           (let ((mark (if (memv (char-ahead scanner 1) '(#\+ #\-)) 2 1)))
             (when (digit? (char-ahead scanner mark))
               (advance! scanner mark)
               (take-run! scanner digit?))))
         (let ((number (and (< (- (position scanner) start) 400)
                            (false-if-exception
                             (string->number (substring (scanner-text scanner) start
                                                        (position scanner)))))))
           (if (and number (finite? (exact->inexact number)))
               (exact->inexact number)
               (scan-error-at scanner start "this number is out of range"))))))

(define* (find-outside scanner found? #:optional (opening "(") (closing ")"))
  "Return the first offset that is FOUND? and outside the brackets OPENING and CLOSING, or #f."
  (let ((text (scanner-text scanner)))
    (let loop ((at (position scanner)) (depth 0))
      (cond ((>= at (scanner-end scanner)) #f)
            ((and (zero? depth) (found? at)) at)
            ((string-index opening (string-ref text at)) (loop (1+ at) (1+ depth)))
            ((string-index closing (string-ref text at)) (loop (1+ at) (max 0 (1- depth))))
            (else (loop (1+ at) depth))))))

(define (find-char scanner characters . brackets)
  "Like find-outside, for any of the string CHARACTERS."
  (apply find-outside scanner (lambda (at) (string-index characters (char-at scanner at)))
         brackets))
