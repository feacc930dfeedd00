;;; Noticing the slips that give a plausible, wrong plant.
;;;
;;; A rule's notes say what it does.  The compiler makes them for a native rule; for a closure,
;;; the engine reports its first few acts of each kind.  Some notes are a slip in themselves, and
;;; others only beside the rest of the class: see (linden rule review).

(define-module (linden rule slip)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (linden base color)
  #:use-module (linden base core)
  #:use-module (linden base error)
  #:use-module (linden rule class)
  #:use-module (linden rule fields)
  #:use-module (linden rule rule)
  #:export (unknown max-notes note! note-axiom! too-likely? notes-of axiom-of drawing-commands
            warn-of-rule described sought-modules sought-names handled-names handled?))

;; Stands in a note for a parameter that is not known.
(define unknown (make-symbol "..."))

(define max-notes 400)
(define (axiom-of class) (class-property class 'axiom))

(define (unreview! class) (set-class-property! class 'reviewed #f))

(define (notes-of rule what)
  (filter-map (match-lambda ((kind . datum) (and (eq? kind what) datum)))
              (or (rule-notes rule) '())))

(define (modules-in items)
  "Return the first modules of the list ITEMS, from every branch."
  (let loop ((items items) (outer '()) (found '()) (left max-notes))
    (match items
      ((? (lambda (_) (zero? left))) found)
      ((('branch . inner) . rest) (loop inner (cons rest outer) found (1- left)))
      (((and module ((? symbol?) . _)) . rest) (loop rest outer (cons module found) (1- left)))
      (((? symbol? name) . rest) (loop rest outer (acons name '() found) (1- left)))
      ((_ . rest) (loop rest outer found (1- left)))
      (_ (if (null? outer) found (loop (car outer) (cdr outer) found left))))))

(define (too-likely? chances)
  "Whether those of CHANCES that are numbers add up to more than 1."
  (> (fold + 0 (filter real? chances)) 1.011))

(define drawing-commands
  '(draw-forward taper-forward draw-tapering draw-edge arc curve sphere disc blade draw-organ
    line-to
    end-polygon end-fill))

(define (warn-of-rule rule . message) (apply linden-warning (rule-location rule) message))

(define (described rule) (string-append "the " (origin-title (rule-origin rule))))

(define (check-note class rule what datum)
  (define (shown)
    (let tidy ((x datum))
      (cond ((eq? x unknown) '...) ((pair? x) (cons (tidy (car x)) (tidy (cdr x)))) (else x))))
  (case what
    ((returned discarded)
     (cond ((not (eq? (rule-phase rule) 'rendering))
            (warn-of-rule rule "~a throws away ~s, as only its last value is the successor; join lists with append or ,@, and use cond for a choice"
                  (described rule) (shown)))
           ((any (lambda (module) (handled? class (car module)))
                 (modules-in (if (pair? (car datum)) datum (list datum))))
            (warn-of-rule rule "~a gives the modules ~s, but a render rule's value is not drawn; call the commands, with no quote, or use define-interpretation-rule"
                  (described rule) (shown)))))
    ((chances)
     (when (too-likely? datum)
       (warn-of-rule rule "the probabilities in ~a add up to ~a, so the last are cut short; make them shares of 1, or use choose for weights"
             (described rule) (/ (round (* 1e6 (fold + 0 (filter real? datum)))) 1e6))))
    ((command)
     (when (and (eq? (rule-phase rule) 'growth) (memq (car datum) drawing-commands))
       (warn-of-rule rule "~a calls ~a while the plant grows, which draws nothing; put (~a ...) in the list that it returns, or use define-render-rule"
             (described rule) (car datum) (car datum))))))

(define (note! class origin what datum)
  "Note that the rule of ORIGIN, in CLASS, does WHAT with DATUM."
  (let ((rule (origin-rule origin)))
    (unless (library-rule? rule)
      (check-note class rule what datum)
      (for-each (lambda (note)
                  (let ((notes (or (rule-notes rule) '())))
                    (when (and (< (length notes) max-notes)
                               (not (any (lambda (old) (alike? old note)) notes)))
                      (unreview! class)
                      (set-rule-notes! rule (cons note notes)))))
                (case what
                  ((successor) (map (lambda (module) (cons 'module module)) (modules-in datum)))
                  ((context command) (list (cons what datum)))
                  (else '()))))))

(define (odd-parameter? x) (and (or (symbol? x) (pair? x)) (not (eq? x unknown)) (not (->color x))))

(define (alike? a b)
  "Whether two notes differ only in numbers of one sign, and in what is not known."
  (define (same? x y)
    (or (eq? x y) (if (and (real? x) (real? y))
                      (eq? (negative? x) (negative? y))
                      (and (string? x) (equal? x y)))))
  (if (and (list? a) (list? b)) (list= same? a b) (same? (cdr a) (cdr b))))

(%set-hook! 'note note!)

(define (note-axiom! class modules)
  "Note that CLASS starts from the list MODULES."
  (let ((found (modules-in modules)))
    (when (any (lambda (module) (memq (car module) '(quote quasiquote))) found)
      (linden-warning (class-location class)
                      "the axiom of ~a is quoted, so it is one module called quote; write its modules bare, as in (define-l-system ~a () (apex 1))"
                      class class))
    (unless (equal? (map car found) (map car (or (axiom-of class) '())))
      (unreview! class))
    (set-class-property! class 'axiom found)))

;;; What a class handles

(define (sought-modules rule)
  "Return the modules in RULE's patterns, each as a pair of a name and a number of parameters."
  (append-map (match-lambda
                (#(_ left _ right following _ _) (filter pair? (append left right following))))
              (notes-of rule 'context)))

(define (sought-names rule) (map car (sought-modules rule)))

(define (handled-names class)
  (append engine-names
          (map car (class-fields class))
          (append-map (lambda (keyword) (class-option class keyword '()))
                      '(#:draw #:move #:ignore #:consider))
          (append-map (lambda (rule) (cons (rule-name rule) (sought-names rule)))
                      (append-map own-rules (append (pass-classes class) (lineage class))))))

(define (handled? class name)
  "Whether any rule, pattern or option of CLASS has to do with modules called NAME."
  (and (memq name (handled-names class)) #t))

;;; Blame

(define (likeness example module)
  "Return how surely the noted EXAMPLE is MODULE, or #f if it cannot be."
  (and (eq? (car example) (car module)) (list? example) (= (length example) (length module))
       (fold (lambda (noted actual score)
               (and score
                    (cond ((eq? noted unknown) score)
                          ((equal? noted actual) (+ score 2))
                          ((and (real? noted) (real? actual))
                           (if (eq? (negative? noted) (negative? actual)) score (- score 1)))
                          (else #f))))
             0 (cdr example) (cdr module))))

(define (find-maker class module message)
  "Return the place of, and words for, what most likely made MODULE, and any parameter of it that
was written with no comma and that MESSAGE speaks of; or #f."
  (let* ((makers (cons (cons* (class-location class) "the axiom" (or (axiom-of class) '()))
                       (map (lambda (rule)
                              (cons* (rule-location rule) (described rule) (notes-of rule 'module)))
                            (class-rules class))))
         (odd (find (lambda (x)
                      (and (odd-parameter? x) (string-contains message (object->string x))))
                    (cdr module))))
    (define (score maker)
      (fold max -9 (filter-map (lambda (example)
                                 (if odd
                                     (and (list? example) (member odd (cdr example))
                                          (or (likeness example module) 0))
                                     (likeness example module)))
                               (cddr maker))))
    (match (stable-sort (filter (lambda (maker) (and (car maker) (> (score maker) -9))) makers)
                        (lambda (a b) (> (score a) (score b))))
      (() #f)
      (((location words . _) . _) (list location words odd)))))

(set-maker-finder! find-maker)
