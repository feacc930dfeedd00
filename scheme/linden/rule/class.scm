;;; What a class inherits: its options, and which rule a module gets.

(define-module (linden rule class)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9)
  #:use-module (linden base error)
  #:use-module (linden base spelling)
  #:use-module (linden rule names)
  #:use-module (linden rule rule)
  #:use-module (linden rule scope)
  #:re-export (class? class-name class-named system-class definitions-version)
  #:export (set-definition! define-library-class! class-defined? class-location
            class-property set-class-property! remembered
            ancestors lineage inherits? class-passes pass-class pass-direction pass-classes
            find-rule own-rules has-rules? class-rules class-option own-option class-options))

;; SUPERS are classes or names.  OPTIONS is an association list, in which a parameter has a symbol
;; for its key.  BORROWED has the classes that names have meant for being the latest, which they go
;; on meaning when there is a later one.
(define-record-type <definition>
  (make-definition supers options location borrowed)
  definition?
  (supers definition-supers)
  (options definition-options)
  (location definition-location)
  (borrowed definition-borrowed set-definition-borrowed!))

(define (pass-name pass) (if (pair? pass) (car pass) pass))

(define (set-definition! class supers options location)
  "Give CLASS its superclasses and options.  It keeps its rules."
  (let ((names (append (filter symbol? supers)
                       (map pass-name (or (assq-ref options #:passes) '())))))
    (with-classes-locked
     (set-class-definition! class (make-definition supers options location '()))
     (set-class-cache! class #f)
     (for-each (lambda (name)
                 (mention! (class-scope class) name)
                 (class-meant class name))
               names))))

(define (define-library-class! name options)
  "Define a class that comes with Linden, and return it."
  (let ((class (class-to-define! (module-scope (current-module)) name #f)))
    (set-definition! class '() options #f)
    class))

(define (class-defined? class)
  "Whether CLASS has a definition, and not only rules."
  (and (class-definition class) #t))

(define (class-location class)
  "Return where CLASS was defined, or #f."
  (and=> (class-definition class) definition-location))

;;; What other modules keep with a class.  A weak table would not do, as most of it leads back to
;;; the class.

(define (class-property class key) (assq-ref (class-properties class) key))

(define (set-class-property! class key value)
  (with-classes-locked
   (set-class-properties! class (acons key value (alist-delete key (class-properties class) eq?)))))

(define (remembered class key compute)
  "Return what the thunk COMPUTE says of CLASS, calling it only once between two definitions."
  ;; The cache is a version and an association list.  It is replaced whole, so it needs no lock.
  (let ((version (definitions-version class)))
    (define (entries)
      (match (class-cache class) ((then . all) (if (eqv? then version) all '())) (#f '())))
    (match (assq key (entries))
      ((_ . value) value)
      (#f (let ((value (compute)))
            (set-class-cache! class (cons version (acons key value (entries))))
            value)))))

;;; Ancestry

(define (class-meant class name)
  "Return the class that NAME means in the definition of CLASS, or #f if it has none."
  (let ((scope (class-scope class))
        (definition (class-definition class)))
    (and=> (or (own-class scope name) (imported-class scope name)
               (assq-ref (definition-borrowed definition) name)
               (and=> (latest-class name)
                      (lambda (found)
                        (set-definition-borrowed!
                         definition (acons name found (definition-borrowed definition)))
                        found)))
           current-class)))

(define (class-in class name)
  "Like class-meant, but a NAME with no definition means its rules, if any."
  (or (class-meant class name) (make-class name (class-scope class) #f)))

(define (supers-of class)
  (map (lambda (super) (if (class? super) (current-class super) (class-in class super)))
       (match (class-definition class) (#f '()) (definition (definition-supers definition)))))

(define (same-class? a b)
  (or (eq? a b)
      (and (eq? (class-name a) (class-name b)) (not (class-defined? a)) (not (class-defined? b)))))

(define (empty? class) (and (not (class-defined? class)) (null? (own-rules class))))

(define (guess-for class)
  (did-you-mean (class-name class) (known-class-names (class-scope class))))

(define (check-ancestry class)
  (let ((sound (make-hash-table)))
    (let visit ((path (list class)))
      (unless (hashq-ref sound (car path))
        (for-each (lambda (super)
                    (when (memq super path)
                      (linden-error-at (class-location (car path))
                                       "a class inherits from itself: ~a"
                                       (string-join (map (compose symbol->string class-name)
                                                         (reverse (cons super path)))
                                                    " -> ")))
                    (when (empty? super)
                      (linden-error-at (class-location (car path))
                                       "~a has the superclass ~a, which has no definition and no rules~a"
                                       (car path) super (guess-for super)))
                    (visit (cons super path)))
                  (supers-of (car path)))
        (hashq-set! sound (car path) #t)))))

(define (ancestors class)
  "Return CLASS and its superclasses, breadth first."
  (remembered class 'ancestors
              (lambda ()
                (let loop ((queue (list class)) (found '()))
                  (match queue
                    (() (reverse found))
                    ((next . rest)
                     (if (member next found same-class?)
                         (loop rest found)
                         (loop (append rest (supers-of next)) (cons next found)))))))))

(define (classless class)
  "Return a class with the rules for no class, as CLASS sees them."
  (make-class #f (class-scope class) #f))

(define turtle-class (make-class built-in (module-scope (current-module)) #f))

(define (lineage class)
  "Return the classes in which CLASS's rules are sought, in order.  The last two have the rules for
no class, and the turtle's own."
  (remembered class 'lineage
              (lambda ()
                (check-ancestry class)
                `(,@(ancestors class) ,(classless class) ,turtle-class))))

(define (inherits? class name)
  "Whether CLASS or any of its ancestors is called NAME."
  (any (lambda (ancestor) (eq? (class-name ancestor) name)) (ancestors class)))

;;; Options

(define (own-options class)
  (match (class-definition class) (#f '()) (definition (definition-options definition))))

(define (class-options class)
  "Return the options of CLASS, and then those of its ancestors."
  (remembered class 'options (lambda () (append-map own-options (ancestors class)))))

(define* (own-option class key #:optional default)
  "Return the option KEY as CLASS itself gives it."
  (match (assq key (own-options class)) (#f default) ((_ . value) value)))

(define* (class-option class key #:optional default)
  "Return the option KEY of CLASS, or of its nearest ancestor that has it."
  (match (assq key (class-options class)) (#f default) ((_ . value) value)))

;;; Passes

(define-record-type <pass>
  (make-pass class direction)
  pass?
  (class pass-class)
  (direction pass-direction))

(define (class-passes class)
  "Return the passes of CLASS.  Their names mean what they did where the option was written."
  (define (resolve writer item)
    (let ((found (class-in writer (pass-name item))))
      (when (empty? found)
        (linden-error-at (class-location class) "~a has the pass ~a, which has no rules~a"
                         class found (guess-for found)))
      (make-pass found (if (pair? item) (second item) (class-option found #:direction)))))
  (remembered class 'passes
              (lambda ()
                (match (find (lambda (it) (own-option it #:passes)) (ancestors class))
                  (#f '())
                  (writer (map (lambda (item) (resolve writer item))
                               (own-option writer #:passes)))))))

(define (pass-classes class)
  "Return the classes whose rules the passes of CLASS use."
  (append-map (compose ancestors pass-class) (class-passes class)))

;;; Rules

(define (rule-table class)
  "Return a table of the rules of CLASS itself, whoever wrote them."
  (define (merge)
    (let ((table (make-hash-table)))
      (for-each (lambda (layer)
                  (hash-for-each (lambda (key rule)
                                   (let ((rival (hash-ref table key)))
                                     (unless (and rival (> (rule-serial rival) (rule-serial rule)))
                                       (hash-set! table key rule))))
                                 (class-rule-table layer)))
                (class-layers class))
      table))
  (remembered class 'rules (lambda () (with-classes-locked (merge)))))

(define (own-rules class)
  "Return the rules of CLASS itself."
  (hash-map->list (lambda (key rule) rule) (rule-table class)))

(define (find-rule lineage phase name)
  "Return the first rule of PHASE for module NAME in LINEAGE, or #f."
  (any (lambda (class) (hash-ref (rule-table class) (cons phase name))) lineage))

(define (has-rules? class phase)
  "Whether CLASS has or inherits any rule of PHASE."
  (any (lambda (rule) (eq? (rule-phase rule) phase))
       (append-map own-rules (cons (classless class) (ancestors class)))))

(define (class-rules class)
  "Return the rules in force for CLASS, but Linden's own, by phase and place."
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
                (remove (compose library-class-name? class-name) order)))
  (delete-duplicates (append (append-map (compose in-force list) (pass-classes class))
                             (in-force (lineage class)))
                     eq?))
