;;; The commands that TeX replaces as it reads: conditionals, counters' values and their kin.
;;;
;;; Each is a procedure that reads its arguments and returns the tokens to read in their place.

(define-module (linden reader tikz expansion)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (linden reader text formula)
  #:use-module (linden reader text scanner)
  #:use-module (linden reader tikz math)
  #:use-module (linden reader tikz tex)
  #:export (install-expansions! define-switch! counter-value))

(define (command tex name) (list (cons name (cdar (string->tokens tex " ")))))

;;; Conditionals

(define (read-branches! tex)
  "Read to the \\fi of a conditional.  Return the tokens of each case, and those after \\else."
  (let loop ((tokens '()) (cases '()) (else? #f) (depth 0))
    (define (finished) (cons (reverse tokens) cases))
    (let* ((token (next-raw! tex))
           (name (or (command-name token) "")))
      (cond ((or (not token) (and (zero? depth) (string=? name "fi")))
             (if else? (values (reverse cases) (reverse tokens)) (values (reverse (finished)) '())))
            ((and (zero? depth) (member name '("else" "or")))
             (loop '() (finished) (string=? name "else") 0))
            (else (loop (cons token tokens) cases else?
                        (cond ((string=? name "fi") (1- depth))
                              ;; Packages' own tests take braces, and have no \fi.
                              ((and (string-prefix? "if" name) (not (string=? name "iff"))
                                    (not (macro-body tex name))
                                    (not (and (pair? tokens) (is? (car tokens) "newif")))
                                    (or (member name '("iftrue" "iffalse"))
                                        (tex-ref tex (cons 'switch name))
                                        (not (next-is? tex #\{))))
                               (1+ depth))
                              (else depth))))))))

(define (select tex choice cases otherwise)
  "Return the tokens for CHOICE: the number of a case, or a test for the first.  One that
varies as a symbol is drawn goes to the symbol's code."
  (match (simplify (if (test? choice) `(if ,choice 0.0 -1.0) choice))
    ((? number? n)
     (if (< -1 n (length cases)) (list-ref cases (inexact->exact (truncate n))) otherwise))
    (varying ((tex-ref tex 'fork) varying cases otherwise) '())))

(define (conditional read-choice!)
  (lambda (tex)
    (let* ((start (string->tokens tex " "))
           (negated? (tex-ref tex 'unless?))
           (choice (begin (tex-set-globally! tex 'unless? #f)
                          (catch 'linden-error
                            (lambda () (with-nesting tex (lambda () (read-choice! tex))))
                            (lambda _ (spend! tex 1) 'unknown)))))
      (call-with-values (lambda () (read-branches! tex))
        (lambda (cases otherwise)
          (cond ((not (eq? choice 'unknown))
                 (select tex (if negated? `(not ,choice) choice) cases otherwise))
                ;; The text's own tests may use what is not known here.
                ((not (tex-ref tex 'picture?)) (append (concatenate cases) otherwise))
                (else (tex-warning tex start "this test cannot be decided, so all of it is skipped")
                      '())))))))

(define (read-number! tex unit?)
  "Read a number, or if UNIT? a length, as TeX does."
  (let loop ((tokens '()) (letters 0))
    (define (finish tokens) (formula-value tex (reverse tokens)))
    (define begun? (any (lambda (token) (not (memv (car token) '(#\- #\+)))) tokens))
    (match (next! tex)
      (#f (finish tokens))
      ((#\space . _) (if (and begun? (not unit?)) (finish tokens) (loop tokens letters)))
      (((or "numexpr" "dimexpr") . _) (finish (append-reverse (read-until! tex "relax") tokens)))
      ((and token ((? string? name) . _))
       (if (and (register tex name) (or unit? (not begun?)))
           (finish (cons token tokens))
           (begin (push-back! tex (list token)) (finish tokens))))
      ((and token (c . _))
       (cond ((or (digit? c) (and (not begun?) (memv c '(#\- #\+))) (and unit? (eqv? c #\.)))
              (loop (cons token tokens) 0))
             ((and unit? (letter? c))
              (if (= letters 1) (finish (cons token tokens)) (loop (cons token tokens) 1)))
             (else (push-back! tex (list token)) (finish tokens)))))))

(define (comparison unit?)
  (lambda (tex)
    (let* ((left (read-number! tex unit?))
           (relation (begin (skip-blanks! tex) (next! tex)))
           (operator (match relation
                       ((#\< . _) '<) ((#\= . _) '=) ((#\> . _) '>)
                       (_ (tex-error tex '() "expected <, = or >")))))
      (list operator left (read-number! tex unit?)))))

(define (odd number) `(= (floor-remainder ,number 2.0) 1.0))

(define (meaning tex token)
  (match (and (command-name token) (tex-ref tex (car token)))
    ((parameters . body) (cons (length parameters) (map car body)))
    (#f (match (and token (car token))
          ((or "empty" "@empty" "pgfutil@empty") '(0))
          ((or (? char? c) (and "relax" c)) c)
          (_ 'undefined)))
    (primitive primitive)))

(define (same? read!)
  (lambda (tex)
    (let ((first (meaning tex (read! tex))))
      (equal? first (meaning tex (read! tex))))))

(define (defined-now? tex name) (and name (or (tex-ref tex name) (register tex name)) #t))

(define (define-switch! tex name value store!)
  "Make \\ifNAME a conditional that is VALUE, by STORE!."
  (tex-set-globally! tex (cons 'switch (string-append "if" name)) #t)
  (store! tex (string-append "if" name) (conditional (const value))))

(define (read-ifthen-test! tex)
  (define (term)
    (skip-blanks! tex)
    (let ((token (next! tex)))
      (match (and token (car token))
        ((or "not" "NOT") `(not ,(term)))
        ("(" (let ((inside (read-ifthen-test! tex))) (take-token! tex ")") inside))
        ("equal" (let ((first (plain-text tex (read-argument! tex))))
                   (string=? first (plain-text tex (read-argument! tex)))))
        ("isodd" (odd (formula-value tex (read-argument! tex))))
        ("isempty" (null? (trim (read-argument! tex))))
        ("boolean" (let ((name (string-append "if" (plain-text tex (read-argument! tex)))))
                     (pair? (expand tex `(,@(command tex name) ,token ,@(command tex "fi"))))))
        ("lengthtest" (with-input tex (read-argument! tex) (lambda () ((comparison #t) tex))))
        (_ (push-back! tex (if token (list token) '())) ((comparison #f) tex)))))
  (let loop ((left (term)))
    (cond ((or (take-token! tex "and") (take-token! tex "AND")) (loop `(and ,left ,(term))))
          ((or (take-token! tex "or") (take-token! tex "OR")) (loop `(or ,left ,(term))))
          (else left))))

(define (ifthenelse tex)
  (let* ((test (read-argument! tex))
         (consequent (read-argument! tex)))
    (push-back! tex
                `(,@consequent ,@(command tex "else") ,@(read-argument! tex) ,@(command tex "fi")))
    ((conditional (lambda (tex) (with-input tex test (lambda () (read-ifthen-test! tex))))) tex)))

;;; The rest

(define (counter-value tex name)
  "Return the value of LaTeX's counter NAME."
  (or (register tex (string-append "c@" name)) 0.0))

(define (counter tex)
  (let ((name (plain-text tex (read-argument! tex))))
    (if (number? (counter-value tex name))
        (number->tokens tex (counter-value tex name))
        (command tex (string-append "c@" name)))))

(define (value-of tex)
  (let* ((token (with-nesting tex (lambda () (next! tex))))
         (name (command-name token))
         (value (and name (register tex name))))
    (cond ((member name '("numexpr" "dimexpr"))
           (let ((value (formula-value tex (read-until! tex "relax"))))
             (if (string=? name "numexpr")
                 (number->tokens tex (round (constant tex value)))
                 (enclosed tex "" (number->tokens tex (constant tex value)) "pt"))))
          ((not (number? value)) (if token (list token) '()))
          (else (enclosed tex "" (number->tokens tex value)
                          (if (tex-ref tex (cons 'count name)) "" "pt"))))))

(define (read-name! tex) (plain-text tex (read-until! tex "endcsname" "csname")))

(define (expand-after tex)
  (let* ((first (next-raw! tex))
         (second (next-raw! tex)))
    (filter identity (if (with-nesting tex (lambda () (expand-once! tex second)))
                         (list first)
                         (list first second)))))

(define (plain-loop tex)
  (define-macro! tex "iterate"
    `(,@(read-until! tex "repeat") ,@(command tex "iterate") ,@(command tex "fi")))
  (command tex "iterate"))

(define (while-do tex)
  (let* ((test (enclosed tex "{" (read-argument! tex) "}"))
         (body (read-argument! tex)))
    `(,@(command tex "ifthenelse") ,@test
      ,@(enclosed tex "{" `(,@body ,@(command tex "whiledo") ,@test ,@(enclosed tex "{" body "}"))
                  "}{}"))))

(define expansions
  `(("ifnum" . ,(conditional (comparison #f))) ("ifdim" . ,(conditional (comparison #t)))
    ("ifodd" . ,(conditional (lambda (tex) (odd (read-number! tex #f)))))
    ("ifcase" . ,(conditional (lambda (tex) (read-number! tex #f))))
    ("ifx" . ,(conditional (same? next-raw!))) ("if" . ,(conditional (same? next!)))
    ("ifdefined" . ,(conditional (lambda (tex) (defined-now? tex (command-name (next-raw! tex))))))
    ("ifcsname" . ,(conditional (lambda (tex) (defined-now? tex (read-name! tex)))))
    ("unless" . ,(lambda (tex) (tex-set-globally! tex 'unless? #t) '()))
    ("ifthenelse" . ,ifthenelse) ("loop" . ,plain-loop) ("whiledo" . ,while-do)
    ("value" . ,counter) ("arabic" . ,counter) ("the" . ,value-of) ("number" . ,value-of)
    ("csname" . ,(lambda (tex) (command tex (read-name! tex))))
    ("expandafter" . ,expand-after) ("noexpand" . ,(const '()))
    ("usebox" . ,(lambda (tex)
                   (tex-ref tex (cons 'box (any command-name (read-argument! tex))) '())))))

(define (install-expansions! tex)
  "Give TEX the commands of this module."
  (for-each (match-lambda ((name . procedure) (tex-set-globally! tex name procedure))) expansions)
  (for-each (lambda (name value) (define-switch! tex name value tex-set-globally!))
            '("true" "false" "pdf" "pdftex" "xetex" "luatex") '(#t #f #t #t #f #f)))
