;;; What was released keeps working: names, options, commands, flags, keys, columns and plants.
;;; Each folder of released/ was taken from the release of its number, and never changes.

(use-modules (ice-9 match) (srfi srfi-1) (system vm program) (linden) (support digest)
             (support harness))

(define finish (test-file))

(define (released name) (source-file (string-append "tests/released/" name)))
(define (table name) (call-with-input-file (released name) read))

(define (serves? value use)
  (match use
    ('macro (macro? value))
    ('parameter (parameter? value))
    ((least most . keywords)
     (any (lambda (clause)
            (let ((required (length (assq-ref clause 'required))))
              (and (<= required least)
                   (or (assq-ref clause 'rest)
                       (and (number? most)
                            (<= most (+ required (length (assq-ref clause 'optional))))))
                   (lset<= eq? keywords (map car (assq-ref clause 'keyword))))))
          (program-arguments-alists value)))))

(define (broken-names module rows)
  (remove (match-lambda
            ((name . uses)
             (and=> (module-variable (resolve-interface module) name)
                    (lambda (variable)
                      (every (lambda (use) (serves? (variable-ref variable) use)) uses)))))
          rows))

(match (append (table "1/names.sexp") (table "2/names.sexp"))
  (((_ . first) (_ . compatible) (_ . second) (_ . cpfg))
   (test-equal "(linden) has its names" '() (broken-names '(linden) (append first second)))
   (test-equal "so has (linden compat)" '()
               (broken-names '(linden compat) (append first second compatible)))
   (test-equal "and (linden cpfg)" '() (broken-names '(linden cpfg) cpfg))))

(test-equal "organs, materials, worlds and classes take release 2's keywords" ""
            (printed (linden "run --strict" (released "2/keywords.scm"))))

(define settings
  '(#:size 32 #:unit "1mm" #:margin 0.1 #:line-width 2 #:background "black" #:color "red"
    #:fill "blue" #:look flat #:view (10 20) #:camera orthographic #:zoom 2 #:center (0 0)
    #:window (0 0 1 1) #:shadows? #f #:ground? #t #:exact? #t #:sides 5 #:turntable 2
    #:frame-rate 3))

(define-l-system options () (draw-forward 1)
  #:steps 1 #:seed 1 #:ignore '(a) #:consider '(b) #:right-context 'axis #:exact-context? #t
  #:direction 'backward #:max-depth 9 #:start (const #t) #:before-step (const #t)
  #:after-step (const #t) #:finish (const #t) #:thickness 1 #:flat? #f #:draw '(c) #:angle 9
  #:step 1 #:angle-jitter 1 #:step-jitter 0.1 #:width-step 1 #:width-scale 1
  #:place '(1 0 0 1 0 0) #:anchor '(0 0))

(test-equal "classes, save-l-system and show take their keywords" #f
            (failure-of (lambda ()
                          (primitive-eval `(define-l-system set () (a)
                                             ,@(map (lambda (x) (if (keyword? x) x `',x))
                                                    settings)))
                          (apply save-l-system (options) "a" #:steps 1 #:format 'png settings)
                          (with-output-to-string
                            (lambda () (apply show (options) #:steps 1 settings))))))

(define model (released "1/chance.scm"))
(shell "cp" (released "2/*") ".; head -c 768 /dev/zero >black.map; head -c 15 /dev/zero >one.mat;"
       "echo 'executable: honda81 room.spec' >room.e; echo 'radius: 1' >room.spec")
(write-file "constant.scm" '(use-modules (linden)) '(define size 1)
            '(define-l-system post () (draw-forward ,size)))
(write-file "program.scm" '(display 1))

(for-each (lambda (command)
            (test-equal (string-append "linden " command) 0
                        (status (shell (string-append "M=" model ";") "linden" command))))
          '("render $M -n 2 --steps 2 --system chance --notation scheme --seed 1 --threads 1 \
             --no-native --max-modules 9999 -q --quiet --backtrace --skip-existing --output a.apng \
             -o a.png -o a.svg -o a.pdf -o a.tikz -o a.glb -o a.obj -o a.csv --size 32"
            "render $M --size 32x24 --unit 1mm --margin 0.1 --background black --color red \
             --fill blue --line-width 2 --look shaded --view 1,2 --camera orthographic --zoom 2 \
             --center 0,0,0 --window fit --sides 4 --turntable 2 --frame-rate 2 --ground \
             --no-ground --no-shadows --exact -o - --format apng >bytes"
            "render constant.scm -D size=2 --define size=3 --seed 1..2 -o '{seed:2}-{step}.csv'"
            "render --watch --help" "derive $M --seed random" "info $M --json"
            "convert $(dirname $M)/garden.tex --picture 1 -n 2" "run program.scm a b" "repl $M"
            "render $M --size 32 --strict --lens 9,40 --twist 5 --stems pixels --sun 1,2 \
             --sunlight red --sky blue --frames-per-step 2 -n 1.5 -o b.apng"
            "render $M --triangles 9999 --instances --least-thickness 1mm --size 9x9mm -o b.glb \
             -o b.ply -o b.stl"
            "render $M --plotter -o b.svg" "info curves.l --notation fractint"
            "info herb.l --notation cpfg --view-file herb.v --map-file black.map"
            "info herb.l --material-file one.mat --environment-file room.e"
            "examples" "examples tree" "-h" "--help" "help" "--version"))

(let ((json (printed (linden "info --json" model))))
  (test-equal "info --json has its keys" '()
              (remove (lambda (key) (string-contains json (simple-format #f "\"~a\": " key)))
                      '(system steps modules counts bounds min max streams rules name kind class
                               location native reason calls unhandled))))

(test-match "a .csv has its columns" "^x0,y0,z0,x1,y1,z1,width,r,g,b,a\n"
            (printed (linden "render -o - --format csv" model)))

(define (check-plants folder)
  (for-each (match-lambda
              ((name flags . digests)
               (for-each (lambda (engine)
                           (define (digest-of command)
                             (match (linden command (released (in-vicinity folder name)) flags
                                            engine)
                               ((0 text _) (digest text))))
                           (test-equal (string-join (list "the same plant:" name flags engine))
                                       digests
                                       (map digest-of '("derive" "render -o - --format csv"))))
                         (if (string-contains flags "123") '("" "--no-native") '("")))))
            (table (in-vicinity folder "digests.sexp"))))

(for-each check-plants '("1" "2"))

(finish)
