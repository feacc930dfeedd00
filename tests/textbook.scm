;;; The reader of .l files.

(use-modules (ice-9 match) (srfi srfi-1) (linden) (support harness))

(define finish (test-file))

(define (derives name expected . lines)
  (apply write-file "model.l" lines)
  (test-equal name expected (printed (linden "derive model.l")))
  (test-equal (string-append name ": convert keeps the result")
              (printed
               (linden
                "derive --quiet model.l >/dev/null && linden render --quiet model.l --format csv -o -"))
              (printed
               (linden
                "convert --quiet model.l >model.scm && linden render model.scm --format csv -o -"))))

(derives "cpfg's frame" "F(1)F(2)F(4)A(8)"
         "#define N 3 /* steps */" "Lsystem: 1" "derivation length: N" "Axiom: A(1)"
         "A(x) --> F(x)A(2*x)" "endlsystem")
(derives "the first match wins, and counts of parameters must agree" "F(1)F(20)AF(3)"
         "steps: 1" "axiom: A(1)A(2)AA(1,2)" "A(x) : x < 2 -> F(x)" "A(y) -> F(10*y)"
         "A(x,y) -> F(x+y)")
(derives "context skips branches on the right, unless it has them" "F[G]Y[HI[JK]L]MX[+F]M"
         "n = 1" "ω: F[G]G[HI[JK]L]MB[+F]M" "F < G > [H]M → Y" "B > M → X" "B > + → Z")
(derives "ignored symbols" "F[+F]-F" "steps: 1" "#ignore: +-" "axiom: F[+A]-A" "F < A -> F")
(derives "considered symbols" "FxF" "steps: 1" "consider: F A" "axiom: FxA" "F < A -> F")
(derives "statements before and after a condition" "F(6,1)F(0)"
         "steps: 1" "axiom: A(3)A(0)"
         "A(x) : {y = 2*x;} y > 1 {if (y > 5) z = 1; else {z = 2;}} --> F(y,z)" "A(y) --> F(y)")
(derives "global variables and hooks" "F(0,1)F(10,2)F(20,3)A"
         "Start: {t = 0;" "  seen = 0;}" "EndEach: {t = t + 10;}" "derivation length: 3" "Axiom: A"
         "A : 1 {seen = seen + 1;} --> F(t,seen)A")
(derives "decomposition and homomorphism" "LLA"
         "steps: 2" "axiom: A" "A -> MA" "decomposition" "M -> L" "homomorphism" "maximum depth: 2"
         "L -> [+N]" "N -> F")
(derives "a cut, a query and the empty word" "F[G]?P(0,1,0)" "steps: 1"
         "axiom: F[G%FF]X?P(0,0,0)" "X -> *")
(derives "a successor can go on over lines" "F[+F]F" "steps: 1" "axiom: A" "A -->" "F[+F]" "   F")
(derives "as encyclopedias give it" "F+G+F-G"
         "variables : F G" "constants : + −" "start  : F" "rules  : (F → F+G), (G → F−G)"
         "angle  : 90°" "ITERATIONS = 2")
(derives "as the book's figures give it" "F[+F]F" "n=1, δ=25.7°" "F" "F →F[+F]F")
(derives "with labels and the book's operators" "F(1)A(8)"
         "ω : A(0) A(2)" "p1 : A(d) : d=0 & 1 → F(1)" "p2 : A(d) : ∗ → A(d ∧ 3)" "n: 1")
(derives "all on a line, with = for the arrow" "FGF" "Axiom = F; steps = 2; rules: F = FG, G = F")
(derives "numbered rules, and a remark on the axiom" "FG" "start : A {starting string}"
         "Rule 1: A=FB" "Rule 2: B=G" "n = 2")
(derives "weights on the arrow" "FFG" "n = 1" "ω: ABC" "A (1) → F" "B --0.5--> F" "C →(.2) G")
(derives "a block on the next line, and a polygon as the start" "{.F(2).}" "Start:" "{flag = 2;}"
         "start: {.F(flag).}")
(derives "// in a successor is two rolls" "F//F" "// a comment" "steps: 1" "axiom: A" "A -> F//F")
(derives "n can still be a letter" "Fn" "steps: 1" "axiom: n" "n = Fn")
(derives "arithmetic" "F(0.5,45,1,-1,7,-8,1,0,3.5)"
         "axiom: F(sin(30), atan(1), 7%3, sign(-4), 1+2*3, (-2)^(1+2), 1<2 || 0, !1, 7/2)")
(derives "a constant in the book is a value" "F(1.4)" "#define q 1 - 0.3" "axiom: F(2*q)")
(derives "and in cpfg is text" "F(1.7)" "#define q 1 - 0.3" "Lsystem: 1" "Axiom: F(2*q)")
(derives "macros of modules, and with arguments" "[+F(9)]"
         "#define SQ(x) ((x)*(x))" "#define LEAF [+F(SQ(1+2))]" "axiom: LEAF")
(derives "several modules at once, and the end of a branch" "F(3)G[FF]F" "steps: 1"
         "axiom: A(1)A(2)B[FF]F" "A(a)A(b) -> F(a+b)" "B > [F=]F -> G")
(derives "arrays, loops and a choice" "F(6,1)" "Define: { array a[3] = {1,2,3}; }"
         "Start: {s = 0; i = 0; while (i < 3) {s = s + a[i]; i = i + 1;}}"
         "axiom: F(s, s > 5 ? 1 : 2)")
(write-file "sizes.h" "#define BIG 1")
(derives "#include and #if" "F" "#include \"sizes.h\"" "#if BIG" "axiom: F" "#else" "axiom: G"
         "#endif")
(derives "names that Scheme also has" "F(3)" "#define cond 1" "steps: 1" "axiom: A(2)"
         "A(let) : let > cond -> F(let + cond)")

(write-file "d.l" "#define SIZE 2" "axiom: F(SIZE)")
(test-equal "-D replaces a constant" "F(5)" (printed (linden "derive -D SIZE=5 d.l")))

(define (model . lines) (string->l-system (string-join lines "\n")))
(define (ends . lines) (map (lambda (row) (take (drop row 3) 3)) (segments (apply model lines))))

(test-near "the turtle's symbols"
           '((-1 0 0) (1 0 0) (0 0 -1) (0 0 1) (0 0 1) (0 0 -1) (0 -1 0) (0 3 0))
           (ends "angle: 90" "axiom: [+F][-F][&F][^F][\\+F][/+F][|F]fgG"))
(test-near "the default angle is 45" `((,(- (sqrt 0.5)) ,(sqrt 0.5) 0)) (ends "axiom: +F"))
(test-near "other letters can draw" '((0 2 0) (0 4 0)) (ends "draw: A, B" "length: 2" "axiom: AXB"))
(test-near "widths" '(0.5 0.2 0.25)
           (map seventh (segments (model "width: 0.5" "width scale: 0.1" "axiom: F!(2)F#F"))))
(test-equal "polygons, spheres and discs" '(polygon sphere disc disc)
            (map car
                 (scene-primitives (render-l-system (model "axiom: {.f.+f.}@O(1)@o(1)@c(1)")
                                                    (make-scene)))))

(write-file "viewed.l" "Axiom: +F")
(write-file "viewed.v" "angle increment: 90" "initial line width: 0.3" "viewpoint: 0,0,30")
(test-near "a .v file gives the angle and the width" '(0 0 0 -1 0 0 0.3)
           (take (car (segments (load-l-system "viewed.l"))) 7))

(define (shares productions . names)
  (seed! 1)
  (let ((word (grown 1 (cons (l-system-class (apply model "axiom: A" productions))
                             (make-list 10000 '(A 1.0))))))
    (map (lambda (name) (/ (count (lambda (module) (eq? (car module) name)) word) 10000.0)) names)))
(test-near "weights are relative" '(0.25 0.75)
           (shares '("A(x) -> B : x" "A(x) -> C : 3") 'B 'C) 0.02)
(test-near "only productions that match take part" '(0 0.5 0.5)
           (shares '("A(x) : x > 5 -> B : 8" "A(x) -> C : 1" "A(y) : y > 0 -> D : 1") 'B 'C 'D)
           0.02)

(model "axiom: A" "A -> FA")
(define-l-system extended (model) (A) (B))
(define-rule extended (B) '((A)))
(test-equal "Scheme can extend a class that was read" '((F) (A) (A)) (grown 1 (extended)))
(test-match "conditions, statements and weights are native" "^(rule [^\n]*: native\n)+$"
            (with-output-to-string
              (lambda ()
                (list-rules (model "axiom: A(1)" "B < A(x) : {y = x;} y > 1 -> B"
                                   "A(x) : x > 0 -> C : 1" "A(x) -> D : 2")))))

(for-each (match-lambda
            ((pattern . lines)
             (test-refused (string-append "error: " (last lines)) pattern (apply model lines))))
          '(("<string>:2:7: this \\[ is never closed, at '\\[\\+F'" "axiom: F" "F -> F[+F")
            (":1:9: this \\] closes no" "axiom: F]")
            (":2:11: unknown name y, at 'y\\)'" "axiom: A(1)" "A(x) -> F(y)")
            (":3:14: unknown name z" "#define LEAF [+F]" "axiom: A" "A -> LEAF  F(z)")
            (":1:10: there is no function system" "axiom: F(system(1))")
            (":1:1: there is no axiom" "F -> FF")
            (":1:1: expected a production" "Dragon curve" "F -> F+G")
            (":2:1: this production rewrites several modules, and nothing makes l" "axiom: F"
             "Fl -> F")
            (":1:9: this is no array" "Start: {a[1] = 2;}")
            ("a loop is over the limit" "axiom: F" "Start: {while (1) {}}")
            (":1:10: cannot read other.l: a model in a string" "#include \"other.l\"")
            (":1:8: the query \\?E needs an environment" "axiom: ?E(1)")
            (":2:8: expected a whole number" "axiom: F" "steps: 2.5")
            (":2:1: the parameter x is named twice" "axiom: F" "A(x) < B(x) -> F")
            (":1:9: this comment is never closed" "axiom: F/* oh")
            ("steps is given twice" "axiom: F" "steps: 1" "n = 2")))

(for-each (match-lambda
            ((pattern . lines)
             (test-match (string-append "warning: " (last lines)) pattern
                         (warnings-of (lambda () (apply model lines))))))
          '(("-x\\^2 is read as -\\(x\\^2\\)" "axiom: F(-2^2)")
            ("a\\^b\\^c is read as a\\^\\(b\\^c\\)" "axiom: F(2^3^2)")
            ("^$" "axiom: F(-(2^2))")
            (":1:9: warning: the turtle does not support ~l" "axiom: F~l")
            (":3:1: warning: this production never applies" "axiom: F" "F -> FF" "F -> F")
            ("two rolls" "axiom: F" "F -> FF // xyz")))
(test-equal "both read as in mathematics" '((F -4.0 512.0))
            (parameterize ((current-warning-port (%make-void-port "w")))
              (modules (model "axiom: F(-2^2, 2^3^2)"))))

(test-refused "an empty picture says why" "no letter draws.*draw: A B"
              (save-l-system (model "axiom: AAB") "empty.png"))
(test-match "and so does one whose widths seem to be pixels" "add the line 'width scale: 0.01'"
            (warnings-of (lambda ()
                           (save-l-system (model "axiom: !(10)F(5)") "wide.png" #:size 8))))
(test-near "colors" '((0.37 0.48 0.2) (0.35 0.34 0.17) (0 1 1))
           (map (lambda (row) (take (drop row 7) 3)) (segments (model "axiom: ;F'F;(0,1,1)F")))
           0.01)


;;; Models as people paste them

(define (pasted . lines) (linden "derive" (apply write-file "pasted.l" lines)))

(for-each (match-lambda
            ((name . lines) (test-equal name '(0 "F+G+-F+G\n" "") (apply pasted "n = 2" lines))))
          '(("theta" "θ = 90" "axiom: F" "F -> F+G" "G -> -F+G")
            ("rules with commas" "ø = 90" "axiom: F" "F -> F+G, G -> -F+G")
            ("with semicolons" "angle: 90" "axiom: F" "F -> F+G; G -> -F+G;")
            ("with remarks" "angle: 90" "axiom: F" "F -> F+G  # turn left" "G -> -F+G")
            ("with bullets" "- angle: 90" "- axiom: F" "• F -> F+G" "• G -> -F+G")))

(test-near "move, heading and a length factor" '((0 0 1 0) (2 0 4 0) (4 0 5 0))
           (map (match-lambda ((x0 y0 _ x1 y1 . _) (list x0 y0 x1 y1)))
                (segments (string->l-system
                           "angle: 90\nheading: 0\ndraw: A,\nmove: B\nlength factor: 2\naxiom: AB>A<A"))))

(for-each (match-lambda
            ((name pattern . lines) (test-match name pattern (errors (apply pasted lines)))))
          '(("no angle" "gives no angle" "axiom: F+F")
            ("a number for a successor" "d = 80' is read as a production" "axiom: F" "d = 80")
            ("Houdini" "Houdini" "Premise: FA" "Rule 1: A=\"[+FA]")
            ("Lparser" "Lparser" "4" "20" "10" "A" "A=F[+A]" "@")
            ("L-Py" "L-Py" "Axiom: A" "production:" "A :" "  produce F A")))

(finish)
