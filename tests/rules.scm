;;; What rules mean.  Every test runs natively and as closures.

(use-modules (ice-9 match) (srfi srfi-1) (linden) ((linden compat) #:prefix egg:) (support harness))

(define finish (test-file))

(define-syntax-rule (both-ways name expected actual)
  (test-equal name (list expected expected)
              (map (lambda (native?) (parameterize ((l-system-native? native?)) (seed! 1) actual))
                   '(#t #f))))

(define (after steps class . word) (grown steps (cons class word)))

;;; Rewriting and lookup

(define-rule algae (a) '((a) (b)))
(define-rule algae (b) '((a)))
(define-l-system algae () (a) #:steps 4)

(both-ways "all modules are rewritten at once" '((a) (b) (a) (a) (b)) (grown 3 (algae)))
(both-ways "the algae grow as Fibonacci's numbers" 17711
           (l-system-length (step-l-system-times 20 (algae))))
(test-equal "a class has default steps" 4 (l-system-steps (algae)))
(test-equal "a system counts its generations" 3
            (l-system-generation (step-l-system-times 3 (algae))))
(test-equal "a system prints like its list" "(algae (a) (b))"
            (object->string (step-l-system (algae))))
(test-match "a huge one is abridged" "^#<l-system .{100,900}17711 modules in all>$"
            (object->string (step-l-system-times 20 (algae))))
(test-equal "a list serves as a system" '((a) (branch (a) (b))) (after 1 'algae '(b) '(branch (a))))
(test-equal "length does not count branches" 2 (l-system-length '(algae (a) (branch (branch (b))))))

(define height 1)
(define-l-system tall () (apex ,height) (leaf))
(set! height 2)
(test-equal "the axiom is evaluated at each call" '((apex 2) (leaf)) (modules (tall)))

(define-rule results (erase) '())
(define-rule results (keep) 'anything)
(define-rule results (count n) (when (< n 2) `((count ,(+ n 1)))))
(both-ways "the empty list erases, and a non-list keeps" '((keep) (count 2))
           (after 5 'results '(erase) '(keep) '(count 0)))

(define-rule (who) '((classless)))
(define-rule far (who) '((far)))
(define-rule right (who) '((right)))
(define-l-system left (far) (who))
(define-l-system child (left right) (who))
(define-l-system orphan () (who))
(test-equal "superclasses are searched breadth first" '((right)) (grown 1 (child)))
(test-equal "a rule is inherited" '((far)) (grown 1 (left)))
(test-equal "the classless rule comes last" '((classless)) (grown 1 (orphan)))

(define-l-system lost (nowhere) (a))
(define-l-system hen (egg) (a))
(define-l-system egg (hen) (a))
(test-refused "an undefined superclass is an error" "superclass nowhere" (grown 1 (lost)))
(test-refused "so is a cycle" "hen -> egg -> hen" (grown 1 (hen)))

(define-rule faults (one x) `((one ,x)))
(define-rule faults (junk) '(1 2))
(define-rule faults (divide x) `((divide ,(/ 1 x))))
(test-refused "parameters must fit"
              "rules.scm:[0-9]+:1: in the rule one, applied to \\(one 1 2\\).*takes 1 parameter"
              (after 1 'faults '(one 1 2)))
(test-refused "a successor must be modules" "rule junk.*module" (after 1 'faults '(junk)))
(test-refused "an error in a body names its module" "applied to \\(divide 0\\): division by zero"
              (after 1 'faults '(divide 0)))

(define-rule overloaded #:cases m (() '((none))) ((x y) '((two))))
(both-ways "cases go by the number of parameters" '((none) (m 1) (two))
           (after 1 'overloaded '(m) '(m 1) '(m 1 2)))

;;; Values

(define-rule values (square x) `((square ,(* x x))))
(define-rule values (third x) `((third ,(/ x 3))))
(define-rule values (pass x) `((pass ,x) (copy ,x)))
(both-ways "integers stay exact past any machine word" `((square ,(expt 3 128)))
           (after 7 'values '(square 3)))
(both-ways "ratios stay exact" '((third 2/27) (third 1.0))
           (after 3 'values '(third 2) '(third 27.0)))
(test-assert "any value can be a parameter"
  (every (lambda (value) (eq? value (cadr (second (after 1 'values (list 'pass value))))))
         (list car (make-hash-table) (list 1 2) (string #\a) 'red #f)))
(test-equal "a module can have many parameters" (list (cons 'wide (iota 500)))
            (after 1 'values (cons 'wide (iota 500))))

(define rate 2)
(define combine +)
(define-rule changing (x n) `((x ,(combine n rate))))
(test-equal "set! on a variable or an operator is seen" '(((x 5)) ((x 13)) ((x 30)))
            (let* ((first (after 1 'changing '(x 3)))
                   (second (begin (set! rate 10) (after 1 'changing '(x 3)))))
              (set! combine *)
              (list first second (after 1 'changing '(x 3)))))
(define-rule changing (x n) (let ((+ -)) `((x ,(+ n 1)))))
(test-equal "a redefined rule and a shadowed operator are seen" '((x 2)) (after 1 'changing '(x 3)))

(define - (@ (guile) -))

;; Enough applications for the closure to be compiled.
(define-rule hot (x n) (identity `((x ,(- n 1) ,(random-uniform 0 1) ,(random-uniform 2 3)))))
(define (heated) (seed! 1) (apply after 1 'hot (make-list 160000 '(x 5))))
(test-equal "compiling a hot closure changes nothing" (take (heated) 3) (take (heated) 3))
(test-equal "and a redefined operator is still seen" '(4 6)
            (let* ((before (cadar (heated)))
                   (after (begin
                            (module-define! (current-module) '- +) (cadar (after 1 'hot '(x 5))))))
              (module-define! (current-module) '- (@ (guile) -))
              (list before after)))

;;; Context

(define-rule near (m)
  (context (((p x) (n y) : (< x y)) `((both ,x ,y)))
           (((p x) *) `((previous ,x)))
           ((* (n y) : (> y 1)) `((next ,y)))
           (else '((alone)))))
(both-ways "both neighbours, with a guard" '((p 1) (both 1 2) (n 2))
           (after 1 'near '(p 1) '(m) '(n 2)))
(both-ways "the previous module skips side branches" '((p 1) (branch (p 2)) (previous 1))
           (after 1 'near '(p 1) '(branch (p 2)) '(m)))
(both-ways "at a branch's start it is the parent's" '((p 1) (branch (branch (previous 1))))
           (after 1 'near '(p 1) '(branch (branch (m)))))
(both-ways "the next is the first that fits, branches first"
           '((next 2) (branch (n 1)) (branch (n 2)) (n 3))
           (after 1 'near '(m) '(branch (n 1)) '(branch (n 2)) '(n 3)))
(both-ways "nothing follows a branch's end" '((branch (alone)) (n 2))
           (after 1 'near '(branch (m)) '(n 2)))
(both-ways "a pattern may bind fewer parameters" '((p 1 9) (previous 1))
           (after 1 'near '(p 1 9) '(m)))

(define-l-system on-axis (near) (m) #:right-context 'axis)
(define-l-system blind (near) (m) #:ignore '(turn))
(define-l-system picky (near) (m) #:consider '(p m))
(both-ways "a class can look along the axis only" '((next 3) (branch (n 2)) (n 3))
           (after 1 'on-axis '(m) '(branch (n 2)) '(n 3)))
(both-ways "modules can be ignored" '((p 1) (turn 5) (previous 1))
           (after 1 'blind '(p 1) '(turn 5) '(m)))
(both-ways "or considered" '((p 1) (q) (previous 1) (n 2)) (after 1 'picky '(p 1) '(q) '(m) '(n 2)))

(define-rule relay (f) (context ((* (n y)) `((saw ,y)))))
(define-l-system relay () (f) #:ignore '(f))
(both-ways "an ignored module can itself look past others"
           '((saw 1) (branch (f)) (saw 1) (branch (saw 1) (n 1)) (saw 2) (n 2) (f))
           (after 1 'relay '(f) '(branch (f)) '(f) '(branch (f) (n 1)) '(f) '(n 2) '(f)))
(test-equal "however many there are" '(saw 1)
            (car (apply after 1 'relay (append (make-list 300000 '(f)) '((n 1))))))

(define-rule long (m) (context ((((a x) (b)) ((branch (c y)) (d z))) `((found ,x ,y ,z)))))
(both-ways "patterns can be long, and have branches" '(found 1 2 3)
           (third (after 1 'long '(a 1) '(b) '(m) '(branch (c 2) (more)) '(d 3))))

(define-rule forward (s n) (context (((#:new (s before)) *) `((s ,(1+ before))))))
(define-rule backward (s n)
  (context ((* (#:new (branch (s a)) (s b))) `((s ,(+ a b)))) ((* (#:new (s a))) `((s ,a)))))
(define-l-system backward () (s 1) #:direction 'backward)
(both-ways "a signal crosses the plant in one step" '((s 0) (s 1) (branch (s 2) (s 3)) (s 2))
           (after 1 'forward '(s 0) '(s 0) '(branch (s 0) (s 0)) '(s 0)))
(both-ways "and so do pipe-model widths" '((s 3) (branch (s 2) (branch (s 1)) (s 1)) (s 1))
           (after 1 'backward '(s 1) '(branch (s 1) (branch (s 1)) (s 1)) '(s 1)))

(define-rule pairs ((n a) (n b)) `((m ,(+ a b))))
(both-ways "a rule replaces several modules, from the left, and not across a bracket"
           '((m 3) (n 3) (branch (m 9)) (n 6))
           (after 1 'pairs '(n 1) '(n 2) '(n 3) '(branch (n 4) (n 5)) '(n 6)))
(test-equal "also in a word that is long enough for all cores" '(100001 (m 2) (n 1))
            (let ((word (grown 1 (cons 'pairs (make-list 200001 '(n 1))))))
              (list (length word) (car word) (last word))))
(define-rule fusion (a x)
  (context (((l) (#:replacing _ (branch (b y))) (r) : (< x y)) `((c ,x ,y)))
           ((* (#:replacing (branch _)) *) '((bare)))
           ((* (#:replacing _ (k)) *) #f)))
(both-ways "context is round all that is replaced, and a body that declines keeps it all"
           '((l) (c 1 2) (r) (l) (a 3) (branch (b 2)) (r) (bare) (a 0) (k))
           (after 1 'fusion '(l) '(a 1) '(branch (b 2)) '(r) '(l) '(a 3) '(branch (b 2)) '(r)
                  '(branch (a 0)) '(a 0) '(k)))
(define-rule ends (a) (context ((* (#:end)) '((tip))) ((* ((b) #:leave (c))) '((before-c)))))
(both-ways "the end of a branch" '((branch (tip)) (branch (before-c) (b) (d)) (c) (a))
           (after 1 'ends '(branch (a)) '(branch (a) (b) (d)) '(c) '(a)))
(define-l-system ring () (cell 1) (cell 2) (cell 3) #:ring? #t)
(define-rule ring (cell x) (context (((cell l) (cell r)) `((cell ,(+ (* 10 l) r))))))
(both-ways "a ring" '((cell 32) (cell 13) (cell 21)) (grown 1 (ring)))
(define-l-system along-text () (branch (a)) (b) #:right-context 'text)
(define-rule along-text (a) (context ((* (b)) '((seen)))))
(both-ways "context along the text leaves its branch" '((branch (seen)) (b)) (grown 1 (along-text)))

;;; Decomposition, interpretation, cuts, queries and hooks

(define-l-system shallow () (a 0) #:decomposition-depth 2 #:decompose-successors? #t)
(define-decomposition-rule shallow (a n) `((b) (a ,(+ n 1))))
(both-ways "a depth at which decomposition just stops, and an axiom that is spared"
           '(((a 0)) ((b) (b) (a 2))) (list (grown 0 (shallow)) (grown 1 (shallow))))

(define-rule parts (apex) '((metamer 2) (apex)))
(define-decomposition-rule parts (metamer n) (if (zero? n) '() `((node) (metamer ,(1- n)))))
(define-interpretation-rule parts (node) '((internode) (internode)))
(define-interpretation-rule parts (internode) '((draw-forward 1)))
(define-l-system parts () (metamer 1) (apex))
(both-ways "decomposition follows the axiom and each step" '((node) (node) (node) (apex))
           (grown 1 (parts)))
(both-ways "interpretation changes only the drawing" 6 (length (segments (parts) 1)))

(define-interpretation-rule late (bud) '((never-named-before) (draw-forward 7.25)))
(test-equal "interpretation may be the first to name a module" 1
            (length (scene-primitives (render-l-system '(late (bud)) (make-scene)))))

(define-decomposition-rule endless (a) '((b) (a)))
(define-l-system endless () (a) #:max-depth 20)
(test-refused "endless decomposition meets its limit" "depth limit of 20" (endless))

(both-ways "a cut takes the rest of its branch" '((a) (b) (branch (a)) (a))
           (after 1 'algae '(a) '(branch (b) (cut-branch) (a) (branch (a))) '(b)))

(define-rule probe (go) '((move-forward 2) (turn 90) (go)))
(define-l-system probe () (go) (query-position 0 0 0) (query-heading 0 0 0))
(test-near "queries are answered after each step" '((query-position -2 2 0) (query-heading 0 -1 0))
           (take-right (grown 2 (probe)) 2))

(define events '())
(define (note! event) (lambda _ (set! events (cons event events))))
(define-l-system hooked (algae) (a)
  #:start (note! 'start) #:before-step (note! 'before) #:after-step (note! 'after)
  #:finish (note! 'finish))
(test-equal "hooks run around each step" '(start before after before after finish)
            (begin (grown 2 (hooked)) (reverse events)))

(define-rule winter (b) '())
(define-l-system summer (algae) (a)
  #:after-step (lambda (system)
                 (and (= (l-system-generation system) 2) (l-system-with-class system 'winter))))
(test-equal "a hook can switch the class" '(winter (a) (a))
            (l-system->list (step-l-system-times 3 (summer))))

(test-equal "folding visits modules and branches" '(a open b close c)
            (reverse (l-system-fold (lambda (module seen) (cons (car module) seen)) '()
                                    '(algae (a) (branch (b)) (c))
                                    #:enter (lambda (seen) (cons 'open seen))
                                    #:leave (lambda (seen) (cons 'close seen)))))

;;; Chance

(define-rule dice (p) (probability (0.1 '((one))) (0.6 '((two)))))
(define-rule dice (w) (choose (1 '((one))) (0 '((never))) (3 '((two)))))
(define-rule dice (u) `((x ,(random-uniform 2 4))))
(define-rule dice (n) `((x ,(random-normal 5 2))))
(define-rule dice (bad) (choose (-1 '())))
(define (sample name) (seed! 7) (apply after 1 'dice (make-list 20000 (list name))))
(define (shares name . outcomes)
  (let ((word (sample name)))
    (map (lambda (outcome) (/ (count (lambda (m) (eq? (car m) outcome)) word) 20000.0)) outcomes)))
(define (moments name) (let ((xs (map cadr (sample name)))) (list (mean xs) (deviation xs))))
(test-near "what probabilities leave keeps the module" '(0.1 0.6 0.3)
           (shares 'p 'one 'two 'p) 0.015)
(test-near "weights are relative" '(0.25 0.75 0) (shares 'w 'one 'two 'never) 0.015)
(test-near "random-uniform is uniform" (list 3 (/ (sqrt 3))) (moments 'u) 0.02)
(test-near "random-normal is normal" '(5 2) (moments 'n) 0.06)
(test-refused "a weight cannot be negative" "weight" (after 1 'dice '(bad)))

;;; The course's flat lists, and the egg's plain ones

(define-l-system flat (course-symbols) F < + X > ! (G 2) (F 3) #:angle 90 #:step 2 #:draw '(X))
(define-rule flat (X) '(X - F))
(test-equal "flat lists become modules" '((F) (branch (+) (X) (-) (F)) (!) (G 2) (F 3))
            (grown 1 (flat)))
(test-near "and are drawn with the class's step and angle"
           '((0 0 0 0 2) (0 2 0 -2 2) (-2 2 0 -2 4) (0 0 0 0 -3))
           (map (lambda (row) (take row 5)) (segments (flat) 1)))
(define-rule flat (Y) '(< F))
(test-refused "an unclosed < is an error" "<" (after 1 'flat 'Y))

(define-l-system shaky (course-symbols) A #:step-jitter 0.5 #:angle-jitter 10 #:angle 0)
(define-rule shaky (A) '(< + F > A))
(test-near "jitter varies steps and angles" '(0.5 1.5 -10 10)
           (let* ((ends (map (lambda (row) (make-rectangular (fifth row) (fourth row)))
                             (segments (shaky) 2000)))
                  (range (lambda (xs) (list (apply min xs) (apply max xs)))))
             (append (range (map magnitude ends))
                     (range (map (lambda (z) (/ (angle z) (/ (atan 1) 45))) ends))))
           0.1)

(egg:define-l-system plain (algae) (a))
(test-equal "in (linden compat) systems are lists" '(plain (a) (b) (a))
            (egg:step-l-system-times 2 (plain)))

(test-match "list-rules gives origins" "rule a \\(.*rules.scm:[0-9]+:1\\), of algae: native"
            (with-output-to-string (lambda () (list-rules hooked))))
(test-match "trace-step says which rule rewrote what" "^\\(a\\) -> \\(\\(a\\) \\(b\\)\\) +by rule a"
            (with-output-to-string (lambda () (trace-step (algae)))))

(finish)
