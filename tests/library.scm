;;; Many plants in one process: which class a name means, seeds for one call, and what is freed.

(use-modules (ice-9 match) (ice-9 threads) (srfi srfi-1) (linden) (linden base core)
             (support harness))

(define finish (test-file))

(define (script name . forms) (apply write-file name '(use-modules (linden)) forms))
(define (library name . forms)
  (apply write-file (simple-format #f "~a.scm" name)
         `(define-module (,name) #:use-module (linden) #:export (tree)) forms))
(define (run . forms) (printed (linden "run -L ." (apply script "main.scm" forms))))

;;; Libraries

(for-each (lambda (name)
            (library name
                     `(define-rule tree (a) '((,name)))
                     `(define-rule gather (,(if (eq? name 'north) 'b 'c)) '((gathered)))
                     '(define-l-system tree () (a) (b) (c) #:passes '(gather))))
          '(north south))

(test-equal "two libraries keep their classes and passes, with the rules written first"
            "(tree (north) (gathered) (c))(tree (south) (b) (gathered))"
            (run '(use-modules ((north) #:prefix n:) ((south) #:prefix s:))
                 '(display (step-l-system (n:tree))) '(display (step-l-system (s:tree)))))
(test-equal "a name means the import before the latest" "(tree (mine))(tree (south))"
            (run '(use-modules (north)) '(resolve-interface '(south))
                 '(define-rule tree (a) '((mine)))
                 '(display (step-l-system '(tree (a))))
                 '(display (list-head (l-system->list (step-l-system ((@ (south) tree)))) 2))))
(test-equal "a list from a system keeps its class" "(north)"
            (run '(define list (l-system->list ((@ (north) tree)))) '(resolve-interface '(south))
                 '(display (cadr (l-system->list (step-l-system list))))))

;;; Files and strings

(define (herb . forms) (apply script "herb.scm" '(define-l-system herb () (a) (b)) forms))

(herb '(define-rule herb (a) '((one))) '(define-rule herb (b) '((two))))
(define kept (load-l-system "herb.scm"))
(herb '(define-rule herb (a) '((three))))
(load-l-system "herb.scm")
(test-equal "a kept system follows its file, and loses a deleted rule" '((three) (b)) (grown 1 kept))
(define-rule herb (b) '((added)))
(test-equal "a rule can be added from outside" '((three) (added)) (grown 1 kept))
(remove-rule! 'herb 'a)
(test-equal "and removed" '((a) (added)) (grown 1 kept))
(test-refused "but only if it is there" "no rule of its own for a" (remove-rule! kept 'a))
(script "other.scm" '(define-rule herb (a) '((other))) '(define-l-system herb () (a) (b)))
(test-equal "another file's class is another" '(((other) (b)) ((a) (added)))
            (map (lambda (system) (grown 1 system)) (list (load-l-system "other.scm") kept)))
(herb '(define-rule herb (a) '((half))) '(car 0))
(test-equal "a load that fails changes nothing" '(#t ((a) (added)))
            (let ((failure (failure-of (lambda () (load-l-system "herb.scm")))))
              (list (string? failure) (grown 1 kept))))

(define (classless name)
  (script (simple-format #f "~a.scm" name) `(define-rule (shared) '((,name)))
          `(define-l-system ,name () (shared))))
(define first-model (load-l-system (classless 'alder)))
(test-match "rival rules with no class get a warning" "beech.scm:2:1: .*alder.scm:2:1 are rivals"
            (warnings-of (lambda () (load-l-system (classless 'beech)))))
(test-equal "and each model keeps its own" '((alder)) (grown 1 first-model))

(for-each (lambda (name turn)
            (write-file (simple-format #f "~a.scm" name) `(define bend ,turn)
                        `(define-rule ,name (a) (list (list 'turn bend)))))
          '(left right) '(10 -10))
(test-match "so does a name that two files define for their rules" "right.scm:1:1: .*bend at left"
            (errors (linden "run" (script "both.scm" '(load "left.scm") '(load "right.scm")))))

(test-equal "threads load and grow strings at once" (iota 60 1)
            (n-par-map 4 (lambda (n)
                           (l-system-length
                            (step-l-system
                             (string->l-system (string-append "axiom: A\nA -> " (make-string n #\B))))))
                       (iota 60 1)))

;;; Parameters

(test-equal "a parameter leaves earlier code, calls and other classes alone"
            "(10 2 3 10 ((b 6 2)) ((b 10)))"
            (run '(define height 10) '(define (wall) height) '(define (pair) (length '(a b)))
                 '(define-l-system bush () (a) #:parameters ((length 3) (height 2)))
                 '(define (volume) (* length height))
                 '(define-rule bush (a) `((b ,(volume) ,(length (list 1 2)))))
                 '(define-rule fence (a) `((b ,height)))
                 '(write (list (wall) (pair) (length '(x y z)) height
                               (cdr (l-system->list (step-l-system (bush))))
                               (cdr (l-system->list (step-l-system '(fence (a)))))))))

(for-each (lambda (name)
            (test-match (simple-format #f "a rule above its class is told of ~a" name)
                        (simple-format #f "early.scm:2:1: .*uses ~a above.*move the class" name)
                        (errors (linden "derive"
                                        (script "early.scm" `(define-rule s (a) (list (list 'b ,name)))
                                                `(define-l-system s () (a)
                                                   #:parameters ((,name 1))))))))
          '(vigor angle))

;;; Seeds

(script "chancy.scm"
        '(define-l-system chancy () (a ,(random 1.0)) #:steps 3 #:seed 8)
        '(define-rule chancy (a x)
           `((draw-forward ,x) (turn ,(random 90.0)) (a ,(random-uniform 1 2))))
        '(define-render-rule chancy (a x) (draw-forward (random-uniform 1 2))))
(define chancy (load-l-system "chancy.scm"))
(define (derived . flags) (printed (apply linden "derive chancy.scm" flags)))

(test-equal "#:seed gives the plant of --seed" (derived "--seed 5")
            (object->string (step-l-system-times 3 chancy #:seed 5)))
(test-equal "#t is the class's own" (derived)
            (object->string (step-l-system-times 3 chancy #:seed #t)))
(test-equal "a step at a time too" (derived "--seed 5")
            (object->string (fold (lambda (_ system) (step-l-system system #:seed 5)) chancy (iota 3))))
(test-equal "and its picture" (output (linden "render chancy.scm --seed 5 -o - --format csv"))
            (begin (save-l-system chancy "a.csv" #:steps #t #:seed 5) (read-file "a.csv")))
(test-assert "*random-state* is left alone"
  (let ((before (random-state->datum *random-state*)))
    (scene-add! (make-scene) chancy #:seed 1)
    (system->organ chancy #:steps 2 #:seed 1)
    (equal? before (random-state->datum *random-state*))))
(let ((grow (lambda (seed) (modules (step-l-system-times 40 chancy #:seed seed)))))
  (test-equal "on any thread" (map grow (iota 40)) (n-par-map 4 grow (iota 40))))
(test-refused "a seed is a whole number" "#:seed must be" (step-l-system chancy #:seed 1.5))

;;; Freeing

(define-l-system varied () (a) #:parameters ((k 1)))
(define-rule varied (a) `((turn ,k) (a)))

(define (survivors make)
  "Return how many of 1000 classes, of the systems that MAKE gives, are not collected."
  (let ((weak (make-weak-key-hash-table)))
    (for-each (lambda (n) (hashq-set! weak (%system-class (step-l-system (make n))) #t)) (iota 1000))
    (for-each (lambda (_) (gc)) (iota 4))
    (hash-fold (lambda (class value count) (1+ count)) 0 weak)))

(test-assert "species are freed" (< (survivors (lambda (n) (varied #:k n))) 600))
(test-assert "so are strings' classes"
  (< (survivors (lambda (n) (string->l-system (simple-format #f "axiom: A\nA -> F(~a)" n)))) 300))

(define old (step-l-system-times 2 (varied #:k 7)))
(for-each (lambda (n) (list->l-system `(varied (,(string->symbol (number->string n)))))) (iota 70000))
(test-equal "more names than there are ids come and go, and a kept system is unchanged"
            '((turn 7) (turn 7) (turn 7) (a)) (grown 1 old))

(define-rule twigs (a) '((branch (branch)) (a)))
(test-assert "what write abridges cannot be read"
  (string-prefix? "#<" (object->string (step-l-system-times 2000 '(twigs (a))))))

;;; Scripts in several files

(shell "mkdir -p garden")
(write-file "garden/constants.scm" '(define file "none") '(define habit 'upright) '(define size 1))
(script "garden/main.scm" '(display "began ") '(load "constants.scm")
        '(write (list file habit size)))
(test-equal "-D reaches a loaded file, and takes words as they are meant"
            "began (\"weather.csv\" weeping 4)"
            (printed (linden "run -D file=weather.csv -D habit=weeping -D 'size=(* 2 2)'"
                             "garden/main.scm")))
(test-match "it is checked before the run" "^\\(2 \"\" .*did you mean size"
            (object->string (linden "run -D sise=2 garden/main.scm")))
(test-match "a slip in a number is no string" "not a number"
            (errors (linden "run -D size=1O garden/main.scm")))
(script "garden/seedling.scm" '(define-l-system seedling () (a)))
(test-equal "load-l-system looks beside the script" "(seedling (a))"
            (printed (linden "run" (script "garden/sow.scm"
                                           '(write (load-l-system "seedling.scm"))))))

(finish)
