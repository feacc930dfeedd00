;;; Why a picture is empty.

(define-module (linden output emptiness)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (linden base core)
  #:use-module (linden base error)
  #:use-module (linden model stream)
  #:use-module (linden model system)
  #:use-module (linden rule class)
  #:use-module (linden rule rule)
  #:export (why-empty))

(define (listed names)
  (string-join (map symbol->string (take names (min 8 (length names))))))

(define (why-empty subject streams steps)
  "Return why nothing is drawn by STREAMS, which SUBJECT gave after STEPS."
  (let* ((class (if (pair? streams) (stream-class (last streams)) (subject-class subject)))
         (order (lineage class))
         (names (map car (stream-counts streams)))
         (taken (+ (%system-generation (last (subject-systems subject)))
                   (if (eq? steps #t) (l-system-steps subject) (or steps 0))))
         (growing (filter (lambda (name) (find-rule order 'growth name)) names)))
    (define (drawer name)
      (any (lambda (phase) (find-rule order phase name)) '(interpretation rendering)))
    (define own (remove library-rule? (filter-map drawer names)))
    (define idle (remove (lambda (name) (or (drawer name) (memq name engine-names))) names))
    (cond ((null? names) "no modules are left; check the axiom and the rules that erase")
          ((and (zero? taken) (pair? growing))
           (if (and (not steps) (positive? (l-system-steps subject)))
               (simple-format #f "this is the axiom, which draws nothing; to grow it, give #:steps #t, or ~a in place of (~a)"
                              class class)
               "the axiom draws nothing and no steps were taken; give some with -n or #:steps"))
          ((pair? own)
           (simple-format #f "the ~a draws nothing; ~a" (origin->string (rule-origin (car own)))
                          (if (eq? (rule-phase (car own)) 'rendering)
                              "its body must call a command such as draw-forward"
                              "it must return modules that draw")))
          ((null? idle)
           "the modules only move the turtle; draw with draw-forward, or with F in letters")
          ((inherits? class 'textbook-symbols)
           (simple-format
            #f "no letter draws; only F and G do, unless a line such as 'draw: ~a' names others"
            (listed idle)))
          ((inherits? class 'course-symbols)
           (simple-format #f "no letter draws; only F does, unless #:draw '(~a) names others"
                          (listed idle)))
          ((memq 'F idle)
           (simple-format #f "F draws only in a class that inherits it, as in (define-l-system ~a (textbook-symbols) ...)"
                          class))
          (else
           (simple-format #f "no module draws~a, and these have no render rule: ~a; add one such as (define-render-rule (~a . _) (draw-forward 1))"
                          (if (pair? growing) (simple-format #f " after ~a steps" taken) "")
                          (listed idle) (car idle))))))
