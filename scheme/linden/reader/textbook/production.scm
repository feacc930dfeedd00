;;; Productions: reading one, and making one rule of all those for a letter.

(define-module (linden reader textbook production)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-11)
  #:use-module (linden base error)
  #:use-module (linden base macro)
  #:use-module (linden reader text formula)
  #:use-module (linden reader text scanner)
  #:use-module (linden reader text script)
  #:use-module (linden reader textbook formulas)
  #:use-module (linden reader textbook quirks)
  #:use-module (linden reader textbook statements)
  #:use-module (linden reader textbook words)
  #:export (find-arrow read-production productions->forms production-name production-replaced
            production-left production-right production-successor production-weight
            production-location set-production-successor! set-production-weight!
            set-production-system!))

;; LEFT and RIGHT are words whose parameters are symbols.  BEFORE and AFTER are the blocks on each
;; side of the TEST.  WEIGHT is #f if none was given.  REPLACED is #f, or a predecessor of several
;; modules with _ for the first.  SYSTEM is #f, or the id of the one of several that it serves.
(define-record <production>
  (make-production name parameters left right before test after successor weight location replaced
                   system)
  production?
  (name production-name)
  (parameters production-parameters)
  (left production-left)
  (right production-right)
  (before production-before)
  (test production-test)
  (after production-after)
  (successor production-successor set-production-successor!)
  (weight production-weight set-production-weight!)
  (location production-location)
  (replaced production-replaced)
  (system production-system set-production-system!))

;;; Reading

(define (find-token scanner token . brackets)
  (apply find-outside scanner
         (lambda (at)
           (string-prefix? token (scanner-text scanner) 0 (string-length token) at
                           (scanner-end scanner)))
         brackets))

(define (find-arrow scanner)
  "Return where the arrow of the production in SCANNER starts and ends, as a pair, or #f."
  (and (not (at-end? scanner))
       (let ((past-first (sub-scanner scanner (1+ (position scanner)))))
         (any (match-lambda
                ((arrow . brackets)
                 (and=> (apply find-token past-first arrow brackets)
                        (lambda (at) (cons at (+ at (string-length arrow)))))))
              (if (quirk 'literal?)
                  '(("-->" "" "") ("-o>" "" ""))
                  '(("-->" "" "") ("-→" "" "") ("→" "" "") ("->" "" "") ("=>" "({" ")}")
                    ("=" "({" ")}")))))))

(define (split-at-token scanner token)
  "Return scanners for before and after TOKEN, or SCANNER and #f."
  (match (find-token scanner token)
    (#f (values scanner #f))
    (at (values (sub-scanner scanner (position scanner) at) (sub-scanner scanner (1+ at))))))

(define (skip-label! scanner)
  "Pass over a label such as p1: or 12:"
  (let* ((probe (sub-scanner scanner))
         (label (begin (skip-spaces! probe) (take-run! probe name-part?))))
    (when (and (> (string-length label) 1) (digit? (string-ref label (1- (string-length label))))
               (accept! probe ":"))
      (set-position! scanner (position probe)))))

(define (take-weight! scanner)
  "Read and return a number in parentheses, if one is next."
  (let* ((probe (sub-scanner scanner))
         (weight (and (accept! probe "(") (take-number! probe))))
    (and weight (accept! probe ")") (begin (set-position! scanner (position probe)) weight))))

(define (split-weight scanner)
  "Return SCANNER without a weight at its end, as in F (0.5) -> or F --.5-->, and that weight."
  (let* ((text (scanner-text scanner))
         (open (string-rindex text (char-set #\( #\-) (position scanner) (scanner-end scanner)))
         (probe (and open (sub-scanner scanner open)))
         (weight (and probe (or (take-weight! probe)
                                (and (accept! probe "-")
                                     (string-index (rest-text probe) #\.)
                                     (take-number! probe))))))
    (if (and weight (at-end? probe))
        (values (sub-scanner scanner (position scanner)
                             (max (1+ (position scanner))
                                  (1+ (or (string-skip-right text #\- 0 open) 0))))
                weight)
        (values scanner #f))))

(define (read-condition scanner scope)
  "Return the block before the test, the test, the block after it, and the scope then."
  (define (block scope) (if (looking-at? scanner "{") (read-block scanner scope) '()))
  (let* ((before (block scope))
         (scope (block-scope before scope))
         (test (or (at-end? scanner)
                   (accept! scanner "*")
                   (looking-at? scanner "{")
                   (read-test scanner scope)))
         (after (block scope)))
    (unless (at-end? scanner)
      (scan-error scanner "expected an operator or the arrow"))
    (values before test after (block-scope after scope))))

(define (without-first word)
  "Return WORD with _ for its first module, or #f if something else comes first."
  (match word
    ((('branch . inner) . rest)
     (and=> (without-first inner) (lambda (inner) (acons 'branch inner rest))))
    ((_ . rest) (cons '_ rest))
    (() #f)))

(define (read-predecessor scanner)
  "Return the left context, the predecessor, what it replaces and the right context, with names for
parameters."
  (let*-values (((first rest) (split-at-token scanner "<"))
                ((middle right) (split-at-token (or rest first) ">"))
                ((start) (begin (skip-spaces! middle) (sub-scanner middle)))
                ((left) (if rest (read-pattern (sub-scanner first) #:loose? (quirk 'literal?)) '()))
                ((left)
                 (cond ((not (any (lambda (name) (assq name left)) '(branch #{[}# #{]}#))) left)
                       ((quirk 'literal?)
                        (linden-warning
                         (location first)
                         "this production never applies, as a left context sees no bracket")
                        `((never) ,@(word-modules left)))
                       (else (scan-error first "a left context cannot have a branch")))))
    (let ((predecessor (read-pattern middle)))
      (match (without-first predecessor)
        (#f (scan-error start "expected a module to rewrite"))
        (replaced (values left predecessor (and (not (equal? replaced '(_))) replaced)
                          (if right (read-right-context right) '())))))))

(define (without-names names scope)
  "A parameter hides an array, or a sub-system's variable, of its name."
  (remove (match-lambda ((key . _) (member (if (pair? key) (car key) key) names))) scope))

(define (read-production scanner outer)
  "Read the production that is all of SCANNER.  OUTER is the scope of the whole file."
  (define literal? (quirk 'literal?))
  (unless literal? (skip-label! scanner))
  (let*-values (((where) (location scanner))
                ((arrow) (or (find-arrow scanner)
                             (scan-error scanner "expected a production such as F -> F[+F]F")))
                ((head condition)
                 (split-at-token (sub-scanner scanner (position scanner) (car arrow)) ":"))
                ((head early-weight) (if literal? (values head #f) (split-weight head)))
                ((left predecessor replaced right) (read-predecessor head))
                ((module) (car (word-modules predecessor)))
                ((patterns) (word-modules `(,@left ,@predecessor ,@right)))
                ((names) (append-map cdr patterns))
                ((scope)
                 (begin (check-count (length names) max-nesting "parameters in a production" where)
                        (fold declare (without-names names outer) names)))
                ((before test after inner)
                 (if condition (read-condition condition scope) (values '() #t '() scope)))
                ((body weight) (split-at-token (sub-scanner scanner (cdr arrow)) ":"))
                ((early-weight) (or (and (not literal?) (take-weight! body)) early-weight)))
    (define (with-symbols word) (map-parameters (lambda (name) (assoc-ref scope name)) word))
    (define intact
      (lset-difference eq? (map (lambda (name) (assoc-ref scope name)) names)
                       (block-symbols (append before after))))
    (pair-for-each (match-lambda
                     ((name . rest)
                      (when (member name rest)
                        (linden-error-at where "the parameter ~a is named twice" name))))
                   names)
    (make-production (car module) (cdar (with-symbols (list module))) (with-symbols left)
                     (with-symbols right)
                     (append (append-map (quirk 'received (const '())) (with-symbols patterns))
                             before)
                     test after
                     (map-parameters (lambda (x) ((quirk 'stored (lambda (x _) x)) x intact))
                                     (read-word body inner))
                     (if weight
                         (let ((value (read-value weight inner)))
                           (unless (at-end? weight)
                             (scan-error weight "expected the weight to end the production"))
                           value)
                         early-weight)
                     where (and replaced (with-symbols replaced)) #f)))

;;; Making rules

(define (one-expression body)
  (if (null? (cdr body)) (car body) `(begin ,@body)))

(define (renamed production parameters)
  "Return PRODUCTION with PARAMETERS as the names of its own."
  (define (rename x) (substitute x (map cons (production-parameters production) parameters)))
  (match production
    (($ <production> name _ left right before test after successor weight location replaced system)
     (make-production name parameters left right (rename before) (rename test) (rename after)
                      (map-parameters rename successor) (rename weight) location replaced system))))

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
    (if (and (not (quirk 'literal?)) (mentions? weight (block-symbols after)))
        (begin (check-repeatable after globals production)
               (one-expression (with-block after globals (list weight))))
        weight)))

(define (explicit production)
  "Return PRODUCTION, saying what it replaces even if that is one module: weighing another may have
said otherwise."
  (match production
    (($ <production> name parameters left right before test after successor weight location replaced
        system)
     (make-production name parameters left right before test after successor weight location
                      (or replaced '(_)) system))))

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
                        (append-map (lambda (p)
                                      (append-map cdr
                                                  (word-modules
                                                   `(,@(production-left p) ,@(production-right p)
                                                     ,@(or (production-replaced p) '())))))
                                    productions))))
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
