;;; Dividing a cpfg model into its L-systems, and each into entries: a key and a scanner over its
;;; text.

(define-module (linden reader cpfg layout)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (linden base error)
  #:use-module (linden reader text scanner)
  #:use-module (linden reader cpfg quirks)
  #:export (read-systems))

(define keys
  '(("lsystem:" . lsystem) ("derivation length:" . steps) ("derivationlength:" . steps)
    ("seed:" . seed)
    ("ignore:" . ignore) ("consider:" . consider) ("axiom:" . axiom) ("define:" . define)
    ("start:" . start) ("starteach:" . start-each) ("start each:" . start-each) ("end:" . end)
    ("endeach:" . end-each) ("end each:" . end-each) ("maximum depth:" . max-depth)
    ("ring lsystem" . ring)
    ("decomposition" . decomposition) ("homomorphism" . homomorphism) ("endlsystem" . endlsystem)))

(define max-lines-in-production 1000)

(define (take-key! line)
  (any (match-lambda
         ((text . key)
          (and (string-prefix-ci? text (scanner-text line) 0 (string-length text) (position line)
                                  (scanner-end line))
               (begin (advance! line (string-length text)) key))))
       keys))

(define (braces-opened line)
  "Return how many more braces LINE opens than it closes, outside strings."
  (let loop ((at (position line)) (quoted? #f) (count 0))
    (if (= at (scanner-end line))
        count
        (case (char-at line at)
          ((#\") (loop (1+ at) (not quoted?) count))
          ((#\{) (loop (1+ at) quoted? (if quoted? count (1+ count))))
          ((#\}) (loop (1+ at) quoted? (if quoted? count (1- count))))
          (else (loop (1+ at) quoted? count))))))

(define (block-key? key) (memq key '(define start start-each end-each end)))

(define (has-arrow? line)
  (or (looking-at? line "-->") (looking-at? line "-o>") (find-cpfg-arrow line)))

(define (read-entries scanner)
  ;; OPEN is how many braces the last entry has open, or for a production whether it lacks its
  ;; arrow.
  (let loop ((ranges (line-ranges (scanner-text scanner)))
             (entries '())
             (open #f)
             (lines 0)
             (parted? #f))
    (match ranges
      (() (reverse entries))
      (((start . end) . rest)
       (let* ((line (sub-scanner scanner start end))
              (tabbed? (eqv? (char-ahead line) #\tab))
              (blank? (at-end? line))
              (indented? (> (position line) start))
              (last (and (pair? entries) (caar entries))))
         (define (add key open) (loop rest (acons key line entries) open 1 #f))
         (define (extend open)
           (when (and (eq? last 'production) (> lines max-lines-in-production))
             (scan-error (cdar entries)
                         "this runs on beyond the limit of ~a lines" max-lines-in-production))
           (loop rest (acons last (sub-scanner scanner (position (cdar entries)) end) (cdr entries))
                 open (1+ lines) #f))
         (cond (blank? (loop rest entries open lines (or parted? (not tabbed?))))
               ((and (block-key? last) (or (positive? open) (at-end? (cdar entries))))
                (extend (+ open (braces-opened line))))
               ((take-key! line)
                => (lambda (key) (add key (and (block-key? key) (braces-opened line)))))
               ((and (eq? last 'production) open
                     (or indented? (not (find-cpfg-arrow line)) (find-char (cdar entries) ":")))
                (extend (not (has-arrow? line))))
               ((and (memq last '(production axiom steps ignore consider)) (not (has-arrow? line))
                     (or (and tabbed? (not parted?)) (and indented? (not (find-char line ":")))))
                (extend #f))
               (else (add 'production (not (has-arrow? line))))))))))

(define (read-systems scanner)
  "Return a list of entries for each L-system in SCANNER."
  (let loop ((entries (read-entries scanner)) (system '()) (systems '()))
    (define (finished) (if (null? system) systems (cons (reverse system) systems)))
    (match entries
      (() (reverse (finished)))
      ((('endlsystem . _) . rest) (loop rest '() (finished)))
      (((and entry ('lsystem . _)) . rest)
       (if (assq 'lsystem system)
           (loop rest (list entry) (finished))
           (loop rest (cons entry system) systems)))
      (((and entry (key . text)) . rest)
       (if (or (and (null? system) (pair? systems))
               (and (eq? key 'production) (not (assq 'axiom system)) (not (find-cpfg-arrow text))))
           (begin (linden-warning (location text) "this line is passed over, as it is ~a"
                                  (if (null? system) "outside any L-system" "no setting of cpfg's"))
                  (loop rest system systems))
           (loop rest (cons entry system) systems))))))
