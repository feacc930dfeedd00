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

(define (compiled-guile . forms)
  (shell "XDG_CACHE_HOME=$PWD/cache guile -L . 2>&1" (apply write-file "program.scm" forms)))

(write-file "shapes.scm" '(define-module (shapes) #:use-module (linden) #:export (bush))
            '(define (count-of x) (length x))
            '(define (halved x)
               (/ (car x) 2))
            '(define-l-system bush () (a (4)) #:parameters ((length 3) (angle 20)))
            '(define (bend) (* angle (count-of '(1 2))))
            '(define-rule bush (a x) `((b ,(halved x) ,(bend) ,length))))
(sleep 1)

(for-each (lambda (when)
            (test-match (string-append "a compiled helper is native, and parameters work: " when)
                        "of bush: native\n.*\\(b 2 10 3\\)"
                        (output (compiled-guile '(use-modules (linden) (shapes)) '(list-rules bush)
                                                '(display (step-l-system (bush #:angle 5)))))))
          '("as it is compiled" "from the cache"))
(test-match "one with no source is told the cure" "to make .*halved.* define-native"
            (printed (guile '(use-modules (linden) (shapes)) '(list-rules bush))))
(test-equal "an error has the user's lines, and not the compiler's" '(#t #t #f)
            (let ((text (output (compiled-guile '(use-modules (linden) (shapes))
                                                '(step-l-system '(bush (a 1)))))))
              (map (lambda (words) (and (string-contains text words) #t))
                   '("shapes.scm:6:1" "In shapes.scm" "primitives.scm"))))

(test-equal "Guile's own load forgets a deleted rule" "(s (c) (b))"
            (printed (guile '(use-modules (linden))
                            '(define (save . forms)
                               (call-with-output-file "s.scm"
                                 (lambda (port) (for-each (lambda (form) (write form port)) forms)))
                               (primitive-load "s.scm"))
                            '(save '(define-rule s (a) '((c))) '(define-rule s (b) '((d))))
                            '(save '(define-rule s (a) '((c))))
                            '(display (step-l-system '(s (a) (b)))))))

(test-equal "the library is found by GUILE_EXTENSIONS_PATH" "1"
            (printed (shell "GUILE_EXTENSIONS_PATH=$LINDEN_UNINSTALLED env -u LINDEN_UNINSTALLED"
                            "guile -c \"(display ((@ (linden) l-system-length) '(s (a))))\"")))

(finish)
