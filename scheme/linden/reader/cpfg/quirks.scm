;;; All that cpfg reads otherwise than the textbook does.

(define-module (linden reader cpfg quirks)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-11)
  #:use-module (linden base error)
  #:use-module (linden compile primitives)
  #:use-module (linden reader text folder)
  #:use-module (linden reader text formula)
  #:use-module (linden reader text scanner)
  #:use-module (linden reader text script)
  #:use-module (linden reader textbook formulas)
  #:use-module (linden reader textbook notation)
  #:use-module (linden reader textbook preprocess)
  #:use-module (linden reader textbook production)
  #:use-module (linden reader textbook statements)
  #:use-module (linden reader textbook words)
  #:export (preprocessing cpfg-notation constant-names has-queries? call-with-lasting stored
            read-cpfg-word find-cpfg-arrow read-production))

;;; Text

(define (plain-text text locate)
  "As in C, // begins a comment anywhere, and a backslash at the end of a line joins the next to
it."
  (define result (string-copy text))
  (define size (string-length text))
  (define (at? token at) (string-prefix? token text 0 (string-length token) at))
  (define (line-end at) (or (string-index text #\newline at) size))
  (define (blank! start end keep)
    (do ((at start (1+ at))) ((= at end) end)
      (unless (eqv? (string-ref text at) keep) (string-set! result at #\space))))
  (define marks (char-set #\/ #\\ #\"))
  (let loop ((from 0))
    (match (string-index text marks from)
      (#f result)
      (at (loop (cond ((at? "//" at) (blank! at (line-end at) #f))
                      ((at? "/*" at)
                       (blank! at (+ 2 (or (string-contains text "*/" (+ at 2))
                                           (linden-error-at (locate at)
                                                            "this comment is never closed")))
                               #\newline))
                      ((at? "\\\n" at) (blank! at (+ at 2) #f))
                      ((and (at? "\\\\\n" at)
                            (string-prefix? "#" (string-trim result #\space
                                                             (1+ (or (string-rindex result #\newline
                                                                                    0 at)
                                                                     -1))
                                                             at)))
                       (blank! at (+ at 3) #f))
                      ((at? "\"" at) (1+ (or (string-index text #\" (1+ at) (line-end at)) at)))
                      (else (1+ at))))))))

(define (preprocessing folder)
  "Return the options of preprocess for a file of the model in FOLDER."
  (list #:plain-text plain-text #:as-in-c? #t
        #:open-file (lambda (name where) (open-named folder name where))))

;; A macro is replaced in a word too, where a constant's name would mean nothing.
(define constant-names (make-parameter '()))

(define (read-name scanner)
  "Each character is a module."
  (let ((c (char-ahead scanner)))
    (when (and (name-start? c)
               (not (and (positive? (position scanner)) (name-part? (char-ahead scanner -1)))))
      (and=> (member (take-name! (sub-scanner scanner)) (constant-names))
             (compose need-as-text! car)))
    (when (or (string-index "<>:()" c) (not (char<? #\space c #\delete)))
      (scan-error scanner "expected a module"))
    (advance! scanner)
    (cond ((char=? c #\%) 'cut-branch)
          ((and (char=? c #\?) (looking-at? scanner "(")) 'sub-system)
          (else (symbol c)))))

(define* (read-cpfg-word scanner scope #:key axiom?)
  "Like read-word, but a bracket needs no partner."
  (read-word scanner scope #:loose? #t #:axiom? axiom?))

;;; Formulas

(define (real-power base exponent)
  (match (power base exponent)
    (('real-expt . _) `(cpfg-real (real-expt ,base ,exponent)))
    (sure sure)))

(define (connective token precedence name)
  "After a plain name or number, cpfg works out the second operand even when it is not needed, and
so makes its random draws."
  (list token precedence
        (lambda (scanner operand left)
          (let ((right (operand precedence)))
            (if (and (not (pair? left)) (has-effects? right))
                `(,name (begin (set! second-operand ,(->number right)) ,(->test left))
                        ,(->test 'second-operand))
                ((operator name) (->test left) (->test right)))))))

(define infix
  `(,choice ,(connective "||" 1 'or) ,(connective "&&" 2 'and) ,@comparisons
    ,(arithmetic "+" 5 sum) ,(arithmetic "-" 5 difference) ,(arithmetic "*" 6 product)
    ,(arithmetic "/" 6 (lambda (a b)
                         (if (and (number? b) (not (zero? b))) `(/ ,a ,b) `(cpfg-divide ,a ,b))))
    ,(arithmetic "%" 6 (call-to 'cpfg-remainder))
    ,(arithmetic "^" 7 real-power)))

(define prefix
  `(("-" 8 ,(compose negation ->number)) ("+" 8 ,->number)
    ("!" 8 ,(lambda (x) `(not ,(->test x))))))

(define functions
  `(,@seeded-functions
    ("trunc" ,(lambda (x) `(floor (+ ,x 0.5))) x)
    ("printf" ,(call-to 'cpfg-printf) any-number)
    ("GetDerivationLength" ,(const 'derivation-length) any-number)
    ,@(map (match-lambda ((text name) (list text (lambda (x) `(cpfg-real (,name ,x))) 'x)))
           '(("sqrt" sqrt) ("log" log) ("asin" asin-degrees) ("acos" acos-degrees)))
    ,@(map (lambda (text) (list text 'passed-over))
           '("SetDerivationLength" "inblob" "play" "vvXmin" "vvXmax" "vvYmin" "vvYmax" "vvZmin"
             "vvZmax" "vvScale"))
    ,@common-functions))

(define (take-string! scanner)
  (and (accept! scanner "\"")
       (let loop ((characters '()))
         (let ((c (char-ahead scanner)) (next (char-ahead scanner 1)))
           (when (memv c '(#f #\newline)) (scan-error scanner "this string is never closed"))
           (advance! scanner (if (and (char=? c #\\) next) 2 1))
           (case c
             ((#\") (reverse-list->string characters))
             ((#\\) (loop (cons (case next ((#\n) #\newline) ((#\t) #\tab) (else (or next c)))
                                characters)))
             (else (loop (cons c characters))))))))

(define string-numbers (make-weak-key-hash-table))

(define (read-string! scanner)
  "Read a string, if one is next, and note how many come before it in the file."
  (let* ((start (position scanner))
         (text (take-string! scanner)))
    (when text
      (hashq-set! string-numbers text
                  (floor (/ (string-count (scanner-text scanner) #\" 0 start) 2.0))))
    text))

(define (cpfg-dialect unknown)
  "Return the dialect for a notation.  UNKNOWN is as read-atom takes it."
  (lambda (_ scope)
    (make-dialect infix prefix functions
                  (lambda (scanner) (or (read-atom scanner scope unknown) (read-string! scanner))))))

(define cpfg-notation
  (make-notation read-name
                 (cpfg-dialect (lambda (name start) (scan-error start "unknown name ~a" name)))
                 (const #f) (const #f)))

;;; Productions

(define arrows '(("-->" "" "") ("-o>" "" "")))

(define (find-cpfg-arrow scanner)
  "Like find-arrow, for cpfg's own."
  (find-arrow scanner arrows))

(define (read-left-context scanner)
  (let ((left (read-pattern (sub-scanner scanner) #:loose? #t)))
    (if (any (lambda (name) (assq name left)) '(branch #{[}# #{]}#))
        (begin (linden-warning (location scanner)
                               "this production never applies, as a left context sees no bracket")
               `((never) ,@(word-modules left)))
        left)))

(define (stored expression intact)
  "A word holds 32-bit floats, and for a string its number in the file."
  (cond ((string? expression) (hashq-ref string-numbers expression))
        ((or (memq expression intact)
             (and (number? expression) (= expression (single-float expression))))
         expression)
        (else `(single-float ,expression))))

(define has-queries? (make-parameter #f))

(define (received pattern)
  "Return statements that round the parameters of PATTERN, if the turtle or the world gave them."
  (if (and (has-queries?) (memq (car pattern) '(P H L U E)))
      (map (lambda (symbol) (list #f symbol `(single-float ,symbol))) (cdr pattern))
      '()))

(define (read-production scanner scope)
  "Read the production that is all of SCANNER.  SCOPE is that of the whole system."
  (let*-values (((where) (location scanner))
                ((head condition body weight) (split-production scanner arrows))
                ((production)
                 (read-production-parts where head condition body weight scope
                                        #:read-left read-left-context
                                        #:read-right (lambda (scanner)
                                                       (read-right-context scanner #:exact? #t))
                                        #:read-successor read-cpfg-word))
                ((patterns) (production-patterns production))
                ((intact) (lset-difference eq? (append-map cdr patterns)
                                           (block-symbols (append (production-before production)
                                                                  (production-after production))))))
    (set-production-before! production
                            (append (append-map received patterns) (production-before production)))
    (set-production-successor! production
                               (map-parameters (lambda (x) (stored x intact))
                                               (production-successor production)))
    production))

;;; Variables

(define (call-with-lasting suffix thunk)
  "Call THUNK, in which a name may be read before it is assigned: it is then 0, or has its value
from the last time.  Return what THUNK does, and the names and the symbols of those variables.  Each
symbol ends with SUFFIX.  If that is a list of one, all variables are such."
  ;; Each has its name, its symbol, and where it is read unless assigned.
  (define found '())
  (define (note! name where)
    (let ((symbol (variable-name (string-append name (if (pair? suffix) (car suffix) suffix))
                                 (current-class))))
      (set! found (cons (list name symbol where) (alist-delete name found)))
      symbol))
  (define (unknown-name name start)
    (match (cons name (assoc name found))
      ((_ _ symbol _) symbol)
      (("Q" . _) 'step-number)
      (("Z" . _) 'derivation-length)
      (_ (note! name (location start)))))
  (define (lasting-symbol name needs-old?)
    (and (or needs-old? (pair? suffix) (assoc name found)) (note! name #f)))
  (let ((result (parameterize ((current-notation
                                (with-variables cpfg-notation (cpfg-dialect unknown-name)
                                                lasting-symbol)))
                  (thunk))))
    (for-each (match-lambda
                ((name _ where)
                 (when where (linden-warning where "~a is never given a value, so it is 0" name))))
              (reverse found))
    (values result (map (lambda (entry) (cons (first entry) (second entry))) (reverse found)))))

