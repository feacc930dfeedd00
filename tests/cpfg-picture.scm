;;; cpfg's turtle, view files, side files and environments.

(use-modules (ice-9 match) (srfi srfi-1) (linden) (support cpfg) (support harness)
             (support images) (support meshes))

(define finish (test-file))

(write-side-files)

(define (write-model view . lines)
  (apply write-file "model.v" "angle increment: 90" view)
  (apply write-file "model.l" `("Lsystem: 1" "derivation length: 1" ,@lines "endlsystem")))

(define (model view axiom . lines)
  (apply write-model view (string-append "Axiom: " axiom) lines)
  (load-l-system "model.l"))

(define (scene-of . arguments) (scene-add! (make-scene) (step-l-system (apply model arguments))))
(define (triangles-of . arguments) (scene-triangles (apply scene-of arguments)))
(define (tip . arguments) (take (drop (last (segments (apply model arguments))) 3) 3))
(define (picture . flags)
  (match (apply linden "render model.l -o model.png" flags)
    ((0 _ "") (read-image "model.png"))
    (failure failure)))

;;; The turtle

(for-each (match-lambda ((name end view axiom) (test-near name end (tip view axiom) 1e-4)))
          `(("& turns towards U" (0 0 -1) () "&F")
            ("@M jumps, and @R aims" (4 2 0) () "@M(1,2)@R(5,0,0)F(3)")
            ("@D scales steps" (0 10 0) ("scale multiplier: 4") "@D(2)F@DiF")
            ("a sub-system has a scale" (0 4 0) () "?(1,3)F$F")
            ("a surface moves the turtle to its end" (0 7 0) ("surface: l leaf.s 1") "~l(3)F")
            ("a tropism acts before a step, in radians" (,(- (cos 0.5)) ,(- (sin 0.5)) 0)
             ("tropism: T: 0 -1 0 E: 0.5") "+F")
            ("@Ts sets its elasticity" (-1 0 0) ("tropism: T: 0 -1 0 E: 0.5") "@Ts(1,0)+F")
            ("the old tropism acts after" (,(- -1 (sqrt 3/4)) 0.5 0)
             ("tropism direction: 0,1,0" "initial elasticity: 0.5") "+FF")))
(test-near "what follows a cut is drawn, unless the view says not" '((0 2 0) (0 1 0))
           (map (lambda (view) (tip view "FA" "A --> %F")) '(() ("interpretation past %: off"))))

(define solid '("initial line width: 2 shaded"))
(define (widths-of . arguments)
  (map (lambda (stem) (drop stem 4)) (scene-primitives (apply scene-of arguments))))
(test-near "tubes taper to the next width" '((2 1) (1 1)) (widths-of solid "F!(1)F"))
(test-near "unless that is off" '((2 2) (1 1))
           (widths-of (cons "tapered lines: off" solid) "F!(1)F"))
(test-near "a surface has its size" '((-1/2 0 0) (1/2 2 0))
           (triangles-box (triangles-of '("surface: l leaf.s 1") "~l")) 1e-5)
(test-near "and three scales" '((-1 0 0) (1 6 0))
           (triangles-box (triangles-of '("surface: l leaf.s 1") "~l(2,3,1)")) 1e-5)
(test-near "a generalized cylinder is a tube" '((-1 -1) (1 1))
           (map (match-lambda ((x _ z) (list x z)))
                (triangles-box (triangles-of solid "@Gsf(9)@Ge")))
           0.05)
(test-near "an open contour makes it a ribbon" 18
           (triangles-area (triangles-of (cons "contour: 1 flat.con" solid) "@#(1)@Gsf(9)@Ge")) 0.2)
(test-near "it bends through its points" '(-4 4 0) (tip '() "@Gsf(4)+f(4)@Ge(6)"))
(test-equal "in so many strips" 6 (length (segments (model '() "@Gsf(4)+f(4)@Ge(6)"))))
(test-near "a patch from the word" 9
           (triangles-area
            (triangles-of '() (string-append
                               "@PS(0)"
                               (string-concatenate
                                (map (lambda (i)
                                       (let ((row (quotient i 4)) (column (remainder i 4)))
                                         (simple-format #f "@M(~a,~a)@PC(0,~a,~a)" row column
                                                        row column)))
                                     (iota 16)))
                               "@PD(0,3,3)")))
           1e-4)
(test-near "a background scene" '((-1/2 -1/2 -1/2) (6 2 3))
           (triangles-box (triangles-of '("background scene: yard.gls") "f")) 0.02)

;;; Functions and curves

(test-near "func, by number and by name; a curve" '((A 0.75 1 0 3 1.5))
           (modules (model '("function: fall.func" "function set: all.fset" "curve: path.con")
                           "A(func(1,0.25), func(Rise,0.5), func(1,7), curveGAL(1), curveX(1,0.5))"))
           0.005)

;;; Colors, widths and the camera

(define (middle image)
  (apply image-pixel image (map (lambda (side) (quotient side 2)) (image-size image))))

(write-model '("initial color: 10" "color increment: 5") "Axiom: ;@O(1)")
(test-equal "a map gives the colors and the background" '((15 240 0) (0 255 0))
            (let ((image (picture "--size 64 --map-file ramp.map")))
              (list (middle image) (image-pixel image 0 0))))
(write-model '() "Axiom: ;(2)@O(1)")
(test-equal "so do materials" '((153 102 51) (0 0 255))
            (let ((image (picture "--size 64 --material-file paints.mat")))
              (list (middle image) (image-pixel image 0 0))))
(write-model '("initial line width: 1 pixels") "Axiom: #(6)F(1000)")
(test-near "widths are in pixels at any size" '(6 6)
           (map (lambda (size)
                  (* size (image-ink (picture "--color black --margin 0 --size"
                                              (simple-format #f "~ax~a" size size)))))
                '(100 300))
           0.5)
(for-each (lambda (runs?)
            (write-bytes "blue.rgb" (sgi-bytes runs? 0 0 255))
            (write-model '("surface: l leaf.s 1 4 4 1" "texture: F: blue.rgb E: decal") "Axiom: ~l")
            (test-assert (simple-format #f "an SGI texture, ~a runs" (if runs? "with" "without"))
              (match (middle (picture "--size 64"))
                ((red green blue) (> blue (* 3 (+ red green 1)))))))
          '(#f #t))

(define (ink-seen . view)
  (write-model view "Axiom: {.f+f+f}")
  (image-ink (picture "--color black --size 100x100")))
(define (eye distance) (simple-format #f "viewpoint: -0.5,0.5,~a" distance))
(define lens '("projection: perspective" "view reference point: -0.5,0.5,0" "viewing angle: 90"))
(test-near "a perspective view is not fitted" '(1/4 1/16)
           (map (lambda (distance) (apply ink-seen (eye distance) lens)) '(1 2)) 0.01)
(test-near "a box is fitted instead of the figure" 1/16
           (ink-seen "box: x: -2,2 y: -2,2 z: 0,0") 0.01)
(write-model `(,(eye 1) ,@lens) "Axiom: [@M(0,0,3){.f+f+f}]{.f+f+f}")
(test-near "what is behind the eye is not seen" 1/4
           (image-ink (picture "--color black --size 100x100")) 0.01)
(write-model '("twist: 900") "Axiom: {.f(4)+f+f(4)}")
(test-assert "a twist rolls the camera"
             (match (image-size (picture)) ((wide high) (> wide (* 2 high)))))
(write-model '("viewpoint: 0,1,1")
             "Axiom: [;(9)@M(-9,0,9)&{.f(18)-f(18)-f(18)}];(200)@M(0,1,-5)@O(2)@M(0,0,40)@O(1)")
(test-assert "a ground does not hide what stands on its far half"
  (let ((image (picture "--size 64x256 --map-file ramp.map")))
    (any (lambda (y) (equal? (image-pixel image 32 y) '(200 55 0))) (iota 128))))

;;; Environments

(define (answers program settings axiom)
  (apply write-file "own.spec" settings)
  (write-file "model.e" (string-append "executable: " program " own.spec"))
  (let ((word (grown 1 (model '() axiom "E(x) --> R(x)" "E(x,y) --> R(x)"))))
    (delete-file "model.e")
    (filter-map (match-lambda (('R x) x) (_ #f)) word)))

(test-near "honda81: the more vigorous wins, within a group" '(0 1 1 1)
           (answers "honda81" '("radius: 1.5") "-?E(1)f?E(2)?E(1,1)f(9)?E(1)"))
(test-near "it looks from above unless it is 3d" '((0 1) (1 1))
           (map (lambda (flag) (answers "honda81" `("radius: 1" ,flag) "?E(1)f(5)?E(2)"))
                '("3d case: off" "3d case: on")))
(test-near "ecosystem: the larger of two circles that touch" '(0 1 1)
           (answers "ecosystem" '() "-?E(1)f(2.5)?E(2)f(9)?E(1)"))
(test-near "chiba: a ball dims the ray through it" '(1/2 1)
           (answers "chiba" '("source direction: 0 1 0 1" "transmittance: 0.5") "?E(1)f(5)?E(1)")
           1e-5)
(test-near "clover: each disc dims the light" '(1/4 1)
           (drop (answers "clover" '("transmittance: 0.5") "?E(1,0.1)?E(1,0.1)?E(0)f(0.8)?E(0)") 2))
(test-match "no other program is run" "the program touch is passed over"
            (warnings-of (lambda () (answers "touch" '() "?E(1)"))))

;;; A whole model

(mkdir "garden")
(chdir "garden")
(define texts (write-garden))
(chdir "..")
(define (drawn file . flags)
  (printed (apply linden "render" file "--strict --size 96 -o garden.png"
                  `(,@flags "&& cksum <garden.png"))))
(define garden (drawn "garden/garden.l"))

(test-match "its specifications name its side files, and nothing is passed over"
            "^[0-9]+ [0-9]+$" garden)
(test-equal "closures draw the same" garden (drawn "garden/garden.l" "--no-native"))
(linden "convert garden/garden.l >garden.scm")
(test-equal "so does what convert gives" garden (drawn "garden.scm"))

(needing ("iconv")
  (for-each (match-lambda
              ((name . filter)
               (shell "rm -rf saved; cp -r garden saved; for f in" (string-join texts)
                      "; do sed 's/$/\\r/' garden/$f |" filter ">saved/$f; done")
               (test-equal (string-append "saved by Windows: " name) garden
                           (drawn "saved/garden.l"))))
            '(("CRLF" . "cat") ("with a mark" . "(printf '\\357\\273\\277'; cat)")
              ("UTF-16" . "iconv -t utf-16"))))

(for-each (lambda (file)
            (shell "rm -rf saved; cp -r garden saved; rm" (string-append "saved/" file))
            (test-match (string-append "a missing " file)
                        (string-append "^saved/[a-z.]+:[0-9]+:[0-9]+: .*" file)
                        (errors (linden "render saved/garden.l -o garden.png"))))
          `("ramp.map" "red.rgb" ,@(lset-difference equal? texts '("garden.l" "specifications"))))
(for-each (lambda (file)
            (shell "rm -rf saved; cp -r garden saved; head -c 30"
                   (string-append "garden/" file " >saved/" file))
            (test-match (string-append file ", cut short") (string-append "^1 [^\n]*" file)
                        (match (linden "render saved/garden.l -o garden.png")
                          ((status _ text) (simple-format #f "~a ~a" status text)))))
          '("ramp.map" "red.rgb" "fall.func" "all.fset" "path.con" "flat.con" "leaf.s" "yard.gls"))

;;; A model reads only regular files in its own folder

(shell "mkdir -p home/below; cp fall.func home/below; ln -s ../fall.func home/link; ln -s .. home/up;"
       "mkfifo home/pipe")
(define (at-home view . lines)
  (write-file "home/a.v" view)
  (apply write-file "home/a.l" `(,@lines "Lsystem: 1" "Axiom: F(func(1,0))" "endlsystem"))
  (linden "derive home/a.l"))

(test-match "one below it, named as on Windows" "^F\\(0.99|^F\\(1"
            (printed (at-home "function: below\\fall.func")))
(for-each (match-lambda
            ((name . why)
             (test-match (string-append "not " name)
                         (string-append "^home/a.v:1:1: cannot read .*" why)
                         (errors (at-home (string-append "function: " name))))
             (test-match (string-append "nor included: " name)
                         (string-append "^home/a.l:1:10: cannot read .*" why)
                         (errors (at-home "" (simple-format #f "#include \"~a\"" name))))))
          `(("../fall.func" . "outside") ("link" . "outside") ("up/fall.func" . "outside")
            ("pipe" . "not a regular file") ("below" . "not a regular file")))
(test-match "nor by a full name" "outside"
            (errors (at-home (string-append "function: " (getcwd) "/fall.func"))))
(test-match "a file that includes itself" "limit" (errors (at-home "" "#include \"a.l\"")))

(finish)
