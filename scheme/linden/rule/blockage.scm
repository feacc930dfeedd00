;;; Noticing a turtle command that stands between a module and the neighbour that it looks for.

(define-module (linden rule blockage)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (linden base core)
  #:use-module (linden rule class)
  #:use-module (linden rule rule)
  #:use-module (linden rule slip)
  #:export (check-blockages))

(define sample-size 2000)               ; modules

(define (links modules hidden? command?)
  "Return a list for each module that follows another in MODULES, commands aside: the two names,
the first command between them or #f, and whether the second begins a branch."
  (let walk ((modules modules) (parent #f) (blocker #f) (lateral? #f) (found '()))
    (match modules
      (() found)
      ((('branch . inner) . rest) (walk rest parent blocker lateral? (walk inner parent blocker #t found)))
      (((name . _) . rest)
       (cond ((hidden? name) (walk rest parent blocker lateral? found))
             ((command? name) (walk rest parent (or blocker name) lateral? found))
             (else (walk rest name #f #f (cons (list parent name blocker lateral?) found))))))))

(define (check-pattern rule pattern links axis-only? any-options?)
  (match-let ((#(left-new? left right-new? right _ _ sum?) pattern))
    (define (check side parent child sought)
      (let* ((pairs (filter (match-lambda
                              ((from to _ lateral?)
                               (and (eq? from parent) (eq? to child)
                                    (not (and lateral? axis-only? (eq? side 'right))))))
                            links))
             (blocker (any third pairs)))
        ;; A flow should get everywhere.  Other context may be meant to stop at some places.
        (when (and blocker
                   (or sum? left-new? right-new? (and (not any-options?) (every third pairs))))
          (warn-of-rule rule "~a looks for a neighbour ~a, but ~a stands in the way; ~a"
                        (described rule) sought blocker
                        (simple-format #f "give the class #:consider '(~a), or list ~a in #:ignore (ignore: in a .l file)"
                                       (string-join (map symbol->string
                                                         (delete-duplicates (list parent child))))
                                       blocker)))))
    (match left ((_ ... (name . _)) (check 'left name (rule-name rule) name)) (_ #t))
    (match right (((name . _) . _) (check 'right (rule-name rule) name name)) (_ #t))))

(define (check-blockages class rules system)
  "Warn of each of RULES, of CLASS, whose context a turtle command blocks in SYSTEM."
  (define modules (%system->list system sample-size))
  (define (command? name)
    (and (not (memq name '(F f G g)))
         (not (find-rule (lineage class) 'growth name))
         (and=> (find-rule (lineage class) 'rendering name) library-rule?)))
  (for-each
   (lambda (rule)
     (define pass (find (lambda (it) (eq? (class-name it) (rule-class rule))) (pass-classes class)))
     (define (option keyword) (or (and pass (class-option pass keyword)) (class-option class keyword)))
     (define (hidden? name)
       (or (memq name (or (option #:ignore) '()))
           (and (option #:consider) (not (memq name (option #:consider))))))
     (let ((links (links modules hidden? command?)))
       (for-each (lambda (pattern)
                   (check-pattern rule pattern links (memq (option #:right-context) '(axis leave))
                                  (or (option #:ignore) (option #:consider))))
                 (notes-of rule 'context))))
   rules))
