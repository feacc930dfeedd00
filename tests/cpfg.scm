;;; cpfg's language.  Where a test gives a word, cpfg 6.6 gives the same.

(use-modules (ice-9 match) (srfi srfi-1) (linden) (support harness))

(define finish (test-file))

(define (write-model steps . lines)
  (apply write-file "model.l" "Lsystem: 1" (simple-format #f "derivation length: ~a" steps)
         `(,@lines "endlsystem")))

(write-file "model.v" "angle increment: 90")

(define (word-in file)
  "A sub-system's mark holds a place for its variables."
  (parameterize ((current-warning-port (%make-void-port "w")))
    (seed! 0)
    (let ((system (load-l-system file)))
      (map (lambda (module) (remove variable? module)) (grown (l-system-steps system) system)))))

(define (derives name expected steps . lines)
  (apply write-model steps lines)
  (test-equal name (string-join (make-list 2 expected) "\n")
              (printed (linden "derive -q model.l && linden derive -q --no-native model.l")))
  (test-equal (string-append name ": convert keeps the word")
              (word-in "model.l")
              ;; A script adds to the rules that its class has, so each needs a class of its own.
              (let ((copy (symbol->string (gensym "copy"))))
                (copy-file "model.l" copy)
                (linden "convert -q --notation cpfg --view-file model.v" copy
                        ">model.scm && rm" copy)
                (word-in "model.scm"))))

;;; Text

(derives "// is a comment in a successor too" "F"
         1 "Axiom: A" "A --> F//+F")
(derives "a backslash joins lines, and a tab goes on with one" "FG+B"
         1 "#define TWO F\\" "G" "Axiom: A" "A --> TWO" "\t+B")
(derives "a macro replaces whole names, in words too" "F(5)AD"
         0 "#define D F" "#define N 1+2" "Axiom: D(N*2)AD")
(derives "#if, #ifdef and #undef" "F(5)"
         0 "#define BIG 2" "#if BIG > 1 && !defined(SMALL)" "#define W 5" "#else" "#define W 7"
         "#endif" "#undef BIG" "#ifdef BIG" "Axiom: A" "#else" "Axiom: F(W)" "#endif")
(derives "@o is two modules" "@o(2)~l"
         1 "Axiom: @o(1)~k" "o(d) --> o(2*d)" "k -o> l")

;;; Numbers

(derives "a parameter is a 32-bit float" "A(1)B(1)B(1)B(1)"
         10 "Axiom: A(0)" "A(t) --> A(t+0.1)B(t > 0.7)" "B(x) : x == 0 --> *")
(derives "a variable is not" "B(1)"
         1 "Start: {x = 16777217;}" "Axiom: A(x)" "A(y) --> B(x-y)")
(derives "operators group from the left" "A(4,64,4,2,4,1,2)"
         0 "Axiom: A(-2^2, 2^3^2, 7-2-1, 1 ? 2 : 3, 0 ? 2 : 0 ? 3 : 4, 1 <> 2, !0+1)")
(derives "trunc rounds, and % cuts both sides" "A(3,-1,1,-1)"
         0 "Axiom: A(trunc(2.5), trunc(-1.2), 7.9%2.9, -7%2)")
(derives "the step and their number" "B(1,2)B(2,2)A"
         2 "Axiom: A" "A --> B(Q,Z)A")
(derives "a production's variable outlasts a match" "B(1)B(2)B(3)"
         1 "Axiom: AAA" "A : 1 {n = n+1;} --> B(n)")
(derives "the length is cut to a whole number" "FFA"
         "5/2" "Axiom: A" "A --> FA")

;;; Statements

(derives "arrays, row by row" "A(5,3,0)"
         0 "Define: { array a[3] = {4,5,6}, b[2][2] = {1,2,3,4}; array c[2]; }"
         "Axiom: A(a[1.9], b[1][0], c[1])")
(derives "loops" "B(14,4)"
         1 "Define: { array a[4]; }" "Start: {i = 0; while (i < 4) {a[i] = i*i; i = i+1;}}"
         "Axiom: A" "A : {s = 0; k = 0; do {s = s+a[k]; k = k+1;} while (k < 4);} 1 --> B(s,k)")
(derives "random numbers come in the order of the word" "B(170)B(96)AC(870)C(749)"
         2 "Axiom: A" "A --> B(floor(ran(1000)))AC(floor(ran(1000)))")
(derives "srand starts them again" "B(4163,1240,-169,44)"
         1 "Start: {srand(1);}" "Axiom: A"
         "A --> B(floor(ran(100000)), floor(nran(0,1000)), floor(nran(0,1000)), biran(100,0.5))")

;;; Matching

(derives "several modules are replaced at once, from the left" "M(3)N(3)[N(4)]N(5)+N(6)"
         1 "Axiom: N(1)N(2)N(3)[N(4)]N(5)+N(6)" "N(a)N(b) --> M(a+b)")
(derives "their context is round all of them" "LXRABR"
         1 "Axiom: LABRABR" "L < AB > R --> X")
(derives "they can be a whole branch" "FX[AB]X"
         1 "Axiom: F[A][AB][A]" "[A] --> X")
(derives "= goes to the end of a branch" "X[BD]CE[BD]CZ[B]C"
         1 "Axiom: A[BD]CE[BD]CG[B]C" "A > [B=]C --> X" "E > [B]C --> Y" "G > [B]C --> Z")
(derives "] finds the tips" "[T][AB]A"
         1 "Axiom: [A][AB]A" "A > ] --> T")
(derives "consider: without brackets runs along the text" "[X]BY[C]B"
         1 "consider: ABC" "Axiom: [A]BA[C]B" "A > B --> X" "A > C --> Y")
(derives "and with them keeps to the axis" "[A]BX[C]B"
         1 "consider: ABC[]" "Axiom: [A]BA[C]B" "A > B --> X" "A > C --> Y")
(derives "the last of ignore: and consider: counts" "A+XA-B"
         1 "consider: AB" "ignore: +" "Axiom: A+BA-B" "A < B --> X")
(derives "a ring" "A(32)A(13)A(21)"
         1 "ring lsystem" "Axiom: A(1)A(2)A(3)" "A(l) < A(x) > A(r) --> A(10*l+r)")

;;; Sections

(derives "the axiom is not decomposed" "ZY"
         1 "Axiom: AB" "A --> C" "decomposition" "A --> X" "B --> Y" "C --> Z")
(derives "the depth is 1" "FA(1)"
         1 "Axiom: A(0)" "decomposition" "A(n) --> FA(n+1)")
(derives "unless it is given" "FFFA(3)"
         1 "Axiom: A(0)" "decomposition" "maximum depth: 3" "A(n) --> FA(n+1)")
(derives "queries see the homomorphism, and its context" "A(2)BB?P(0,3,0)"
         1 "Axiom: A(2)BB?P(0,0,0)" "homomorphism" "A(x) < B --> F(x)" "B --> F")
(derives "the turtle's three axes" "?H(0,1,0)?L(-1,0,0)?U(0,0,-1)"
         0 "Axiom: ?H(0,0,0)?L(0,0,0)?U(0,0,0)")
(derives "a sub-system has its own productions and variables"
         "BBA?(2)C(1)C(2)A$?(2)C(1)C(3)AC(2)C(4)A$"
         2 "Axiom: A?(2)A$?(2)AA$" "A --> BA" "endlsystem" "Lsystem: 2" "Start: {n = 0;}"
         "derivation length: 1" "Axiom: A" "A : 1 {n = n+1;} --> C(n)A")

;;; Which meaning

(write-model 1 "Axiom: A" "A --> F(2^3^2)//F")
(test-equal "a view file makes it cpfg's" "F(64)" (printed (linden "derive model.l")))
(test-equal "--notation textbook does not" "F(512)//F"
            (printed (linden "derive -q --notation textbook model.l")))
(copy-file "model.l" "alone.l")
(test-equal "with no view file it is the textbook's" "F(512)//F"
            (printed (linden "derive -q alone.l")))
(test-equal "unless the notation is given" "F(64)"
            (printed (linden "derive --notation cpfg alone.l")))
(test-equal "or a view file is" "F(64)" (printed (linden "derive --view-file model.v alone.l")))

;;; Chance and printing

(define (model . lines)
  (string->l-system (string-join `("Lsystem: 1" ,@lines "endlsystem") "\n") #:notation 'cpfg))

(seed! 1)
(test-near "with a seed, all that match are one choice, and a missing weight is 1" 0.75
           (/ (count (lambda (module) (equal? module '(B)))
                     (grown 1 (model "seed: 1" (string-append "Axiom: " (make-string 4000 #\A))
                                     "A --> B : 3" "A --> C")))
              4000.0)
           0.03)
(test-near "bran has its mean" 0.25
           (mean (map second (grown 1 (model (string-append "Axiom: " (make-string 2000 #\A))
                                             "A --> B(bran(2,6))"))))
           0.02)
(write-model 1 "Axiom: A" "A --> B(ran(1))")
(test-assert "--seed changes what ran gives"
  (not (equal? (linden "derive model.l") (linden "derive --seed 5 model.l"))))
(write-model 1 "Start: {printf(\"%5.2f|%g|%e|100%%\\n\", 1/3, 2, 1500);}" "Axiom: A")
(test-equal "printf writes among the warnings" '(0 "A\n" " 0.33|2|1.500000e+03|100%\n")
            (linden "derive model.l"))
(write-model 1 "#define SIZE 2" "Axiom: F(SIZE)")
(test-equal "-D sets a number" "F(3)" (printed (linden "derive -D SIZE=3 model.l")))

;;; Slips

(write-model 0 "Axiom: F(func(2,1))")
(test-match "a warning from the axiom has its place" "^model.l:3:8: warning: .*no such function"
            (errors (linden "derive model.l")))

(for-each (match-lambda
            ((pattern . lines)
             (test-match (string-append "warning: " (last lines)) pattern
                         (warnings-of (lambda () (grown 1 (apply model lines)))))))
          '((":3:9: warning: y is never given a value, so it is 0" "Axiom: A" "A --> F(y)")
            (":3:1: warning: division by 0" "Axiom: A(0)" "A(x) --> F(1/x)")
            ("index is out of range" "Define: { array a[2]; }" "Axiom: A" "A --> F(a[2])")
            ("the model has no seed: line" "Axiom: A" "A --> B : 1" "A --> C : 1")
            ("@L is passed over: labels" "Axiom: @L(\"a\")")
            ("@S is passed over: a model cannot run" "Axiom: @S(\"ls\")")
            ("~k is passed over" "Axiom: ~k")
            ("\\?E is passed over" "Axiom: ?E(1)")
            ("in cpfg it only ends a sub-system" "Axiom: F$F")
            ("^$" "Axiom: A(1)" "A(x) --> F(x)[+A(x/2)]@O(1)")))

(for-each (match-lambda
            ((pattern . lines)
             (test-refused (string-append "error: " (last lines)) pattern
                           (grown 1 (apply model lines)))))
          '((":3:[0-9]+: .*fopen" "Axiom: A" "Start: {f = fopen(\"out\", \"w\");}")
            (":3:[0-9]+: .*fprintf" "Axiom: A" "Start: {fprintf(1, \"x\");}")
            ("a loop is over the limit of 10000000 turns" "Axiom: A"
             "A : 1 {while (1) {x = 1;}} --> B")
            ("an array is over the limit" "Define: { array a[99999][99999]; }" "Axiom: A(a[0][0])")
            ("an array of 2 elements is given 3" "Define: { array a[2] = {1,2,3}; }"
             "Axiom: A(a[0])")
            ("names a sub-system that the model does not have"
             "Axiom: ?(3)A$" "endlsystem" "Lsystem: 2" "Axiom: A" "A --> B")
            (":2:1: .*#endif" "#if 1" "Axiom: A")
            ("there is no axiom" "A --> B")))
(test-equal "nothing was written" '("alone.l" "model.l" "model.scm" "model.v") (files-here))

;;; Models as they are found

(define (derived flags . lines)
  (apply write-file "found.l" `("Lsystem: 1" ,@lines "endlsystem"))
  (printed (linden "derive -q --notation cpfg found.l" flags)))

(for-each (match-lambda ((name expected flags . lines) (test-equal name expected (apply derived flags lines))))
          '(("-D reaches #if" "B" "-D KIND=2" "#define KIND 1" "#if KIND == 2" "Axiom: B" "#else" "Axiom: A" "#endif")
            ("the word after the homomorphism" "FF" "--interpreted" "Axiom: AA" "homomorphism" "A --> F")
            ("which spares the letter of a command" "F~l@O" "--interpreted" "Axiom: l~l@O" "homomorphism" "l --> F" "O --> F")
            ("stop ends the growth" "A(3)" "" "derivation length: 9" "Axiom: A(0)"
             "A(x) : 1 {if (x == 2) {stop(0);}} --> A(x+1)")))

(mkdir "studio")
(write-file "studio/lsystem.l" "Lsystem: 1" "derivation length: 1" "Axiom: +F" "endlsystem")
(write-file "studio/view.v" "angle increment: 90" "scale factor: much")
(test-match "L-studio's layout, with a faulty line in the view file" "0,0,0,-1,0,.*view.v:2:1: warning"
            (printed (linden "render studio/lsystem.l -o - --format csv 2>&1")))

(finish)
