;;; (linden) as a module of plain Guile.

(use-modules (ice-9 documentation) (ice-9 match) (srfi srfi-1) (support harness))

(define finish (test-file))

(define (guile . forms)
  (shell "guile --no-auto-compile -L . -C ." (apply write-file "program.scm" forms)))

(test-equal "loading prints nothing" '(0 "" "") (guile '(use-modules (linden) (srfi srfi-1))))

(define exports (module-map cons (resolve-interface '(linden))))
(test-equal "no core binding is shadowed" '()
            (filter (lambda (name) (module-variable the-root-module name)) (map car exports)))
(test-equal "every export is documented" '()
            (filter-map (match-lambda
                          ((name . variable)
                           (and (not (object-documentation (variable-ref variable))) name)))
                        exports))

(test-equal "under a prefix" "(s (a 1) (b 2))"
            (printed (guile '(use-modules ((linden) #:prefix l:))
                            '(l:define-rule s (b)
                              (l:context (((a x) *) (l:probability (1 `((b ,(+ x 1))))))))
                            '(l:define-l-system s () (a 1) (b))
                            '(display (l:step-l-system (s))))))

(write-file "garden.scm"
            '(define-module (garden) #:use-module
              ((linden) #:select (define-rule define-l-system step-l-system-times list-rules))
               #:export (grow))
            '(define rate 2)
            '(define-rule herb (stem x) `((stem ,(* rate x))))
            '(define-l-system herb () (stem 1))
            '(define (grow) (list-rules 'herb) (step-l-system-times 3 (herb))))
(test-match "from a compiled module, with #:select"
            "^rule stem .*: native\n\\(herb \\(stem 8\\)\\)$"
            (begin
              (shell "GUILE_AUTO_COMPILE=0 guild compile -o garden.go garden.scm && rm garden.scm")
                   (printed (guile '(use-modules (garden)) '(display (grow))))))

(test-match "define-native serves plain Guile" "native$"
            (printed (shell "guile --no-auto-compile"
                            (write-file "plain.scm" '(use-modules (linden))
                                    '(define-native (twice x) (* 2 x))
                                    '(define-rule s (a x) `((a ,(twice x))))
                                    '(list-rules 's)))))

(finish)
