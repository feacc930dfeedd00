;;; Noticing that two files which are loaded together each define a name for their own rules.

(define-module (linden reader rivals)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (linden base error)
  #:use-module (linden compile source)
  #:use-module (linden rule names)
  #:use-module (linden rule rule)
  #:use-module (linden rule scope)
  #:export (check-rival-definitions))

(define (check-rival-definitions scope rivals)
  "Warn of those RIVALS that the rules of both files use.  Each is a name in SCOPE, the location of
its earlier definition, and that of the later."
  (define (uses? file name)
    (any (lambda (rule)
           (and (equal? (rule-file rule) file)
                (memq name (globals-reached (rule-source rule) (scope-module scope)))))
         (scope-rules scope)))
  (for-each (match-lambda
              ((name earlier later)
               (when (and (uses? (car earlier) name) (uses? (car later) name))
                 (linden-warning later "this replaces the ~a at ~a, which that file's rules use too; rename one, or read each file with load-l-system"
                                 name (location->string earlier)))))
            (reverse rivals)))
