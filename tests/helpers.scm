;;; Everyday Scheme in rules: it is native, and stays exact as the script changes.

(use-modules (ice-9 match) (srfi srfi-1) (linden) (support harness))

(define finish (test-file))

(define (script name . forms) (apply write-file name '(use-modules (linden) (srfi srfi-1)) forms))
(define (rules-of class) (with-output-to-string (lambda () (list-rules class))))

(define (lerp a b t) (+ a (* (- b a) t)))
(define sizes (vector 1 2))
(define-rule herb (bud i) `((leaf ,(lerp 0 (vector-ref sizes i) 1/2))))

(test-equal "a helper and a table" '((leaf 1)) (grown 1 '(herb (bud 1))))
(test-match "are native" "native\n" (rules-of 'herb))
(vector-set! sizes 1 8)
(test-equal "a changed table is seen" '((leaf 4)) (grown 1 '(herb (bud 1))))
(set! sizes (vector 0 6))
(test-equal "and a new one" '((leaf 3)) (grown 1 '(herb (bud 1))))
(eval '(define (lerp a b t) (* b t t)) (current-module))
(test-equal "and a redefined helper" '((leaf 3/2)) (grown 1 '(herb (bud 1))))
(set! lerp (const 'other))
(test-equal "and one with no source" '((leaf other)) (grown 1 '(herb (bud 1))))

(test-equal "a native loop can be interrupted" 130
            (status (shell "timeout --preserve-status -k 20 -s INT 2 linden derive"
                           (script "loop.scm" '(define-l-system s () (a 1) #:steps 1)
                                   '(define-rule (a x)
                                     (let loop ((x x)) (if (= x 0) '() (loop (- x)))))))))

(define-rule herb (tip n)
  (let ((made '()))
    (while #t
      (when (= (length made) n) (break))
      (set! made (cons '(leaf) made)))
    made))
(test-equal "a loop that breaks out is left to Guile" '((leaf) (leaf)) (grown 1 '(herb (tip 2))))

(test-match "a negative index is an error, not Guile's crash"
            "^index.scm:.*rule a.*out of range.*: -1"
            (errors (linden "derive" (script "index.scm" '(define-l-system s () (a 0) #:steps 1)
                                             '(define-rule (a i) (list-ref '(() ()) (- i 1)))))))

(for-each
 (lambda (count flag)
   (test-match (simple-format #f "iota's count of ~a is refused in words, with ~a" count flag)
               (simple-format #f "^count.scm:.*rule a.*whole number from 0 up, not ~a" count)
               (errors (linden "derive" flag
                               (script "count.scm" `(define-l-system s () (a ,count) #:steps 1)
                                       '(define-rule (a n) (map (lambda (i) `(b ,i)) (iota n))))))))
 '(-1 2.5 -1) '("--strict" "--strict" "--no-native"))

(test-match "a match that fails names its value"
            "^unmatched.scm:.*rule a.*: match: no matching pattern for bud"
            (errors (linden "derive" (script "unmatched.scm" '(use-modules (ice-9 match))
                                             '(define-l-system s () (a bud) #:steps 1)
                                             '(define-rule (a kind) (match kind ('leaf '((b)))))))))

(test-match "--backtrace adds the calls, and keeps the cause"
            "^Backtrace:.*list-ref.*out of range: -1"
            (errors (shell "env -u COLUMNS linden derive --backtrace --no-native index.scm")))

;;; A script in several files

(shell "mkdir -p garden/parts")
(write-file "garden/parts/ease.scm" '(load "cube.scm") '(define (ease t) (- (cube t) 1)) 42)
(write-file "garden/parts/cube.scm" '(define (cube x) (* x x x)))
(script "garden/herb.scm" '(define answer (load "parts/ease.scm"))
        '(define-l-system herb () (a 2) (b ,answer) #:steps 1)
        '(define-rule herb (a x) `((a ,(ease x)))))
(test-equal "load looks beside the file that calls it"
            '("(herb (a 7) (b 42))" "(herb (a 7) (b 42))")
            (list (printed (linden "derive garden/herb.scm"))
                  (printed (shell "cd garden && linden derive herb.scm"))))
(test-match "and its helpers are native" "of herb: native$"
            (printed (linden "info garden/herb.scm")))
(write-file "garden/parts/cube.scm" "\n(car 1)")
(test-match "an error in it has its place" "^garden/parts/cube.scm:2:1: "
            (errors (linden "derive garden/herb.scm")))
(delete-file "garden/parts/cube.scm")
(test-match "as has a missing file" "^garden/parts/ease.scm:1:1: cannot read garden/parts/cube.scm"
            (errors (linden "derive garden/herb.scm")))
(test-equal "Guile's load still serves as a value, and along the load path" "1 1 1"
            (printed (shell "GUILE_LOAD_PATH=$PWD/garden:$GUILE_LOAD_PATH linden run"
                            (begin (write-file "garden/one.scm" 1)
                                   (script "value.scm"
                                           '(simple-format #t "~a ~a ~a" (load "one.scm")
                                                           (load "one.scm" read)
                                                           (apply load '("one.scm"))))))))

;;; Species

(define-l-system tree () (apex ,height) #:parameters ((height 1) (spread 30)) #:steps (* 2 height))
(define-rule tree (apex x) `((turn ,spread) (apex ,x)))

(let ((oak (tree #:spread 50)) (poplar (tree #:spread 10 #:height 3)))
  (test-equal "species keep their own values"
              '(((turn 50) (apex 1)) ((turn 10) (apex 3)) ((turn 30) (apex 1)))
              (map (lambda (system) (grown 1 system)) (list oak poplar (tree))))
  (test-equal "in options too" '(2 6) (map l-system-steps (list oak poplar)))
  (test-match "natively" "native\n" (rules-of poplar)))
(test-refused "a misspelt parameter" "did you mean #:spread" (tree #:spred 1))
(test-equal "-D sets a default" "(s (a 7))"
            (printed (linden "derive -D size=7"
                             (script "d.scm"
                                     '(define-l-system s () (a ,size) #:parameters ((size 1)))))))

(define (make-plant angle)
  (define-l-system local () (a))
  (define-rule local (a) `((turn ,angle)))
  local)
(test-match "a class that is made twice says what to write" "#:parameters"
            (let* ((first ((make-plant 1))))
              (warnings-of (lambda () ((make-plant 2)) (step-l-system first)))))

(finish)
