;;; Compiling the making of a successor.
;;;
;;; Modules wait, as pending, for as long as control runs straight.  If all of a successor is
;;; pending at its end, the program yields it whole; otherwise it emits it in pieces.  The list
;;; of pending items, last first, ends with the symbol emitted once there may have been a piece.

(define-module (linden compile successor)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (linden compile assembler)
  #:use-module (linden rule slip)
  #:export (add-bracket! add-module! add-list! flush! finish! add-flat-list! list-of-modules?
            example))

(define (name-of term)
  (and (static-pair? term) (known? (term-car term)) (symbol? (known-datum (term-car term)))
       (known-datum (term-car term))))

(define (list-of-modules? term)
  "Whether TERM is a list that begins with a module."
  (and (static-pair? term) (name-of (term-car term)) #t))

(define (example term)
  "Return TERM as a datum, with the mark unknown for what only the program will know."
  (cond ((known? term) (known-datum term))
        ((cell? term) (cons (example (term-car term)) (example (term-cdr term))))
        (else unknown)))

(define (add-bracket! open?) (add! pending open?))

(define (template!)
  (let ((items (map-in-order (match-lambda
                               ((? boolean? bracket) bracket)
                               ((name . parameters)
                                (when (any cell? parameters) (add! facts 'adopts))
                                (cons name (map-in-order parameter->datum parameters))))
                             (reverse (delq 'emitted (get pending))))))
    (add! templates items)
    (put! templates-count (1+ (get templates-count)))
    (1- (get templates-count))))

(define (parameter->datum term)
  "A variable object stands for an operand."
  (if (and (known? term) (not (variable? (known-datum term))) (not (procedure? (known-datum term))))
      (known-datum term)
      (make-variable (operand-of term))))

(define nothing-pending '(emitted))

(define (flush!)
  "Emit the pending modules."
  (when (and (live?) (pair? (get pending)) (not (eq? (get pending) nothing-pending)))
    (emit! 'emit 0 (template!) 0 0))
  (put! pending nothing-pending))

(define (finish!)
  "End the program with the successor made so far."
  (when (live?)
    (if (memq 'emitted (get pending))
        (begin (flush!) (emit! 'done 0 0 0 0))
        (emit! 'yield 0 (template!) 0 0))))

(define (splice! term fault)
  (flush!)
  (add! facts 'splices)
  (emit! 'splice 0 (operand-of term) (if fault 0 1) (constant! fault)))

(define (add-module! term)
  "Add the module TERM to the successor."
  (match (and (name-of term) (term->terms (term-cdr term)))
    (#f (splice! (cell term (known '())) #f))
    (parameters (cond ((eq? (name-of term) 'branch)
                       (add-bracket! #t)
                       (for-each add-module! parameters)
                       (add-bracket! #f))
                      (else (add! notes `(successor ,(example term)))
                            (add! pending (cons (name-of term) parameters)))))))

(define (add-list! term fault)
  "Add the modules of the list TERM.  If it proves to be no list, the program applies FAULT to it,
or if that is #f keeps the module."
  (cond ((static-pair? term) (add-module! (term-car term)) (add-list! (term-cdr term) fault))
        ((and (known? term) (null? (known-datum term))))
        ((and (held? term) (not (held-atom? term))) (splice! term fault))
        (fault (call-host! 'raise (known fault) (list term)))
        (else (emit! 'keep 0 0 0 0))))

(define (add-flat-list! term)
  "Like add-list!, for the whole successor of a class whose lists may have bare names and brackets."
  (define (bare term) (and (known? term) (symbol? (known-datum term)) (known-datum term)))
  (define (nested terms)
    "Return TERMS as ordinary modules, or #f if they are not all known to be modules."
    (let loop ((terms terms) (modules '()) (outer '()))
      (define (next module outer) (loop (cdr terms) (cons module (car outer)) (cdr outer)))
      (define (branch modules) (terms->list (cons (known 'branch) modules)))
      (match terms
        (() (and (null? outer) (reverse modules)))
        (#f #f)
        (((= bare '<) . rest) (loop rest '() (cons modules outer)))
        (((= bare '>) . _) (and (pair? outer) (next (branch (reverse modules)) outer)))
        (((= bare 'branch) . _) #f)
        (((? bare name) . _) (next (terms->list (list name)) (cons modules outer)))
        (((and module (= name-of 'branch)) . _)
         (and=> (nested (term->terms (term-cdr module)))
                (lambda (inner) (next (branch inner) (cons modules outer)))))
        ((module . _) (and (name-of module) (next module (cons modules outer)))))))
  (match (and (static-pair? term) (or (nested (term->terms term)) 'unknown))
    (#f (add-list! term #f))
    ('unknown (splice! term #f))
    (modules (for-each add-module! modules))))
