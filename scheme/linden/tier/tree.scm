;;; The trees that Guile's expander makes.  Their nodes are read by their fields' names, since
;;; loading (language tree-il) would take longer than most scripts do.

(define-module (linden tier tree)
  #:use-module (srfi srfi-1)
  #:export (node-type field make-node with-fields map-children fold-children
            const-node call-node lexical-node let-node))

(define (vtable-type vtable) (struct-ref vtable vtable-offset-user))
(define (field-names node) (struct-ref (struct-vtable node) (+ 2 vtable-offset-user)))

(define (node-type node) (vtable-type (struct-vtable node)))

(define (field node name)
  (let loop ((names (field-names node)) (index 0))
    (if (eq? (car names) name) (struct-ref node index) (loop (cdr names) (1+ index)))))

(define vtables
  (map (lambda (vtable) (cons (vtable-type vtable) vtable)) (vector->list %expanded-vtables)))

(define (make-node type . fields)
  "Return a node of TYPE with no place in the source, and with its other FIELDS."
  (apply make-struct/no-tail (assq-ref vtables type) #f fields))

(define (map-fields procedure node)
  (apply make-struct/no-tail (struct-vtable node)
         (let loop ((names (field-names node)) (index 0))
           (if (null? names)
               '()
               (let ((value (procedure (car names) (struct-ref node index))))
                 (cons value (loop (cdr names) (1+ index))))))))

(define (with-fields node . changes)
  "Return a copy of NODE.  CHANGES are names of fields, each followed by its new value."
  (map-fields (lambda (name value) (cond ((memq name changes) => cadr) (else value))) node))

(define (nodes? value) (and (pair? value) (macroexpanded? (car value))))

(define (map-children procedure node)
  "Return NODE with PROCEDURE applied to each node directly inside it."
  (if (memq (node-type node) '(const lexical-ref toplevel-ref module-ref void))
      node
      (map-fields (lambda (_ value)
                    (cond ((macroexpanded? value) (procedure value))
                          ((nodes? value) (map procedure value))
                          (else value)))
                  node)))

(define (fold-children procedure seed node)
  "Fold PROCEDURE over the nodes directly inside NODE."
  (if (eq? (node-type node) 'const)
      seed
      (let loop ((names (field-names node)) (index 0) (seed seed))
        (if (null? names)
            seed
            (loop (cdr names) (1+ index)
                  (let ((value (struct-ref node index)))
                    (cond ((macroexpanded? value) (procedure value seed))
                          ((nodes? value) (fold procedure seed value))
                          (else seed))))))))

(define (const-node value) (make-node 'const value))
(define (call-node operator . arguments) (make-node 'call operator arguments))
(define (lexical-node id) (make-node 'lexical-ref id id))
(define (let-node ids inits body) (if (null? ids) body (make-node 'let ids ids inits body)))
