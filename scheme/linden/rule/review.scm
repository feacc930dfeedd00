;;; The slips that show only in a class as a whole: what its rules make, beside what they look for.

(define-module (linden rule review)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9)
  #:use-module (linden base core)
  #:use-module (linden base error)
  #:use-module (linden base spelling)
  #:use-module (linden base text)
  #:autoload (linden rule blockage) (check-blockages)
  #:use-module (linden rule class)
  #:use-module (linden rule names)
  #:use-module (linden rule rule)
  #:use-module (linden rule scope)
  #:use-module (linden rule slip)
  #:export (review-class!))

;; A MODULE as it was noted, and the RULE that makes it, which is #f for the axiom.
(define-record-type <product>
  (make-product rule location module)
  product?
  (rule product-rule)
  (location product-location)
  (module product-module))

(define (product-name product) (car (product-module product)))

(define (products-of class rules)
  (append (map (lambda (module) (make-product #f (class-location class) module))
               (or (axiom-of class) '()))
          (append-map (lambda (rule)
                        (map (lambda (module) (make-product rule (rule-location rule) module))
                             (notes-of rule 'module)))
                      rules)))

;;; What is made

;; What other turtles call Linden's commands.
(define aliases
  '((forward . draw-forward) (fd . draw-forward) (draw . draw-forward) (draw-line . draw-forward)
    (taper . taper-forward) (rotate . turn) (yaw . turn) (turn-left . turn) (turn-right . turn)
    (width . thickness) (set-thickness . thickness) (set-color . color) (circle . disc)
    (push . branch) (cut . cut-branch)))

(define (script-value class name)
  "Return what NAME is in the Guile module that defines CLASS, or #f."
  (and=> (module-variable (scope-module (class-scope class)) name)
         (lambda (variable) (and (variable-bound? variable) (variable-ref variable)))))

(define (check-handled class product handled)
  (let ((name (product-name product)))
    (define (warn cure . irritants)
      (apply linden-warning (product-location product)
             (string-append "nothing handles the module ~a, so it does nothing; " cure) name irritants))
    (unless (or (memq name handled)
                (any (lambda (rule) (eq? (rule-name rule) name)) (scope-rules (class-scope class))))
      (case (%asset-kind (script-value class name))
        ((organ) (warn "to draw the organ of that name, write (draw-organ ,~a)" name))
        ((material) (warn "to use the material of that name, write (use-material ,~a)" name))
        (else (and=> (or (assq-ref aliases name) (nearest name handled))
                     (lambda (guess) (warn "did you mean ~a?" guess))))))))

;; The queries whose second, third and fourth parameters are given a direction.
(define pointing-queries '(query-light query-nearest query-space query-obstacle))

(define (check-query product)
  (define (query? name) (string-prefix? "query" (symbol->string name)))
  (define (warn . message) (apply linden-warning (product-location product) message))
  (define (not-a-component? x) (not (or (eq? x unknown) (and (real? x) (<= -1 x 1)))))
  (match (product-module product)
    (((? (lambda (name) (not (memq name engine-names))) name) . _)
     (and=> (and (query? name) (nearest name engine-names))
            (lambda (guess) (warn "~a is no query, so nothing answers it; did you mean ~a?" name guess))))
    (((? query? name) . parameters)
     (cond ((eq? (and=> (product-rule product) rule-phase) 'interpretation)
            (warn "~a makes a ~a as the plant is drawn, when nothing answers it; make it in a rule that grows or decomposes"
                  (described (product-rule product)) name))
           ((and (memq name pointing-queries)
                 (match parameters
                   ((_ x) (not (eqv? x 0)))
                   ((_ x y) (any not-a-component? (list x y)))
                   ((_ x y z . _) (any not-a-component? (list x y z)))
                   (_ #f)))
            (warn "~a writes a direction over its second, third and fourth parameters; keep your own after those, or in another module"
                  name))))
    (_ #t)))

;;; What is looked for

(define (arities-of name products)
  "Return the numbers of parameters that PRODUCTS called NAME have, or #f if some are not known."
  (let ((modules (filter (lambda (module) (eq? (car module) name)) (map product-module products))))
    (and (pair? modules) (every list? modules)
         (sort (delete-duplicates (map (compose length cdr) modules)) <))))

(define (parameters-text counts)
  (match counts
    ((0) "no parameters")
    ((1) "1 parameter")
    (_ (string-append (string-join (map number->string counts) " or ") " parameters"))))

(define (check-fit class rule products)
  "Warn if RULE, or a pattern in it, has a number of parameters that no such module has."
  (for-each (match-lambda
              ((name . count)
               (let ((arities (arities-of name products))
                     (fits? (if (class-option class #:exact-context?) = <=)))
                 (when (and arities (not (any (lambda (arity) (fits? count arity)) arities)))
                   (warn-of-rule rule "~a looks for a neighbour ~a with ~a, which never fits: ~a is made with ~a"
                                 (described rule) name (parameters-text (list count)) name
                                 (parameters-text arities))))))
            (sought-modules rule))
  (let ((arities (arities-of (rule-name rule)
                             (remove (lambda (product) (eq? (product-rule product) rule)) products))))
    (when (and arities (rule-partial? rule)
               (not (any (lambda (arity) (fitting-clause rule arity)) arities)))
      (warn-of-rule rule "~a takes ~a, so it never fits: ~a is made with ~a"
                    (described rule) (parameters-text (map car (rule-clauses rule))) (rule-name rule)
                    (parameters-text arities)))))

(define (check-rule class rule made)
  (define (unmade name)
    (and (not (memq name made)) (not (memq name engine-names)) (nearest name made)))
  (for-each (lambda (name)
              (and=> (and (not (any (lambda (phase) (find-rule (lineage class) phase name)) phases))
                          (not (memq name made))
                          (nearest name (append made (handled-names class))))
                     (lambda (guess)
                       (warn-of-rule rule
                             "~a looks for a neighbour ~a, which nothing makes; did you mean ~a?"
                             (described rule) name guess))))
            (sought-names rule))
  (match (unmade (rule-name rule))
    (#f #t)
    (guess
     (when (and (handled? class guess) (not (find-rule (lineage class) (rule-phase rule) guess)))
       (warn-of-rule rule "nothing makes the module ~a, so this rule is never used; did you mean ~a?"
             (rule-name rule) guess)))))

(define (check-steering rules)
  (define (question? command)
    (match command
      ((or ((or 'thickness 'transform-matrix))
           ((or 'turtle-position 'turtle-heading 'turtle-up) . _))
       #t)
      (_ #f)))
  (let ((growing (filter (lambda (rule) (eq? (rule-phase rule) 'growth)) rules)))
    (unless (any (lambda (rule) (any question? (notes-of rule 'command))) growing)
      (for-each (lambda (rule)
                  (match (remove (lambda (name)
                                   (memq name `(get-state set-state ,@drawing-commands)))
                                 (map car (notes-of rule 'command)))
                    (() #t)
                    ((name . _)
                     (warn-of-rule rule "~a calls ~a while the plant grows, which does not change the picture; put (~a ...) in the list that it returns"
                           (described rule) name name))))
                growing))))

;;; Other classes

(define (named-only-by-rules? name file)
  "Whether the script FILE has the symbol NAME nowhere but as the class of a rule."
  (define (mentions? form)
    (match form
      (((or 'define-rule 'define-decomposition-rule 'define-interpretation-rule 'define-render-rule)
        (? symbol?) . rest)
       (mentions? rest))
      ((first . rest) (or (mentions? first) (mentions? rest)))
      (_ (eq? form name))))
  (false-if-exception
   (call-with-input-string (read-text file #t)
     (lambda (port)
       (let loop ()
         (match (read port) ((? eof-object?) #t) (form (and (not (mentions? form)) (loop)))))))))

(define (check-stray-rule class rule meant made)
  "Warn of RULE, which is for a class that nothing has defined or used so far."
  (let ((name (rule-class rule)))
    (cond ((nearest name meant)
           => (lambda (guess)
                (warn-of-rule rule "this rule is for the class ~a, which nothing defines or uses; did you mean ~a?"
                              name guess)))
          ((and (eq? (rule-phase rule) 'growth) (memq (rule-name rule) made)
                (equal? (rule-file rule) (and=> (class-location class) car))
                (named-only-by-rules? name (rule-file rule)))
           (warn-of-rule rule "this rule is for the class ~a, which nothing uses; if that is a pass, give ~a the option #:passes '(~a)"
                         name class name)))))

(define (check-classes class made)
  (let* ((scope (class-scope class))
         (used (map class-name (append (pass-classes class) (lineage class))))
         (meant (map class-name (append (filter class-defined? (lineage class))
                                        (pass-classes class)))))
    (define (stray? name)
      (and name (not (memq name used)) (not (hashq-ref (scope-mentions scope) name))
           (let ((other (class-named name scope)))
             (not (or (class-defined? other) (class-property other 'used?))))))
    (set-class-property! class 'used? #t)
    (for-each (lambda (rule) (check-stray-rule class rule meant made))
              (filter (compose stray? rule-class) (scope-rules scope)))
    (when (and (not (class-defined? class)) (null? (own-rules class)))
      (and=> (nearest (class-name class) (known-class-names scope))
             (lambda (guess)
               (linden-warning #f "there is no class ~a; did you mean ~a?" class guess))))))

(define* (review-class! class #:optional system)
  "Warn of the slips that show in what the rules of CLASS have done so far, and in the SYSTEM that
they have grown, if that is given."
  (unless (eqv? (class-property class 'reviewed) (definitions-version class))
    (set-class-property! class 'reviewed (definitions-version class))
    (let* ((rules (class-rules class))
           (products (products-of class rules))
           (made (delete-duplicates (map product-name products) eq?))
           (handled (handled-names class))
           (seekers (filter (lambda (rule) (pair? (notes-of rule 'context))) rules)))
      (check-classes class made)
      (for-each (lambda (product) (check-query product) (check-handled class product handled))
                products)
      (when (axiom-of class)
        (for-each (lambda (rule) (check-rule class rule made)) rules))
      ;; In cpfg's models, a letter after @ or ~ is no module of its own.
      (unless (inherits? class 'cpfg-symbols)
        (when (axiom-of class) (for-each (lambda (rule) (check-fit class rule products)) rules))
        (when (and system (pair? seekers)) (check-blockages class seekers system)))
      (check-steering rules))))
