;;; The procedures that are one or a few of the machine's instructions.
;;;
;;; Behind each instruction stands the call that it came from, for what the machine cannot do
;;; itself: so a large number gets Guile's result, and a wrong argument Guile's own error.

(define-module (linden compile primitives)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module ((rnrs bytevectors) #:select (make-bytevector bytevector-ieee-single-native-ref
                                             bytevector-ieee-single-native-set!))
  #:use-module (linden base core)
  #:use-module (linden compile assembler)
  #:use-module (linden compile source)
  #:use-module (linden rule choice)
  #:export (host-effect may-run-scheme? same has-type? rarely single-float type-of host-number-type))

;;; In the tables below, A and B are terms, except inside the lambda that stands behind an
;;; instruction.  That always takes two values, and ignores any that it does not need.

;; Each PROCEDURE has clauses that give the TERM for a call whose arguments fit the PATTERN.
(define-syntax-rule (natively (procedure (pattern term) ...) ...)
  (begin (declare-meaning! procedure (match-lambda* (pattern term) ... (_ #f))) ...))

(define-syntax-rule (unary (procedure op) ...)
  (natively (procedure ((a) (operate! 'op (lambda (a _) (procedure a)) a))) ...))

(define-syntax-rule (binary (procedure op) ...)
  (natively (procedure ((a b) (operate! 'op (lambda (a b) (procedure a b)) a b))) ...))

;; Compiled calls of these give other errors than the interpreter's, which calls the procedure.
(define-syntax-rule (called procedure) (module-ref the-root-module 'procedure))

;; PROCEDURE on A alone is OP on A and a CONSTANT.
(define-syntax-rule (with (op constant) procedure a)
  (operate! 'op (let ((call procedure)) (lambda (a _) (call a))) a (known constant)))

(define-syntax-rule (chain op procedure first rest)
  (fold (lambda (next so-far) (operate! 'op (lambda (a b) (procedure a b)) so-far next))
        first rest))

(define (all-pairs test terms)
  (match terms
    ((a b) (test a b))
    ((a b . rest)
     (choose-term (test a b) (lambda () (all-pairs test (cons b rest))) (const (known #f))))))

;; PROCEDURE on X and Y is OP on FIRST and SECOND, which are those two in either order.
(define-syntax-rule (comparisons (procedure op x y (first second)) ...)
  (natively (procedure ((and terms (_ _ . _))
                        (all-pairs (lambda (x y)
                                     (let ((call (called procedure)))
                                       (operate! 'op (lambda (first second) (call x y))
                                                 first second)))
                                   terms)))
            ...))

(define (single-float x)
  "Return the nearest 32-bit float to the real X."
  (let ((bytes (make-bytevector 4)))
    (bytevector-ieee-single-native-set! bytes 0 x)
    (bytevector-ieee-single-native-ref bytes 0)))

(define (parity procedure remainder a)
  (let ((whole (operate! 'whole (lambda (a _) (procedure a) a) a)))
    (operate! 'equal = (operate! 'floor-remainder floor-remainder whole (known 2))
              (known remainder))))

(natively
 (+ (() (known 0)) ((a) (with (multiply 1) (called +) a)) ((a . rest) (chain add + a rest)))
 (* (() (known 1)) ((a) (with (multiply 1) (called *) a)) ((a . rest) (chain multiply * a rest)))
 (- ((a) (with (multiply -1) (called -) a)) ((a . rest) (chain subtract - a rest)))
 (/ ((a) (operate! 'divide (lambda (_ a) ((called /) a)) (known 1) a))
    ((a . rest) (chain divide / a rest)))
 (1+ ((a) (with (add 1) 1+ a)))
 (1- ((a) (with (subtract 1) 1- a)))
 (min ((a) (with (multiply 1) min a)) ((a . rest) (chain min min a rest)))
 (max ((a) (with (multiply 1) max a)) ((a . rest) (chain max max a rest)))
 (zero? ((a) (with (equal 0) (called zero?) a)))
 (negative? ((a) (with (less 0) (called negative?) a)))
 (positive? ((a) (operate! 'less (lambda (_ a) ((called positive?) a)) (known 0) a)))
 (current-step (() (operate! 'step (lambda (a b) (current-step)) (known 0))))
 (even? ((a) (parity even? 0 a)))
 (odd? ((a) (parity odd? 1 a)))
 (atan ((a) (operate! 'atan (lambda (a _) (atan a)) a)) ((a b) (operate! 'atan2 atan a b))))

(comparisons (= equal a b (a b)) (< less a b (a b)) (> less a b (b a))
             (<= less-or-equal a b (a b)) (>= less-or-equal a b (b a)))

(unary (abs abs) (sqrt sqrt) (floor floor) (ceiling ceiling) (round round) (truncate truncate)
       (sin sin) (cos cos) (tan tan) (asin asin) (acos acos) (exp exp) (log log)
       (sinh sinh) (cosh cosh) (tanh tanh) (log10 log10)
       (exact->inexact inexact) (inexact->exact exact) (checked-weight weight)
       (single-float single))

(binary (expt expt) (modulo modulo) (remainder remainder) (quotient quotient)
        (floor-quotient floor-quotient) (floor-remainder floor-remainder)
        (truncate-quotient truncate-quotient) (truncate-remainder truncate-remainder)
        (random-uniform uniform) (random-normal normal))

;;; Data

(define (type-number name) (list-index (lambda (type) (eq? type name)) %types))

(define host-number-type (type-number 'host-number))

(define (type-of object)
  "Return the number of OBJECT's LindenType, but for a number that only Guile can hold."
  (type-number (cond ((pair? object) 'pair)
                     ((symbol? object) 'symbol)
                     ((keyword? object) 'keyword)
                     ((string? object) 'string)
                     ((vector? object) 'vector)
                     ((struct? object) 'struct)
                     ((exact-integer? object) 'integer)
                     ((real? object) (if (exact? object) 'ratio 'real))
                     ((number? object) 'host-number)
                     (else 'other))))

(define (type-term term)
  (cond ((held? term) (operate! 'type (lambda (a _) (type-of a)) term))
        ((known? term) (known (type-of (known-datum term))))
        (else (known (type-number (if (cell? term) 'pair 'other))))))

(define (has-type? term type) (operate! 'same eq? (type-term term) (known (type-number type))))

(define (same a b)
  (define (plain? term) (and (known? term) (not (pair? (known-datum term)))))
  (cond ((and (held? a) (held? b)) (add! facts 'compares) (operate! 'eq eq? a b))
        ((or (held? a) (held? b))
         (cond ((or (plain? a) (plain? b))
                (if (or (cell? a) (cell? b)) (known #f) (operate! 'same eq? a b)))
               (else (add! facts 'compares) (operate! 'eq eq? a b))))
        (else (known (if (and (known? a) (known? b))
                         (eq? (known-datum a) (known-datum b))
                         (eq? a b))))))

(define (simple? term)
  "Whether TERM is a constant that eq?, eqv? and equal? all treat alike."
  (and (known? term)
       (let ((x (known-datum term)))
         (or (symbol? x) (boolean? x) (char? x) (null? x) (keyword? x)
             (and (exact-integer? x) (< (abs x) (expt 2 47)))))))

(define (part op procedure static)
  (lambda (term) (if (static-pair? term) (static term) (operate! op procedure term #f #f))))

(define car-of (part 'car (lambda (a _) (car a)) term-car))
(define cdr-of (part 'cdr (lambda (a _) (cdr a)) term-cdr))

(define (rarely procedure . arguments)
  "Apply PROCEDURE, which has no effects.  Natively, this is left to Guile."
  (apply procedure arguments))

(natively
 (not ((a) (same a (known #f))))
 (null? ((a) (same a (known '()))))
 (eq? ((a b) (same a b)))
 (eqv? ((a b) (and (or (simple? a) (simple? b)) (same a b))))
 (equal? ((a b) (and (or (simple? a) (simple? b)) (same a b))))
 (type-of ((a) (type-term a)))
 (pair? ((a) (has-type? a 'pair)))
 (symbol? ((a) (has-type? a 'symbol)))
 (keyword? ((a) (has-type? a 'keyword)))
 (string? ((a) (has-type? a 'string)))
 (vector? ((a) (has-type? a 'vector)))
 (struct? ((a) (has-type? a 'struct)))
 (number? ((a) (operate! 'less-or-equal <= (known (type-number 'integer)) (type-term a))))
 (procedure? (((? (negate held?) a))
              (known (if (known? a) (procedure? (known-datum a)) (not (cell? a))))))
 (car ((a) (car-of a)))
 (cdr ((a) (cdr-of a)))
 (cons ((a b) (cell a b)))
 (list (terms (terms->list terms)))
 (cons* ((terms ... end) (fold-right cell end terms)))
 (vector-length ((a) (operate! 'vector-length (lambda (a _) (vector-length a)) a)))
 (vector-ref ((a b) (operate! 'vector-ref (lambda (a b) (vector-ref a b)) a b #f)))
 ;; Unlike a literal, a record may change.
 (struct-ref ((a b)
              (operate! 'struct-ref (lambda (a b) (struct-ref a b)) (held (operand-of a) #f) b #f)))
 (struct-vtable ((a) (operate! 'struct-vtable (lambda (a _) (struct-vtable a)) a)))
 (%absorb ((after before)
           (begin (emit! 'absorb 0 (known-datum after) (known-datum before) 0) (known #f))))
 (rarely ((procedure . arguments) (call-host! 'rare procedure arguments)))
 (check-chances (terms (let ((chances (map (lambda (term)
                                             (cond ((known? term) (known-datum term))
                                                   (else (and (held? term) (held-guess term)))))
                                           terms)))
                         (add! notes (cons 'chances chances))
                         (known #f)))))

;;; The rest

(define effects
  (let ((table (make-hash-table)))
    (for-each (lambda (procedure) (hashq-set! table procedure 'raise))
              (list error throw scm-error))
    (for-each (lambda (procedure) (hashq-set! table procedure 'quiet))
              (list random random:uniform random:normal random:exp make-struct/simple
                    make-struct/no-tail vector make-vector list->vector
                    make-rectangular make-polar real-part imag-part magnitude angle gcd lcm
                    numerator denominator logand logior logxor ash
                    round-quotient ceiling-quotient euclidean-quotient euclidean-remainder
                    hash-ref hashq-ref hashv-ref string-append string-length string=?
                    number->string symbol->string string->symbol symbol-append procedure?))
    table))

(define (host-effect procedure)
  "Return what calling PROCEDURE in Guile may do: raise, quiet or anything."
  (hashq-ref effects procedure 'anything))

(define plain-mutators
  (list display write newline simple-format set-car! set-cdr! vector-set! vector-fill! struct-set!
        hash-set! hashq-set! hashv-set! hash-remove! hashq-remove! reverse! append!))

(define (may-run-scheme? procedure)
  "Whether calling PROCEDURE, or an unknown one if that is #f, may run any of the user's code."
  (and (eq? (host-effect procedure) 'anything) (not (memq procedure plain-mutators))))
