;;; Classes as values, and the scopes that hold them.
;;;
;;; A scope is what one Guile module has written, and hangs from that module.  Each model that is
;;; loaded from a file or a string has a module of its own.  No table holds a scope for ever, so a
;;; model is collected with the last of its systems.
;;;
;;; Writing a rule never changes another file's class.  It goes into a class record of the writer's
;;; own, which is an extension: of its target, or, if it has none, of every class of its name.  The
;;; rules for no class are such an extension, of the name #f.  If the file then defines the name,
;;; its record becomes a class in its own right, and so takes its rules along.

(define-module (linden rule scope)
  #:use-module (srfi srfi-9)
  #:use-module (srfi srfi-9 gnu)
  #:export (module-scope existing-scope scope-module scope-kind set-scope-kind!
            scope-parent set-scope-parent! scope-text set-scope-text! scope-state set-scope-state!
            scope-changes set-scope-changes! scope-classes scope-mentions scope-stamps
            scope-parameters set-scope-parameters! scope-sites scope-definers
            scope-fields set-scope-fields! model-scope?
            make-class class? class-name class-scope class-file class-rule-table
            class-status set-class-status! class-target set-class-target!
            class-family set-class-family! class-definition set-class-definition!
            class-cache set-class-cache! class-properties set-class-properties!
            family-latest set-family-latest! family-extensions set-family-extensions!))

;; The KIND is module, or for a model script or translation.  A model has the scope that loaded it
;; for its PARENT, and the TEXT that it was read from.  Its STATE is first the thread that is
;; loading it, then current, and at last retired.
(define-record-type <scope>
  (make-scope module kind state changes classes mentions stamps parameters fields sites definers)
  scope?
  (module scope-module)
  (kind scope-kind set-scope-kind!)
  (parent scope-parent set-scope-parent!)
  (text scope-text set-scope-text!)
  (state scope-state set-scope-state!)
  (changes scope-changes set-scope-changes!) ; counts those that no other scope can see
  (classes scope-classes)               ; from a name to its records, the latest first
  (mentions scope-mentions)             ; the names that its classes have as superclasses or passes
  (stamps scope-stamps)                 ; from a file to the version of it that was loaded
  (parameters scope-parameters set-scope-parameters!) ; see (linden model parameter-syntax)
  (fields scope-fields set-scope-fields!) ; see (linden rule fields)
  (sites scope-sites)                   ; see (linden tier site)
  (definers scope-definers))            ; from a top-level name to where a script defined it

(set-record-type-printer! <scope> (lambda (scope port) (display "#<scope>" port)))

;; No program can write this name.
(define scope-name (make-symbol "linden-scope"))

(define (existing-scope module)
  "Return the scope of MODULE, or #f if it has written nothing."
  (and=> (hashq-ref (module-obarray module) scope-name) variable-ref))

(define (module-scope module)
  "Return the scope of MODULE."
  (or (existing-scope module)
      (let ((scope (make-scope module 'module 'current 0 (make-hash-table) (make-hash-table)
                               (make-hash-table) '() '() (make-hash-table) (make-hash-table))))
        (hashq-set! (module-obarray module) scope-name (make-variable scope))
        scope)))

(define (model-scope? scope) (not (eq? (scope-kind scope) 'module)))

;; The classes that successive loads of one file have given one name.  They share the EXTENSIONS
;; that other scopes have written for any of them.
(define-record-type <family>
  (make-family latest extensions)
  family?
  (latest family-latest set-family-latest!)
  (extensions family-extensions set-family-extensions!))

;; The STATUS is extension; claimed, if its scope has rules for the name and uses it as a superclass
;; or a pass; or defined.  C reads the name, as the first field.
(define-record-type <class>
  (%make-class name scope file rule-table status family properties)
  class?
  (name class-name)
  (scope class-scope)
  (file class-file)
  (rule-table class-rule-table)         ; from a rule's key to the rule
  (status class-status set-class-status!)
  (target class-target set-class-target!)
  (family class-family set-class-family!)
  (definition class-definition set-class-definition!) ; see (linden rule class)
  (cache class-cache set-class-cache!)
  (properties class-properties set-class-properties!))

;; Messages speak of a class by its name.
(set-record-type-printer! <class> (lambda (class port) (display (class-name class) port)))

(define (make-class name scope file)
  "Return an extension with no rules, which nothing knows of yet."
  (%make-class name scope file (make-hash-table) 'extension (make-family #f '()) '()))
