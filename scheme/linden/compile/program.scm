;;; From a rule expression to a program for the C machine.
;;;
;;; Every value gets a register of its own, and jumps go forward but for the retry
;;; of a context.  src/core/instruction.h says what the instructions mean.

(define-module (linden compile program)
  #:use-module (ice-9 control)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9)
  #:use-module (linden base core)
  #:use-module (linden rule choice)
  #:export (compile-rule declare-native! declare-inline! command-number))

;;; What procedures mean natively

;; Each entry takes a call's argument expressions and returns an expression for
;; it, or #f.  Here an expression may also be (op NAME A [B]), (command NAME
;; ARGUMENT ...), or (inline EXPRESSION VARIABLES ARGUMENT ...).
(define meanings (make-hash-table))

(define (declare-native! procedure meaning)
  "Let native rules call PROCEDURE.  MEANING translates a call's arguments."
  (hashq-set! meanings procedure meaning))

(define (declare-inline! procedure arity expression variables)
  "Let native rules call PROCEDURE, whose body is EXPRESSION.  VARIABLES holds the
values of its free variables, which never change."
  (declare-native! procedure
                   (lambda arguments
                     (and (= (length arguments) arity)
                          `(inline ,expression ,variables ,@arguments)))))

(define-syntax-rule (natively (procedure (pattern expression) ...) ...)
  (begin (declare-native! procedure (match-lambda* (pattern expression) ... (_ #f))) ...))

(define (chain op first rest)
  (fold (lambda (next so-far) `(op ,op ,so-far ,next)) first rest))

(define (comparison op swap? arguments)
  "Each argument is evaluated once, in order, before any is compared."
  (let ((locals (map (lambda (n) `(local ,n)) (iota (length arguments)))))
    `(inline ,(reduce-right (lambda (test rest) `(if ,test ,rest (const #f))) #f
                            (map (lambda (a b) (if swap? `(op ,op ,b ,a) `(op ,op ,a ,b)))
                                 (drop-right locals 1) (cdr locals)))
             #() ,@arguments)))

(define (whole op a b) `(op ,op (op whole ,a) (op whole ,b)))

(define (plain? expression)
  "Whether EXPRESSION is a constant that eq?, eqv? and equal? all treat alike."
  (match expression
    (('const x) (or (symbol? x) (boolean? x) (char? x)
                    (and (exact-integer? x) (< (abs x) (expt 2 47)))))
    (_ #f)))

(natively
 (+ (() '(const 0)) ((a) `(op multiply ,a (const 1))) ((a . rest) (chain 'add a rest)))
 (* (() '(const 1)) ((a) `(op multiply ,a (const 1))) ((a . rest) (chain 'multiply a rest)))
 (- ((a) `(op multiply ,a (const -1))) ((a . rest) (chain 'subtract a rest)))
 (/ ((a) `(op divide (const 1) ,a)) ((a . rest) (chain 'divide a rest)))
 (1+ ((a) `(op add ,a (const 1))))
 (1- ((a) `(op subtract ,a (const 1))))
 (min ((a b . rest) (chain 'min a (cons b rest))))
 (max ((a b . rest) (chain 'max a (cons b rest))))
 (= ((and all (_ _ . _)) (comparison 'equal #f all)))
 (< ((and all (_ _ . _)) (comparison 'less #f all)))
 (> ((and all (_ _ . _)) (comparison 'less #t all)))
 (<= ((and all (_ _ . _)) (comparison 'less-or-equal #f all)))
 (>= ((and all (_ _ . _)) (comparison 'less-or-equal #t all)))
 (zero? ((a) `(op equal ,a (const 0))))
 (positive? ((a) `(op less (const 0) ,a)))
 (negative? ((a) `(op less ,a (const 0))))
 (even? ((a) `(op equal ,(whole 'floor-remainder a '(const 2)) (const 0))))
 (odd? ((a) `(op equal ,(whole 'floor-remainder a '(const 2)) (const 1))))
 (not ((a) `(op same ,a (const #f))))
 (modulo ((a b) (whole 'floor-remainder a b)))
 (remainder ((a b) (whole 'truncate-remainder a b)))
 (quotient ((a b) (whole 'truncate-quotient a b)))
 (atan ((a) `(op atan ,a)) ((a b) `(op atan2 ,a ,b)))
 (list (items `(list ,@items))))

(for-each (lambda (same?)
            (natively (same? ((a b) (and (or (plain? a) (plain? b)) `(op same ,a ,b))))))
          (list eq? eqv? equal?))

(for-each (match-lambda ((procedure . op) (natively (procedure ((a) `(op ,op ,a))))))
          `((,abs . abs) (,sqrt . sqrt) (,floor . floor) (,ceiling . ceiling) (,round . round)
            (,truncate . truncate) (,sin . sin) (,cos . cos) (,tan . tan) (,asin . asin)
            (,acos . acos) (,exp . exp) (,log . log) (,exact->inexact . inexact)
            (,inexact->exact . exact) (,checked-weight . weight)))

(for-each (match-lambda ((procedure . op) (natively (procedure ((a b) `(op ,op ,a ,b))))))
          `((,expt . expt) (,floor-quotient . floor-quotient) (,floor-remainder . floor-remainder)
            (,truncate-quotient . truncate-quotient) (,truncate-remainder . truncate-remainder)
            (,random-uniform . uniform) (,random-normal . normal)))

;;; Emitting a program

(define (command-number name)
  "Return the number of the turtle command NAME."
  (list-index (lambda (known) (eq? known name)) %commands))

(define (operand bank index)
  (+ (* 4 index) (case bank ((register) 0) ((parameter) 1) ((constant) 2))))

;; A list that grows at its end.
(define-record-type <pile>
  (make-pile items count)
  pile?
  (items pile-items set-pile-items!)
  (count pile-count set-pile-count!))

(define (pile-add! pile item)
  "Add ITEM to PILE and return its index."
  (set-pile-items! pile (cons item (pile-items pile)))
  (set-pile-count! pile (1+ (pile-count pile)))
  (1- (pile-count pile)))

(define (pile->list pile) (reverse (pile-items pile)))

;; LOCALS maps numbers to operands.  VARIABLES is #f in the rule's own body, and
;; a vector of values in an inlined one.
(define-record-type <scope>
  (make-scope locals variables)
  scope?
  (locals scope-locals)
  (variables scope-variables))

(define (extend scope numbers operands)
  (make-scope (append (map cons numbers operands) (scope-locals scope)) (scope-variables scope)))

(define (compile-rule expression arity rewrites? names probe)
  "Return the program for EXPRESSION, whose first ARITY locals are parameters, or a
string that says why there is none.  If REWRITES?, its value is a successor.  NAMES
names its free variables, and the thunk PROBE returns a vector of their values."
  (let/ec give-up
    (define seen (probe))
    (define operators (make-vector (vector-length seen) #f))
    (define registers 0)
    (define code (make-pile '() 0))
    (define operands (make-pile '() 0))
    (define literals (make-pile '() 0))
    (define templates (make-pile '() 0))
    (define patterns (make-pile '() 0))

    (define (new-register)
      (set! registers (1+ registers))
      (1- registers))

    (define (literal value)
      (operand 'constant (+ (vector-length seen) (pile-add! literals value))))

    (define* (emit op #:key (d 0) (a 0) (b 0) (c 0))
      (let ((instruction (vector (list-index (lambda (known) (eq? known op)) %instructions) d a
                                 b c)))
        (pile-add! code instruction)
        instruction))

    (define (land . jumps)
      (for-each (lambda (jump) (when jump (vector-set! jump 4 (pile-count code)))) jumps))

    (define (compute op a b c)
      (let ((register (new-register)))
        (emit op #:d register #:a a #:b b #:c c)
        (operand 'register register)))

    (define (translate index arguments scope)
      (let ((own? (not (scope-variables scope))))
        (when own? (vector-set! operators index #t))
        (or (and=> (hashq-ref meanings (vector-ref (or (scope-variables scope) seen) index))
                   (lambda (meaning) (apply meaning arguments)))
            (give-up (simple-format #f "it calls ~a"
                                    (if own? (list-ref names index) "a helper"))))))

    (define (all-values expressions scope)
      (map-in-order (lambda (expression) (value expression scope)) expressions))

    ;; Compiles the forms that only choose and bind, handing each expression in
    ;; tail position to LEAF.  If FALLS?, control goes on after a leaf.
    (define (flow expression scope leaf falls?)
      (define (branches skip first second)
        (first)
        (let* ((over (and falls? (emit 'jump))))
          (skip)
          (second)
          (land over)))
      (define (then expression scope)
        (lambda () (flow expression scope leaf falls?)))
      (match expression
        (('let number init body)
         (flow body (extend scope (list number) (list (value init scope))) leaf falls?))
        (('if test consequent alternative)
         (let ((jump (emit 'unless #:a (value test scope))))
           (branches (lambda () (land jump)) (then consequent scope) (then alternative scope))))
        (('or first second)
         (let ((jumps '()))
           (define (unless-false expression scope)
             (match expression
               ((or ('list . _) ('const (? list?))) (leaf expression scope))
               (('const #f) (set! jumps (cons (emit 'jump) jumps)))
               (_ (let ((result (value expression scope)))
                    (set! jumps (cons (emit 'unless #:a result) jumps))
                    (leaf `(operand ,result ,(settled? expression scope)) scope)))))
           (branches (lambda () (apply land jumps))
                     (lambda () (flow first scope unless-false falls?))
                     (then second scope))))
        (('context pattern numbers guard body otherwise)
         (let* ((index (pile-add! patterns pattern))
                (first registers)
                (inner (extend scope numbers
                               (map-in-order (lambda (_) (operand 'register (new-register)))
                                             numbers)))
                (miss (emit 'match #:d first #:a index))
                (again (pile-count code))
                (refuse (and (not (equal? guard '(const #t)))
                             (emit 'unless #:a (value guard inner)))))
           (branches (lambda ()
                       (land refuse)
                       (when refuse (emit 'retry #:d first #:a index #:c again))
                       (land miss))
                     (then body inner) (then otherwise scope))))
        (('call index . arguments) (flow (translate index arguments scope) scope leaf falls?))
        (('inline body variables . arguments)
         (flow body (make-scope (map cons (iota (length arguments)) (all-values arguments scope))
                                variables)
               leaf falls?))
        (_ (leaf expression scope))))

    ;; Whether EXPRESSION's value cannot be a list.
    (define (settled? expression scope)
      (match expression
        (('const datum) (not (list? datum)))
        (('operand _ settled?) settled?)
        (('command name . _) (not (eq? name 'get)))
        (('call index . arguments) (settled? (translate index arguments scope) scope))
        (('inline body variables . _) (settled? body (make-scope '() variables)))
        ((or ('or a b) ('if _ a b)) (and (settled? a scope) (settled? b scope)))
        ((form . _) (and (memq form '(op void)) #t))))

    (define (value expression scope)
      (match expression
        (('const datum) (literal datum))
        (('void) (literal *unspecified*))
        (('operand operand _) operand)
        (('local number) (assv-ref (scope-locals scope) number))
        (('free index)
         (match (scope-variables scope)
           (#f (when (procedure? (vector-ref seen index))
                 (give-up (simple-format #f "it passes on the procedure ~a"
                                         (list-ref names index))))
               (operand 'constant index))
           (variables (literal (vector-ref variables index)))))
        (('op name . arguments)
         (let ((operands (all-values arguments scope)))
           (compute name (first operands) (last operands) 0)))
        (('command name . arguments)
         (let* ((results (all-values arguments scope))
                (start (pile-count operands)))
           (for-each (lambda (result) (pile-add! operands result)) results)
           (compute 'command start (length results) (command-number name))))
        (('list . _) (give-up "it builds a list that is not its result"))
        (('call index . arguments) (value (translate index arguments scope) scope))
        (('let number init body)
         (value body (extend scope (list number) (list (value init scope)))))
        (('inline body variables . arguments)
         (value body (make-scope (map cons (iota (length arguments)) (all-values arguments scope))
                                 variables)))
        (_ (let ((register (new-register)))
             (flow expression scope
                   (lambda (leaf scope) (emit 'move #:d register #:a (value leaf scope)))
                   #t)
             (operand 'register register)))))

    ;; A variable object stands for an operand.
    (define (template expression scope)
      (match expression
        (('const datum) datum)
        (('list . items) (map-in-order (lambda (item) (template item scope)) items))
        (('call index . arguments) (template (translate index arguments scope) scope))
        (_ (make-variable (value expression scope)))))

    (define (result expression scope)
      (match expression
        ((or ('list . _) ('const (? list?)))
         (=> next)
         (if rewrites? (emit 'yield #:a (pile-add! templates (template expression scope))) (next)))
        (_ (when (and rewrites? (not (settled? expression scope)))
             (give-up "its result is a variable's value, which may be any list"))
           (value expression scope)
           (emit 'keep))))

    (flow expression
          (make-scope (map (lambda (n) (cons n (operand 'parameter n))) (iota arity)) #f)
          result #f)
    (vector registers (map vector->list (pile->list code)) (pile->list operands)
            (pile->list literals) (pile->list templates) (pile->list patterns)
            (and (positive? (vector-length seen)) probe) seen operators)))
