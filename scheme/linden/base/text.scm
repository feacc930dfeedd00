;;; Reading a model file as people really save it.

(define-module (linden base text)
  #:use-module (ice-9 binary-ports)
  #:autoload (ice-9 iconv) (bytevector->string)
  #:use-module (ice-9 match)
  #:use-module (rnrs bytevectors)
  #:use-module (srfi srfi-1)
  #:use-module (linden base core)
  #:use-module (linden base error)
  #:export (current-reading beside-script on-looking look-for read-bytes max-text-megabytes read-text tidy-text))

(define (guess-encoding bytes)
  "Return a wide encoding that BYTES are marked with or have the zeros of, or #f."
  (match (map (lambda (i) (bytevector-u8-ref bytes i)) (iota (min 4 (bytevector-length bytes))))
    ((or (#xFF #xFE 0 0) ((? positive?) 0 0 0)) "UTF-32LE")
    ((or (0 0 #xFE #xFF) (0 0 0 _)) "UTF-32BE")
    ((or (#xFF #xFE . _) (_ 0 . _) (_ _ _ 0)) "UTF-16LE")
    ((or (#xFE #xFF . _) (0 . _) (_ _ 0 _)) "UTF-16BE")
    (_ #f)))

(define (decode bytes)
  (define (try encoding) (and encoding (false-if-exception (bytevector->string bytes encoding))))
  (define (damaged-utf-8)
    (let* ((text (bytevector->string bytes "UTF-8" 'substitute))
           (damage (string-count text #\xFFFD)))
      (and (>= (- (string-length text) (string-count text char-set:ascii) damage) damage) text)))
  (or (try (guess-encoding bytes))
      (false-if-exception (utf8->string bytes))
      (damaged-utf-8)
      (try "WINDOWS-1252")
      (try "ISO-8859-1")))

(define invisible (char-set #\xFEFF #\x200B #\x200C #\x200D #\x2060 #\xAD #\x1A))
(define odd-spaces
  (char-set-union (char-set #\xA0 #\x202F #\x3000) (ucs-range->char-set #x2000 #x200B)))
(define untidy (char-set-union invisible odd-spaces (char-set #\return #\x2028 #\x85)))

(define (after-scheme state c previous)
  "Return where the character C leaves a Scheme reader that was in STATE."
  (case state
    ((code) (case c
              ((#\") 'string)
              ((#\;) (if (char=? previous #\#) 'code 'comment))
              ((#\|) (if (char=? previous #\#) 'block 'code))
              ((#\\) (if (char=? previous #\#) 'character 'code))
              (else 'code)))
    ((string) (case c ((#\") 'code) ((#\\) 'escape) (else 'string)))
    ((escape) 'string)
    ((character) 'code)
    ((comment) (if (memv c '(#\newline #\return)) 'code 'comment))
    ((block) (if (and (char=? c #\#) (char=? previous #\|)) 'code 'block))))

(define* (tidy-text text #:optional scheme?)
  "Return TEXT with plain line ends and spaces, and without invisible marks.  If it is
SCHEME?, its strings and characters keep all but their carriage returns."
  (if (string-index text untidy)
      (call-with-output-string
        (lambda (port)
          (define state 'code)
          (string-fold (lambda (c previous)
                         (cond ((char=? c #\return) (newline port))
                               ((and (char=? c #\newline) (char=? previous #\return)))
                               ((memq state '(string escape character)) (write-char c port))
                               ((char-set-contains? invisible c))
                               ((char-set-contains? odd-spaces c) (write-char #\space port))
                               ((char-set-contains? untidy c) (newline port))
                               (else (write-char c port)))
                         (when scheme? (set! state (after-scheme state c previous)))
                         c)
                       #\space text)))
      text))

;; While Linden reads a model or a script, a new list that holds the name of its file.
(define current-reading (make-parameter #f))

(define (beside-script file)
  "Return FILE, as seen from the folder of the script that is loading, if one is."
  (unless (string? file)
    (linden-error "expected a file's name, not ~s" file))
  (match (current-reading)
    (((? (lambda (script) (string-index script #\/)) script))
     (if (absolute-file-name? file) file (in-vicinity (dirname script) file)))
    (_ file)))

;; Called with the name and the status of each file that a model reads, or would if it were there.
(define on-looking (make-parameter noop))

(define (look-for file)
  "Return FILE's status, or #f if there is no such file."
  (let ((status (%file-status file)))
    ((on-looking) file status)
    status))

(define (read-bytes file megabytes)
  "Return what FILE holds, which must not be over so many MEGABYTES."
  (define most (* megabytes 1024 1024))
  (define (refuse errno) (linden-error "cannot read ~a: ~a" file (strerror errno)))
  (define (read-all port)
    (let ((status (stat port)))
      (get-bytevector-n port (1+ (if (eq? (stat:type status) 'regular)
                                     (min (stat:size status) most)
                                     most)))))
  (look-for file)
  (let ((descriptor (%open-for-reading file)))
    (when (negative? descriptor) (refuse (- descriptor)))
    (match (catch 'system-error
             (lambda () (call-with-port (fdopen descriptor "rb") read-all))
             (lambda error (refuse (system-error-errno error))))
      ((? eof-object?) #vu8())
      (bytes (when (> (bytevector-length bytes) most)
               (linden-error-at (list file 1 1) "the file is over the limit of ~a MB" megabytes))
             bytes))))

(define max-text-megabytes 64)

(define* (read-text file #:optional scheme?)
  "Return the tidied text of FILE, which may be in UTF-8, UTF-16, UTF-32 or Latin-1."
  (let ((text (tidy-text (decode (read-bytes file max-text-megabytes)) scheme?)))
    (when (string-index text #\nul)
      (linden-error-at (list file 1 1) "this is not a text file"))
    text))
