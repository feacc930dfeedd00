;;; Choosing a successor: by context, by probability and by weight.
;;;
;;; These macros expand into plain Scheme, so they have one definition for native
;;; rules and closures alike.

(define-module (linden rule choice)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-11)
  #:use-module (system syntax)
  #:use-module (linden base core)
  #:use-module (linden base error)
  #:use-module (linden base macro)
  #:use-module (linden rule fields)
  #:use-module (linden rule slip)
  #:export (context sum-context probability choose random-uniform random-normal current-step
            with-context checked-weight check-chances))

(define (random-uniform low high)
  "Return a random real from LOW up to HIGH.  In a rule, the draw depends only on
the step's key, the module's position and the draws before it."
  (%draw #f low high))

(define (random-normal mean deviation)
  "Return a normally distributed real, seeded like random-uniform."
  (%draw #t mean deviation))

(define (current-step)
  "Return the number of the step that is being taken, from 1.  In a rule that draws, it is the number of steps
that have been taken."
  (%current-step))

(define (checked-weight weight)
  "Return WEIGHT as an inexact number, if it can be a weight or a probability."
  (unless (and (real? weight) (>= weight 0) (finite? weight))
    (linden-error "a weight or probability must be a finite number, 0 or more, not ~s" weight))
  (exact->inexact weight))

(define (check-chances . chances)
  "Warn if the fixed CHANCES of a probability form are too many."
  (when (too-likely? chances)
    (match (%application)
      ((class origin _) (note! class origin 'chances chances))
      (#f #f))))

(define (with-context pattern guard body otherwise)
  "Apply BODY to the first match of PATTERN that passes GUARD, or call OTHERWISE."
  (match (find (lambda (parameters) (apply guard parameters)) (%match pattern))
    (#f (otherwise))
    (parameters (apply body parameters))))

(eval-when (expand load eval)
  (define (named? syntax name)
    (and (identifier? syntax) (eq? (syntax->datum syntax) name)))

  (define (parse-patterns form patterns branches?)
    "Return the elements of PATTERNS, and the identifiers that they bind."
    (define (parse pattern)
      (syntax-case (positional-pattern pattern) ()
        (mark
         (and branches? (memq (syntax->datum #'mark) '(#:end #:leave)))
         (list (if (eq? (syntax->datum #'mark) #:end) '(end) '(close))))
        ((head inner ...)
         (named? #'head 'branch)
         (let-values (((elements names) (parse-patterns form #'(inner ...) #t)))
           (unless branches?
             (syntax-violation 'context "the previous modules cannot include a branch"
                               form pattern))
           (cons (if (eq? (syntax->datum (last #'(head inner ...))) #:end)
                     `(open ,@elements)
                     `(open ,@elements close))
                 names)))
        ((name parameter ...)
         (every identifier? #'(name parameter ...))
         (cons (list (cons (syntax->datum #'name) (length #'(parameter ...))))
               (map (lambda (id) (if (named? id '_) (car (generate-temporaries '(_))) id))
                    #'(parameter ...))))
        (_ (syntax-violation 'context "expected a pattern such as (stem length)" form pattern))))
    (let ((parsed (map parse patterns)))
      (values (append-map car parsed) (append-map cdr parsed))))

  (define (parse-side form side branches?)
    "Return whether SIDE looks at the new generation, its elements and its identifiers."
    (define (patterns new? list)
      (let-values (((elements names) (parse-patterns form list branches?)))
        (values new? elements names)))
    (syntax-case side ()
      (any (named? #'any '*) (patterns #f '()))
      ((#:new pattern ...) (patterns #t #'(pattern ...)))
      ((first pattern ...) (not (identifier? #'first)) (patterns #f #'(first pattern ...)))
      (_ (patterns #f (list side)))))

  (define (parse-replaced form patterns)
    "Return how many branches open before the _ that PATTERNS begin with, and the elements and
the identifiers after it."
    (define (after opens inner rest)
      (let-values (((elements names) (parse-patterns form rest #t)))
        (unless (every (lambda (part) (not (memq part '(#:end #:leave)))) (flattened (syntax->datum rest)))
          (syntax-violation 'context
                            "what is replaced is matched whole, with no #:end or #:leave" form))
        (list opens (append (car inner) elements) (append (cadr inner) names))))
    (define (flattened x) (if (list? x) (append-map flattened x) (list x)))
    (syntax-case patterns ()
      ((self . rest) (named? #'self '_)
       (after 0 '(() ()) (syntax-case #'rest () ((p ...) #'(p ...)))))
      (((head inner ...) rest ...)
       (named? #'head 'branch)
       (match (parse-replaced form #'(inner ...))
         ((opens elements names) (after (1+ opens) `((,@elements close) ,names) #'(rest ...)))))
      (_ (syntax-violation 'context
                           "expected (#:replacing _ PATTERN ...), in which _ is the module itself"
                           form))))

  (define (alternatives side)
    "Return SIDE once for each pattern of the first (or PATTERN ...) in it, or #f if it has none."
    (syntax-case side ()
      ((head (pattern ...) ...) (and (named? #'head 'or) (pair? #'((pattern ...) ...))) #'((pattern ...) ...))
      ((first . rest)
       (cond ((alternatives #'first) => (lambda (all) (map (lambda (one) (cons one #'rest)) all)))
             ((alternatives #'rest) => (lambda (all) (map (lambda (one) (cons #'first one)) all)))
             (else #f)))
      (_ #f)))

  (define* (expand-context form clauses #:optional sum?)
    (define (test left replaced right guard body rest)
      (let-values (((left-new? left-elements left-names) (parse-side form left #f))
                   ((opens following names)
                    (apply values (parse-replaced form (or replaced (list #'_)))))
                   ((right-new? right-elements right-names) (parse-side form right #t)))
        (with-syntax ((pattern (datum->syntax #'here (vector left-new? left-elements right-new?
                                                             right-elements following opens
                                                             sum?)))
                      ((name ...) (append left-names names right-names)))
          #`(with-context 'pattern
                          (lambda (name ...) #,guard)
                          #,(if (not replaced)
                                #`(lambda (name ...) #,@body)
                                #`(lambda (name ...)
                                    (%absorb #,(length following) #,opens)
                                    (or (let () #,@body) (%absorb 0 0))))
                          (lambda () #,(expand-context form rest sum?))))))
    (define (guard-of tail clause)
      (syntax-case tail ()
        (() #'#t)
        ((colon guard) (named? #'colon ':) #'guard)
        (_ (malformed clause))))
    (define (malformed clause)
      (syntax-violation 'context "expected ((PREVIOUS NEXT [: GUARD]) BODY ...)" form clause))
    (syntax-case clauses ()
      (() #'#f)
      (((else body ...)) (named? #'else 'else) #'(let () #f body ...))
      ((((left right . tail) . body) . rest)
       (alternatives #'(left right))
       (expand-context form
                       #`(#,@(map (lambda (sides) #`((#,@(syntax-case sides () ((a b) #'(a b))) . tail) . body))
                                  (alternatives #'(left right)))
                          . rest)
                       sum?))
      ((clause . rest)
       (syntax-case #'clause ()
         (((left (#:replacing pattern ...) right . tail) body more ...)
          (test #'left #'(pattern ...) #'right (guard-of #'tail #'clause) #'(body more ...) #'rest))
         (((left right . tail) body more ...)
          (test #'left #f #'right (guard-of #'tail #'clause) #'(body more ...) #'rest))
         (_ (malformed #'clause)))))))

(define-described-syntax (context form)
  "(context ((PREVIOUS NEXT [: GUARD]) BODY ...) ... [(else BODY ...)])

Evaluate the first BODY whose patterns fit the module's neighbours and whose GUARD
holds.  Each side is *, a pattern such as (stem length), a list of patterns, or
(#:new PATTERN ...) for the generation being made.  (or PATTERN ...) fits if any of them does.  On the right a pattern may be
(branch PATTERN ...); #:end fits where a branch ends, and #:leave goes there.

With (#:replacing _ PATTERN ...) between the sides, BODY also replaces the modules that
come straight after this one, which is _."
  (syntax-case form ()
    ((_ clause ...) (expand-context form #'(clause ...)))))

(define-described-syntax (sum-context form)
  "(sum-context (PREVIOUS NEXT [: GUARD]) EXPRESSION ...)

Return the sum of EXPRESSION over every way in which the patterns fit, as context takes them.  At a
fork, that is once for each branch and once for the axis.  Several expressions give several values."
  (define (sum left right guard terms)
    (with-syntax (((term ...) terms) ((total ...) (generate-temporaries terms)))
      #`(let ((total 0) ...)
          #,(expand-context
             form
             #`(((#,left #,right : (begin (when #,guard (set! total (+ total term)) ...) #f)) #f))
             #t)
          (values total ...))))
  (syntax-case form ()
    ((_ (left right) term more ...) (sum #'left #'right #'#t #'(term more ...)))
    ((_ (left right colon guard) term more ...)
     (named? #'colon ':)
     (sum #'left #'right #'guard #'(term more ...)))
    (_ (syntax-violation 'sum-context "expected (PREVIOUS NEXT [: GUARD]) EXPRESSION" form))))

(define-described-syntax (probability form)
  "(probability (P BODY ...) ... [(else BODY ...)])

Evaluate one BODY, each with its probability P.  What is left of 1 goes to else,
or keeps the module."
  (define (chain below clauses)
    (syntax-case clauses ()
      (() #'#f)
      (((else body ...)) (named? #'else 'else) #'(let () #f body ...))
      (((p body more ...) . rest)
       (with-syntax (((bound) (generate-temporaries '(bound))))
         #`(let ((bound (+ #,below (checked-weight p))))
             (if (< draw bound) (let () body more ...) #,(chain #'bound #'rest)))))
      ((clause . _) (syntax-violation 'probability "expected (P BODY ...)" form #'clause))))
  (define (fixed clause)
    (syntax-case clause ()
      ((p . _) (and (or (real? (syntax->datum #'p))
                        (and (identifier? #'p) (not (named? #'p 'else))
                             (eq? (call-with-values (lambda () (syntax-local-binding #'p))
                                    (lambda (type _) type))
                                  'global)))
                    #'p))
      (_ #f)))
  (syntax-case form ()
    ((_ clause ...)
     #`(let ((draw (random-uniform 0.0 1.0)))
         (check-chances #,@(filter-map fixed #'(clause ...)))
         #,(chain #'0.0 #'(clause ...))))))

(define-described-syntax (choose form)
  "(choose (WEIGHT BODY ...) ...)

Evaluate one BODY, with a chance in proportion to its WEIGHT.  If all the weights
are 0, keep the module."
  (syntax-case form ()
    ((_ (weight body more ...) ...)
     (with-syntax (((bound ...) (generate-temporaries #'(weight ...))))
       (let ((bounds #'(0.0 bound ...)))
         (with-syntax (((below ...) (drop-right bounds 1)))
           #`(let* ((bound (+ below (checked-weight weight))) ...
                    (draw (random-uniform 0.0 #,(last bounds))))
               (cond ((< draw bound) (let () body more ...)) ...
                     (else #f)))))))
    (_ (syntax-violation 'choose "expected (choose (WEIGHT BODY ...) ...)" form))))
