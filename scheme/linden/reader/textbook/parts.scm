;;; The parts of a script that any dialect of .l file gives: constants, variables and their hooks.

(define-module (linden reader textbook parts)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (linden base error)
  #:use-module (linden reader text formula)
  #:use-module (linden reader text scanner)
  #:use-module (linden reader text script)
  #:use-module (linden reader textbook formulas)
  #:use-module (linden reader textbook preprocess)
  #:use-module (linden reader textbook rules)
  #:use-module (linden reader textbook statements)
  #:export (expect-end sole-entry call-with-constants read-hooks hook-options with-resets
            stop-variables stop-options sections rule-forms uses-cpfg? uses-cpfg-chance?))

(define (expect-end scanner)
  (or (accept! scanner ",") (accept! scanner ";") (accept! scanner "."))
  (unless (at-end? scanner)
    (scan-error scanner "expected the end of the line")))

(define (sole-entry entries key title)
  "Return the scanner of the entry for KEY, or #f.  A second one is an error about TITLE."
  (match (filter (lambda (entry) (eq? (car entry) key)) entries)
    (() #f)
    (((_ . scanner)) scanner)
    ((_ (_ . again) . _) (scan-error again "~a is given twice" title))))

;;; Constants

(define (constant-value scanner scope cpfg?)
  "Return the formula that is all of SCANNER, or #f if it must be expanded as text.
cpfg expands 1+2 without parentheses, where the book means the sum."
  (let* ((text (rest-text scanner))
         (value (catch 'linden-error (lambda () (read-value scanner scope)) (const #f))))
    (and value (at-end? scanner) (not (string? value))
         (not (has-effects? value)) (not (uses-cpfg? value))
         (or (not cpfg?) (not (pair? value))
             (let ((probe (make-scanner text #f)))
               (take-name! probe)
               (and (accept! probe "(")
                    (eqv? (find-char probe ")") (1- (string-length text))))))
         value)))

(define most-restarts 8)

(define (call-with-constants text file cpfg? options procedure)
  "Call PROCEDURE on a scanner over the preprocessed TEXT, the scope of its constants, and their
definitions.  OPTIONS are for preprocess.  A constant that proves to be needed as text is made a
macro."
  (let attempt ((macros '()))
    (define scope '())
    (define forms '())
    (define (constant! name body)
      (let* ((where (location body))
             (value (and (not (member name macros)) (<= (length macros) most-restarts)
                         (constant-value body scope cpfg?))))
        (when (assoc name scope)
          (linden-error-at where "~a is defined twice" name))
        (check-count (1+ (length forms)) max-rules "constants" where)
        (when value
          (set! scope (declare name scope))
          (set! forms (cons (located where `(define ,(assoc-ref scope name) ,value)) forms)))
        value))
    (catch 'constant-needed-as-text
      (lambda ()
        (let ((scanner (apply preprocess text file constant! options)))
          (procedure scanner scope (reverse forms))))
      (lambda (_ name) (attempt (cons name macros))))))

;;; Global variables

;; Each has its key, its option, and the formals of its procedure.
(define hooks
  '((start #:start) (start-each #:before-step _) (end-each #:after-step _) (end #:finish _)))

(define (read-hooks entries outer)
  "Return the block of each hook that ENTRIES have, by key, and the scope with their variables.
Arrays are made at the start."
  (define scope outer)
  (define (read-defined scanner)
    (call-with-values (lambda () (read-arrays scanner scope))
      (lambda (block inner) (expect-end scanner) (set! scope inner) block)))
  (define (read-hook key)
    (match (sole-entry entries key "this block")
      (#f '())
      (scanner (let ((block (read-block scanner scope)))
                 (expect-end scanner)
                 (set! scope (block-scope block scope))
                 block))))
  (let* ((arrays (concatenate (map-in-order (match-lambda
                                              (('define . scanner) (read-defined scanner))
                                              (_ '()))
                                            entries)))
         (blocks (map-in-order (match-lambda
                                 ((key . _)
                                  (cons key
                                        (append (if (eq? key 'start) arrays '()) (read-hook key)))))
                               hooks)))
    (values blocks scope)))

(define (with-resets start variables)
  "Return the block START, which now first sets those of VARIABLES that it does not simply assign."
  (append (filter-map (lambda (symbol)
                        (and (match (find (lambda (statement) (mentions? statement (list symbol)))
                                          start)
                               ((_ own value)
                                (or (not (eq? own symbol)) (mentions? value (list symbol))))
                               (#f #t))
                             (list #f symbol 0.0)))
                      variables)
          start))

(define (hook-options blocks globals constants)
  "Every variable is set at the start, so that each plant grows from the same values."
  (filter-map (match-lambda
                ((key keyword . formals)
                 (match (with-block (if (eq? key 'start)
                                        (with-resets (assq-ref blocks key)
                                                     (lset-difference eq? globals constants))
                                        (assq-ref blocks key))
                                    globals '())
                   (() #f)
                   (body (cons keyword `(lambda ,formals ,@body))))))
              hooks))

(define (stop-variables forms)
  "Return a list of the variable that stop sets, if FORMS call it."
  (if (mentions? forms '(stop-asked)) '(stop-asked) '()))

(define (stop-options variables)
  "Return the options that end growth, given what stop-variables returns."
  (if (null? variables) '() '((#:until lambda (_) (positive? stop-asked)))))

;;; Rules

(define (sections entries)
  "Return the productions and the depths among ENTRIES, each headed by the macro that defines its
rules."
  (let loop ((entries entries) (definer 'define-rule) (found '()) (count 0))
    (match entries
      (() (reverse found))
      ((('decomposition . _) . rest) (loop rest 'define-decomposition-rule found count))
      ((('homomorphism . _) . rest) (loop rest 'define-interpretation-rule found count))
      (((and entry ((or 'production 'max-depth) . scanner)) . rest)
       (check-count (1+ count) max-rules "productions" (location scanner))
       (loop rest definer (acons definer entry found) (1+ count)))
      ((_ . rest) (loop rest definer found count)))))

(define (rule-forms productions globals)
  "Return the rules for PRODUCTIONS, each a pair of a defining macro and a production."
  (append-map (lambda (group)
                (productions->forms (caar group) (current-class) (map cdr group) globals))
              (group-by car productions)))

(define (uses-cpfg? forms)
  "Whether FORMS need the module (linden cpfg)."
  (if (pair? forms)
      (or (uses-cpfg? (car forms)) (uses-cpfg? (cdr forms)))
      (and (symbol? forms) (string-prefix? "cpfg-" (symbol->string forms)))))

(define (uses-cpfg-chance? forms)
  "Whether FORMS draw cpfg's random numbers."
  (mentions? forms '(cpfg-ran cpfg-nran cpfg-bran cpfg-biran cpfg-apart cpfg-environment)))
