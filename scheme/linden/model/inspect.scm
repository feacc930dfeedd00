;;; Seeing which rules a class has, and what they do.

(define-module (linden model inspect)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (linden base core)
  #:use-module (linden base error)
  #:use-module (linden base random)
  #:use-module (linden base spelling)
  #:use-module (linden compile grammar)
  #:use-module (linden compile helper)
  #:use-module (linden model stream)
  #:use-module (linden model system)
  #:use-module (linden rule class)
  #:use-module (linden rule names)
  #:use-module (linden rule rule)
  #:use-module (linden rule scope)
  #:export (list-rules remove-rule! trace-step print-rule))

(define (describe-calls calls)
  (define (names calls) (string-join (map (compose symbol->string car) calls) ", "))
  (string-append "native, but on one thread, as it asks Guile for " (names calls)
                 (match (filter (compose users-procedure? second) calls)
                   (() "")
                   (helpers (simple-format #f "; to make ~a native, define it with define-native"
                                           (names helpers))))))

(define (print-rule class rule)
  "Print a line about RULE: where it comes from, and how it runs in CLASS."
  (simple-format #t "~a, ~a: ~a\n" (origin->string (rule-origin rule))
                 (match (rule-class rule)
                   (#f "for any class") (owner (simple-format #f "of ~a" owner)))
                 (match (call-with-values (lambda () (how-it-runs class rule)) list)
                   ((#f ()) "native")
                   ((#f calls) (describe-calls calls))
                   ((reason _) (string-append "a closure, because " reason)))))

(define (->class object)
  (cond ((symbol? object) (class-named object))
        ((procedure? object) (current-class (or (constructor-class object) (subject-class (object)))))
        (else (subject-class object))))

(define* (remove-rule! class name #:key (kind 'growth))
  "Remove the rule for the module NAME from CLASS, which is as list-rules takes it, or #f for a rule
with no class.  KIND is growth, decomposition, interpretation or rendering."
  (unless (memq kind phases)
    (linden-error "a rule's #:kind is one of ~a, not ~s~a" phases kind (did-you-mean kind phases)))
  (let ((owner (if class (->class class) (make-class #f (module-scope (current-module)) #f))))
    (unless (remove-rule-from! owner (cons kind name))
      (linden-error "~a has no ~a of its own for ~a~a" (if class owner "the set of rules with no class")
                    (phase-title kind) name
                    (match (find (lambda (rule) (eq? (rule-name rule) name)) (own-rules owner))
                      (#f (did-you-mean name (map rule-name (own-rules owner))))
                      (other (simple-format #f "; give #:kind '~a" (rule-phase other))))))))

(define (list-rules class)
  "Print the rules in force for CLASS, with where each was defined and whether it
is native.  CLASS is a name, a system, or the procedure that makes one."
  (let ((class (->class class)))
    (match (class-rules class)
      (() (simple-format #t "~a has no rules~a\n" class
                         (if (class-defined? class)
                             ""
                             (did-you-mean (class-name class)
                                           (known-class-names (class-scope class))))))
      (rules (for-each (lambda (rule) (print-rule class rule)) rules)))))

(define* (trace-step system #:key (limit 40))
  "Print what the next step would do to SYSTEM: for the first LIMIT modules that
have a rule, the module, its successor and the rule.  *random-state* is left as it
was, so step-l-system then takes that very step."
  (let ((system (->system system))
        (applications 0))
    (define (traced rule)
      (lambda parameters
        (let ((result (apply (rule-procedure rule) parameters)))
          (unless (memq (rule-phase rule) '(rendering interpretation))
            (set! applications (1+ applications))
            (when (<= applications limit)
              (simple-format #t "~a ~a    by ~a\n"
                             (abridged (object->string (cons (rule-name rule) parameters)))
                             (if (list? result)
                                 (string-append "-> " (abridged (object->string result)))
                                 "is kept")
                             (origin->string (rule-origin rule)))))
          result)))
    (let ((class (system-class system)))
      (foresee
       (lambda ()
         (%step (step-grammars class
                               (lambda (_ pass) (make-grammar class #:pass pass #:wrap traced)))
                system 1 (start-commands class) #f #f))))
    (cond ((zero? applications) (display "no module has a rule\n"))
          ((> applications limit) (simple-format #t "... and ~a more\n" (- applications limit))))))
