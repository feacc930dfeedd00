;;; What the textbook's notation has of its own: long names, labels, weights beside the arrow, and
;;; the signs of mathematics.

(define-module (linden reader textbook book)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-11)
  #:use-module (linden base error)
  #:use-module (linden reader text formula)
  #:use-module (linden reader text scanner)
  #:use-module (linden reader textbook formulas)
  #:use-module (linden reader textbook notation)
  #:use-module (linden reader textbook production)
  #:use-module (linden reader textbook statements)
  #:use-module (linden reader textbook words)
  #:export (scaling? has-environment? textbook-notation read-textbook-word read-production))

;;; Words

;; Whether the model gives < and > a factor, and whether something answers ?E.
(define scaling? (make-parameter #f))
(define has-environment? (make-parameter #f))

(define (read-textbook-name scanner)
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
          ((and (string=? text "?E") (not (has-environment?)))
           (scan-error scanner
                       "the query ?E needs an environment, from a .e file of the model's name"))
          ((and (member text '("<" ">")) (not (scaling?)))
           (linden-warning (location scanner)
                           "the turtle does not support ~a, and will pass over it; to make it scale the step, add a line such as 'length factor: 0.7'"
                           text))
          ((or (string=? text "~")
               (and (> size 1) (not (member text '("@O" "@o" "@c" "?P" "?H" "?L" "?U" "?E")))))
           (linden-warning (location scanner)
                           "the turtle does not support ~a, and will pass over it" text)))
    (advance! scanner size)
    (or (assoc-ref engine-modules text) (string->symbol text))))

(define (warn-of-comment scanner)
  (let* ((text (scanner-text scanner))
         (at (string-contains text " // " (position scanner) (scanner-end scanner))))
    (when (and at (>= (string-length (take-run! (sub-scanner scanner (+ at 4)) char-set:lower-case))
                      3))
      (linden-warning (location (sub-scanner scanner at))
                      "// here is two rolls; a comment takes a line of its own, or /* and */"))))

(define* (read-textbook-word scanner scope #:key axiom?)
  "Like read-word, with a warning of what looks like a comment."
  (warn-of-comment scanner)
  (read-word scanner scope #:axiom? axiom?))

;;; Formulas and statements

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
  `(,choice
    ,@(map (lambda (token) (logic token 1 (operator 'or))) '("||" "|"))
    ,@(map (lambda (token) (logic token 2 (operator 'and))) '("&&" "&"))
    ,@comparisons ,(arithmetic "≤" 4 (call-to '<=)) ,(arithmetic "≥" 4 (call-to '>=))
    ,(arithmetic "=" 3 (call-to '=)) ,(arithmetic "≠" 3 unequal)
    ,(arithmetic "+" 5 sum) ,(arithmetic "-" 5 difference)
    ,(arithmetic "*" 6 product) ,(arithmetic "/" 6 (operator '/))
    ,(arithmetic "%" 6 (call-to 'truncate-remainder))
    ("^" 8 ,read-power)))

(define (prefix scanner)
  (define (negative x)
    ;; A power that ends at a parenthesis may have been put in them.
    (when (and (pair? x) (memq (car x) '(expt real-expt))
               (not (string-suffix? ")"
                                    (rest-text (sub-scanner scanner (max 0 (- (position scanner) 4))
                                                            (position scanner))))))
      (warn-of-cpfg (sub-scanner scanner (1- (position scanner))) "-x^2" "-(x^2)" "(-x)^2"))
    (negation (->number x)))
  `(("-" 7 ,negative) ("+" 7 ,->number) ("!" 7 ,(lambda (x) `(not ,(->test x))))))

(define (refuse-name name start) (scan-error start "unknown name ~a" name))

(define (skip-statement scanner)
  (let* ((probe (sub-scanner scanner))
         (name (take-name! probe)))
    (cond ((equal? name "printf")
           (linden-warning (location scanner)
                           "printf is skipped, unless the model is read with --notation cpfg")
           (set-position! scanner (or (find-char probe ";}") (scanner-end scanner)))
           #t)
          ((and name (looking-at? probe "(")) #f)
          (else (scan-error scanner (if (and name (looking-at? probe "["))
                                        "this is no array; make it one in a Define: block"
                                        "expected a statement"))))))

(define (textbook-notation seeded?)
  "Return the textbook's notation.  A SEEDED? model calls srand, and so draws as cpfg does."
  (make-notation read-textbook-name
                 (lambda (scanner scope)
                   (make-dialect infix (prefix scanner)
                                 (append (if seeded? seeded-functions '()) common-functions)
                                 (lambda (scanner) (read-atom scanner scope refuse-name))))
                 skip-statement
                 (const #f)))

;;; Productions

(define (skip-label! scanner)
  "Pass over a label such as p1: or 12:"
  (let* ((probe (sub-scanner scanner))
         (label (begin (skip-spaces! probe) (take-run! probe name-part?))))
    (when (and (> (string-length label) 1) (digit? (string-ref label (1- (string-length label))))
               (accept! probe ":"))
      (set-position! scanner (position probe)))))

(define (take-weight! scanner)
  "Read and return a number in parentheses, if one is next."
  (let* ((probe (sub-scanner scanner))
         (weight (and (accept! probe "(") (take-number! probe))))
    (and weight (accept! probe ")") (begin (set-position! scanner (position probe)) weight))))

(define (split-weight scanner)
  "Return SCANNER without a weight at its end, as in F (0.5) -> or F --.5-->, and that weight."
  (let* ((text (scanner-text scanner))
         (open (string-rindex text (char-set #\( #\-) (position scanner) (scanner-end scanner)))
         (probe (and open (sub-scanner scanner open)))
         (weight (and probe (or (take-weight! probe)
                                (and (accept! probe "-")
                                     (string-index (rest-text probe) #\.)
                                     (take-number! probe))))))
    (if (and weight (at-end? probe))
        (values (sub-scanner scanner (position scanner)
                             (max (1+ (position scanner))
                                  (1+ (or (string-skip-right text #\- 0 open) 0))))
                weight)
        (values scanner #f))))

(define (read-left-context scanner)
  (let ((left (read-pattern (sub-scanner scanner))))
    (when (assq 'branch left) (scan-error scanner "a left context cannot have a branch"))
    left))

(define (read-production scanner scope)
  "Read the production that is all of SCANNER.  SCOPE is that of the whole file."
  (skip-label! scanner)
  (let*-values (((where) (location scanner))
                ((head condition body weight) (split-production scanner textbook-arrows))
                ((head before-arrow) (split-weight head))
                ((after-arrow) (take-weight! body))
                ((production)
                 (read-production-parts where head condition body weight scope
                                        #:read-left read-left-context
                                        #:read-right read-right-context
                                        #:read-successor read-textbook-word)))
    (unless weight (set-production-weight! production (or after-arrow before-arrow)))
    (set-production-weighs-after! production
                                  (mentions? (production-weight production)
                                             (block-symbols (production-after production))))
    production))
