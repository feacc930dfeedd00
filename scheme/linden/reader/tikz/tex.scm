;;; As much of TeX as pictures need: tokens, groups and macros.
;;;
;;; A token pairs a character, or a command's name as a string, with its offset in the
;;; file.  Every token handled is counted against one budget, so reading always ends.

(define-module (linden reader tikz tex)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9)
  #:use-module (linden base error)
  #:use-module (linden reader text scanner)
  #:export (make-tex tex-location keeping-place tex-error tex-warning spend!
            tex-ref tex-set! tex-set-globally! open-group! close-group! in-group
            is? command-name next-raw! next! push-back! with-input skip-blanks! next-is? take-token!
            take-word! read-until! read-argument! read-optional! skip-arguments! read-environment!
            define-macro! macro-body read-parameters! fill-parameters expand-once! expand reaches?
            enclosed with-nesting
            tokens->string string->tokens plain-text trim unbrace split))

(define max-tokens 2000000)

;; UNDO lists, for each open group, the keys set in it and their values outside.
(define-record-type <tex>
  (%make-tex locate input offset budget depth table undo warned)
  tex?
  (locate tex-locate)
  (input tex-input set-tex-input!)
  (offset tex-offset set-tex-offset!)
  (budget tex-budget set-tex-budget!)
  (depth tex-depth set-tex-depth!)
  (table tex-table)
  (undo tex-undo set-tex-undo!)
  (warned tex-warned))

(define (skip-verbatim! scanner name)
  "If the command NAME begins text that is to be printed as it is, pass over that."
  (define (skip-past! end)
    (set-position! scanner (match (string-contains (scanner-text scanner) end (position scanner))
                             (#f (scanner-end scanner))
                             (at (+ at (string-length end))))))
  (cond ((and (member name '("verb" "lstinline"))
              (begin (when (eqv? (char-ahead scanner) #\*) (advance! scanner))
                     (char-ahead scanner)))
         => (lambda (mark) (advance! scanner) (skip-past! (if (eqv? mark #\{) "}" (string mark)))))
        ((and (string=? name "begin")
              (find (lambda (name) (accept! scanner name))
                    '("{verbatim}" "{verbatim*}" "{Verbatim}" "{comment}" "{lstlisting}" "{minted}"
                      "{filecontents}" "{filecontents*}")))
         => (lambda (name) (skip-past! (string-append "\\end" name))))
        (else #f)))

(define (tokenize text locate)
  (let ((scanner (make-scanner text locate))
        (at-letter? #f))
    (define (name-letter? c) (or (letter? c) (and at-letter? (eqv? c #\@))))
    (let loop ((tokens '()))
      (let ((at (position scanner))
            (c (char-ahead scanner)))
        (advance! scanner)
        (cond ((not c) (reverse! tokens))
              ((char=? c #\%)
               (take-run! scanner (lambda (c) (not (char=? c #\newline))))
               (skip-spaces! scanner)
               (loop tokens))
              ((char-whitespace? c) (skip-spaces! scanner) (loop (acons #\space at tokens)))
              ((not (and (char=? c #\\) (char-ahead scanner))) (loop (acons c at tokens)))
              ((name-letter? (char-ahead scanner))
               (let* ((name (take-run! scanner name-letter?))
                      (verbatim? (skip-verbatim! scanner name)))
                 (when (member name '("makeatletter" "makeatother"))
                   (set! at-letter? (string=? name "makeatletter")))
                 (skip-spaces! scanner)
                 (loop (if verbatim? tokens (acons name at tokens)))))
              (else (advance! scanner)
                    (loop (acons (string (char-ahead scanner -1)) at tokens))))))))

(define (make-tex text file)
  "Return a machine that is about to read TEXT, the contents of FILE."
  (let ((locate (text-locator text file)))
    (when (> (string-length text) max-tokens)
      (linden-error-at (locate 0) "the file is over the limit of ~a characters" max-tokens))
    (%make-tex locate (tokenize text locate) 0 (+ max-tokens (string-length text)) 0
               (make-hash-table) '(()) (make-hash-table))))

(define* (tex-location tex #:optional (tokens '()))
  "Return the location of TOKENS, or if there are none of the last token read."
  ((tex-locate tex) (if (pair? tokens) (cdar tokens) (tex-offset tex))))

(define (keeping-place tex thunk)
  "Call THUNK, and then report errors from where the last token before it stood."
  (let* ((offset (tex-offset tex))
         (result (thunk)))
    (set-tex-offset! tex offset)
    result))

(define (tex-error tex tokens . message)
  "Throw an error about TOKENS."
  (apply linden-error-at (tex-location tex tokens) message))

(define (tex-warning tex tokens . message)
  "Warn about TOKENS, once however often a loop comes by."
  (let ((where (tex-location tex tokens)))
    (unless (hash-ref (tex-warned tex) (cdr where))
      (hash-set! (tex-warned tex) (cdr where) #t)
      (apply linden-warning where message))))

(define (spend! tex count)
  "Count the work of handling COUNT tokens."
  (set-tex-budget! tex (- (tex-budget tex) count))
  (when (negative? (tex-budget tex))
    (tex-error tex '()
               "macros, styles and loops are over the limit of ~a tokens; does one refer to itself?"
               max-tokens)))

;;; Values, which last until the end of their group

(define* (tex-ref tex key #:optional default)
  "Return the value of KEY."
  (or (hash-ref (tex-table tex) key) default))

(define (tex-set-globally! tex key value)
  "Give KEY a VALUE that outlasts the group."
  (hash-set! (tex-table tex) key value))

(define (tex-set! tex key value)
  "Give KEY a VALUE until the group ends."
  (match (tex-undo tex)
    ((inner . outer) (set-tex-undo! tex (cons (acons key (tex-ref tex key) inner) outer))))
  (tex-set-globally! tex key value))

(define (open-group! tex)
  "Start a group."
  (set-tex-undo! tex (cons '() (tex-undo tex))))

(define (close-group! tex)
  "End the innermost group, if there is one."
  (match (tex-undo tex)
    ((_) #f)
    ((inner . outer)
     (for-each (match-lambda ((key . value) (tex-set-globally! tex key value))) inner)
     (set-tex-undo! tex outer))))

(define (in-group tex thunk)
  "Call THUNK in a group, which also ends any that it leaves open."
  (let ((outer (tex-undo tex)))
    (set-tex-undo! tex '(()))
    (open-group! tex)
    (let ((result (thunk)))
      (while (close-group! tex))
      (set-tex-undo! tex outer)
      result)))

;;; Reading

(define (is? token value)
  "Whether TOKEN, which may be #f, is the character or the command VALUE."
  (and token (equal? (car token) value)))

(define (command-name token)
  "Return the name of the command TOKEN, or #f if it is something else."
  (and token (string? (car token)) (car token)))

(define (next-raw! tex)
  "Read a token, or return #f at the end."
  (match (tex-input tex)
    (() #f)
    ((token . rest)
     (set-tex-input! tex rest)
     (set-tex-offset! tex (cdr token))
     (spend! tex 1)
     token)))

(define (push-back! tex tokens)
  "Make TOKENS the next to be read."
  (spend! tex (length tokens))
  (set-tex-input! tex (append tokens (tex-input tex))))

(define (with-nesting tex thunk)
  "Call THUNK, one level deeper."
  (let ((depth (tex-depth tex)))
    (when (> depth max-nesting)
      (tex-error tex '()
                 "nesting is over the limit of ~a levels; does a style or macro refer to itself?"
                 max-nesting))
    (dynamic-wind (lambda () (set-tex-depth! tex (1+ depth)))
                  thunk
                  (lambda () (set-tex-depth! tex depth)))))

(define (with-input tex tokens thunk)
  "Call THUNK with only TOKENS to read."
  (let ((outer (tex-input tex)))
    (dynamic-wind (lambda () (set-tex-input! tex tokens))
                  (lambda () (with-nesting tex thunk))
                  (lambda () (set-tex-input! tex outer)))))

(define (skip-blanks! tex)
  "Pass over spaces."
  (match (tex-input tex)
    (((#\space . _) . _) (next-raw! tex) (skip-blanks! tex))
    (_ #t)))

(define (next-is? tex value)
  "Pass over spaces, and say whether VALUE is next."
  (skip-blanks! tex)
  (and (pair? (tex-input tex)) (is? (car (tex-input tex)) value)))

(define (take-token! tex value)
  "Read and return the token VALUE if it is next, spaces aside."
  (and (next-is? tex value) (next-raw! tex)))

(define (take-word! tex word)
  "Read the characters of WORD if they are next, and say whether they were."
  (and (next-is? tex (string-ref word 0))
       (let match-from ((tokens (tex-input tex)) (at 0))
         (cond ((= at (string-length word)) (set-tex-input! tex tokens) #t)
               ((and (pair? tokens) (is? (car tokens) (string-ref word at)))
                (match-from (cdr tokens) (1+ at)))
               (else #f)))))

(define* (read-until! tex end #:optional opener)
  "Read up to the token END outside braces, and return what came before it.  Each
OPENER on the way takes one more END."
  (let ((start (list (cons #\space (tex-offset tex)))))
    (let loop ((tokens '()) (braces 0) (open 0))
      (let ((token (or (next-raw! tex)
                       (tex-error tex start "what begins here has no '~a' to end it"
                                  (tokens->string (list (list end)))))))
        (cond ((and (zero? braces) (is? token end))
               (if (zero? open) (reverse! tokens) (loop (cons token tokens) 0 (1- open))))
              ((is? token #\{) (loop (cons token tokens) (1+ braces) open))
              ((is? token #\}) (loop (cons token tokens) (max 0 (1- braces)) open))
              (else (loop (cons token tokens) braces
                          (if (and (zero? braces) (is? token opener)) (1+ open) open))))))))

(define (read-argument! tex)
  "Read a group and return what is in it, or else one token."
  (if (take-token! tex #\{)
      (read-until! tex #\})
      (list (or (next-raw! tex) (tex-error tex '() "an argument is missing here")))))

(define (read-optional! tex)
  "Read and return what is in square brackets, if they are next."
  (if (take-token! tex #\[) (read-until! tex #\] #\[) '()))

(define (skip-arguments! tex)
  "Pass over whatever groups and square brackets are next."
  (when (or (and (next-is? tex #\{) (read-argument! tex))
            (and (next-is? tex #\[) (read-optional! tex)))
    (skip-arguments! tex)))

(define (read-environment! tex name)
  "Return the tokens up to the \\end of the environment NAME."
  (let ((start (string->tokens tex " "))
        (label (string-append "{" name "}")))
    (let loop ((tokens '()) (depth 0))
      (match (or (next-raw! tex) (tex-error tex start "this ~a has no \\end{~a}" name name))
        ((and token ((and edge (or "begin" "end")) . _))
         (spend! tex 20)
         (cond ((not (take-word! tex label)) (loop (cons token tokens) depth))
               ((and (zero? depth) (string=? edge "end")) (reverse! tokens))
               (else (loop (append-reverse (string->tokens tex label) (cons token tokens))
                           (if (string=? edge "end") (1- depth) (1+ depth))))))
        (token (loop (cons token tokens) depth))))))

;;; Macros

(define* (define-macro! tex name body #:optional (parameters '()) (store! tex-set!))
  "Make the command NAME stand for the tokens BODY.  Each of PARAMETERS is #t for a plain
argument, (optional . DEFAULT), (until . TOKENS), or (skip . TOKENS) for no argument at all."
  (store! tex name (cons parameters body)))

(define (macro-body tex name)
  "Return the tokens that the command NAME stands for, or #f."
  (match (tex-ref tex name) ((_ . body) body) (_ #f)))

(define (read-delimited! tex delimiter)
  (let loop ((argument '()))
    (let* ((more (append argument (read-until! tex (caar delimiter))))
           (rest (tex-input tex)))
      (if (every (lambda (token) (is? (next-raw! tex) (car token))) (cdr delimiter))
          (unbrace more)
          (begin (spend! tex (length more))
                 (set-tex-input! tex rest)
                 (loop (append more (list (car delimiter)))))))))

(define (read-parameters! tex parameters)
  "Read and return the arguments for a macro's PARAMETERS."
  (concatenate (map-in-order (match-lambda
                               (#t (list (read-argument! tex)))
                               (('optional . default)
                                (list (if (next-is? tex #\[) (read-optional! tex) default)))
                               (('until . delimiter) (list (read-delimited! tex delimiter)))
                               (('skip . tokens)
                                (for-each (lambda (token) (take-token! tex (car token))) tokens)
                                '()))
                             parameters)))

(define (fill-parameters tex body arguments)
  "Return BODY with ARGUMENTS in place of #1, #2 and so on."
  (let loop ((body body) (result '()))
    (spend! tex 1)
    (match body
      (() (reverse! result))
      (((#\# . _) (and hash (#\# . _)) . rest) (loop rest (cons hash result)))
      (((#\# . _) ((? char? (? digit? digit)) . _) . rest)
       (let* ((index (- (char->integer digit) (char->integer #\1)))
              (argument (if (< -1 index (length arguments)) (list-ref arguments index) '())))
         (spend! tex (length argument))
         (loop rest (append-reverse argument result))))
      ((token . rest) (loop rest (cons token result))))))

(define* (expand-once! tex token #:optional (wanted? (const #t)))
  "If TOKEN, just read, is a primitive or a macro whose body is WANTED?, replace it and its
arguments by what they stand for.  Return whether it was."
  (match (and (command-name token) (tex-ref tex (car token)))
    ((? procedure? primitive) (spend! tex 5) (push-back! tex (primitive tex)) #t)
    ((parameters . (? wanted? body))
     (spend! tex 5)
     (push-back! tex (if (null? parameters)
                         body
                         (fill-parameters tex body (read-parameters! tex parameters))))
     #t)
    (_ #f)))

(define* (next! tex #:optional (wanted? (const #t)))
  "Read a token that expand-once! leaves as it is."
  (let ((token (next-raw! tex)))
    (if (expand-once! tex token wanted?) (next! tex wanted?) token)))

(define (reaches? tex tokens words)
  "Whether any of WORDS is in TOKENS, or in a macro or a saved box that they use."
  (let ((seen (make-hash-table)))
    (let search ((tokens tokens))
      (spend! tex (length tokens))
      (or (let ((text (tokens->string tokens)))
            (any (lambda (word) (string-contains text word)) words))
          (any (lambda (name)
                 (and (not (hash-ref seen name))
                      (hash-set! seen name #t)
                      (and=> (or (macro-body tex name) (tex-ref tex (cons 'box name))) search)))
               (filter-map command-name tokens))))))

(define (expand tex tokens)
  "Return TOKENS with every macro expanded."
  (with-input tex tokens
              (lambda ()
                (let loop ((result '()))
                  (match (next! tex)
                    (#f (reverse! result))
                    (token (loop (cons token result))))))))

;;; Lists of tokens

(define (tokens->string tokens)
  "Return TOKENS as text."
  (string-trim-both
   (string-concatenate (map (match-lambda (((? char? c) . _) (string c))
                              ((name . _) (string-append "\\" name " ")))
                            tokens))))

(define (string->tokens tex text)
  "Return the characters of TEXT as tokens, placed at the last one read."
  (map (lambda (c) (cons c (tex-offset tex))) (string->list text)))

(define (enclosed tex open tokens close)
  "Return TOKENS between the characters of OPEN and CLOSE."
  `(,@(string->tokens tex open) ,@tokens ,@(string->tokens tex close)))

(define (plain-text tex tokens)
  "Return TOKENS as text, expanded and without braces about them."
  (tokens->string (unbrace (expand tex tokens))))

(define (trim tokens)
  "Return TOKENS without spaces at their ends."
  (define (space? token) (is? token #\space))
  (reverse! (drop-while space? (reverse (drop-while space? tokens)))))

(define* (split tokens separator #:key once? parentheses?)
  "Return the trimmed parts of TOKENS between each SEPARATOR that is outside braces."
  (let loop ((tokens tokens) (part '()) (parts '()) (depth 0))
    (define (finished) (cons (trim (reverse part)) parts))
    (match tokens
      (() (reverse! (finished)))
      (((and token (value . _)) . rest)
       (cond ((and (zero? depth) (eqv? value separator))
              (if once? (list (trim (reverse part)) (trim rest)) (loop rest '() (finished) 0)))
             (else (loop rest (cons token part) parts
                         (case value
                           ((#\{) (1+ depth))
                           ((#\}) (1- depth))
                           ((#\() (if parentheses? (1+ depth) depth))
                           ((#\)) (if parentheses? (1- depth) depth))
                           (else depth)))))))))

(define (unbrace tokens)
  "Return TOKENS trimmed, and without a pair of braces that holds them all."
  (match (trim tokens)
    ((and all ((#\{ . _) . rest))
     (let loop ((rest rest) (inside '()) (depth 0))
       (match rest
         (() all)
         (((#\} . _) . after) (=> deeper)
          (cond ((positive? depth) (deeper)) ((null? after) (trim (reverse! inside))) (else all)))
         ((token . after)
          (loop after (cons token inside)
                (case (car token) ((#\{) (1+ depth)) ((#\}) (1- depth)) (else depth)))))))
    (all all)))
