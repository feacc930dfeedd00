;;; The formulas of a .l file.
;;;
;;; A scope is an association list from the names that formulas may use to symbols.  For an array,
;;; it also takes the list of the name to the expressions for its sizes.

(define-module (linden reader textbook formulas)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (linden base error)
  #:use-module (linden reader text formula)
  #:use-module (linden reader text scanner)
  #:use-module (linden reader text script)
  #:use-module (linden reader textbook quirks)
  #:export (current-class declare dialect read-value read-test read-index choice comparisons
            seeded-functions has-effects?))

;; The class being defined, which no variable may hide.
(define current-class (make-parameter #f))

(define (declare name scope)
  "Return SCOPE with the variable NAME in it."
  (if (assoc name scope) scope (acons name (variable-name name (current-class)) scope)))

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

(define choice
  `("?" 1/2 ,(lambda (scanner operand test)
               (let ((yes (->number (operand 0))))
                 (expect! scanner ":")
                 `(if ,(->test test) ,yes ,(->number (operand 0)))))))

(define comparisons
  `(,(arithmetic "<>" 3 unequal) ,(arithmetic "!=" 3 unequal) ,(arithmetic "==" 3 (call-to '=))
    ,@(map (match-lambda ((token name) (arithmetic token 4 (call-to name))))
           '(("<=" <=) (">=" >=) ("<" <) (">" >)))))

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

(define seeded-functions
  `(("ran" ,(call-to 'cpfg-ran) x) ("nran" ,(call-to 'cpfg-nran) mean deviation)
    ("srand" ,(call-to 'cpfg-srand) seed)))

(define (has-effects? expression)
  "Whether EXPRESSION might not give the same if it were worked out again."
  (mentions? expression
             '(random-uniform random-normal cpfg-ran cpfg-nran cpfg-bran cpfg-biran cpfg-srand
               cpfg-printf vector-set! set!)))

(define functions
  `(("bran" ,(call-to 'cpfg-bran) a b) ("biran" ,(call-to 'cpfg-biran) trials chance)
    ("func" ,(lambda (number x) `(cpfg-func view-functions ,number ,x)) number x)
    ("curveGAL" ,(lambda (number) `(cpfg-curve-at view-curves ,number 'length 0.0)) number)
    ,@(map (lambda (text axis)
             (list text (lambda (number share) `(cpfg-curve-at view-curves ,number ',axis ,share))
                   'number 'share))
           '("curveX" "curveY" "curveZ") '(x y z))
    ;; These only pause or redraw cpfg's window.
    ,@(map (lambda (text) (list text (const 0.0) 'any-number)) '("stop" "Display"))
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

(define (dialect scanner scope)
  "Return the dialect of formulas in SCOPE, for SCANNER."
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
                   (cond ((assoc (list name) scope)
                          `(vector-ref ,(assoc-ref scope name) ,(read-index scanner scope name)))
                         ((assoc-ref scope name))
                         ((quirk 'unknown-name)
                          => (lambda (unknown)
                               (unknown name (location (sub-scanner scanner start)))))
                         (else (scan-error-at scanner start "unknown name ~a" name)))))
          (and=> (and (quirk 'on-string) (take-string! scanner))
                 (lambda (text) ((quirk 'on-string) text (sub-scanner scanner 0 start)) text)))))
  (make-dialect (quirk 'infix infix)
                (quirk 'prefix `(("-" 7 ,negative) ("+" 7 ,->number)
                                 ("!" 7 ,(lambda (x) `(not ,(->test x))))))
                (append (quirk 'functions '()) functions) atom))

(define (read-value scanner scope)
  "Read a formula for a number."
  (->number (read-formula scanner (dialect scanner scope))))

(define (read-test scanner scope)
  "Read a condition."
  (->test (read-formula scanner (dialect scanner scope))))
