;;; Runs the benchmarks, and prints the tables of docs/speed.md.
;;; usage: linden run run.scm [derive | everyday | plants | worlds | species | light | photo | games | live |
;;;                            peers | depth | memory]...

(use-modules (ice-9 format) (ice-9 ftw) (ice-9 match) (ice-9 popen) (ice-9 textual-ports) (srfi srfi-1))

(define home (canonicalize-path (dirname (car (command-line)))))
(define scratch (mkdtemp (string-append (or (getenv "TMPDIR") "/tmp") "/linden-bench-XXXXXX")))

(define (command . parts) (string-join (map (lambda (part) (format #f "~a" part)) parts)))
(define (here name) (format #f "'~a/~a'" home name))
(define (works? text) (zero? (system (string-append "(" text ") >/dev/null 2>&1"))))

(define (output-of text)
  (let* ((pipe (open-input-pipe text))
         (output (get-string-all pipe)))
    (unless (zero? (close-pipe pipe)) (error "this failed:" text))
    output))

;; A measurement is a number of modules, seconds, and a peak in kB.
(define (best thunk)
  (car (sort (map (lambda (_) (thunk)) (iota 3)) (lambda (a b) (< (second a) (second b))))))
(define (reported . parts)
  (best (lambda () (map string->number (string-tokenize (output-of (apply command parts)))))))
(define seconds second)
(define (each measurement) (/ (seconds measurement) (first measurement)))
(define (megabytes measurement) (round (/ (third measurement) 1024)))

(define (whole-process . parts)
  "Bash keeps the time, since forking Guile takes long enough to show."
  (seconds (reported "LC_ALL=C.UTF-8 TIMEFORMAT='1 %R' bash -c \"time" (apply command parts)
                     ">/dev/null\" 2>&1")))

(define* (timed system steps #:key (task 'derive) (flags "") (file "models.scm") (environment ""))
  (reported environment "linden run" flags (here "time.scm") (here file) system steps task))

(define (render system . flags)
  (apply whole-process "linden render" (here "models.scm") "--system" system "-o a.png" flags))

(define (heading . titles)
  (format #t "~%|~{ ~a |~}~%|~{ ~a |~}~%" titles (map (const "---") titles)))

(define (comparison title ours theirs)
  (format #t "| ~a | ~,3f | ~,3f | ~,1f |~%" title ours theirs (/ theirs ours))
  (force-output))

(define (derive)
  (output-of (command (or (getenv "CC") "cc") "-O2" (here "baseline.c") "-o baseline -lm"))
  (heading "workload" "steps" "modules" "seconds" "over C" "one thread" "closures" "as `.l`")
  (for-each (match-lambda
              ((name steps task)
               (let* ((ours (timed name steps #:task task))
                      (c (reported "./baseline" name steps))
                      (letters (format #f "models/~a.l" name))
                      (over-ours (lambda (other) (/ (each other) (each ours)))))
                 (unless (or (eq? name 'chance) (= (first ours) (first c)))
                   (error "the baseline made another word:" name ours c))
                 (format #t "| ~a | ~:d | ~:d | ~,3f | ~,1f | ~,1f | ~,1f | ~a |~%" name steps
                         (first ours) (seconds ours)
                         (/ (each ours) (each c))
                         (over-ours (timed name steps #:task task #:flags "--threads 1"))
                         (over-ours (timed name steps #:task task #:flags "--no-native"))
                         (if (file-exists? (string-append home "/" letters))
                             (format #f "~,1f" (over-ours (timed '- steps #:file letters)))
                             ""))
                 (force-output))))
            '((letters 12 derive) (chance 22 derive) (parameters 21 derive) (conditions 78 derive)
              (row 200 derive)
              (branching 100 derive) (small 100000 derive) (state 10 draw))))

(define (everyday)
  (heading "plant" "rules" "native" "on all cores" "`info` (s)" "closures over native")
  (for-each (lambda (system)
              (let* ((info (command "linden info" (here "everyday.scm") "--system" system))
                     (lines (string-split (output-of info) #\newline))
                     (rules (lambda (text)
                              (count (lambda (line) (string-contains line text)) lines)))
                     (ours (whole-process info)))
                (format #t "| ~a | ~a | ~a | ~a | ~,3f | ~,1f |~%" system (rules ", of ")
                        (rules ": native") (- (rules ": native") (rules "one thread")) ours
                        (/ (whole-process info "--no-native") ours))))
            '(hogweed larch rowan hop)))

(define tree (here "../examples/tree.scm"))

(define (plants)
  (heading "picture" "seconds" "over the tree" "peak (MB)")
  (let ((one (timed '- 12 #:file "../examples/tree.scm" #:task "a.png")))
    (for-each (match-lambda
                ((title . measurement)
                 (format #t "| ~a | ~,3f | ~,1f | ~a |~%" title (seconds measurement)
                         (/ (seconds measurement) (seconds one)) (megabytes measurement))))
              `(("`tree.scm`" . ,one)
                ("the oak" . ,(timed '- 24 #:file "../herbarium/oak.scm" #:task "a.png"))
                ("10,000 such trees, placed" . ,(timed '- 0 #:file "models/forest.scm"
                                                       #:task "a.png"))))))

(define (worlds)
  (define (buds count)
    (timed '- 1 #:file "models/buds.scm" #:environment (format #f "BUDS=~a" count)))
  (let* ((seasons (command "linden info" (here "../examples/seasons.scm")
                           "-D fertility=4.8 -D thrift=0.03"))
         (nodes (find (lambda (line) (string-suffix? " node" line))
                      (string-split (output-of seasons) #\newline)))
         (few (buds 50000))
         (many (buds 500000)))
    (heading "task" "seconds" "peak (MB)")
    (format #t "| `seasons.scm`: ~a internodes over 20 seasons, and `info` | ~,3f |  |~%"
            (car (string-tokenize nodes)) (whole-process seasons))
    (for-each (lambda (title measurement)
                (format #t "| ~a buds, with five queries each | ~,3f | ~a |~%" title
                        (seconds measurement)
                        (megabytes measurement)))
              '("50,000" "500,000") (list few many))))

(define (numbers-from . parts) (map string->number (string-tokenize (output-of (apply command parts)))))

(define (species)
  (heading "species" "PNG (s)" "over the tree" "ink (s)")
  (let ((one (whole-process "linden render" tree "-o a.png")))
    (for-each (lambda (name)
                (let ((picture (whole-process "linden render" name "-o a.png")))
                  (format #t "| ~a | ~,2f | ~,1f | ~,2f |~%" name picture (/ picture one)
                          (whole-process "linden render" name "--look ink -o a.png"))
                  (force-output)))
              (map (lambda (file) (basename file ".scm"))
                   (scandir (string-append home "/../herbarium") (lambda (file) (string-suffix? ".scm" file)))))))

(define (light)
  (heading "`#:rays`" "a step (s)" "a leaf's error, over the mean leaf's light (%)" "over its own (%)"
           "the field's error (%)")
  (for-each (lambda (line) (format #t "|~{ ~a |~}~%" (string-tokenize line)))
            (string-split (string-trim-right (output-of (command "linden run" (here "field.scm")))) #\newline)))

(define (photo)
  (heading "task" "seconds" "million rays a second on a core" "peak (MB)")
  (let ((measure (lambda (file . more) (apply numbers-from "linden run" (here "photo.scm") (here file) more))))
    (match-let (((ours rays peak) (measure "../herbarium/oak.scm"))
                ((forest forest-rays forest-peak) (measure "models/forest.scm")))
      (format #t "| the oak at 1024² | ~,1f | ~,1f | ~a |~%" ours rays peak)
      (format #t "| 10,000 placed trees | ~,1f | ~,1f | ~a |~%" forest forest-rays forest-peak)
      (when (works? "command -v blender")
        (output-of "linden render oak -q -o oak.glb")
        (match (numbers-from "blender -b -P" (here "cycles.py") "-- oak.glb | sed -n 's/^seconds //p'")
          ((theirs) (format #t "| the oak in Cycles, with 32 samples | ~,1f, or ~,1f times | | |~%" theirs (/ theirs ours))))))))

(define (games)
  (define (views line) (unfold null? (lambda (rest) (take rest 4)) cddddr (map string->number (string-tokenize line))))
  (when (works? "command -v chromium && node -e 'require(\"playwright-core\"), require.resolve(\"three\")'")
    (heading "plant" "triangles" "cover over the full plant's, from three sides" "greatest difference in mean color")
    (for-each (lambda (name)
                (for-each (lambda (flags) (output-of (command "linden render" name flags)))
                          '("--instances -o full.glb" "--triangles 20000 -o 20000.glb" "--triangles 3000 -o 3000.glb"))
                (match (map views (string-split (output-of (command "node" (here "../tests/support/three.js")
                                                                    "full.glb 20000.glb 3000.glb"))
                                                #\newline))
                  ((full fine coarse . _)
                   (for-each (lambda (budget seen)
                               (format #t "| ~a | ~a | ~{~,2f~^, ~} | ~,3f |~%" name budget (map / (map car seen) (map car full))
                                       (apply max (map (compose abs -) (append-map cdr seen) (append-map cdr full)))))
                             '("20,000" "3,000") (list fine coarse))))
                (force-output))
              '(oak spruce willow))))

(define (live)
  (heading "model" "`render` (s)" "drag" "then sharp" "slider" "and sharp" "MB, and after 1,000 moves")
  (for-each (match-lambda
              ((title file control value moves)
               (match (map string->number
                           (string-tokenize (output-of (command "linden run" (here "live.scm") (here file)
                                                                control value moves))))
                 ((render times ... early late)
                  (format #t "| ~a | ~,3f |~{ ~,2f |~} ~a |~%" title render (map (lambda (time) (/ time render)) times)
                          (if (zero? moves) "" (format #f "~a, ~a" early late)))))
               (force-output)))
            `(("tree" "../examples/tree.scm" spread 44 0) ("oak" "../herbarium/oak.scm" crook 12 0)
              ("rose" "../herbarium/rose.scm" petals 30 ,(string->number (or (getenv "LINDEN_MOVES") "1000")))
              ("a fractal of 30 steps" "models/deep.scm" spread 22.5 0))))

(define (peers)
  (heading "task" "Linden (s)" "other (s)" "other over Linden")
  (comparison "a small script to PNG; `guile -c 1`" (render 'letters "-n 3 --size 256")
              (whole-process "guile -c 1"))
  (when (works? (command (or (getenv "CC") "cc") "-O2" (here "llvmpipe.c")
                         "-o llvmpipe -lOSMesa -lm"))
    (output-of (command "linden render" tree "--sides 12 -o a.ply"))
    (comparison "`tree.scm`; one unshadowed llvmpipe frame of it at 2048²"
                (whole-process "linden render" tree "-o a.png")
                (seconds (reported "./llvmpipe a.ply 2048"))))
  (when (works? "command -v cfdg")
    (let ((theirs (whole-process "cfdg -q -s 2048" (here "models/letters.cfdg") "b.png")))
      (comparison "1.6 million stems at 2048²; Context Free"
                  (render 'letters "-n 10 --size 2048") theirs)
      (comparison "the same with `--exact`" (render 'letters "-n 10 --size 2048 --exact") theirs)
      (comparison "a million shaded stems at 2048²; the same"
                  (render 'parameters "-n 20 --size 2048 --exact") theirs)))
  (when (works? "kpsewhich tikzlibrarylindenmayersystems.code.tex")
    (comparison "a TikZ plant of order 7 to PDF; pdflatex"
                (whole-process "linden render" (here "models/letters.tex") "-o a.pdf")
                (whole-process "pdflatex -interaction=batchmode" (here "models/letters.tex"))))
  (when (works? "node -e 'require(\"lindenmayer\")'")
    (comparison "deriving 11 steps of letters; npm's `lindenmayer`" (seconds (timed 'letters 11))
                (seconds (reported "node" (here "models/letters.js") 11)))))

(define (depth)
  (define (info steps)
    (whole-process "linden info --json" (here "models.scm") "--system letters -n" steps))
  (heading "from, to" "first (s)" "second (s)" "ratio")
  (comparison "`info`: 5 steps, 100 steps" (info 5) (info 100))
  (comparison "2048² picture: 11 steps, 30 steps" (render 'letters "-n 11 --size 2048")
              (render 'letters "-n 30 --size 2048"))
  (comparison "stored word: 0.9 million cells, 10 million" (seconds (timed 'conditions 74))
              (seconds (timed 'conditions 86)))
  (comparison "nested branches to CSV: 100,000 deep, a million"
              (seconds (timed 'nested 100000 #:task "a.csv"))
              (seconds (timed 'nested 1000000 #:task "a.csv")))
  (comparison "SLS walk to PNG: 100,000 deep, a million"
              (seconds (timed '- 100000 #:task "a.png" #:file "models/walk.sls"))
              (seconds (timed '- 1000000 #:task "a.png" #:file "models/walk.sls"))))

(define (memory)
  (heading "task" "smaller (MB)" "larger (MB)")
  (for-each (match-lambda
              ((title system task smaller larger)
               (format #t "| ~a | ~a | ~a |~%" title (megabytes (timed system smaller #:task task))
                       (megabytes (timed system larger #:task task)))
               (force-output)))
            '(("stored word: 0.9 million cells, 10 million" conditions derive 74 86)
              ("streamed to PNG: 1.3 million modules, 84 million" chance "a.png" 18 24)
              ("OBJ: 8,000 stems, 130,000" parameters "a.obj" 13 17)
              ("glTF: the same" parameters "a.glb" 13 17)
              ("nested branches to CSV: 100,000 deep, a million" nested "a.csv" 100000 1000000)
              ("a row of cells: 10 steps, 10,000" row derive 10 10000))))

(chdir scratch)
(for-each (match-lambda
            ((name . run)
             (when (or (null? (cdr (command-line))) (member name (cdr (command-line)))) (run))))
          `(("derive" . ,derive) ("everyday" . ,everyday) ("plants" . ,plants) ("worlds" . ,worlds)
            ("species" . ,species) ("light" . ,light) ("photo" . ,photo) ("games" . ,games)
            ("live" . ,live) ("peers" . ,peers)
            ("depth" . ,depth) ("memory" . ,memory)))
(system* "rm" "-rf" scratch)
