;;; The formulas of a .l file.
;;;
;;; A scope is an association list from the names that formulas may use to symbols.  For an array,
;;; it also takes the list of the name to the expressions for its sizes.

(define-module (linden reader textbook formulas)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (linden reader text formula)
  #:use-module (linden reader text scanner)
  #:use-module (linden reader text script)
  #:use-module (linden reader textbook notation)
  #:export (current-class declare dialect read-atom read-value read-test read-index choice
            comparisons common-functions seeded-functions has-effects?))

;; The class being defined, which no variable may hide.
(define current-class (make-parameter #f))

(define (declare name scope)
  "Return SCOPE with the variable NAME in it."
  (if (assoc name scope) scope (acons name (variable-name name (current-class)) scope)))

(define choice
  `("?" 1/2 ,(lambda (scanner operand test)
               (let ((yes (->number (operand 0))))
                 (expect! scanner ":")
                 `(if ,(->test test) ,yes ,(->number (operand 0)))))))

(define comparisons
  `(,(arithmetic "<>" 3 unequal) ,(arithmetic "!=" 3 unequal) ,(arithmetic "==" 3 (call-to '=))
    ,@(map (match-lambda ((token name) (arithmetic token 4 (call-to name))))
           '(("<=" <=) (">=" >=) ("<" <) (">" >)))))

(define seeded-functions
  `(("ran" ,(call-to 'cpfg-ran) x) ("nran" ,(call-to 'cpfg-nran) mean deviation)
    ("srand" ,(call-to 'cpfg-srand) seed)))

(define (has-effects? expression)
  "Whether EXPRESSION might not give the same if it were worked out again."
  (mentions? expression
             '(random-uniform random-normal cpfg-ran cpfg-nran cpfg-bran cpfg-biran cpfg-srand
               cpfg-printf vector-set! set!)))

(define common-functions
  `(("bran" ,(call-to 'cpfg-bran) a b) ("biran" ,(call-to 'cpfg-biran) trials chance)
    ("func" ,(lambda (number x) `(cpfg-func view-functions ,number ,x)) number x)
    ("curveGAL" ,(lambda (number) `(cpfg-curve-at view-curves ,number 'length 0.0)) number)
    ,@(map (lambda (text axis)
             (list text (lambda (number share) `(cpfg-curve-at view-curves ,number ',axis ,share))
                   'number 'share))
           '("curveX" "curveY" "curveZ") '(x y z))
    ;; Display and stop(1) only redraw cpfg's window.
    ("Display" ,(const 0.0) any-number)
    ("stop" ,(lambda* (#:optional (mode 0.0) . _)
               (if (eqv? mode 1.0) 0.0 `(begin (unless (= ,mode 1) (set! stop-asked 1.0)) 0.0)))
     any-number)
    ,@(map (lambda (text) (list text "a model cannot read or write files"))
           '("fopen" "fclose" "fflush" "fprintf" "fscanf"))
    ("ran" ,(lambda (x) `(random-uniform 0.0 ,x)) x)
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

(define (read-index scanner scope name)
  "Read the subscripts of the array NAME, and return the expression for the place in its vector."
  (fold (lambda (size before)
          (expect! scanner "[")
          (let ((index `(cpfg-index ,(read-value scanner scope) ,size)))
            (expect! scanner "]")
            (if before
                `(+ (* ,before ,(if (number? size) size `(inexact->exact (floor ,size)))) ,index)
                index)))
        #f (assoc-ref scope (list name))))

(define (read-atom scanner scope unknown)
  "Read a number, a variable or an element of an array; or return #f.  UNKNOWN takes a name that is
not in SCOPE and a scanner at it, and returns its symbol."
  (let ((start (sub-scanner scanner)))
    (or (and=> (take-number! scanner) (lambda (number) (accept! scanner "°") number))
        (and=> (take-name! scanner)
               (lambda (name)
                 (cond ((assoc (list name) scope)
                        `(vector-ref ,(assoc-ref scope name) ,(read-index scanner scope name)))
                       ((assoc-ref scope name))
                       (else (unknown name start))))))))

(define (dialect scanner scope)
  "Return the dialect of formulas in SCOPE, for SCANNER."
  ((notation-dialect (current-notation)) scanner scope))

(define (read-value scanner scope)
  "Read a formula for a number."
  (->number (read-formula scanner (dialect scanner scope))))

(define (read-test scanner scope)
  "Read a condition."
  (->test (read-formula scanner (dialect scanner scope))))
