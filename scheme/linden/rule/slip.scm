;;; Noticing the slips that give a plausible, wrong plant.
;;;
;;; A rule's notes say what it does.  The compiler makes them for a native rule; for a closure,
;;; the engine reports its first few acts of each kind.  Some notes are a slip in themselves, and
;;; others only beside the rest of the class.

(define-module (linden rule slip)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (linden base color)
  #:use-module (linden base core)
  #:use-module (linden base error)
  #:use-module (linden base spelling)
  #:use-module (linden rule class)
  #:use-module (linden rule names)
  #:use-module (linden rule rule)
  #:use-module (linden rule scope)
  #:export (unknown max-notes note! note-axiom! too-likely? review-class! handled?))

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

(define (warn rule . message) (apply linden-warning (rule-location rule) message))

(define (described rule) (string-append "the " (origin-title (rule-origin rule))))

(define (check-note class rule what datum)
  (define (shown)
    (let tidy ((x datum))
      (cond ((eq? x unknown) '...) ((pair? x) (cons (tidy (car x)) (tidy (cdr x)))) (else x))))
  (case what
    ((returned discarded)
     (cond ((not (eq? (rule-phase rule) 'rendering))
            (warn rule "~a throws away ~s, as only its last value is the successor; join lists with append or ,@, and use cond for a choice"
                  (described rule) (shown)))
           ((any (lambda (module) (handled? class (car module)))
                 (modules-in (if (pair? (car datum)) datum (list datum))))
            (warn rule "~a gives the modules ~s, but a render rule's value is not drawn; call the commands, with no quote, or use define-interpretation-rule"
                  (described rule) (shown)))))
    ((chances)
     (when (too-likely? datum)
       (warn rule "the probabilities in ~a add up to ~a, so the last are cut short; make them shares of 1, or use choose for weights"
             (described rule) (/ (round (* 1e6 (fold + 0 (filter real? datum)))) 1e6))))
    ((command)
     (when (and (eq? (rule-phase rule) 'growth) (memq (car datum) drawing-commands))
       (warn rule "~a calls ~a while the plant grows, which draws nothing; put (~a ...) in the list that it returns, or use define-render-rule"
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

;;; The class as a whole

(define (sought-names rule)
  (append-map (lambda (pattern)
                (filter-map (lambda (element) (and (pair? element) (car element)))
                            (append-map (lambda (side) (vector-ref pattern side)) '(1 3 4))))
              (notes-of rule 'context)))

(define (handled-names class)
  (append engine-names
          (append-map (lambda (keyword) (class-option class keyword '()))
                      '(#:draw #:move #:ignore #:consider))
          (append-map (lambda (rule) (cons (rule-name rule) (sought-names rule)))
                      (append-map own-rules (append (pass-classes class) (lineage class))))))

(define (handled? class name)
  "Whether any rule, pattern or option of CLASS has to do with modules called NAME."
  (and (memq name (handled-names class)) #t))

;; What other turtles call Linden's commands.
(define aliases
  '((forward . draw-forward) (fd . draw-forward) (draw . draw-forward) (draw-line . draw-forward)
    (taper . taper-forward) (rotate . turn) (yaw . turn) (turn-left . turn) (turn-right . turn)
    (width . thickness) (set-thickness . thickness) (set-color . color) (circle . disc)
    (push . branch) (cut . cut-branch)))

(define (check-modules class makers)
  (let ((handled (handled-names class)))
    (for-each (match-lambda
                ((location name . _)
                 (and=> (and (not (memq name handled))
                             (not (any (lambda (rule) (eq? (rule-name rule) name))
                                       (scope-rules (class-scope class))))
                             (or (assq-ref aliases name) (nearest name handled)))
                        (lambda (guess)
                          (linden-warning location "nothing handles the module ~a, so it does nothing; did you mean ~a?"
                                          name guess)))))
              makers)))

(define (check-rule class rule made)
  (define (unmade name)
    (and (not (memq name made)) (not (memq name engine-names)) (nearest name made)))
  (for-each (lambda (name)
              (and=> (and (not (any (lambda (phase) (find-rule (lineage class) phase name)) phases))
                          (not (memq name made))
                          (nearest name (append made (handled-names class))))
                     (lambda (guess)
                       (warn rule
                             "~a looks for a neighbour ~a, which nothing makes; did you mean ~a?"
                             (described rule) name guess))))
            (sought-names rule))
  (match (unmade (rule-name rule))
    (#f #t)
    (guess
     (when (and (handled? class guess) (not (find-rule (lineage class) (rule-phase rule) guess)))
       (warn rule "nothing makes the module ~a, so this rule is never used; did you mean ~a?"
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
                     (warn rule "~a calls ~a while the plant grows, which does not change the picture; put (~a ...) in the list that it returns"
                           (described rule) name name))))
                growing))))

(define (check-classes class)
  (let* ((scope (class-scope class))
         (used (map class-name (append (pass-classes class) (lineage class))))
         (meant (map class-name (append (filter class-defined? (lineage class))
                                        (pass-classes class)))))
    (set-class-property! class 'used? #t)
    (for-each (lambda (rule)
                (let ((name (rule-class rule)))
                  (and=> (and name (not (memq name used))
                              (not (hashq-ref (scope-mentions scope) name))
                              (let ((other (class-named name scope)))
                                (not (or (class-defined? other) (class-property other 'used?))))
                              (nearest name meant))
                         (lambda (guess)
                           (warn rule "this rule is for the class ~a, which nothing defines or uses; did you mean ~a?"
                                 name guess)))))
              (scope-rules scope))
    (when (and (not (class-defined? class)) (null? (own-rules class)))
      (and=> (nearest (class-name class) (known-class-names scope))
             (lambda (guess)
               (linden-warning #f "there is no class ~a; did you mean ~a?" class guess))))))

(define (review-class! class)
  "Warn of the slips that show in what the rules of CLASS have done so far."
  (unless (eqv? (class-property class 'reviewed) (definitions-version class))
    (set-class-property! class 'reviewed (definitions-version class))
    (let* ((rules (class-rules class))
           (makers (append (map (lambda (module) (cons (class-location class) module))
                                (or (axiom-of class) '()))
                           (append-map (lambda (rule)
                                         (map (lambda (module) (cons (rule-location rule) module))
                                              (notes-of rule 'module)))
                                       rules)))
           (made (delete-duplicates (map second makers) eq?)))
      (check-classes class)
      (check-modules class makers)
      (when (axiom-of class)
        (for-each (lambda (rule) (check-rule class rule made)) rules))
      (check-steering rules))))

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
