;;; The pieces of a .l file: formulas, words and blocks of statements.
;;;
;;; A scope is an association list from the names that formulas may use to symbols.

(define-module (linden reader textbook syntax)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (linden base error)
  #:use-module (linden reader text formula)
  #:use-module (linden reader text scanner)
  #:use-module (linden reader text script)
  #:export (current-class scaling? declare read-value read-test read-word read-names read-pattern
            read-block block-scope spell prose?))

;; The class being defined, which no variable may hide.
(define current-class (make-parameter #f))

;; Whether the model gives < and > a factor.
(define scaling? (make-parameter #f))

(define (declare name scope)
  "Return SCOPE with the variable NAME in it."
  (if (assoc name scope) scope (acons name (variable-name name (current-class)) scope)))

;;; Formulas

(define (warn-of-cpfg scanner text ours theirs)
  (linden-warning (location scanner) "~a is read as ~a, as in mathematics; cpfg reads it as ~a" text
                  ours theirs))

(define (read-power scanner operand base)
  (let* ((start (sub-scanner scanner))
         (exponent (operand 8)))
    (if (accept! scanner "^")
        (begin (warn-of-cpfg start "a^b^c" "a^(b^c)" "(a^b)^c")
               (power (->number base) (power (->number exponent) (->number (operand 7)))))
        (power (->number base) (->number exponent)))))

(define infix
  `(,@(map (lambda (token) (logic token 1 (operator 'or))) '("||" "|"))
    ,@(map (lambda (token) (logic token 2 (operator 'and))) '("&&" "&"))
    ,@(map (match-lambda ((token name) (arithmetic token 4 (call-to name))))
           '(("<=" <=) ("≤" <=) (">=" >=) ("≥" >=) ("<" <) (">" >)))
    ,(arithmetic "==" 3 (call-to '=)) ,(arithmetic "=" 3 (call-to '=))
    ,(arithmetic "!=" 3 unequal) ,(arithmetic "≠" 3 unequal)
    ,(arithmetic "+" 5 sum) ,(arithmetic "-" 5 difference)
    ,(arithmetic "*" 6 product) ,(arithmetic "/" 6 (operator '/))
    ,(arithmetic "%" 6 (call-to 'truncate-remainder))
    ("^" 8 ,read-power)))

(define functions
  `(("ran" ,(lambda (x) `(random-uniform 0.0 ,x)) x)
    ("nran" ,(call-to 'random-normal) mean deviation)
    ("pow" ,power x y) ("min" ,(call-to 'min) a b) ("max" ,(call-to 'max) a b)
    ("atan2" ,(lambda (y x) `(* (atan ,y ,x) ,(/ 45 (atan 1)))) y x)
    ("sign"
     ,(lambda (x)
        `(let ((the-value ,x)) (cond ((> the-value 0) 1.0) ((< the-value 0) -1.0) (else 0.0))))
     x)
    ,@(map (match-lambda ((text name) (list text (call-to name) 'x)))
           '(("sin" sin-degrees) ("cos" cos-degrees) ("tan" tan-degrees) ("asin" asin-degrees)
             ("acos" acos-degrees) ("atan" atan-degrees) ("sqrt" sqrt) ("exp" exp) ("log" log)
             ("floor" floor) ("ceil" ceiling) ("trunc" truncate) ("fabs" abs) ("abs" abs)))))

(define (dialect scanner scope)
  (define (negative x)
    ;; A power that ends at a parenthesis may have been put in them.
    (when (and (pair? x) (memq (car x) '(expt real-expt))
               (not (string-suffix? ")"
                                    (rest-text (sub-scanner scanner (max 0 (- (position scanner) 4))
                                                            (position scanner))))))
      (warn-of-cpfg (sub-scanner scanner (1- (position scanner))) "-x^2" "-(x^2)" "(-x)^2"))
    (negation (->number x)))
  (define (atom scanner)
    (let ((start (position scanner)))
      (or (and=> (take-number! scanner) (lambda (number) (accept! scanner "°") number))
          (and=> (take-name! scanner)
                 (lambda (name)
                   (or (assoc-ref scope name)
                       (scan-error-at scanner start "unknown name ~a" name)))))))
  (make-dialect infix
                `(("-" 7 ,negative) ("+" 7 ,->number) ("!" 7 ,(lambda (x) `(not ,(->test x)))))
                functions atom))

(define (read-value scanner scope)
  "Read a formula for a number."
  (->number (read-formula scanner (dialect scanner scope))))

(define (read-test scanner scope)
  "Read a condition."
  (->test (read-formula scanner (dialect scanner scope))))

;;; Words

(define engine-modules '(("%" . cut-branch) ("?P" . query-position) ("?H" . query-heading)))

(define (spell name arity)
  "Return how the textbook writes the module NAME, and how many of its parameters it hides."
  (cons (match (find (lambda (entry) (eq? (cdr entry) name)) engine-modules)
          (#f (symbol->string name))
          ((text . _) text))
        0))

(define (read-name scanner)
  "Read a module's name: one character, or more after @, ? and ~."
  (let* ((start (position scanner))
         (size (cond ((not (and (memv (char-ahead scanner) '(#\@ #\? #\~))
                                (letter? (char-ahead scanner 1))))
                      1)
                     ((and (eqv? (char-ahead scanner) #\@)
                           (memv (char-ahead scanner 1) '(#\G #\T #\P))
                           (letter? (char-ahead scanner 2)))
                      3)
                     (else 2)))
         (text (substring (scanner-text scanner) start (+ start size))))
    (cond ((member text '("(" ")" ":" "=" "→" "\uFFFD")) (scan-error scanner "expected a module"))
          ((member text '("?E" "?L" "?U"))
           (scan-error scanner "the query ~a is not supported" text))
          ((and (member text '("<" ">")) (not (scaling?)))
           (linden-warning (location scanner)
                           "the turtle does not support ~a, and will pass over it; to make it scale the step, add a line such as 'length factor: 0.7'"
                           text))
          ((or (string=? text "~")
               (and (> size 1) (not (member text '("@O" "@o" "@c" "?P" "?H")))))
           (linden-warning (location scanner)
                           "the turtle does not support ~a, and will pass over it" text)))
    (advance! scanner size)
    (or (assoc-ref engine-modules text) (string->symbol text))))

(define (read-modules scanner read-parameters)
  (let inside ((opened #f) (depth 0))
    (check-nesting scanner depth)
    (let loop ((modules '()))
      (cond ((at-end? scanner)
             (when opened (scan-error-at scanner opened "this [ is never closed"))
             (reverse modules))
            ((accept! scanner "[")
             (loop (acons 'branch (inside (1- (position scanner)) (1+ depth)) modules)))
            ((looking-at? scanner "]")
             (unless opened (scan-error scanner "this ] closes no ["))
             (advance! scanner)
             (reverse modules))
            ((or (accept! scanner "*") (and (eqv? (char-ahead scanner) #\ε) (advance! scanner)))
             (loop modules))
            (else (let ((name (read-name scanner)))
                    (loop (acons name (read-parameters) modules))))))))

(define (prose? text)
  "Whether TEXT has a word in it, which is unlikely to be meant as modules."
  (any (lambda (word) (>= (char-set-size (string->char-set word)) 4))
       (string-tokenize text char-set:lower-case)))

(define (warn-of-comment scanner)
  (let* ((text (scanner-text scanner))
         (at (string-contains text " // " (position scanner) (scanner-end scanner))))
    (when (and at (>= (string-length (take-run! (sub-scanner scanner (+ at 4)) char-set:lower-case))
                      3))
      (linden-warning (location (sub-scanner scanner at))
                      "// here is two rolls; a comment takes a line of its own, or /* and */"))))

(define (read-word scanner scope)
  "Read all that SCANNER has left as modules, with formulas for parameters."
  (warn-of-comment scanner)
  (let* ((where (location scanner))
         (formulas (dialect scanner scope))
         (word (read-modules scanner
                             (lambda ()
                               (map (match-lambda
                                      ((#f . value) value)
                                      ((name . _)
                                       (linden-error-at where
                                                        "a parameter cannot assign to ~a; compare with ==" name)))
                                    (read-arguments scanner formulas))))))
    (check-count (length (word-modules word)) max-word-length "modules in a word" where)
    word))

(define (read-pattern scanner)
  "Read all that SCANNER has left as modules, with names for parameters."
  (read-modules scanner
                (lambda ()
                  (if (and (accept! scanner "(") (not (accept! scanner ")")))
                      (let loop ((names '()))
                        (let ((names (cons (or (take-name! scanner)
                                               (scan-error scanner "expected a parameter's name"))
                                           names)))
                          (if (accept! scanner ",")
                              (loop names)
                              (begin (expect! scanner ")") (reverse names)))))
                      '()))))

(define (read-names scanner)
  "Read all that SCANNER has left as names of modules."
  (if (at-end? scanner)
      '()
      (let ((name (read-name scanner)))
        (cons name (read-names scanner)))))

;;; Statements
;;;
;;; A block is a list of assignments, each a name, its symbol and an expression.  Under
;;; an if, an assignment keeps the old value unless a test holds, which is assigned
;;; first under no name.  So a block of local variables is just a let*.

(define (block-scope block scope)
  "Return SCOPE with the variables that BLOCK assigns."
  (fold declare scope (filter-map car block)))

(define (read-block scanner outer)
  "Read statements in braces, which see the scope OUTER."
  (define scope outer)
  (define block '())
  (define (guarded guard test) (if guard `(and ,guard ,test) test))
  (define (read-if guard depth)
    (expect! scanner "(")
    (let ((test (string->symbol (simple-format #f "test-~a" (length block)))))
      (set! block (cons (list #f test (guarded guard (read-test scanner scope))) block))
      (expect! scanner ")")
      (statement test depth)
      (when (accept! scanner "else")
        (statement (guarded guard `(not ,test)) depth))))
  (define (read-assignment start name guard)
    (unless (accept! scanner "=")
      (scan-error-at scanner start
                     "the statement ~a is not supported; assignments and if are" name))
    (let ((value (read-value scanner scope))
          (old (or (assoc-ref scope name) 0.0)))
      (set! scope (declare name scope))
      (set! block (cons (list name (assoc-ref scope name) (if guard `(if ,guard ,value ,old) value))
                        block))
      (unless (looking-at? scanner "}") (expect! scanner ";"))))
  (define (statement guard depth)
    (check-nesting scanner depth)
    (check-count (length block) max-nesting "statements in a block" (location scanner))
    (let ((start (position scanner)))
      (cond ((accept! scanner ";"))
            ((accept! scanner "{")
             (while (not (accept! scanner "}"))
               (when (at-end? scanner) (scan-error-at scanner start "this { is never closed"))
               (statement guard (1+ depth))))
            ((accept! scanner "if") (read-if guard (1+ depth)))
            ((accept! scanner "printf")
             (linden-warning (location (sub-scanner scanner start))
                             "printf is not supported, and is skipped")
             (set-position! scanner (or (find-char scanner ";}") (scanner-end scanner))))
            (else (read-assignment start (or (take-name! scanner)
                                             (scan-error scanner "expected a statement"))
                                   guard)))))
  (unless (looking-at? scanner "{")
    (scan-error scanner "expected statements in braces"))
  (statement #f 0)
  (reverse block))
