;;; A production, and the part of reading one that every notation for .l files shares.

(define-module (linden reader textbook production)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9)
  #:use-module (srfi srfi-11)
  #:use-module (linden base error)
  #:use-module (linden reader text formula)
  #:use-module (linden reader text scanner)
  #:use-module (linden reader text script)
  #:use-module (linden reader textbook formulas)
  #:use-module (linden reader textbook statements)
  #:use-module (linden reader textbook words)
  #:export (textbook-arrows find-arrow split-production read-production-parts
            production-name production-parameters production-left production-right
            production-before production-test production-after production-successor
            production-weight production-weighs-after? production-location production-replaced
            production-system production-patterns
            plain-production set-production-after!
            set-production-before! set-production-successor! set-production-weight!
            set-production-weighs-after! set-production-system!))

;; LEFT and RIGHT are words whose parameters are symbols.  BEFORE and AFTER are the blocks on each
;; side of the TEST.  WEIGHT is #f if none was given, and it WEIGHS-AFTER? if it needs that block.
;; REPLACED is #f, or a predecessor of several modules with _ for the first.  SYSTEM is #f, or the
;; id of the one of several that it serves.
(define-record-type <production>
  (make-production name parameters left right before test after successor weight weighs-after?
                   location replaced system)
  production?
  (name production-name)
  (parameters production-parameters)
  (left production-left)
  (right production-right)
  (before production-before set-production-before!)
  (test production-test)
  (after production-after set-production-after!)
  (successor production-successor set-production-successor!)
  (weight production-weight set-production-weight!)
  (weighs-after? production-weighs-after? set-production-weighs-after!)
  (location production-location)
  (replaced production-replaced)
  (system production-system set-production-system!))

(define (plain-production predecessor successor location system)
  "Return a production that has no context or condition, for a PREDECESSOR of several modules."
  (match predecessor
    (((name . parameters) . rest)
     (make-production name parameters '() '() '() #t '() successor #f #f location (cons '_ rest)
                      system))))

(define (find-token scanner token . brackets)
  (apply find-outside scanner
         (lambda (at)
           (string-prefix? token (scanner-text scanner) 0 (string-length token) at
                           (scanner-end scanner)))
         brackets))

;; Each arrow has the brackets, opening and closing, inside which it is not one.
(define textbook-arrows
  '(("-->" "" "") ("-→" "" "") ("→" "" "") ("->" "" "") ("=>" "({" ")}") ("=" "({" ")}")))

(define* (find-arrow scanner #:optional (arrows textbook-arrows))
  "Return where the arrow of the production in SCANNER starts and ends, as a pair, or #f."
  (and (not (at-end? scanner))
       (let ((past-first (sub-scanner scanner (1+ (position scanner)))))
         (any (match-lambda
                ((arrow . brackets)
                 (and=> (apply find-token past-first arrow brackets)
                        (lambda (at) (cons at (+ at (string-length arrow)))))))
              arrows))))

(define (split-at-token scanner token)
  "Return scanners for before and after TOKEN, or SCANNER and #f."
  (match (find-token scanner token)
    (#f (values scanner #f))
    (at (values (sub-scanner scanner (position scanner) at) (sub-scanner scanner (1+ at))))))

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

(define (without-names names scope)
  "A parameter hides an array, or a sub-system's variable, of its name."
  (remove (match-lambda ((key . _) (member (if (pair? key) (car key) key) names))) scope))

(define (split-production scanner arrows)
  "Return scanners for the head, the condition, the successor and the weight of the production that
is all of SCANNER.  The condition and the weight may be #f."
  (match (find-arrow scanner arrows)
    (#f (scan-error scanner "expected a production such as F -> F[+F]F"))
    ((start . end)
     (let-values (((head condition)
                   (split-at-token (sub-scanner scanner (position scanner) start) ":"))
                  ((body weight) (split-at-token (sub-scanner scanner end) ":")))
       (values head condition body weight)))))

(define (read-head scanner read-left read-right)
  "Return the left context, the predecessor and the right context, with names for parameters."
  (let*-values (((first rest) (split-at-token scanner "<"))
                ((middle right) (split-at-token (or rest first) ">"))
                ((start) (begin (skip-spaces! middle) (sub-scanner middle)))
                ((left) (if rest (read-left first) '()))
                ((predecessor) (read-pattern middle)))
    (unless (without-first predecessor) (scan-error start "expected a module to rewrite"))
    (values left predecessor (if right (read-right right) '()))))

(define (check-names names where)
  (check-count (length names) max-nesting "parameters in a production" where)
  (pair-for-each (match-lambda
                   ((name . rest)
                    (when (member name rest)
                      (linden-error-at where "the parameter ~a is named twice" name))))
                 names))

(define (read-weight scanner scope)
  (let ((value (read-value scanner scope)))
    (unless (at-end? scanner) (scan-error scanner "expected the weight to end the production"))
    value))

(define* (read-production-parts where head condition body weight outer
                                #:key read-left read-right read-successor)
  "Return the production at WHERE that split-production gave the parts of.  OUTER is the scope of
the whole file.  READ-LEFT and READ-RIGHT take a scanner, and READ-SUCCESSOR a scope too."
  (let*-values (((left predecessor right) (read-head head read-left read-right))
                ((names) (append-map cdr (word-modules `(,@left ,@predecessor ,@right))))
                ((scope) (begin (check-names names where)
                                (fold declare (without-names names outer) names)))
                ((before test after inner)
                 (if condition (read-condition condition scope) (values '() #t '() scope)))
                ((successor) (read-successor body inner)))
    (define (with-symbols word) (map-parameters (lambda (name) (assoc-ref scope name)) word))
    (match (word-modules (with-symbols predecessor))
      (((name . parameters) . _)
       (make-production name parameters (with-symbols left) (with-symbols right) before test after
                        successor (and weight (read-weight weight inner)) #f where
                        (match (without-first predecessor)
                          (('_) #f)
                          (replaced (with-symbols replaced)))
                        #f)))))

(define (production-patterns production)
  "Return the modules that PRODUCTION matches, from left to right."
  (word-modules `(,@(production-left production)
                  (,(production-name production) ,@(production-parameters production))
                  ,@(or (production-replaced production) '())
                  ,@(production-right production))))
