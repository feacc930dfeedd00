;;; A rule, as it was written.

(define-module (linden rule rule)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9)
  #:use-module (linden base core)
  #:use-module (linden base error)
  #:use-module (linden base text)
  #:re-export (current-reading)
  #:export (phases phase-title engine-names built-in library-class-name?
            make-rule rule-phase rule-class rule-name rule-key rule-location rule-file rule-origin
            library-rule? rule-clauses fitting-clause rule-partial? rule-procedure rule-source rule-code
            rule-reading rule-notes set-rule-notes! rule-serial set-rule-serial!
            rule-compiled set-rule-compiled!))

;; The modules that the engine itself acts on.
(define engine-names %engine-names)

(define phases %phases)

(define (phase-title phase)
  "Return what a rule of PHASE is called."
  (case phase
    ((growth) "rule")
    ((rendering) "render rule")
    (else (simple-format #f "~a rule" phase))))

(define-record-type <rule>
  (%make-rule phase class name location partial? clauses procedure source code reading)
  rule?
  (phase rule-phase)
  (class rule-class)                    ; the name that it was written for, or #f for any class
  (name rule-name)
  (location rule-location)
  (partial? rule-partial?)              ; whether it passes over a module that fits no clause
  (clauses rule-clauses)                ; each a number of parameters, and whether it takes more
  (procedure rule-procedure)
  (source rule-source)                  ; for the rule compiler
  (code rule-code)                      ; for Guile's compiler: a module and a form, or #f
  (reading rule-reading)
  (serial rule-serial set-rule-serial!) ; greater for a rule that was installed later
  (compiled rule-compiled set-rule-compiled!) ; what Guile's compiler made of it, or #f
  (notes rule-notes set-rule-notes!))   ; #f until it is first linked


(define (make-rule phase class name location partial? clauses procedure source code)
  "Return a rule that is yet to be installed."
  (%make-rule phase class name location partial? clauses procedure source code (current-reading)))

(define (fitting-clause rule arity)
  "Return the clause of RULE that takes ARITY parameters, or #f."
  (find (match-lambda ((required rest?) (if rest? (>= arity required) (= arity required))))
        (rule-clauses rule)))

(define (rule-key rule)
  "Return what a rule has in common with the one that it replaces."
  (cons (rule-phase rule) (rule-name rule)))

(define (rule-file rule) (and=> (rule-location rule) car))

;; The name of the class that holds the turtle's own render rules.
(define built-in (make-symbol "built-in"))

(define (library-class-name? name)
  (memq name (list built-in 'textbook-symbols 'course-symbols 'cpfg-symbols)))

(define (library-rule? rule)
  "Whether RULE comes with Linden."
  (library-class-name? (rule-class rule)))

(define (rule-origin rule)
  "Return RULE's origin, for messages.  No place in Linden's own source would help a user."
  (make-origin (phase-title (rule-phase rule)) (symbol->string (rule-name rule))
               (and (not (library-rule? rule)) (rule-location rule))
               rule))
