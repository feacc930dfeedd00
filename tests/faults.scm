;;; Files, processes and the machine, where they are awkward.

(use-modules (ice-9 match) (srfi srfi-1) (linden) (linden base core) (support harness)
             (support images))

(define finish (test-file))

(define (script name . forms) (apply write-file name '(use-modules (linden)) forms))
(write-file "m.l" "angle: 30" "axiom: F+F")

(test-equal "standard output by name is appended to" "first\nx0"
            (printed (shell "echo first >log; linden render -q m.l --format csv -o /dev/stdout >>log"
                            "&& head -c 8 log")))
(test-equal "a dangling link is followed" "real.csv"
            (printed (shell "ln -s real.csv link.csv; linden render -q m.l -o link.csv; test -s real.csv && readlink link.csv")))
(test-equal "a name that is not UTF-8 survives" ""
            (printed (shell "n=$(printf 'caf\\351'); cp m.l $n.l; linden render -q $n.l; test -s $n.png; s=$?; rm $n.*; exit $s")))
(test-equal "an OBJ names a library with no space in it, which is its own" "mtllib a_b-20.mtl\nmtllib a_b-23.mtl"
            (printed (linden "render -q m.l -o 'a b.obj' -o 'a#b.obj' && test -s a_b-20.mtl &&"
                             "grep -h mtllib 'a b.obj' 'a#b.obj'")))

(script "twig.scm" '(define hue "green")
        '(define-l-system twig () (use-material ,(make-material #:color hue #:texture 'bark)) (a) #:steps 6)
        '(define-rule twig (a) '((draw-forward 1) (branch (turn 30) (a)) (pitch 20) (a))))
(test-equal "an OBJ that fails leaves the earlier one's textures" (printed (linden "render twig.scm -o t.obj; cksum t[.-]*"))
            (printed (shell "(ulimit -f 300; ! linden render twig.scm -D hue=red -n 12 -o t.obj) && cksum t[.-]*")))
(needing ("ffmpeg")
  (for-each (lambda (film)
              (write-file film "earlier")
              (test-equal (string-append "a cut " film " replaces nothing") '(1 "earlier\n")
                          (list (status (shell "ulimit -f 2; linden render twig.scm --size 200 --frames-per-step 2 -o" film))
                                (read-file film))))
            '("f.mp4" "f.webm" "f.gif")))
(mkdir "tools")
(chmod (write-file "tools/ffmpeg" "#!/bin/sh" "cat >/dev/null; echo part >/dev/fd/3; exit 1") #o755)
(test-match "a failure of ffmpeg counts while SIGCHLD is ignored" "ffmpeg failed"
            (errors (shell "trap '' CHLD; PATH=$PWD/tools:$PATH exec linden render twig.scm --size 64 -o g.mp4")))

;;; Limits that are too large to reach

(define (shrunk thunk)
  (dynamic-wind (lambda () (%shrink-limits! 22)) (lambda () (failure-of thunk))
                (lambda () (%shrink-limits! 0))))

(define-rule wave (cell) (context (((cell) *) '((cell)))))
(define (nest depth) (if (zero? depth) '(cell) (list 'branch (nest (1- depth)))))
(test-match "2^32 symbols with context" "limit"
            (shrunk (lambda () (step-l-system (cons 'wave (make-list 1100 (nest 1)))))))
(test-match "2^26 nested branches" "nested over the limit"
            (shrunk (lambda () (list->l-system (list 'wave (nest 17))))))
(test-equal "but not one less" #f (shrunk (lambda () (list->l-system (list 'wave (nest 16))))))
(test-match "2^28 vertices" "limit"
            (shrunk (lambda ()
                      (scene-add! (make-scene)
                                  `(disc (begin-polygon)
                                         ,@(concatenate (make-list 70 '((move-edge 1) (turn 5))))
                                         (end-polygon))))))

(for-each (match-lambda
            ((name command . lines)
             (apply write-file "big.l" "angle: 30" "axiom: F" lines)
             (test-match (string-append "a hopeless job is refused before it is done: " name)
                         "limit"
                         (errors (shell "ulimit -t 20; linden" command "big.l >/dev/null")))))
          '(("derive" "derive" "F -> F+F-F" "steps: 40")
            ("a table" "render -o big.csv" "F -> F+F-F" "steps: 40")
            ("by chance" "render" "F -> F[+F]F : 0.5" "F -> F[-F]F : 0.5" "steps: 25")))

;;; Ranges of seeds

(define (quota . files)
  (shell "rm -rf root; mkdir -p root/proc/self root/sys/fs/cgroup/a/b root/sys/fs/cgroup/cpu/a")
  (shell "mkdir root/sys/fs/cgroup/cpuacct,cpu")
  (for-each (lambda (file) (write-file (string-append "root/" (car file)) (cadr file))) files)
  (%processor-quota "root"))

(test-equal "the quota is the least of a cgroup's and its parents'" 3
            (quota '("proc/self/cgroup" "0::/a/b") '("sys/fs/cgroup/a/cpu.max" "250000 100000")
                   '("sys/fs/cgroup/a/b/cpu.max" "max 100000")))
(test-equal "in version 1 too" 2
            (quota '("proc/self/cgroup" "4:cpu:/a")
                   '("sys/fs/cgroup/cpu/a/cpu.cfs_quota_us" "200000")
                   '("sys/fs/cgroup/cpu/a/cpu.cfs_period_us" "100000")))

(test-equal "at the root, and beside controllers with like names" 4
            (quota '("proc/self/cgroup" "5:cpuset:/\n4:cpuacct,cpu:/")
                   '("sys/fs/cgroup/cpuacct,cpu/cpu.cfs_quota_us" "400000")
                   '("sys/fs/cgroup/cpuacct,cpu/cpu.cfs_period_us" "100000")))

(script "killed.scm" '(define-l-system s () (draw-forward 1)
                        #:start (let ((parent (getpid)))
                                  (lambda ()
                                    (unless (= parent (getpid)) (kill (getpid) SIGKILL))))))
(test-match "a killed worker is reported" "killed by signal 9"
            (errors (linden "render --threads 2 --seed 1..4 killed.scm -o 'k{seed}.csv'")))

(script "waits.scm" '(define-l-system s () (draw-forward 1)
                       #:start (let ((parent (getpid)))
                                 (lambda ()
                                   (unless (= parent (getpid))
                                     (with-output-to-file "worker" (lambda () (write (getpid))))
                                     (kill parent SIGKILL)
                                     (sleep 100))))))
(linden "render --threads 2 --seed 1..2 waits.scm -o 'w{seed}.csv'")
(test-assert "workers end with their parent"
  (let ((file (simple-format #f "/proc/~a/status" (call-with-input-file "worker" read))))
    (wait-until (lambda () (string-null? (output (shell "grep -s '^State:.[RS]'" file)))))))

(script "threads.scm" '(use-modules (ice-9 threads)) '(call-with-new-thread (lambda () (sleep 100)))
        '(define-l-system s () (draw-forward 1)))
(test-equal "a script with threads gets all its seeds" '(0 "3\n" "")
            (linden
             "render -q --threads 2 --seed 1..3 threads.scm -o 't{seed}.csv' && ls t?.csv | wc -l"))

(test-match "a random seed has at most eight digits" "^(linden: --seed [0-9]{1,8}\n){5}$"
            (errors (shell "for i in 1 2 3 4 5; do linden derive --seed random m.l; done")))

;;; Pictures

(define (triangle . corners)
  `((begin-polygon)
    ,@(append-map (lambda (corner) `((turtle-position ,@corner 0) (vertex))) corners)
    (end-polygon)))
(save-l-system `(tiles (color "black") ,@(triangle '(0 0) '(1 0) '(1 1))
                       ,@(triangle '(0 0) '(1 1) '(0 1)))
               "seam.png" #:size 64 #:margin 0)
(test-equal "polygons of one color have no seam" '((0 0 0))
            (let ((image (read-image "seam.png")))
              (delete-duplicates (map (lambda (x) (image-pixel image x 32)) (iota 40 12)))))

(needing ("pdflatex")
  (script "ball.scm" '(define-l-system s () (disc 1) (draw-forward 3)))
  (write-file
   "z.tex"
   "\\documentclass{article}\\usepackage{tikz}\\begin{document}\\input{z.tikz}\\end{document}")
  (test-equal "a huge radius in a zoomed .tikz compiles" 0
              (status (linden "render -q ball.scm --zoom 5000 --center 0.5,0 -o z.tikz && pdflatex -halt-on-error z.tex"))))

(finish)
