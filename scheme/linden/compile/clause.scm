;;; The clauses of a lambda, and how a call's arguments fit one.

(define-module (linden compile clause)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9)
  #:use-module (linden compile assembler)
  #:export (datum->clause clause-required clause-binders clause-body clause-initializers
            same-clause? possible-keywords fit-arguments))

;; BINDERS are for the REQUIRED arguments, the OPTIONAL ones, the REST?, and the KEYWORDS, in turn.
(define-record-type <clause>
  (make-clause required optional rest? keywords defaults binders body)
  clause?
  (required clause-required)
  (optional clause-optional)
  (rest? clause-rest?)
  (keywords clause-keywords)
  (defaults clause-defaults)
  (binders clause-binders)
  (body clause-body))

(define (datum->clause datum)
  "Return the clause that an expression writes as DATUM."
  (apply make-clause datum))

(define (same-clause? a b)
  "Whether A and B were made from one datum."
  (and (eq? (clause-body a) (clause-body b)) (eq? (clause-binders a) (clause-binders b))))

(define (clause-initializers clause)
  "Return, for each of CLAUSE's binders, the expression for its default or #f."
  (match clause
    (($ <clause> required optional rest? _ defaults)
     `(,@(make-list required #f) ,@(take defaults optional) ,@(if rest? '(#f) '())
       ,@(drop defaults optional)))))

(define (keyword-term? term) (and (known? term) (keyword? (known-datum term))))

(define (positional-count clause arguments)
  "Optional arguments end at the first keyword, if CLAUSE takes any."
  (match clause
    (($ <clause> required optional _ keywords)
     (let ((most (min (length arguments) (+ required optional))))
       (or (and keywords (>= most required)
                (and=> (list-index keyword-term? (drop (take arguments most) required))
                       (lambda (index) (+ required index))))
           most)))))

(define (possible-keywords clause arguments)
  "Return those of ARGUMENTS that are taken for optional ones, but that may prove to be keywords."
  (if (clause-keywords clause)
      (filter held? (drop (take arguments (positional-count clause arguments))
                          (clause-required clause)))
      '()))

(define (named-arguments keywords terms)
  "Return TERMS as an association list, the last first, or #f unless they are KEYWORDS and values."
  (let loop ((terms terms) (found '()))
    (match terms
      (() found)
      (((? keyword-term? key) value . rest)
       (and (memq (known-datum key) keywords) (loop rest (acons (known-datum key) value found))))
      (_ #f))))

(define (fit-arguments clause arguments)
  "Return a term, or #f for a default, for each of CLAUSE's binders; or #f if ARGUMENTS do not fit."
  (match-let* ((($ <clause> required optional rest? keywords) clause)
               (count (positional-count clause arguments))
               (more (drop arguments count))
               (named (and keywords (named-arguments keywords more))))
    (and (>= count required)
         (if keywords named (or rest? (null? more)))
         `(,@(take arguments count) ,@(make-list (- (+ required optional) count) #f)
           ,@(if rest? (list (terms->list more)) '())
           ,@(map (lambda (keyword) (assq-ref named keyword)) (or keywords '()))))))
