;;; The reader of SLS programs.
;;;
;;; A symbol that has rules becomes a module whose parameter is k, the depth at which
;;; its body will run, so one step is one level.  A primitive that also has rules is
;;; followed by such a module, named with a star.

(define-module (linden reader sls)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9)
  #:use-module (linden base color)
  #:use-module (linden base error)
  #:use-module (linden reader text formula)
  #:use-module (linden reader text scanner)
  #:use-module (linden reader text script)
  #:export (translate spell))

;;; Python's expressions

(define comparisons
  `(("<=" . ,(call-to '<=)) (">=" . ,(call-to '>=)) ("==" . ,(call-to '=)) ("!=" . ,unequal)
    ("<" . ,(call-to '<)) (">" . ,(call-to '>))))

(define (once expression name body)
  "Return what BODY makes of a stand-in for EXPRESSION, which is evaluated only once."
  (if (pair? expression) `(let ((,name ,expression)) ,(body name)) (body expression)))

(define (comparison-reader compare)
  "a < b < c means a < b and b < c."
  (lambda (scanner operand left)
    (let chain ((compare compare) (left (->number left)) (count 1))
      (check-nesting scanner count)
      (let ((right (->number (operand 5))))
        (match (find (lambda (entry) (accept! scanner (car entry))) comparisons)
          (#f (compare left right))
          ((_ . next)
           (let ((test (once right (string->symbol (simple-format #f "middle-~a" count))
                             (lambda (middle)
                               `(and ,(compare left middle) ,(chain next middle (1+ count)))))))
             (if (test? test) test `(and ,test)))))))))

(define (connective token precedence choose)
  "Between numbers, and and or give one of them."
  (list token precedence
        (lambda (scanner operand left)
          (let ((right (operand precedence)))
            (if (and (test? left) (test? right))
                ((operator (string->symbol token)) left right)
                (once (->number left) 'left
                      (lambda (left) `(if (zero? ,left) ,@(choose left (->number right))))))))))

(define (read-conditional scanner operand consequent)
  (let ((test (->test (operand 1))))
    (expect! scanner "else")
    `(if ,test ,(->number consequent) ,(->number (operand 0)))))

(define (read-atom scanner)
  (let ((start (position scanner)))
    (or (take-number! scanner)
        (match (take-name! scanner)
          (#f #f)
          ((and name (or "k" "w" "h" "pi" "tau")) (string->symbol name))
          ("True" 1.0)
          ("False" 0.0)
          (name (scan-error-at scanner start
                               "unknown name ~a; the names are k, w, h, pi and tau" name))))))

(define python
  (make-dialect
   `(("if" 1 ,read-conditional)
     ,(connective "or" 2 (lambda (left right) (list right left)))
     ,(connective "and" 3 list)
     ,@(map (match-lambda ((token . compare) (list token 5 (comparison-reader compare))))
            comparisons)
     ,(arithmetic "**" 9 power 8)
     ,(arithmetic "//" 7 (call-to 'floor-quotient))
     ,(arithmetic "+" 6 sum) ,(arithmetic "-" 6 difference)
     ,(arithmetic "*" 7 product) ,(arithmetic "/" 7 (operator '/))
     ,(arithmetic "%" 7 (call-to 'floor-remainder)))
   `(("not" 4 ,(lambda (x) `(not ,(->test x)))) ("-" 8 ,(compose negation ->number))
     ("+" 8 ,->number))
   `(("runif" ,(call-to 'random-uniform) (low 0.0) (high 1.0))
     ("rnorm" ,(call-to 'random-normal) (mean 0.0) (std 1.0))
     ("log" ,(lambda (x base) (if base `(/ (log ,x) (log ,base)) `(log ,x))) x (base #f))
     ("min" ,(call-to 'min) a b) ("max" ,(call-to 'max) a b) ("ceil" ,(call-to 'ceiling) x)
     ,@(map (lambda (name) (list (symbol->string name) (call-to name) 'x))
            '(abs sqrt sin cos tan exp floor)))
   read-atom))

;;; Symbols

;; Each has its text, its module's name, its parameters, and the body of a render rule
;; unless the turtle has one.
(define primitives
  '(("F" F ((distance step)) (draw-forward distance))
    ("B" B ((distance step)) (draw-forward (- distance)))
    ("+" + ((turns 0.125)) (turn (* -360 turns)))
    ("-" - ((turns 0.125)) (turn (* 360 turns)))
    ("M" M ((x (/ w 2)) (y (/ h 2))) (turtle-position (- x (/ w 2)) (- h y) 0))
    ("~" ~ ((radius step) (turns 0.25)) (arc radius (* -360 turns)))
    ("&" curve (x1 y1 x2 y2 x y))
    ("^" move-forward ((distance step)))
    ("!" thickness (width))
    ("." disc ((diameter 4.0)))
    ("@" color (red green blue (alpha 1.0)))
    ("{" begin-fill ())
    ("}" end-fill ())))

(define (spell name arity)
  "Return how SLS writes the module NAME, and how many of its parameters it hides."
  (let ((text (symbol->string name)))
    (cond ((find (lambda (row) (eq? (second row) name)) primitives)
           => (lambda (row) (cons (car row) 0)))
          ((eq? name 'start) '("S" . 0))
          (else (cons (if (string-suffix? "*" text) "" text) arity)))))

(define (take-symbol! scanner)
  (skip-spaces! scanner)
  (let ((c (char-ahead scanner)))
    (and (or (letter? c) (and c (assoc (string c) primitives)))
         (begin (advance! scanner)
                (string-append (string c) (if (letter? c) (take-run! scanner digit?) ""))))))

(define (read-color-name scanner)
  "Read (\"NAME\") or (\"NAME\", ALPHA), if that is next, and return the parameters."
  (let* ((start (position scanner))
         (mark (and (accept! scanner "(")
                    (find (lambda (mark) (accept! scanner mark)) '("\"" "'")))))
    (if mark
        (let ((name (take-run! scanner (lambda (c) (or (name-part? c) (char=? c #\#))))))
          (unless (->color name) (scan-error-at scanner start "there is no color ~s" name))
          (expect! scanner mark)
          (let ((alpha (if (accept! scanner ",")
                           (list (->number (read-formula scanner python)))
                           '())))
            (expect! scanner ")")
            (cons name alpha)))
        (begin (set-position! scanner start) #f))))

(define (read-module scanner)
  "Return the symbol's text and its parameters."
  (let* ((start (position scanner))
         (symbol (or (take-symbol! scanner) (scan-error scanner "expected a symbol"))))
    (cons symbol
          (match (assoc symbol primitives)
            (#f (when (looking-at? scanner "(")
                  (scan-error-at scanner start
                                 "~a is not a drawing primitive, so it takes no arguments" symbol))
                '())
            ((_ _ parameters . _)
             (or (and (string=? symbol "@") (read-color-name scanner))
                 (bind-arguments symbol parameters (read-arguments scanner python)
                                 (lambda message (apply scan-error-at scanner start message)))))))))

;;; Rules

(define-record-type <rule>
  (make-rule symbol weight body location)
  rule?
  (symbol rule-symbol)
  (weight rule-weight)
  (body rule-body)
  (location rule-location))

(define (at-rule? scanner)
  (let ((probe (sub-scanner scanner)))
    (and (take-symbol! probe) (or (looking-at? probe "=") (looking-at? probe ":")))))

(define (read-body scanner closer depth)
  "Read modules up to the bracket CLOSER, or if that is #f up to the next rule."
  (define opened (1- (position scanner)))
  (check-nesting scanner depth)
  (let loop ((modules '()))
    (cond ((or (at-end? scanner) (at-rule? scanner))
           (when closer
             (scan-error-at scanner opened "this bracket has no '~a' in its rule" closer))
           (reverse modules))
          ((and closer (accept! scanner closer)) (reverse modules))
          ((accept! scanner "[") (loop (acons 'branch (read-body scanner "]" (1+ depth)) modules)))
          ((accept! scanner "{")
           (loop (append-reverse `(("{") ,@(read-body scanner "}" (1+ depth)) ("}")) modules)))
          ((memv (char-ahead scanner) '(#\] #\}))
           (scan-error scanner "this bracket closes nothing"))
          (else (loop (cons (read-module scanner) modules))))))

(define (read-rule scanner)
  (unless (at-rule? scanner)
    (scan-error scanner "expected a rule such as X = F+X"))
  (let* ((where (location scanner))
         (symbol (take-symbol! scanner))
         (weight (and (accept! scanner ":")
                      (or (take-number! scanner)
                          (scan-error scanner "a weight is a number, 0 or more")))))
    (when (member symbol '("{" "}"))
      (linden-error-at where "'~a' cannot have a rule" symbol))
    (expect! scanner "=")
    (let ((body (read-body scanner #f 0)))
      (check-count (length (word-modules body)) max-word-length "symbols in a rule" where)
      (make-rule symbol weight body where))))

(define (without-comments text)
  "Blank out from each # that does not begin a color's name to the end of its line."
  (define (blank line)
    (let search ((from 0))
      (match (string-index line #\# from)
        (#f line)
        (at (if (and (positive? at) (memv (string-ref line (1- at)) '(#\" #\')))
                (search (1+ at))
                (string-pad-right (substring line 0 at) (string-length line)))))))
  (string-join (map blank (string-split text #\newline)) "\n"))

;;; The script

(define (replaced-name symbol)
  (string->symbol (if (assoc symbol primitives) (string-append symbol "*") symbol)))

(define (body->word body replaced?)
  (append-map (match-lambda
                (('branch . inner) `((branch ,@(body->word inner replaced?))))
                ((symbol . parameters)
                 (append (match (assoc symbol primitives)
                           ((_ name . _) `((,name ,@parameters)))
                           (#f (if (replaced? symbol) '() `((,(string->symbol symbol))))))
                         (if (replaced? symbol) `((,(replaced-name symbol) (+ k 1))) '()))))
              body))

(define (rules->form class rules replaced?)
  (define (successor rule) (word->expression `((branch ,@(body->word (rule-body rule) replaced?)))))
  (let ((body (if (and (null? (cdr rules)) (not (rule-weight (car rules))))
                  (successor (car rules))
                  `(choose
                    ,@(map (lambda (rule) (list (or (rule-weight rule) 1.0) (successor rule)))
                           rules)))))
    (located (rule-location (car rules))
             `(define-rule ,class (,(replaced-name (rule-symbol (car rules))) k)
                ,(if (mentions? body '(step))
                     `(let ((step (/ 300.0 (expt (/ 20.0 13.0) k)))) ,body)
                     body)))))

(define (render-rules class rules)
  (filter-map (match-lambda
                ((symbol name parameters body)
                 (and=> (find (lambda (rule) (assoc symbol (word-modules (rule-body rule)))) rules)
                        (lambda (rule)
                          (located (rule-location rule)
                                   `(define-render-rule ,class
                                     (,name ,@(map car parameters)) ,body)))))
                (_ #f))
              primitives))

(define* (translate text file name #:key picture #:allow-other-keys)
  "Return the forms that define the class NAME for the SLS program TEXT, from FILE."
  (let* ((scanner (make-scanner (without-comments text) (text-locator text file)))
         (class (if (memq name '(w h pi tau)) (symbol-append name '-system) (class-name name)))
         (rules (let loop ((rules '()) (count 1))
                  (if (at-end? scanner)
                      (reverse rules)
                      (begin (check-count count max-rules "rules" (location scanner))
                             (loop (cons (read-rule scanner) rules) (1+ count))))))
         (groups (map (lambda (group) (cons (rule-symbol (car group)) group))
                      (group-by rule-symbol rules)))
         (forms (map (lambda (group) (rules->form class (cdr group)
                                                  (lambda (symbol) (assoc symbol groups))))
                     groups))
         (where (match (assoc "S" groups)
                  ((_ first . _) (rule-location first))
                  (#f (linden-error-at (list file 1 1)
                                       "there is no axiom; begin with a rule for S, such as S = F")))))
    `(,@(script-heading file)
      (define w 800.0)
      (define h 600.0)
      ,@(filter (lambda (form) (mentions? forms (list (second form))))
                '((define pi 3.141592653589793) (define tau 6.283185307179586)))
      "The parameter k is the depth.  Each rule is a branch, so the turtle returns after it."
      ,(located where `(define-rule ,class (start) '((S 1.0))))
      ,@forms
      ,@(render-rules class rules)
      ,(located where `(define-l-system ,class () (start)
                         #:steps 10 #:background "black" #:color "white" #:margin 0
                         #:window (list (/ w -2) 0 (/ w 2) h))))))
