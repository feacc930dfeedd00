;;; Classes, their rules, and which rule a module gets.

(define-module (linden rule class)
  #:use-module (ice-9 match)
  #:use-module (ice-9 threads)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9)
  #:use-module (linden base core)
  #:use-module (linden base error)
  #:use-module (linden base spelling)
  #:export (phases engine-names
            make-rule rule-phase rule-class rule-name rule-location rule-origin library-rule?
            rule-clauses rule-partial? rule-procedure rule-source rule-code rule-notes
            set-rule-notes! current-reading all-classes class-defined? class-definition own-rules
            built-in definitions-version note-definition!
            install-rule! install-class! forget-class!
            lineage pass-name pass-classes find-rule has-rules? class-rules class-location
            class-option own-option))

;; The modules that the engine itself acts on.
(define engine-names %engine-names)

(define phases %phases)

(define (phase-title phase)
  "Return what a rule of PHASE is called."
  (case phase
    ((growth) "rule")
    ((rendering) "render rule")
    (else (simple-format #f "~a rule" phase))))

;; Each of CLAUSES is a number of required parameters and whether it takes more.  A PARTIAL?
;; rule passes over a module that fits none.  SOURCE is for the rule compiler, and CODE, which is
;; #f or a module and a form, for Guile's.  NOTES is #f until the rule is first linked.
(define-record-type <rule>
  (%make-rule phase class name location partial? clauses procedure source code reading notes)
  rule?
  (phase rule-phase)
  (class rule-class)
  (name rule-name)
  (location rule-location)
  (partial? rule-partial?)
  (clauses rule-clauses)
  (procedure rule-procedure)
  (source rule-source)
  (code rule-code)
  (reading rule-reading)
  (notes rule-notes set-rule-notes!))

;; Something that stands for one reading of a file, while that is under way.
(define current-reading (make-parameter #f))

(define (make-rule phase class name location partial? clauses procedure source code)
  "Return a rule that is yet to be installed."
  (%make-rule phase class name location partial? clauses procedure source code
              (current-reading) #f))

(define (library-class? name)
  (memq name (list built-in 'textbook-symbols 'course-symbols 'cpfg-symbols)))

(define (library-rule? rule)
  "Whether RULE comes with Linden."
  (library-class? (rule-class rule)))

(define (rule-origin rule)
  "Return RULE's origin, for messages.  No place in Linden's own source would help a user."
  (make-origin (phase-title (rule-phase rule)) (symbol->string (rule-name rule))
               (and (not (library-rule? rule)) (rule-location rule))
               rule))

(define-record-type <class>
  (make-class supers options location rules)
  class?
  (supers class-supers)
  (options class-options)
  (location %class-location)
  (rules class-table))

;; The classless rules belong to the class #f, and the turtle's own to this one.
(define built-in (make-symbol "built-in"))

(define classes (make-hash-table))
(define lock (make-recursive-mutex))
(define version 0)

(define (definitions-version)
  "Return a number that changes whenever a rule, class or state variable is defined."
  version)

(define (note-definition!)
  "Mark whatever was linked before now as out of date."
  (with-mutex lock (set! version (1+ version))))

;; The result for the last class is kept until the next definition.  It is replaced whole, so
;; reading it needs no lock.
(define-syntax-rule (define-remembered (procedure name) documentation body ...)
  (define procedure
    (let ((latest #f))
      (lambda (name)
        documentation
        (let ((known latest) (now version))
          (if (and known (eqv? (car known) now) (eq? (cadr known) name))
              (cddr known)
              (let ((result (begin body ...)))
                (set! latest (cons* now name result))
                result)))))))

(define (lookup name)
  (with-mutex lock (hashq-ref classes name)))

(define (install-class! name supers options location)
  "Define the class NAME, keeping its rules.  OPTIONS is an association list."
  (with-mutex lock
    (note-definition!)
    (hashq-set! classes name
                (make-class supers options location
                            (match (hashq-ref classes name)
                              (#f (make-hash-table))
                              (old (class-table old)))))))

(define (check-replacement old new)
  (match (list (rule-location old) (rule-location new))
    (((file line _) (file other _))
     (when (and (rule-reading old) (eq? (rule-reading old) (rule-reading new))
                (not (rule-notes old)) (not (= line other)))
       (linden-warning (rule-location new)
                       "this replaces the ~a for ~a on line ~a, as a module has one; join them with cond, choose or #:cases"
                       (phase-title (rule-phase new)) (rule-name new) line)))
    (_ #t)))

(define (install-rule! rule)
  "Add RULE to its class, in place of any for the same phase and module."
  (with-mutex lock
    (unless (hashq-ref classes (rule-class rule))
      (install-class! (rule-class rule) '() '() #f))
    (note-definition!)
    (let ((table (class-table (hashq-ref classes (rule-class rule))))
          (key (cons (rule-phase rule) (rule-name rule))))
      (and=> (hash-ref table key) (lambda (old) (check-replacement old rule)))
      (hash-set! table key rule))
    *unspecified*))

(define (forget-class! name)
  "Remove the class NAME and its rules."
  (with-mutex lock
    (note-definition!)
    (hashq-remove! classes name)))

(define (class-location name)
  "Return where the class NAME was defined, or #f."
  (and=> (lookup name) %class-location))

(define (all-classes)
  "Return the name of every class that has a definition or a rule."
  (with-mutex lock (delq built-in (delq #f (hash-map->list (lambda (name _) name) classes)))))

(define (class-defined? name)
  "Whether NAME has a definition, and not only rules."
  (and=> (lookup name) (lambda (class) (or (%class-location class) (pair? (class-options class))))))

(define (class-definition name)
  "Return an object that is new each time that NAME is defined."
  (lookup name))

(define (own-rules name)
  "Return the rules of the class NAME itself."
  (with-mutex lock
    (match (lookup name)
      (#f '())
      (class (hash-map->list (lambda (key rule) rule) (class-table class))))))

(define (supers-of name)
  (match (lookup name) (#f '()) (class (class-supers class))))

(define (check-ancestry name)
  (let ((sound (make-hash-table)))
    (let visit ((path (list name)))
      (unless (hashq-ref sound (car path))
        (for-each (lambda (super)
                    (when (memq super path)
                      (linden-error-at (class-location (car path))
                                       "a class inherits from itself: ~a"
                                       (string-join (map symbol->string (reverse (cons super path)))
                                                    " -> ")))
                    (unless (lookup super)
                      (linden-error-at (class-location (car path))
                                       "~a has the superclass ~a, which has no definition and no rules~a"
                                       (car path) super (did-you-mean super (all-classes))))
                    (visit (cons super path)))
                  (supers-of (car path)))
        (hashq-set! sound (car path) #t)))))

(define (ancestors name)
  (let loop ((queue (list name)) (found '()))
    (match queue
      (() (reverse found))
      ((next . rest) (if (memq next found)
                         (loop rest found)
                         (loop (append rest (supers-of next)) (cons next found)))))))

(define-remembered (lineage name)
  "Return the classes in which NAME's rules are sought, in order."
  (check-ancestry name)
  (append (ancestors name) (list #f built-in)))

(define (pass-name pass)
  "Return the class of PASS, an item of #:passes."
  (if (pair? pass) (car pass) pass))

(define (pass-classes name)
  "Return the classes whose rules the passes of the class NAME use."
  (append-map (lambda (pass)
                (unless (lookup (pass-name pass))
                  (linden-error-at (class-location name) "~a has the pass ~a, which has no rules~a"
                                   name (pass-name pass)
                                   (did-you-mean (pass-name pass) (all-classes))))
                (ancestors (pass-name pass)))
              (class-option name #:passes '())))

(define (find-rule lineage phase name)
  "Return the first rule of PHASE for module NAME in LINEAGE, or #f."
  (with-mutex lock
    (any (lambda (class)
           (and=> (hashq-ref classes class)
                  (lambda (c) (hash-ref (class-table c) (cons phase name)))))
         lineage)))

(define (has-rules? name phase)
  "Whether the class NAME has or inherits any rule of PHASE."
  (with-mutex lock
    (any (lambda (class)
           (hash-fold (lambda (key rule found?) (or found? (eq? (rule-phase rule) phase)))
                      #f (class-table class)))
         (filter-map lookup (cons #f (ancestors name))))))

(define (class-rules name)
  "Return the rules in force for the class NAME, but Linden's own, by phase and place."
  (define (rank rule)
    (cons (list-index (lambda (phase) (eq? phase (rule-phase rule))) phases)
          (match (rule-location rule) ((_ line column) (list line column)) (#f '(0 0)))))
  (define (earlier? a b)
    (let ((difference (find (negate zero?) (map - (rank a) (rank b)))))
      (if difference
          (negative? difference)
          (string<? (symbol->string (rule-name a)) (symbol->string (rule-name b))))))
  (define (in-force order)
    (append-map (lambda (class)
                  (sort (filter (lambda (rule)
                                  (eq? rule (find-rule order (rule-phase rule) (rule-name rule))))
                                (own-rules class))
                        earlier?))
                (remove library-class? order)))
  (delete-duplicates (append (append-map (compose in-force list) (pass-classes name))
                             (in-force (lineage name)))
                     eq?))

(define (own-options name)
  (match (lookup name) (#f '()) (class (class-options class))))

(define-remembered (inherited-options name)
  "Return the options of the class NAME, and then those of its ancestors."
  (append-map own-options (ancestors name)))

(define* (own-option name key #:optional default)
  "Return the option KEY as the class NAME itself gives it."
  (match (assq key (own-options name)) (#f default) ((_ . value) value)))

(define* (class-option name key #:optional default)
  "Return the option KEY of the class NAME, or of its nearest ancestor that has it."
  (match (assq key (inherited-options name)) (#f default) ((_ . value) value)))
