;;; Making one rule of all the productions for a letter.

(define-module (linden reader textbook rules)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9 gnu)
  #:use-module (srfi srfi-11)
  #:use-module (linden base error)
  #:use-module (linden reader text formula)
  #:use-module (linden reader text script)
  #:use-module (linden reader textbook formulas)
  #:use-module (linden reader textbook production)
  #:use-module (linden reader textbook statements)
  #:export (productions->forms))

(define (one-expression body)
  (if (null? (cdr body)) (car body) `(begin ,@body)))

(define (renamed production parameters)
  "Return PRODUCTION with PARAMETERS as the names of its own."
  (define (rename x) (substitute x (map cons (production-parameters production) parameters)))
  (set-fields production
    ((production-parameters) parameters)
    ((production-before) (rename (production-before production)))
    ((production-test) (rename (production-test production)))
    ((production-after) (rename (production-after production)))
    ((production-successor) (map-parameters rename (production-successor production)))
    ((production-weight) (rename (production-weight production)))))

(define (context-head production test)
  "Return the head of a context clause, or #f if PRODUCTION looks at no neighbour."
  (define (side word) (match word (() '*) (((and one ((not 'branch) . _))) one) (_ word)))
  (and (or (pair? (production-left production)) (pair? (production-right production))
           (production-replaced production))
       `(,(side (production-left production))
         ,@(match (production-replaced production) (#f '()) (replaced `((#:replacing ,@replaced))))
         ,(side (production-right production))
         ,@(if (eq? test #t) '() `(: ,test)))))

(define (prepend-clause keyword clause rest)
  (match rest
    (#f (list keyword clause))
    (((? (lambda (head) (eq? head keyword))) . clauses) `(,keyword ,clause ,@clauses))
    (_ `(,keyword ,clause (else ,rest)))))

(define (alternatives first rest)
  (match rest (#f first) (('or . more) `(or ,first ,@more)) (_ `(or ,first ,rest))))

(define (when-matching production globals body rest)
  "Return an expression that is BODY, a list of them, where PRODUCTION matches, and else REST."
  (let ((test (production-test production))
        (before (production-before production)))
    (cond ((pair? before)
           (let ((inner (with-block before globals
                                    (if (eq? test #t) body `((and ,test ,(one-expression body)))))))
             (alternatives (match (context-head production #t)
                             (#f (one-expression inner))
                             (head `(context (,head ,@inner))))
                           rest)))
          ((context-head production test)
           => (lambda (head) (prepend-clause 'context (cons head body) rest)))
          ((eq? test #t) (one-expression body))
          (else (prepend-clause 'cond (cons test body) rest)))))

(define (match-of production)
  (map (lambda (field) (field production))
       (list production-left production-right production-before
             production-test production-replaced)))

(define (outcome production globals)
  (with-block (production-after production) globals
              (list (word->expression (production-successor production)))))

(define (check-repeatable block globals production)
  (when (or (has-effects? block) (mentions? (block-symbols block) globals))
    (linden-error-at (production-location production)
                     "statements that decide a weight cannot call ran or nran, or set a global variable")))

(define (weight-of production globals)
  (let ((weight (production-weight production))
        (after (production-after production)))
    (if (production-weighs-after? production)
        (begin (check-repeatable after globals production)
               (one-expression (with-block after globals (list weight))))
        weight)))

(define (explicit production)
  "Return PRODUCTION, saying what it replaces even if that is one module: weighing another may have
said otherwise."
  (set-field production (production-replaced) (or (production-replaced production) '(_))))

(define (weighted-choice productions globals rest)
  "Choose among those of PRODUCTIONS that match."
  (if (every (lambda (other) (equal? (match-of other) (match-of (car productions)))) productions)
      (when-matching (car productions) globals
                     `((choose ,@(map (lambda (p) (cons (weight-of p globals) (outcome p globals)))
                                      productions)))
                     rest)
      (alternatives
       `(choose ,@(map (lambda (p)
                         (check-repeatable (production-before p) globals p)
                         (let ((body (with-block (production-before p) globals
                                                 (outcome p globals))))
                           (cons (when-matching p globals (list (weight-of p globals)) 0.0)
                                 (match (context-head (if (any production-replaced productions)
                                                          (explicit p)
                                                          p)
                                                      #t)
                                   (#f body) (head `((context (,head ,@body))))))))
                       productions))
       rest)))

(define (first-match productions globals)
  "Return the expression for PRODUCTIONS, of which a run with weights counts as one."
  (match productions
    (() #f)
    ((first . rest)
     (let-values (((run rest) (if (production-weight first)
                                  (span production-weight productions)
                                  (values #f rest))))
       (when (and (pair? rest) (equal? (match-of first) '(() () () #t #f)))
         (linden-warning (production-location (car rest))
                         "this production never applies, as the one on line ~a always does; for a random choice, end each with a weight such as ': 0.5'"
                         (second (production-location first))))
       (if run
           (weighted-choice run globals (first-match rest globals))
           (when-matching first globals (outcome first globals) (first-match rest globals)))))))

(define (clause productions globals)
  "Where PRODUCTIONS call a parameter x and y, the clause calls it x/y."
  (let* ((parameters (apply map (lambda names
                                  (match (delete-duplicates names eq?)
                                    ((name) name)
                                    ((one other . _) (symbol-append one '/ other))))
                            (map production-parameters productions)))
         (bound (append parameters
                        (append-map cdr (append-map production-patterns productions)))))
    (define (opens-branch? production) (pair? (and=> (production-replaced production) car)))
    (define (choice productions)
      ;; The scan comes to a bracket before the module in it.
      (let-values (((early late) (partition opens-branch? productions)))
        (first-match (map (lambda (p) (renamed p parameters)) (append early late))
                     (lset-difference eq? globals bound))))
    (list parameters
          (if (production-system (car productions))
              `(cond ,@(map (lambda (same)
                              `((= system-in-force ,(production-system (car same))) ,(choice same)))
                            (group-by production-system productions)))
              (choice productions)))))

(define (productions->forms definer class productions globals)
  "Return a DEFINER form of CLASS for each letter of PRODUCTIONS.  GLOBALS are the
symbols of the variables that last from one production to the next."
  (map (lambda (group)
         (located (production-location (car group))
                  `(,definer ,class #:cases ,(production-name (car group))
                     ,@(map (lambda (same) (clause same globals))
                            (group-by (compose length production-parameters) group)))))
       (group-by production-name productions)))
