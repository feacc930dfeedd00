;;; Dividing a .l file into entries: settings, productions and section headings.
;;;
;;; An entry is a key and a scanner over its text, which may span lines.

(define-module (linden reader textbook layout)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (linden reader text scanner)
  #:use-module (linden reader textbook production)
  #:use-module (linden reader textbook words)
  #:export (read-entries up-to setting-names))

(define keys
  '((axiom "axiom" "start" "ω" "omega" "initiator" "premise" "w")
    (angle "angle" "angle increment" "δ" "delta" "θ" "ϑ" "theta" "ø" "∅")
    (steps "steps" "iterations" "derivation length" "generations" "order" "n")
    (step "length" "step length") (width "width" "line width") (width-scale "width scale")
    (seed "seed") (draw "draw") (move "move") (heading "heading")
    (length-factor "length factor" "length scale factor" "scale factor")
    (ignore "ignore" "#ignore") (consider "consider" "#consider")
    (define "define") (start-each "starteach") (end-each "endeach") (end "end")
    (max-depth "maximum depth")
    (rules "rules" "rule" "productions" "production rules")
    (remark "lsystem" "variables" "constants" "alphabet" "name")))

(define spellings
  (append-map (match-lambda ((key . texts) (map (lambda (text) (cons text key)) texts))) keys))

(define setting-names (map car spellings))

(define (only-a-number? value)
  (let ((probe (sub-scanner value)))
    (and (take-number! probe)
         (not (starts-with-arrow? probe))
         (or (at-end? probe)
             (memv (char-ahead probe) '(#\, #\; #\° #\/))
             (letter? (char-ahead probe 1))
             (key-at probe (position probe))))))

(define (block-follows? value)
  "Whether braces come next, perhaps on the next line, that hold no polygon."
  (let ((probe (sub-scanner value (position value) (string-length (scanner-text value)))))
    (and (accept! probe "{")
         (let ((inside (take-run! probe (lambda (c) (not (memv c '(#\} #\=)))))))
           (or (eqv? (char-ahead probe) #\=)
               (string-every char-set:whitespace inside)
               (and (prose? inside) (not (string-index inside #\.))))))))

(define (key-at line at)
  "Return the key that starts at offset AT of LINE and a scanner past its : or =, or #f."
  (any (match-lambda
         ((text . key)
          (and (string-prefix-ci? text (scanner-text line) 0 (string-length text) at
                                  (scanner-end line))
               (let ((value (sub-scanner line (+ at (string-length text)))))
                 (when (string=? text "rule") (take-number! value))
                 (and (or (accept! value ":") (and (not (string=? text "w")) (accept! value "=")))
                      (match text
                        ;; These are also letters that a production may rewrite.
                        ((or "n" "δ" "θ" "ϑ" "ø" "∅") (and (only-a-number? value) (cons key value)))
                        ("w" (and (not (find-arrow value)) (cons key value)))
                        ("start" (cons (if (block-follows? value) 'start key) value))
                        (_ (cons key value))))))))
       spellings))

(define (up-to scanner end)
  "Return SCANNER cut at END, and at any comma or semicolon that comes just before."
  (let ((last (string-skip-right (scanner-text scanner) char-set:whitespace
                                 (position scanner) end)))
    (sub-scanner scanner (position scanner)
                 (if (and last (memv (char-at scanner last) '(#\, #\;))) last end))))

(define (split-settings key value)
  "Return the entries of a line that has KEY and its VALUE first, and perhaps others."
  (define (starts-key? at)
    (and (> at (position value))
         (memv (char-at value (1- at)) '(#\space #\tab #\, #\;))
         (key-at value at)))
  (match (and (not (memq key '(define start start-each end-each end)))
              (find-outside value starts-key?))
    (#f (list (cons key value)))
    (at (match (starts-key? at)
          ((next . rest) (acons key (up-to value at) (split-settings next rest)))))))

(define (split-rules scanner)
  "Return an entry for each production of a list: (A -> AB), (B -> A) or A -> AB, B -> A."
  (define (separator-after scanner) (find-char scanner ",;" "({" ")}"))
  (cond ((at-end? scanner) '())
        ((accept! scanner "(")
         (let ((end (or (find-char scanner ")")
                        (scan-error-at scanner (1- (position scanner)) "this ( is never closed")))
               (start (position scanner)))
           (set-position! scanner (1+ end))
           (or (accept! scanner ",") (accept! scanner ";"))
           (acons 'production (sub-scanner scanner start end) (split-rules scanner))))
        (else
         (let search ((at (separator-after scanner)))
           (let ((next (and at (separator-after (sub-scanner scanner (1+ at))))))
             (cond ((not at) `((production . ,scanner)))
                   ((and (find-arrow (sub-scanner scanner (position scanner) at))
                         (find-arrow (sub-scanner scanner (1+ at) (or next (scanner-end scanner)))))
                    (acons 'production (sub-scanner scanner (position scanner) at)
                           (split-rules (up-to (sub-scanner scanner (1+ at))
                                               (scanner-end scanner)))))
                   (else (search next))))))))

(define (heading line)
  (let* ((probe (sub-scanner line))
         (word (string-downcase (or (take-name! probe) ""))))
    (match word
      ((or "decomposition" "homomorphism" "endlsystem") (string->symbol word))
      ("interpretation" 'homomorphism)
      ("ring" (and (string-ci=? (rest-text probe) "lsystem") 'ring))
      (_ #f))))

(define (excess scanner opening closing)
  (define (count c)
    (string-count (scanner-text scanner) c (position scanner) (scanner-end scanner)))
  (- (count opening) (count closing)))

(define (starts-with-arrow? line)
  (any (lambda (arrow) (looking-at? line arrow)) '("-->" "->" "→")))

(define (continues? entry line indented?)
  "Whether LINE, which has no key, is more of ENTRY."
  (match entry
    (((or 'define 'start 'start-each 'end-each 'end) . text)
     (or (at-end? text) (positive? (excess text #\{ #\}))))
    (('axiom . text) (and (not (find-arrow line)) (or indented? (at-end? text))))
    (('production . text)
     (match (find-arrow text)
       (#f (or (positive? (excess text #\{ #\}))
               (starts-with-arrow? line)
               (looking-at? line ":")
               (looking-at? line "{")
               (and indented? (find-char text ":"))))
       ((start . end)
        (cond ((char=? (char-at text start) #\=) ; which may yet prove to be part of a condition
               (or (starts-with-arrow? line) (and indented? (not (find-arrow line)))))
              (else (and (not (find-arrow line))
                         (or indented?
                             (at-end? (sub-scanner text end))
                             (not (name-part? (char-ahead line))))))))))
    (_ #f)))

(define (skip-bullet! line)
  "Pass over what marks an item of a list, where a setting or a production follows."
  (let* ((probe (sub-scanner line))
         (number? (and (not (at-end? probe)) (not (string-null? (take-run! probe digit?)))))
         (mark (char-ahead probe)))
    (when (and (memv mark (if number? '(#\. #\)) '(#\• #\‣ #\▪ #\● #\° #\- #\* #\+)))
               (memv (char-ahead probe 1) '(#\space #\tab)))
      (advance! probe)
      ;; A plus or a minus may be a module, with a production or in a context.
      (when (and (not (at-end? probe))
                 (or (key-at probe (position probe))
                     (match (find-arrow probe)
                       (#f #f)
                       ((arrow . _)
                        (and (not (starts-with-arrow? probe))
                             (not (memv (char-ahead probe) '(#\: #\< #\> #\= #\()))
                             (not (and (memv mark '(#\- #\+))
                                       (find-char (sub-scanner probe (position probe) arrow)
                                                  "<"))))))))
        (set-position! line (position probe))))))

(define max-lines-in-entry 1000)

(define (read-entries scanner)
  "Return the entries of the whole file in SCANNER, in order."
  (let loop ((ranges (line-ranges (scanner-text scanner))) (entries '()) (lines 1))
    (match ranges
      (() (reverse entries))
      (((start . end) . rest)
       (let* ((line (sub-scanner scanner start end))
              (blank? (begin (skip-bullet! line) (at-end? line)))
              (in-block? (and (pair? entries)
                              (not blank?)
                              (not (memq (caar entries) '(axiom remark)))
                              (positive? (excess (cdar entries) #\{ #\}))
                              (not (find-arrow (cdar entries)))
                              (continues? (car entries) line #f))))
         (define (add new) (loop rest (append-reverse new entries) 1))
         (define (extend)
           (when (> lines max-lines-in-entry)
             (scan-error (cdar entries) "this runs on beyond the limit of ~a lines"
                         max-lines-in-entry))
           (loop rest (acons (caar entries) (sub-scanner scanner (position (cdar entries)) end)
                             (cdr entries))
                 (1+ lines)))
         (cond (blank? (loop rest entries lines))
               ((and in-block? (not (heading line))) (extend))
               ((heading line) => (lambda (key) (add `((,key . ,line)))))
               ((key-at line (position line))
                => (lambda (found)
                     (add (append-map (lambda (entry)
                                        (if (eq? (car entry) 'rules)
                                            (split-rules (cdr entry))
                                            (list entry)))
                                      (split-settings (car found) (cdr found))))))
               ((and (pair? entries) (continues? (car entries) line (> (position line) start)))
                (extend))
               ((find-arrow line) (add (split-rules line)))
               (else (add `((production . ,line))))))))))
