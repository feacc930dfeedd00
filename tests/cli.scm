;;; The linden program: commands, errors, and the files that it reads and writes.

(use-modules (ice-9 binary-ports) (ice-9 iconv) (ice-9 match) (srfi srfi-1) (support harness))

(define finish (test-file))

(write-file "weed.scm" '(use-modules (linden)) '(define size 1)
            '(define-rule weed (tip)
              `((draw-forward ,size) (branch (turn ,(random-uniform -80 80)) (draw-forward 1))
                (tip)))
            '(define-l-system other () (draw-forward 7))
            '(define-l-system weed () (tip) #:steps 2 #:size 32))

(test-match "--version" "^linden [0-9.]+$" (printed (linden "--version")))
(test-match "--help" "render FILE.*--max-modules" (printed (linden "--help")))
(test-equal "render names its picture, and says nothing" '((0 "" "") ("weed.png" "weed.scm"))
            (let ((result (linden "render weed.scm"))) (list result (files-here))))
(test-match "derive prints the last system"
            "^\\(weed \\(draw-forward 1\\) \\(branch .*\\(tip\\)\\)$"
            (printed (linden "derive weed.scm")))
(test-equal "-n" "(weed (tip))" (printed (linden "derive weed.scm -n 0")))
(test-equal "--system" "(other (draw-forward 7))"
            (printed (linden "derive --system other weed.scm")))
(test-match "-D" "draw-forward 2.5" (printed (linden "derive -D size=2.5 weed.scm")))
(test-equal "the seed is 0 by default" (printed (linden "derive weed.scm"))
            (printed (linden "derive --seed 0 --no-native weed.scm")))
(test-assert "and matters"
  (not (equal? (linden "derive weed.scm") (linden "derive --seed 1 weed.scm"))))
(test-match "a random one is reported" "--seed [0-9]+"
            (errors (linden "derive --seed random weed.scm")))
(test-match "info"
            "weed after 2 steps: 7 modules.*bounds: x from.*rule tip \\(weed.scm:3:1\\), of weed: native" (printed (linden "info weed.scm")))
(test-match "info says what a rule needs Guile for" "on one thread, as it asks Guile for random"
            (printed (linden "info"
                             (write-file "m.scm" '(use-modules (linden))
                                         '(define-rule m (a) `((a ,(random 3))))
                                         '(define-l-system m () (a))))))
(test-equal "run passes on arguments and the status" '(3 "(a -n)" "")
            (linden "run" (write-file "r.scm" '(display (cdr (command-line))) '(exit 3)) "a -n"))
(test-equal "run takes a program for the linden-scheme egg" "(c (leaf 2))"
            (printed (linden "run" (write-file "egg.scm" '(use linden-scheme srfi-1)
                                               '(define-rule (leaf n) `((leaf ,(add1 n))))
                                               '(define-l-system c () (leaf 0))
                                               '(print
                                                 (step-l-system-times (second '(1 2)) (c)))))))

(needing ("node")
  (write-file "odd.scm" '(use-modules (linden))
              "(define-l-system odd () (#{a\\x22;\\x5c;\\xa;}#) (draw-forward 1))")
  (test-equal "info --json is JSON, whatever the names" "2 1 1"
              (printed (linden "info odd.scm --json | node -p 'j = JSON.parse(fs.readFileSync(0));"
                               "[j.modules, j.counts[String.fromCharCode(97, 34, 92, 10)], j.bounds.max[1]].join(` `)'"))))

(for-each (match-lambda
            ((code pattern . arguments)
             (let* ((before (files-here))
                    (result (apply linden arguments)))
               (test-match (string-join (cons "refused: linden" arguments))
                           (simple-format #f "^~a #t [^\n]*~a[^\n]*\n$" code pattern)
                           (simple-format #f "~a ~a ~a" (status result) (equal? before (files-here))
                                          (errors result))))))
          '((2 "no command") (2 "unknown command" "draw") (2 "needs a file" "render")
            (2 "unknown option" "render weed.scm --fast")
            (2 "whole number" "render weed.scm -n -1")
            (2 "unknown format" "render weed.scm -o a.bmp")
            (2 "size must be" "render weed.scm --size 0")
            (2 "size must be" "render weed.scm --size 99999x2")
            (2 "the model itself" "render weed.scm -o weed.scm")
            (2 "unknown kind of model" "render weed.doc")
            (2 "needs \\{seed\\}" "render weed.scm --seed 1..2 -o a.png")
            (1 "cannot read missing.l" "render missing.l")
            (1 "cannot write no/a.png" "render weed.scm -n 10000000 -o no/a.png")
            (1 "no system oak" "render weed.scm --system oak")
            (1 "the picture is empty" "render weed.scm -n 0 -o a.png")
            (1 "over the limit of 5" "render weed.scm -n 9999 --max-modules 5 -o a.png")))

(for-each (match-lambda
            ((pattern . lines)
             (test-match (string-append "a script's error: " (last lines))
                         (string-append "^bad.scm:" pattern "[^\n]*\n$")
                         (errors (linden "derive -n 1" (apply write-file "bad.scm"
                                                              "(use-modules (linden))" lines))))))
          '(("2:1: this form is never closed" "(define-rule (a)")
            ("2:3: unbound variable oops" "  (oops)")
            ("2:1: in the rule a, applied to \\(a 1\\): unbound variable y"
             "(define-rule (a x) `((a ,y)))" "(define-l-system s () (a 1))")
            ("2:1: .*expected \\[CLASS\\]" "(define-rule a)")
            ("2:1: there is no setting #:step-size" "(define-l-system s () (a) #:step-size 1)")
            ("1:1: the file defines no system" "1")))

(test-equal "bash completes commands, options and their values" "render repl\n--max-modules\nsvg stl"
            (printed (shell "bash -c '." (source-file "build-aux/linden.bash")
                            "; try() { COMP_WORDS=(linden \"$@\"); COMP_CWORD=$#; _linden linden; echo ${COMPREPLY[@]}; }"
                            "; try re; try render --max; try render --format s'")))

;;; Files as people save them

(define (saved-as name text encoding)
  (call-with-output-file name
    (lambda (port) (put-bytevector port (string->bytevector text encoding))) #:binary #t)
  (printed (linden "derive" name)))

(for-each (match-lambda
            ((name expected . lines)
             (let ((text (string-join lines "\n"))
                   (mark (string #\xFEFF)))
               (test-equal (string-append name " reads the same however it was saved")
                           (make-list 7 expected)
                           (list (saved-as name (string-append mark text) "UTF-8")
                                 (saved-as name (string-append mark text) "UTF-16LE")
                                 (saved-as name text "UTF-16BE")
                                 (saved-as name text "ISO-8859-1")
                                 (saved-as name (string-join lines " \r\n" 'suffix) "UTF-8")
                                 (saved-as name (string-join lines "\r") "UTF-8")
                                 (saved-as name (string-join lines "\u00a0\t\n  " 'prefix)
                                           "UTF-8"))))))
          '(("e.scm" "(s (é) (é))" "(use-modules (linden))" "(define-rule (a) '((é) (é)))"
             "(define-l-system s () (a) #:steps 1)")
            ("e.l" "FéF" "angle: 25°" "steps: 1" "axiom: A" "A -> FéF")
            ("e.sls" "[F(1)]" "# é" "S = F(1)")
            ("e.tex" "FF" "% é" "\\draw l-system [l-system={rule set={F -> FF}, axiom=F,"
             "order=1}];")))

(shell "printf '/* \\351 */ n=1\\nω: A\\nA → F−F' >mixed.l")
(test-equal "one stray byte does not spoil UTF-8" "F-F" (printed (linden "derive mixed.l")))

;;; Many plants

(define (same-files? a b) (equal? (read-bytes a) (read-bytes b)))
(linden "render weed.scm --seed 3 -o one.csv")
(test-assert "a range of seeds gives what each gives alone"
  (and (zero? (status (linden "render weed.scm --seed 1..4 -o 'w{seed}.csv'")))
       (same-files? "one.csv" "w3.csv") (not (same-files? "w3.csv" "w4.csv"))))
(write-file "w2.csv" "kept")
(delete-file "w3.csv")
(test-equal "--skip-existing resumes" '("kept\n" #t)
            (begin (linden "render weed.scm --seed 1..4 --skip-existing -o 'w{seed}.csv'")
                   (list (read-file "w2.csv") (same-files? "one.csv" "w3.csv"))))

(needing ("parallel")
  (test-assert "GNU parallel can spread seeds and sweeps"
    (and
     (zero?
      (status
       (shell
        "HOME=$PWD parallel linden render weed.scm --threads 1 --seed {1} -D size={2} -o p-{2}-{seed}.csv"
              "::: 1..2 3..4 ::: 1 2")))
         (same-files? "one.csv" "p-1-3.csv")
     (not (same-files? "one.csv" "p-2-3.csv")))))

;;; Outputs

(write-file "kept.svg" "earlier")
(test-match "a full disk is an error, and keeps the earlier file" "cannot write kept.svg.*earlier"
            (output (shell "ulimit -f 8; linden render weed.scm -n 9000 -o kept.svg 2>&1 ||"
                           "cat kept.svg")))
(test-match "so is a full standard output" "No space left"
            (output (shell "! linden derive weed.scm 2>&1 >/dev/full")))
(test-equal "a closed pipe ends the run quietly" `(,(+ 128 SIGPIPE) "(weed" "")
            (linden "derive weed.scm -n 1000000 | head -c 5"))

(write-file "slow.scm" '(use-modules (linden))
            '(define-render-rule (die) (kill (getpid) SIGKILL))
            '(define-rule (a) '((draw-forward 1) (turn 1) (a)))
            '(define-l-system slow () (a) (die) #:steps 50000))
(write-file "kept.csv" "earlier")
(test-equal "a kill halfway through a write leaves nothing behind"
            (list 137 "earlier\n" (files-here))
            (let ((result (linden "render slow.scm -o kept.csv")))
              (list (status result) (read-file "kept.csv") (files-here))))

;;; Examples and watching

(test-match "examples are listed" "tree.scm +A broad-leaved tree.*course/weed-1.scm"
            (printed (linden "examples")))
(test-assert "and copied" (and (zero? (status (linden "examples fern")))
                               (same-files? "fern.scm" (source-file "herbarium/fern.scm"))))
(test-match "but not over a file" "exists here already" (errors (linden "examples fern")))

(define (once file text)
  (wait-until (lambda () (and (file-exists? file) (string-contains (read-file file) text)))))
(write-file "live.l" "axiom: F(11)")
(define watcher
  (string->number (printed (shell "linden render --watch live.l -o live.csv 2>log & echo $!"))))
(test-assert "--watch renders" (once "live.csv" ",11,"))
(rename-file (write-file "swap" "axiom: F(22)") "live.l")
(test-assert "again when an editor saves by renaming" (once "live.csv" ",22,"))
(write-file "live.l" "axiom: F[")
(test-assert "keeps the picture on an error"
  (and (once "log" "live.l:1:9") (once "live.csv" ",22,")))
(write-file "live.l" "axiom: F(33)")
(test-assert "and goes on" (once "live.csv" ",33,"))
(shell "mkdir -p parts")
(write-file "live.l" "#include \"parts/size.inc\"\naxiom: F(SIZE)")
(test-assert "names a file that is missing" (once "log" "cannot read parts/size.inc"))
(write-file "parts/size.inc" "#define SIZE 44")
(test-assert "and renders when that is made" (once "live.csv" ",44,"))
(write-file "parts/size.inc" "#define SIZE 55")
(test-assert "or saved" (once "live.csv" ",55,"))
(kill watcher SIGTERM)

(write-file "parts/reach.scm" '(define reach 66))
(write-file "live.scm" '(use-modules (linden)) '(load "parts/reach.scm")
            '(define-l-system s () (draw-forward ,reach)))
(let ((watcher (shell "linden render --watch live.scm -o live.csv 2>log & echo $!")))
  (once "live.csv" ",66,")
  (write-file "parts/reach.scm" '(define reach 77))
  (test-assert "--watch follows what a script loads" (once "live.csv" ",77,"))
  (kill (string->number (printed watcher)) SIGTERM))

(write-file "parts/base.scm" '(define base 1))
(write-file "parts/shape.scm" '(define-module (shape) #:export (reach)) '(include "base.scm")
            '(define reach (+ base 10)))
(write-file "live.scm" '(use-modules (linden) (shape)) '(define-l-system s () (draw-forward ,reach)))
(let ((watcher (shell "linden render -L $PWD/parts --watch live.scm -o live.csv 2>log & echo $!")))
  (once "live.csv" ",11,")
  (write-file "parts/base.scm" '(define base 23))
  (test-assert "and what an imported module includes" (once "live.csv" ",33,"))
  (kill (string->number (printed watcher)) SIGTERM))

(finish)
