;;; Each limit gives its error, under a cap on memory and processor time.

(use-modules (ice-9 match) (srfi srfi-1) (support harness))

(define finish (test-file))

(define (times count text) (string-concatenate (make-list count text)))
(define (numbered count make) (string-join (map make (iota count)) "\n"))
(define (script . forms)
  (string-join (map object->string (cons '(use-modules (linden)) forms)) "\n"))
(define (capped . arguments) (apply shell "ulimit -v 1500000; ulimit -t 30; exec linden" arguments))

(define (with-code code)
  (string-append "\\pgfdeclarelindenmayersystem{s}{\\symbol{A}{" code "}}"
                 "\\draw l-system [l-system={s, axiom=A, order=0}];"))

(define doubling '(define-rule (a) (context ((* *) '((a) (a))) (((b) *) '()))))

(for-each
 (match-lambda
   ((name pattern file text . flags)
    (write-file file text)
    (let ((result (apply capped (if (any (lambda (flag) (string-prefix? "-o" flag)) flags)
                                    "render"
                                    "derive")
                         file
                         `(,@flags ">/dev/null"))))
      (test-match name (simple-format #f "^1 ~a:[0-9]+:[0-9]+: [^\n]*~a[^\n]*\n$" file pattern)
                  (simple-format #f "~a ~a" (status result) (errors result))))))
 `(("modules" "step 21 needs at least 2097152 modules, over the limit" "a.scm"
    ,(script doubling '(define-l-system s () (a))) "-n 99 --max-modules 2000000")
   ("memory" "out of memory.* step [0-9]+" "a.scm"
    ,(script '(define-rule (a x) (context (((b) *) '()) (else `((a ,(+ x 1)) (a ,x)))))
             '(define-l-system s () (a 1)))
    "-n 99")
   ("modules over all steps" "the steps so far have made" "a.l"
    "axiom: A(16)\nF < F -> F\ndecomposition\nA(n) : n > 0 -> A(n-1)A(n-1)\nA(n) -> F"
    "-n 9999 --max-modules 99999")
   ("a .glb file" "4 GB" "a.l" "angle: 45\naxiom: F\nF -> [+F][-F]" "-q -n 18 --sides 256" "-o a.glb")
   ("a TeX file's size" "2000000 characters" "a.tex" ,(make-string 2000001 #\x))
   ("lines of a production" "1000 lines" "a.l"
    ,(string-append "axiom: A\nA ->" (times 100000 "\n F")))
   ("parameters" "limit of 200" "a.l" ,(string-append "axiom: A\nA(" (times 100000 "x,") "y) -> F"))
   ("constants" "limit of 1000" "a.l"
    ,(numbered 9999 (lambda (n) (simple-format #f "#define C~a 1" n))))
   ("a symbol's code" "limit of 1000" "a.tex" ,(with-code (times 9999 "\\pgflsystemturnleft")))
   ("a symbol's variables" "limit of 50" "a.tex"
    ,(with-code (numbered 60 (lambda (n) (simple-format #f "\\pgfmathsetmacro\\~a{1}"
                                                        (make-string (1+ n) #\v))))))
   ("symbols in a picture" "limit of 5000" "a.tex"
    ,(string-append "\\pgfdeclarelindenmayersystem{s}{\\symbol{A}{\\pgflsystemturnleft}"
                    "\\symbol{B}{\\pgflsystemturnleft}}\\pgfset{lindenmayer system/step=1pt}"
                    "\\foreach \\x in {1,...,900} {\\pgflindenmayersystem{s}{ABFf+-}{0}}"
                    "\\pgfusepath{stroke}"))
   ("lines in a picture" "limit" "a.tex"
    "\\tikz \\foreach \\x in {1,...,99} \\draw [step=1pt] grid (99,99);")
   ("steps" "over the limit of 10000000" "a.l" "axiom: F" "-n 10000001")
   ("rewriting depth" "depth limit of 1000" "a.l" "axiom: A\ndecomposition\nA -> AA")
   ("recursion" "256 MB of stack" "a.scm" "(let deeper () (+ 1 (deeper)))")
   ("module names" "different module names" "a.scm"
    ,(script '(list->l-system (cons 's (map (lambda (n) (list (gensym))) (iota 70000))))))
   ("a film's frames" "over the limit of 3600" "a.l" "axiom: F" "-n 3601 " "-o a.apng")
   ("coordinates" "over the limit of 1e150" "a.l" "axiom: F(1e200)" "-o a.png")
   ("a .glb file's coordinates" "floats" "a.l" "axiom: F(1e100)" "-o a.glb")
   ("a PDF page" "200 inches" "a.l" "axiom: F(300)" "--unit 1in" "-o a.pdf")
   ("TeX's dimensions" "TeX's dimensions" "a.l" "axiom: F(300)" "--unit 1in" "-o a.tikz")
   ("an arc" "36000 degrees" "a.sls" "S = ~(1, 1e9)" "-o a.png")
   ("a file's size" "64 MB" "a.l" ,(make-string 68000000 #\F))
   ("brackets in .l" "10000 levels" "a.l" ,(string-append "axiom: " (times 100000 "[")))
   ("parentheses in .l" "200 levels" "a.l" ,(string-append "axiom: F" (times 100000 "(")))
   ("a formula" "2000 terms" "a.l" ,(string-append "axiom: F(" (times 100000 "1-2+") "1)"))
   ("a successor" "limit of 10000" "a.l" ,(string-append "axiom: A\nA -> " (times 100000 "F")))
   ("productions" "limit of 1000" "a.l" ,(string-append "axiom: A\n" (times 100000 "A : 0 -> B\n")))
   ("statements" "limit of 1000" "a.l" ,(string-append "Start: {" (times 100000 "x=1;") "}"))
   ("macros in .l" "macros expand beyond the limit" "a.l"
    ,(string-append (numbered 60 (lambda (n) (simple-format #f "#define M~a M~a M~a" n (1+ n)
                                                            (1+ n))))
                    "\naxiom: M0"))
   ("brackets in SLS" "200 levels" "a.sls" ,(string-append "S = " (times 100000 "[")))
   ("signs in SLS" "200 levels" "a.sls" ,(string-append "S = F(" (times 100000 "-") "1)"))
   ("rules in SLS" "limit of 1000" "a.sls" ,(times 100000 "S = F\n"))
   ("a macro that refers to itself" "limit of 2000000 tokens" "a.tex"
    "\\def\\a{\\a}\\tikz \\draw \\a;")
   ("a macro that doubles" "limit of 2000000 tokens" "a.tex" "\\def\\a#1{\\a{#1#1}}\\tikz{\\a x}")
   ("a style that refers to itself" "200 levels" "a.tex"
    "\\tikzset{a/.style={a}}\\tikz \\draw [a] (0,0);")
   ("a range" "limit of 10000 items" "a.tex" "\\tikz \\foreach \\x in {1,...,1000000000} {}")
   ("nested loops" "limit of 2000000 tokens" "a.tex"
    ,(string-append "\\tikz " (times 5 "\\foreach \\x in {1,...,999} ") "{}"))
   ("nested scopes" "limit" "a.tex"
    ,(string-append (times 5000 "\\begin{scope}") (times 5000 "\\end{scope}")))
   ("a grid" "limit of 10000 lines" "a.tex" "\\tikz \\draw [step=1sp] grid (9,9);")
   ("L-systems in a picture" "limit" "a.tex"
    "\\tikz \\foreach \\x in {1,...,2000} \\draw l-system [l-system={rule set={F->F}, axiom=F, order=1}];")))

(for-each (match-lambda
            ((name file text . flags)
             (test-equal (string-append "within the limits: " name) ""
                         (printed (apply capped "render --quiet --size 64 -o a.png"
                                         (write-file file text) flags)))))
          `(("the longest word" "a.l"
             ,(string-append "axiom: A(1)\nA(x) -> " (times 4999 "F(x)+") "F") "-n 1")
            ("the most productions" "a.l"
             ,(string-append "axiom: A(999)\n"
                             (numbered 1000
                                       (lambda (n) (simple-format #f "A(x) : x == ~a -> F" n))))
             "-n 1")
            ("the most choices" "a.sls" ,(times 1000 "S = F\n"))
            ("the longest formula" "a.l" ,(string-append "axiom: F(" (times 999 "2-1+") "1)"))
            ("a walk a million deep" "a.sls" "S = +(runif())F(runif(10,20))S" "-n 1000000")
            ("a TikZ plant of order 30" "a.tex"
             "\\draw [scale=2] l-system [l-system={rule set={X -> F-[[X]+X]+F[+FX]-X, F -> FF}, axiom=X, order=30, angle=25}];")))

(finish)
