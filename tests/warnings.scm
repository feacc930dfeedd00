;;; Slips in scripts get one warning with a place and a cure, and good scripts get none.

(use-modules (ice-9 match) (ice-9 regex) (srfi srfi-1) (support harness))

(define finish (test-file))

(define class '(define-l-system herb () (apex 1) #:steps 3))
(define growth
  '(define-rule herb (apex size) `((stalk ,size) (branch (turn 30) (apex 1)) (apex 2))))
(define drawing '(define-render-rule herb (stalk size) (draw-forward size)))

(define (run flags . forms)
  (linden "render -o m.svg" flags (apply write-file "m.scm" '(use-modules (linden)) forms)))

(for-each
 (match-lambda
   ((name line pattern . forms)
    (let ((wanted (simple-format #f "^m.scm:~a:[0-9]+: [^\n]*~a" line pattern)))
      (for-each (lambda (flags)
                  (test-match (string-append name " " flags) wanted
                              (errors (apply run flags forms))))
                '("" "--no-native"))
      (test-equal (string-append name ": --strict fails") '(1 #t)
                  (match (apply run "--strict" forms)
                    ((code _ message) (list code (regexp-match? (string-match wanted message)))))))))
 `(("a misspelt command" 3 "trun.*did you mean turn" ,class
    (define-rule herb (apex size) '((stalk 1) (trun 30) (apex 1))) ,drawing)
   ("another turtle's name" 3 "did you mean draw-forward" ,class
    (define-rule herb (apex size) '((stalk 1) (forward 1) (apex 1))) ,drawing)
   ("a misspelt class" 5 "hreb.*did you mean herb" ,class ,growth ,drawing
    (define-render-rule hreb (apex size) (sphere 1)))
   ("a misspelt neighbour" 5 "stlak.*did you mean stalk" ,class ,growth ,drawing
    (define-rule herb (stalk size) (context (((stlak x) *) '((stalk 1))))))
   ("a missing comma" 3 "comma|,size" ,class
    (define-rule herb (apex size) '((stalk 1) (turn size) (apex 1))) ,drawing)
   ("a render rule that returns modules" 5 "not drawn" ,class ,growth ,drawing
    (define-render-rule herb (apex size) '((sphere 1))))
   ("drawing while growing" 3 "while the plant grows" ,class
    (define-rule herb (apex size) (sphere 1) '((stalk 1) (apex 1))) ,drawing)
   ("a successor thrown away" 3 "throws away" ,class
    (define-rule herb (apex size) '((turn 1)) '((stalk 1) (apex 1))) ,drawing)
   ("percentages" 3 "add up to 100" ,class
    (define-rule herb (apex size) (probability (60 '((stalk 1) (apex 1))) (40 '()))) ,drawing)
   ("a second rule" 4 "replaces" ,class ,growth ,growth ,drawing)
   ("a flow that a command blocks" 4 "turn stands in the way" ,class ,drawing
    (define-rule herb (apex size) (context (((stalk x) *) '((stalk 1) (turn 9) (apex 1))) (else '((stalk 1) (turn 9) (apex 1))))))
   ("a pass that is not listed" 5 "#:passes '\\(gather\\)" ,class ,growth ,drawing
    (define-rule gather (stalk size) '((stalk 2))))
   ("a pattern that never fits" 5 "never fits" ,class ,growth ,drawing
    (define-rule herb (stalk size) (context (((stalk x y) *) '((stalk 1))))))
   ("a misspelt query" 3 "did you mean query-position" ,class
    (define-rule herb (apex size) '((stalk 1) (query-positon 0 0 0) (apex 1))) ,drawing)
   ("a query while drawing" 5 "as the plant is drawn" ,class ,growth ,drawing
    (define-interpretation-rule herb (apex size) '((query-position 0 0 0))))
   ("an organ as a module" 4 "draw-organ ,leaf" (define leaf (outline-organ (leaf-outline))) ,class
    (define-rule herb (apex size) '((stalk 1) (leaf 1) (apex 1))) ,drawing)
   ("a species that is not drawn" 5 "species tall is not drawn"
    (define-l-system herb () (apex 1) #:parameters ((top 1)) #:steps 3) ,growth ,drawing
    (define tall (herb #:top 2)))
   ("no steps" 2 "no steps" (define-l-system herb () (stalk 1) (apex 1)) ,growth ,drawing)
   ("a quoted axiom" 2 "is quoted" (define-l-system herb () '((apex 1)) #:steps 3) ,growth ,drawing)
   ("nothing that draws" 2 "no render rule: .*stalk" ,class ,growth)))

(test-equal "a good script gets no word" '(0 "" "") (run "--quiet --strict" class growth drawing))
(test-equal "a marker is no slip" '(0 "" "")
            (run "--quiet --strict" class drawing
                 '(define-rule herb (apex size) '((stalk 1) (node-mark) (apex 1)))))
(test-match "info lists it" "node-mark"
            (last (string-split (printed (linden "info m.scm | grep -i handle")) #\newline)))
(test-match "no use-modules" "use-modules \\(linden\\)"
            (errors (linden "render" (write-file "bare.scm" class))))
(test-match "run, on a file that only defines" "linden render" (errors (linden "run m.scm")))

(for-each (match-lambda
            ((flags guess)
             (test-match (string-append "did you mean, for " flags)
                         (string-append "did you mean .*" guess)
                         (errors (run flags '(define spread 1) class growth drawing)))))
          '(("--sise 9" "--size") ("--background whte" "white") ("--look shadde" "shaded")
            ("-D spred=2" "spread")))

(for-each (lambda (command)
            (test-match (string-append command " has its own help")
                        (string-append "^[Uu]sage: linden " command)
                        (printed (linden command "--help"))))
          '("render" "derive" "info" "convert" "run" "repl" "examples"))

(define (at-repl . forms)
  (let ((result (linden "repl <" (apply write-file "typed" forms))))
    (string-append (output result) (errors result))))

(test-match "the REPL has help" "show herb" (at-repl 'help))
(test-match "and its own banner, not Guile's" "^[^G]*Linden [^G]*$" (at-repl 1))
(test-match "an error there names its rule" "rule[^\n]*apex"
            (at-repl class '(define-rule herb (apex size) (car size)) '(step-l-system (herb))))
(test-match "an empty picture there gives its cause" "no render rule"
            (at-repl class growth '(save-l-system herb "e.png")))

(finish)
