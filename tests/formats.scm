;;; Every format, read back by someone else's reader.

(use-modules (ice-9 match) (srfi srfi-1) (linden) (support harness) (support images))

(define finish (test-file))

(define flat
  '(figure (color "navy") (thickness 0.3) (draw-forward 4) (turn -70) (taper-forward 3 0.8)
    (arc 1 200)
           (branch (color "red" 0.5) (disc 3)) (thickness 0.1) (turn 40)
           (begin-fill) (draw-forward 4) (turn 140) (draw-forward 2) (turn -100) (draw-forward 2)
    (turn 140) (draw-forward 4)
           (close-path) (end-fill "gold" "teal") (color "green") (blade 3 1)))

(define solid
  '(figure (color "tan") (thickness 1) (draw-forward 4)
    (branch (pitch 90) (draw-forward 3) (color "red" 0.5) (sphere 2))
           (branch (turn 90) (color "green") (blade 5 1))
           (begin-polygon) (vertex) (move 2 0 0) (vertex) (move -1 1 0) (vertex) (move 1 1 0)
    (vertex) (move -2 0 0) (vertex)
           (end-polygon)))

(define (saved word file . settings) (apply save-l-system word file settings) file)
(define (picture word . settings) (read-image (apply saved word "p.png" settings)))
(define (numbers text)
  (filter-map string->number (string-tokenize text (string->char-set "0123456789.-e"))))

(test-equal "csv has a row for each stem"
            "x0,y0,z0,x1,y1,z1,width,r,g,b,a\n0,0,0,0,2,0,0,0,0,0,1\n0,2,0,-1.5,2,0,0.25,1,0,0,1\n"
            (read-file (saved '(figure (draw-forward 2) (turn 90) (color "red") (thickness 1/4)
                                (draw-forward 1.5) (sphere 1))
                              "a.csv")))

(test-match "svg joins strokes and merges straight runs"
            "<path[^>]* d=\"M[0-9. ]*L?[0-9. ]*L?[0-9. ]*\""
            (read-file (saved '(figure (draw-forward 1) (draw-forward 1) (turn 90) (draw-forward 1)
                                (draw-forward 1))
                              "a.svg")))
(test-equal "into three points" 6
            (length (numbers (printed (shell "sed -n 's/.* d=\"\\([^\"]*\\)\".*/\\1/p' a.svg")))))
(test-match "svg can have a true size" "width=\"120mm\" height=\"80mm\""
            (read-file (saved flat "a.svg" #:size "120x80mm")))

(needing ("pngtopnm")
  (test-near "a picture is fitted to its figure" '(512 1024)
             (image-size (picture '(figure (draw-forward 2) (turn 90) (draw-forward 1)) #:margin 0))
             1)
  (test-near "a stem has its true width and round ends" (+ 0.16 (* (atan 1) 0.04))
             (image-ink (picture '(figure (move 0.5 0.1 0) (thickness 0.2) (draw-forward 0.8))
                                 #:size 200 #:window '(0 0 1 1) #:margin 0))
             0.003)
  (test-equal "background, color and fill" '((0 0 255) (255 0 0))
              (let ((image (picture '(figure (draw-forward 1) (turn 90) (draw-forward 1) (turn 90)
                                      (draw-forward 1))
                                    #:size 64 #:background "blue" #:fill "red")))
                (list (image-pixel image 0 0) (image-pixel image 32 32))))
  (test-equal "a transparent background" "0"
              (printed (shell "pngtopnm -alpha" (saved flat "t.png" #:background "transparent")
                              "| pamcut 0 0 1 1 | pamsumm -sum -brief")))
  (test-assert "the nearer solid hides the farther, and is lit unevenly"
    (let* ((image (picture '(figure (branch (move 0 0 2) (color "red") (sphere 1)) (color "blue")
                             (sphere 3))
                           #:size 100 #:view '(0 0) #:camera 'orthographic))
           (blue (lambda (x y) (third (image-pixel image x y)))))
      (and (> (first (image-pixel image 50 50)) 150)
           (< (blue 50 50) 80)
           (> (blue 30 30) (+ 20 (blue 72 72))))))
  (test-assert "shadows darken"
    (> (image-ink (picture solid #:size 100)) (image-ink (picture solid #:size 100 #:shadows? #f))))
  (for-each (lambda (size)
              (let ((word `(figure (scale ,size) ,@(cdr solid))))
                (test-near (simple-format #f "a figure of size ~a looks the same" size) 0
                           (image-difference (picture solid #:size 100) (picture word #:size 100))
                           0.003)))
            '(1e-9 1e12))
  (test-assert "a stem of no length is a dot"
    (positive? (image-ink (picture '(figure (draw-forward 0)) #:size 32 #:line-width 4)))))

(needing ("pngtopnm" "rsvg-convert" "pdftoppm")
  (let ((expected (picture flat #:size 300)))
    (shell "rsvg-convert -b white -o svg.png" (saved flat "a.svg" #:size 300))
    (shell "pdftoppm -png -singlefile -r 72" (saved flat "a.pdf" #:size 300) "pdf")
    (test-assert "the flat figure has ink" (> (image-ink expected) 0.08))
    (test-near "rsvg-convert agrees with the PNG" 0
               (image-difference expected (read-image "svg.png")) 0.003)
    (test-near "pdftoppm agrees with the PNG" 0
               (image-difference expected (read-image "pdf.png")) 0.006)
    (test-equal "and has no complaint" "" (errors (shell "pdfinfo a.pdf")))))

(define odd-words
  '((figure (draw-forward 0)) (figure (thickness 1) (draw-forward 0)) (figure (sphere 1))
    (figure (draw-forward 1e-9))
    (figure (thickness 1e11) (draw-forward 1e12) (turn 180) (draw-forward 1e12))
    (figure (draw-forward 1) (begin-polygon) (vertex) (move-forward 1) (vertex) (move-forward 1)
     (vertex) (end-polygon) (blade 0 0))))

(needing ("node -e 'require(\"gltf-validator\")'")
  (for-each (lambda (word number)
              (test-equal (simple-format #f "glTF ~a is valid" number) "0 0"
                          (printed (shell "node" (source-file "tests/support/validate-gltf.js")
                                          (saved word "a.glb")))))
            (cons* solid flat odd-words) (iota 8 1)))

(needing ("assimp")
  (for-each (lambda (file)
              (test-near (string-append "assimp finds the bounds of " file) '(-5 0 -0.5 2 6 4)
                         (numbers (printed (shell "assimp info" (saved solid file #:sides 32)
                                                  "| sed -n 's/^M..imum point//p'")))
                         0.51))
            '("a.glb" "a.obj"))
  (test-match "and the colors of an OBJ" "Kd 1 0 0" (read-file "a.mtl")))

(test-assert "--sides sets the detail" (< (* 3 (stat:size (stat (saved solid "a.obj" #:sides 4))))
                                          (stat:size (stat (saved solid "a.obj" #:sides 40)))))

(for-each (lambda (extension)
            (let ((file (string-append "odd." extension)))
              (test-equal (string-append "odd figures make a sound ." extension) '()
                          (filter (lambda (word)
                                    (or (failure-of (lambda () (saved word file #:size 64)))
                                        (and (member extension '("svg" "obj" "tikz"))
                                             (zero? (status (shell "grep -Ew 'nan|inf'" file))))))
                                  odd-words))
              (test-refused (string-append "an empty ." extension " says why")
                            "the picture is empty" (saved '(figure (turn 1)) file))))
          '("png" "svg" "pdf" "tikz" "obj" "glb"))

(write-file "weed.scm" '(use-modules (linden))
            '(define-rule weed (tip)
              `((draw-forward 1) (branch (turn ,(random-uniform -80 80)) (draw-forward 1)) (tip)))
            '(define-l-system weed () (thickness 0.1) (draw-forward 1) (tip) #:steps 3 #:size 80))

(test-assert "a stochastic plant is one individual from frame to frame"
  (and (zero? (status (linden "render weed.scm -o 'f{step}.csv' -o 'f{step}.png' -o film.apng")))
       (string-prefix? (read-file "f2.csv") (read-file "f3.csv"))))

(needing ("pngtopnm" "apngdis")
  (shell "apngdis film.apng")
  (test-equal "an APNG has the frames that {step} gives" '(0.0 0.0 0.0 0.0)
              (map (lambda (n)
                     (image-difference (read-image (simple-format #f "f~a.png" n))
                                       (read-image (simple-format #f "apngframe~a.png" (1+ n)))))
                   (iota 4)))
  (test-assert "under one camera, so that ink only grows"
    (apply < (map (lambda (n) (image-ink (read-image (simple-format #f "f~a.png" n)))) (iota 4))))
  (test-assert "a turntable turns"
    (and (zero? (status (linden "render weed.scm --turntable 4 -o 't{step}.png'")))
         (> (image-difference (read-image "t0.png") (read-image "t1.png")) 0.002))))

(define (digest environment flags)
  (printed (shell environment "linden render" (source-file "examples/tree.scm") "-n 6 --size 100"
                  flags
                  "-o d.png -o d.svg -o d.pdf -o d.obj -o d.glb -o d.csv -o d.tikz && cat d.* | cksum")))
(test-equal "the bytes do not depend on threads" (digest "LC_ALL=C" "--threads 1")
            (digest "LC_ALL=C.UTF-8" "--threads 5"))

(needing ("localedef -i de_DE -f UTF-8 ./de")
  (setenv "LOCPATH" (getcwd))
  (test-equal "or on a locale with a decimal comma"
              (map (lambda (file) (read-bytes (saved flat file)))
                   '("a.svg" "a.pdf" "a.csv" "a.obj"))
              (begin (setlocale LC_ALL "de")
                     (map (lambda (file) (read-bytes (saved flat file)))
                          '("a.svg" "a.pdf" "a.csv" "a.obj")))))

(finish)
