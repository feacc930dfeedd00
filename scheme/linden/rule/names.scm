;;; Which class a name means, and whose rules a class has.
;;;
;;; A name means the class that a Guile module has defined; or else one that it has imported; or
;;; else the latest of that name.

(define-module (linden rule names)
  #:use-module (ice-9 match)
  #:use-module (ice-9 threads)
  #:use-module (srfi srfi-1)
  #:use-module (linden base core)
  #:use-module (linden base error)
  #:use-module (linden rule rule)
  #:use-module (linden rule scope)
  #:export (with-classes-locked definitions-version note-definition!
            own-class imported-class latest-class class-named current-class system-class
            known-class-names
            class-layers declare-constructor! constructor-class
            install-rule! remove-rule-from! class-to-define! mention! publish-transient!
            scope-rules forget-file! note-version! call-with-model))

(define lock (make-recursive-mutex))
(define-syntax-rule (with-classes-locked body ...) (with-mutex lock body ...))

(define version 0)

(define* (definitions-version #:optional class)
  "Return a number that grows whenever a definition may have changed what CLASS does."
  (if class (+ version (scope-changes (class-scope class))) version))

(define* (note-definition! #:optional scope)
  "Mark as out of date whatever was linked before now, and that a change in SCOPE could affect."
  (with-classes-locked
   (if (and scope (eq? (scope-kind scope) 'translation))
       (set-scope-changes! scope (1+ (scope-changes scope)))
       (set! version (1+ version)))))

;;; Finding a class

(define latest (make-weak-value-hash-table))

;; From a name to its extensions that have no target.
(define open-extensions (make-hash-table))

;; From the procedure that define-l-system makes to its class, which that procedure holds.  For a
;; procedure that loads its model when first needed, this has a thunk that returns the class.
(define constructors (make-doubly-weak-hash-table))

(define (declare-constructor! procedure class) (hashq-set! constructors procedure class))
(define (constructor-class procedure)
  (match (hashq-ref constructors procedure) ((? procedure? load) (load)) (class class)))

(define (extension? class) (eq? (class-status class) 'extension))
(define (records scope name) (with-classes-locked (hashq-ref (scope-classes scope) name '())))

(define (own-class scope name)
  "Return the class NAME of SCOPE itself, or #f."
  (find (negate extension?) (records scope name)))

(define (imported-class scope name)
  "Return the class that SCOPE's module has imported as NAME, or #f."
  (define module (scope-module scope))
  (define (by-constructor)
    (let* ((variable (any (lambda (interface) (module-variable interface name))
                          (module-uses module)))
           (class (and variable (variable-bound? variable)
                       (constructor-class (variable-ref variable)))))
      ;; The name may have a prefix.
      (and class (string-suffix? (symbol->string (class-name class)) (symbol->string name)) class)))
  (define (by-interface interface)
    (and=> (resolve-module (module-name interface) #f #:ensure #f)
           (lambda (other) (and=> (existing-scope other) (lambda (it) (own-class it name))))))
  (or (by-constructor) (any by-interface (module-uses module))))

(define (latest-class name) (hashq-ref latest name))

(define (find-class scope name)
  (or (own-class scope name) (imported-class scope name) (latest-class name)))

(define* (class-named name #:optional (scope (module-scope (current-module))))
  "Return the class that NAME means in SCOPE.  A name needs no definition, and no rules."
  (with-classes-locked
   (or (find-class scope name)
       (let ((key (cons name (and (model-scope? scope) scope))))
         (keep-recent! 'name key (or (recent 'name key) (make-class name scope #f)))))))

(define (system-class system)
  "Return the class that SYSTEM now follows."
  (current-class (%system-class system)))

(define (current-class class)
  "Return the class that now stands for CLASS.  It is another if CLASS's file has changed and been
loaded again, or if CLASS was only a name and that has been defined."
  (let ((newest (family-latest (class-family class))))
    (cond ((and newest (not (eq? (scope-text (class-scope newest))
                                 (scope-text (class-scope class)))))
           newest)
          ((extension? class) (or (find-class (class-scope class) (class-name class)) class))
          (else class))))

(define (known-class-names scope)
  "Return the names of the classes that SCOPE or any Guile module has written for."
  (define (keys table) (hash-map->list (lambda (name _) name) table))
  (with-classes-locked
   (remove (lambda (name) (memq name (list #f built-in)))
           (delete-duplicates
            (append (keys (scope-classes scope)) (keys open-extensions)
                    (hash-fold (lambda (name class names)
                                 (if (or (model-scope? (class-scope class))
                                         (not (memq class (records (class-scope class) name))))
                                     names
                                     (cons name names)))
                               '() latest))
            eq?))))

;;; A class's rules

(define (reaches? extension scope)
  "Whether the rules of EXTENSION, from another scope, serve the classes of SCOPE.  One model's do
not serve another's, unless that loaded it."
  (let ((writer (class-scope extension)))
    (and (memq (scope-state writer) (list 'current (current-thread)))
         (or (not (model-scope? writer)) (not (model-scope? scope))
             (eq? (scope-parent writer) scope)))))

(define (class-layers class)
  "Return CLASS and its extensions.  Where they have rival rules, the latest holds."
  (let ((scope (class-scope class))
        (name (class-name class)))
    (with-classes-locked
     `(,class
       ,@(filter (lambda (own) (and (extension? own) (memq (class-target own) (list #f class))))
                 (records scope name))
       ,@(filter (lambda (other) (and (not (eq? (class-scope other) scope)) (reaches? other scope)))
                 (append (family-extensions (class-family class))
                         (if (and (eq? (scope-kind scope) 'translation) (not (extension? class)))
                             '()
                             (hashq-ref open-extensions name '()))))))))

;;; Writing

(define (change-list! table key change)
  (match (change (hashq-ref table key '()))
    (() (hashq-remove! table key))
    (changed (hashq-set! table key changed))))

(define (change-registry! extension change)
  "Apply CHANGE to the list by which other scopes find EXTENSION."
  (match (class-target extension)
    ((? (lambda (_) (eq? (scope-kind (class-scope extension)) 'translation))) #f)
    (#f (change-list! open-extensions (class-name extension) change))
    (target (let ((family (class-family target)))
              (set-family-extensions! family (change (family-extensions family)))))))

(define (withdraw! extension) (change-registry! extension (lambda (all) (delq extension all))))

(define (aim! extension target)
  (withdraw! extension)
  (set-class-target! extension target)
  (change-registry! extension (lambda (all) (cons extension all))))

(define (add-record! scope name file)
  (let ((class (make-class name scope file)))
    (change-list! (scope-classes scope) name (lambda (all) (cons class all)))
    class))

(define (foreign-extension? class)
  (and (extension? class) (class-target class)
       (not (eq? (class-scope (class-target class)) (class-scope class)))))

(define (establish! class status)
  "Make CLASS a class in its own right, for which its scope's other rules of that name are meant."
  (let ((scope (class-scope class)) (name (class-name class)))
    (when (extension? class) (withdraw! class))
    (set-class-target! class #f)
    (set-class-status! class status)
    (change-list! (scope-classes scope) name (lambda (all) (cons class (delq class all))))
    (for-each (lambda (other)
                (when (and (extension? other) (class-file other)
                           (or (not (class-target other)) (foreign-extension? other)))
                  (aim! other class)))
              (records scope name))
    (unless (model-scope? scope) (hashq-set! latest name class))
    (note-definition! scope)))

(define (claim-if-due! scope name)
  "Two libraries may each have a pass called gather, which is no more than its rules.  So a scope
that has rules for a name and uses it has a class of its own, unless the name has a definition or
was imported."
  (match (records scope name)
    (((? extension? class) . _)
     (when (and (hashq-ref (scope-mentions scope) name) (not (own-class scope name))
                (not (imported-class scope name))
                (not (and=> (class-target class) class-definition)))
       (establish! class 'claimed)))
    (_ #f)))

(define (mention! scope name)
  "Note that a class of SCOPE has NAME for a superclass or a pass."
  (with-classes-locked
   (hashq-set! (scope-mentions scope) name #t)
   (claim-if-due! scope name)))

(define (class-to-define! scope name file)
  "Return the class that a definition of NAME in FILE makes or edits.  FILE is #f at a REPL."
  (with-classes-locked
   (let ((class (or (and (not file) (own-class scope name))
                    (find (lambda (class) (equal? (class-file class) file)) (records scope name))
                    (add-record! scope name file))))
     (establish! class 'defined)
     class)))

(define (record-for-rules! scope name file)
  (define (of-file? class) (equal? (class-file class) file))
  (or (find (lambda (class) (and (of-file? class) (not (extension? class)))) (records scope name))
      (let* ((target (and name (not (eq? (scope-kind scope) 'translation)) (find-class scope name)))
             (name (if target (class-name target) name)))
        (or (find (lambda (class)
                    (and (of-file? class) (extension? class) (eq? (class-target class) target)))
                  (records scope name))
            (begin
              ;; An earlier extension of another scope's class lives on with that class alone.
              (change-list! (scope-classes scope) name
                            (lambda (all)
                              (remove (lambda (old) (and (of-file? old) (foreign-extension? old)))
                                      all)))
              (let ((extension (add-record! scope name file)))
                (aim! extension target)
                extension))))))

(define (check-replacement old new)
  (match (list (rule-location old) (rule-location new))
    (((file line _) (file other _))
     (when (and (rule-reading old) (eq? (rule-reading old) (rule-reading new))
                (not (rule-notes old)) (not (= line other)))
       (linden-warning (rule-location new)
                       "this replaces the ~a for ~a on line ~a, as a module has one; join them with cond, choose or #:cases"
                       (phase-title (rule-phase new)) (rule-name new) line)))
    (_ #t)))

(define (check-rivals rule)
  "Warn if another file has a rule for the same module as RULE, and neither has a class."
  (define (real-file? file) (and file (not (equal? file "<string>"))))
  (define (same-file? a b)
    (or (equal? a b) (false-if-exception (equal? (canonicalize-path a) (canonicalize-path b)))))
  (for-each (lambda (other)
              (let ((rival (hash-ref (class-rule-table other) (rule-key rule))))
                (when (and rival (real-file? (rule-file rival)) (real-file? (rule-file rule))
                           (not (same-file? (rule-file rival) (rule-file rule))))
                  (linden-warning (rule-location rule)
                                  "this ~a for ~a and the one at ~a are rivals, as neither names a class; write each with the name of its own"
                                  (phase-title (rule-phase rule)) (rule-name rule)
                                  (location->string (rule-location rival))))))
            (hashq-ref open-extensions #f '())))

(define serial 0)

(define (install-rule! rule)
  "Add RULE to the class that it names, in place of any for the same phase and module."
  (with-classes-locked
   (let* ((scope (module-scope (current-module)))
          (class (record-for-rules! scope (rule-class rule) (rule-file rule)))
          (table (class-rule-table class)))
     (and=> (hash-ref table (rule-key rule)) (lambda (old) (check-replacement old rule)))
     (unless (rule-class rule) (check-rivals rule))
     (set! serial (1+ serial))
     (set-rule-serial! rule serial)
     (hash-set! table (rule-key rule) rule)
     (claim-if-due! scope (class-name class))
     (note-definition! scope)
     *unspecified*)))

(define (remove-rule-from! class key)
  "Remove the rule with KEY from CLASS and its extensions.  Return whether there was one."
  (with-classes-locked
   (note-definition!)
   (pair? (filter (lambda (layer) (hash-remove! (class-rule-table layer) key))
                  (class-layers class)))))

;;; Loading again

(define (all-records scope)
  (concatenate (hash-map->list (lambda (_ all) all) (scope-classes scope))))

(define (for-each-record procedure scope) (for-each procedure (all-records scope)))

(define (scope-rules scope)
  "Return every rule that SCOPE has written."
  (with-classes-locked
   (append-map (lambda (class) (hash-map->list (lambda (_ rule) rule) (class-rule-table class)))
               (all-records scope))))

(define (forget-file! scope file)
  "Remove the rules that FILE wrote in SCOPE, as it is about to be loaded again."
  (with-classes-locked
   (for-each-record (lambda (class)
                      (when (equal? (class-file class) file)
                        (hash-clear! (class-rule-table class))
                        (note-definition!)))
                    scope)))

(define (note-version! file stamp)
  "Guile's own load gives no notice that it begins.  So each definition tells the STAMP of the text
of FILE that it was in, and the first with a new one ends what the old text wrote."
  (let ((scope (module-scope (current-module))))
    (with-classes-locked
     (unless (eqv? (hash-ref (scope-stamps scope) file) stamp)
       (hash-set! (scope-stamps scope) file stamp)
       (forget-file! scope file)))))

;;; Models, species and bare names
;;;
;;; A list such as (herb (bud)) has only the name of its class, and so cannot keep that alive.  The
;;; most recent few of each kind are kept for such lists.

(define most-recent 256)
(define most-linked 16)

;; For each kind, an association list with the latest first.
(define recents (make-hash-table))

(define (same-key? a b)
  (if (and (pair? a) (pair? b))
      (and (same-key? (car a) (car b)) (same-key? (cdr a) (cdr b)))
      ;; equal? would look inside a scope.
      (or (eqv? a b) (and (string? a) (equal? a b)))))

(define (recent kind key) (and=> (assoc key (hashq-ref recents kind '()) same-key?) cdr))

(define (keep-recent! kind key value)
  "Keep VALUE, and return it.  A scope that is no longer kept is retired."
  (let* ((all (hashq-ref recents kind '()))
         (dropped (or (assoc key all same-key?) (and (= (length all) most-recent) (last all)))))
    (hashq-set! recents kind (acons key value (delq! dropped all)))
    (when (and dropped (memq kind '(file string))) (retire! (cdr dropped)))
    value))

(define (publish-transient! class)
  "Let lists name CLASS, a species, which no scope holds."
  (with-classes-locked
   (hashq-set! latest (class-name class) class)
   (keep-recent! 'species (class-name class) class)
   ;; A grammar is large, and is only made again if the species is still in use.
   (let ((all (hashq-ref recents 'species)))
     (when (> (length all) most-linked) (set-class-cache! (cdr (list-ref all most-linked)) #f)))
   class))

(define (retire! scope)
  (set-scope-state! scope 'retired)
  (for-each-record (lambda (class)
                     (when (extension? class)
                       (withdraw! class)
                       (note-definition! scope)))
                   scope))

(define (succeed! class earlier)
  "Let the systems of the class EARLIER, from an earlier load of its file, follow CLASS."
  (let ((family (class-family earlier)))
    (when (eq? (scope-kind (class-scope class)) 'translation) (set-family-extensions! family '()))
    (set-family-latest! family class)
    (set-class-family! class family)))

(define (publish! scope kind key)
  (let ((earlier (and (eq? kind 'file) (recent kind key))))
    ;; Loads of one text share it, so that current-class can compare them at once.
    (when earlier
      (if (equal? (scope-text earlier) (scope-text scope))
          (set-scope-text! scope (scope-text earlier))
          (note-definition!)))
    (for-each-record (lambda (class)
                       (unless (extension? class)
                         (and=> (and earlier (own-class earlier (class-name class)))
                                (lambda (old) (succeed! class old)))
                         (hashq-set! latest (class-name class)
                                     (own-class scope (class-name class)))))
                     scope)
    (set-scope-state! scope 'current)
    (note-definition! scope)
    (keep-recent! kind key scope)))

(define* (call-with-model module thunk #:key translation? text file-key)
  "Return what THUNK does as it loads a model into MODULE, which is new.  Other threads see its
classes only once it has succeeded.  TEXT is what it is read from.  Loads with an equal FILE-KEY
replace one another, and that is #f for a string.  With no TEXT, nothing else sees it at all."
  (let ((scope (module-scope module))
        (loaded? #f))
    (set-scope-kind! scope (if translation? 'translation 'script))
    (let ((parent (existing-scope (current-module))))
      (set-scope-parent! scope (and parent (model-scope? parent) parent)))
    (set-scope-text! scope text)
    (set-scope-state! scope (current-thread))
    (dynamic-wind
      noop
      (lambda () (let ((result (thunk))) (set! loaded? #t) result))
      (lambda ()
        (with-classes-locked
         (cond ((not (and loaded? text)) (retire! scope))
               (file-key (publish! scope 'file file-key))
               (else (publish! scope 'string
                               (hash-map->list (lambda (name _) name) (scope-classes scope))))))))))
