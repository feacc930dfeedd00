;;; Parsing infix formulas into Scheme expressions.
;;;
;;; A dialect lists all that a formula can mention, so a formula cannot become any
;;; other code.  Every number is inexact, so none can grow without bound.

(define-module (linden reader text formula)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9)
  #:use-module (linden base error)
  #:use-module (linden reader text scanner)
  #:export (make-dialect read-formula read-arguments bind-arguments
            arithmetic logic test? ->number ->test
            sum difference product negation power unequal operator call-to
            mentions? substitute))

;; INFIX and PREFIX list a token, its precedence and a reader, the longer tokens first.  A reader
;; takes the scanner, a procedure that reads an operand whose operators bind tighter than a
;; precedence, and for INFIX the left operand.  FUNCTIONS list a name, a procedure that makes the
;; call, and its parameters: each a name, or a name and a default; or any-number.  A string in place
;; of the procedure says why the function is refused, and passed-over is for one that is 0.  ATOM
;; reads any other operand, or returns #f.
(define-record-type <dialect>
  (make-dialect infix prefix functions atom)
  dialect?
  (infix dialect-infix)
  (prefix dialect-prefix)
  (functions dialect-functions)
  (atom dialect-atom))

(define (test? expression)
  "Whether EXPRESSION gives #t or #f, not a number."
  (or (boolean? expression)
      (and (pair? expression) (memq (car expression) '(< > <= >= = not and or)) #t)))

(define (->number expression)
  "Return EXPRESSION with truth as 1 and falsehood as 0."
  (if (test? expression) `(if ,expression 1.0 0.0) expression))

(define (->test expression)
  "Return EXPRESSION with every number but 0 as truth."
  (cond ((test? expression) expression)
        ((number? expression) (not (zero? expression)))
        (else `(not (zero? ,expression)))))

(define (operator name)
  "Return a procedure that applies NAME to two operands, and extends a left one that does."
  (lambda (left right)
    (if (and (pair? left) (eq? (car left) name) (> (length left) 2) (memq name '(+ - * / and or)))
        `(,@left ,right)
        (list name left right))))

(define sum (operator '+))
(define difference (operator '-))
(define product (operator '*))
(define (negation x) "Return the expression for minus X." (if (number? x) (- 0.0 x) `(- ,x)))
(define (unequal a b) "Return the test that A and B differ." `(not (= ,a ,b)))
(define (call-to name)
  "Return a procedure that makes a call to NAME."
  (lambda arguments (cons name arguments)))

(define (power base exponent)
  "Return the expression for BASE to the EXPONENT, which is real where C's pow is."
  (cond ((and (number? exponent) (integer? exponent) (<= 1 exponent 64))
         `(expt ,base ,(inexact->exact exponent)))
        ((and (number? base) (positive? base)) `(expt ,base ,exponent))
        (else `(real-expt ,base ,exponent))))

(define (infix-entry convert)
  (lambda* (token precedence make #:optional (right precedence))
    (list token precedence
          (lambda (scanner operand left) (make (convert left) (convert (operand right)))))))

;; Each takes a token, its precedence and a procedure of two operands, and returns an
;; infix entry.  A lower precedence for the right side makes it group to the right.
(define arithmetic (infix-entry ->number))
(define logic (infix-entry ->test))

(define max-operands 2000)

(define (read-list scanner read-value)
  "Read arguments up to a closing parenthesis: pairs of a keyword or #f, and a value."
  (define (argument)
    (let* ((start (position scanner))
           (name (take-name! scanner))
           (keyword (and name (not (looking-at? scanner "==")) (accept! scanner "=") name)))
      (unless keyword (set-position! scanner start))
      (cons keyword (->number (read-value)))))
  (let loop ((arguments '()))
    (if (accept! scanner ")")
        (reverse arguments)
        (let ((next (argument)))
          (unless (or (accept! scanner ",") (looking-at? scanner ")"))
            (scan-error scanner "expected ',' or ')'"))
          (loop (cons next arguments))))))

(define (bind-arguments name parameters arguments complain)
  "Return the value for each of the PARAMETERS of NAME, from ARGUMENTS or by default."
  (define (name-of parameter) (if (pair? parameter) (car parameter) parameter))
  (when (> (length arguments) (length parameters))
    (complain "~a takes at most ~a argument~a" name (length parameters)
              (if (= (length parameters) 1) "" "s")))
  (let ((named (map (lambda (argument parameter)
                      (cons (if (car argument) (string->symbol (car argument)) (name-of parameter))
                            (cdr argument)))
                    arguments parameters)))
    (pair-for-each (match-lambda
                     (((key . _) . rest)
                      (unless (memq key (map name-of parameters))
                        (complain "~a has no argument called ~a" name key))
                      (when (assq key rest) (complain "~a is given ~a twice" name key))))
                   named)
    (map (lambda (parameter)
           (cond ((assq (name-of parameter) named) => cdr)
                 ((pair? parameter) (second parameter))
                 (else (complain "~a needs its argument ~a" name parameter))))
         parameters)))

(define (read-formula scanner dialect)
  "Read a formula of DIALECT, as far as it goes, and return it as Scheme."
  (define operands 0)
  (define (next-in table) (find (lambda (entry) (looking-at? scanner (car entry))) table))
  (define (call inner)
    (let* ((start (position scanner))
           (name (take-name! scanner)))
      (match (and name (accept! scanner "(") (or (assoc name (dialect-functions dialect)) 'unknown))
        (#f (set-position! scanner start) #f)
        ('unknown (scan-error-at scanner start "there is no function ~a" name))
        ((_ (? string? refusal)) (scan-error-at scanner start "~a is refused: ~a" name refusal))
        ((_ 'passed-over)
         (linden-warning (location (sub-scanner scanner start))
                         "the function ~a is passed over, and gives 0" name)
         (read-list scanner (lambda () (inner 0)))
         0.0)
        ((_ make 'any-number) (apply make (map cdr (read-list scanner (lambda () (inner 0))))))
        ((_ make . parameters)
         (apply make (bind-arguments name parameters (read-list scanner (lambda () (inner 0)))
                                     (lambda message
                                       (apply scan-error-at scanner start message))))))))
  (define (primary inner)
    (set! operands (1+ operands))
    (when (> operands max-operands)
      (scan-error scanner "a formula is over the limit of ~a terms" max-operands))
    (match (next-in (dialect-prefix dialect))
      ((token precedence make) (accept! scanner token) (make (inner precedence)))
      (#f (if (accept! scanner "(")
              (let ((inside (inner 0))) (expect! scanner ")") inside)
              (or (call inner)
                  ((dialect-atom dialect) scanner)
                  (scan-error scanner "expected a number, a name or '('"))))))
  (let operand ((above 0) (depth 0))
    (define (inner above) (operand above (1+ depth)))
    (check-nesting scanner depth)
    (let loop ((left (primary inner)))
      (match (next-in (dialect-infix dialect))
        ((token (? (lambda (precedence) (> precedence above))) read)
         (accept! scanner token)
         (loop (read scanner inner left)))
        (_ left)))))

(define (read-arguments scanner dialect)
  "Read formulas in parentheses, if any are next, as bind-arguments takes them."
  (if (accept! scanner "(")
      (read-list scanner (lambda () (read-formula scanner dialect)))
      '()))

(define (mentions? expression names)
  "Whether any of NAMES occurs in EXPRESSION."
  (if (pair? expression)
      (or (mentions? (car expression) names) (mentions? (cdr expression) names))
      (and (memq expression names) #t)))

(define (substitute expression alist)
  "Return EXPRESSION with each name in ALIST replaced."
  (cond ((pair? expression) (map (lambda (part) (substitute part alist)) expression))
        ((assq expression alist) => cdr)
        (else expression)))
