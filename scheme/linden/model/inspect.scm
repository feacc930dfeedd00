;;; Seeing which rules a class has, and what they do.

(define-module (linden model inspect)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (linden base core)
  #:use-module (linden base error)
  #:use-module (linden base spelling)
  #:use-module (linden compile grammar)
  #:use-module (linden model stream)
  #:use-module (linden model system)
  #:use-module (linden rule class)
  #:export (list-rules trace-step print-rule))

(define (print-rule class rule)
  "Print a line about RULE: where it comes from, and how it runs in CLASS."
  (simple-format #t "~a, ~a: ~a\n" (origin->string (rule-origin rule))
                 (match (rule-class rule)
                   (#f "for any class") (owner (simple-format #f "of ~a" owner)))
                 (match (call-with-values (lambda () (how-it-runs class rule)) list)
                   ((#f ()) "native")
                   ((#f calls) (string-append "native, but on one thread, as it asks Guile for "
                                              (string-join (map symbol->string calls) ", ")))
                   ((reason _) (string-append "a closure, because " reason)))))

(define (list-rules class)
  "Print the rules in force for CLASS, with where each was defined and whether it
is native.  CLASS is a name, a system, or the procedure that makes one."
  (let ((class (cond ((symbol? class) class)
                     ((procedure? class) (subject-class (class)))
                     (else (subject-class class)))))
    (match (class-rules class)
      (() (simple-format #t "~a has no rules~a\n" class
                         (if (class-defined? class) "" (did-you-mean class (all-classes)))))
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
    (let ((class (%system-class system)))
      (foresee
       (lambda ()
         (%step (step-grammars class
                               (lambda (_ pass) (make-grammar class #:pass pass #:wrap traced)))
                system 1 (start-commands class) #f #f))))
    (cond ((zero? applications) (display "no module has a rule\n"))
          ((> applications limit) (simple-format #t "... and ~a more\n" (- applications limit))))))
