;;; Organs from files as other programs write them: OBJ, MTL, JPEG, PNG and SVG.

(use-modules (ice-9 match) (srfi srfi-1) (linden) (support harness) (support images) (support meshes))

(define finish (test-file))

(define card "v -.5 0 0\nv .5 0 0\nv .5 1 0\nv -.5 1 0\nvt 0 0\nvt 1 0\nvt 1 1\nvt 0 1")
(define face "f 1/1 2/2 3/3 4/4")

(define (organ-in file . options) (apply load-organ (canonicalize-path file) options))
(define (scene-of organ) (scene-add! (make-scene) `(shown (color "blue") (draw-organ ,organ))))
(define (triangles organ) (scene-triangles (scene-of organ)))
(define (area organ) (triangles-area (triangles organ)))
(define (box organ) (triangles-box (triangles organ)))

(define (pixel-of organ x y)
  "Return the flat color of ORGAN, or with X and Y its lit color there, in a picture 100 square."
  (save-l-system (scene-of organ) "o.png" #:size 100 #:margin 0 #:look (if x 'shaded 'flat))
  (image-pixel (read-image "o.png") (or x 50) (or y 50)))

(define (color-of organ) (pixel-of organ #f #f))
(define (strongest levels) (list-index (lambda (level) (= level (apply max levels))) levels))

(define* (dressed library #:key (name "m") (mention "a.mtl"))
  (write-file "a.mtl" library)
  (organ-in (write-file "o.obj" (string-append "mtllib " mention) card (string-append "usemtl " name) face)))

(test-equal "a # in a material's name" '(255 0 0)
            (color-of (dressed "newmtl Material #25\nKd 1 0 0 # red\nnewmtl Material #26\nKd 0 1 0"
                               #:name "Material #25")))
(write-file "b c.mtl" "newmtl n" "Kd 0.2")
(test-equal "several libraries, a quoted name, and Kd with one number" '(51 51 51)
            (color-of (dressed "newmtl m" #:name "n" #:mention "A.MTL \"b c.mtl\"")))
(test-near "Tr is the opposite of d" '(191 191 191) (color-of (dressed "newmtl m\nKd 0 0 0\nTr 0.75")) 1)

(needing ("pnmtojpeg" "pnmtopng")
  (printed (shell "ppmmake rgb:c8/64/00 16 16 >skin.ppm; pnmtojpeg <skin.ppm >Skin.jpg;"
                  "pnmtopng -gamma 1 <skin.ppm >linear.png; head -c 300 Skin.jpg >cut.jpg;"
                  "pgmramp -lr 64 64 >ramp.pgm; pnmtopng <ramp.pgm >ramp.png;"
                  "ppmmake white 64 64 | pnmtopng -alpha ramp.pgm >half.png;"
                  "ppmmake white 128 64 | pnmtopng >wide.png"))
  (test-near "a JPEG, named in the wrong case and after options" '(200 100 0)
             (color-of (dressed "newmtl m\nmap_Kd -bm 0.5 -clamp on C:\\maps\\skin.JPG")) 2)
  (test-near "Kd multiplies the texture" '(200 0 0) (color-of (dressed "newmtl m\nKd 1 0 0\nmap_Kd Skin.jpg")) 2)
  (test-near "a PNG's gamma" '(228 167 0) (color-of (organ-in "linear.png")) 2)
  (test-refused "a JPEG that is cut short" "cut.jpg is a damaged JPEG" (organ-in "cut.jpg"))
  (test-near "a mesh is cut out by its texture" '((0 0 0) (0.5 1 0)) (box (dressed "newmtl m\nmap_Kd half.png")) 0.01)
  (test-near "or by a grey map_d" 0.5 (area (dressed "newmtl m\nmap_Kd Skin.jpg\nmap_d ramp.png")) 0.01)
  (test-near "-s and -o move the texture" 0.75 (area (dressed "newmtl m\nmap_Kd -s 0.5 1 1 -o 0.375 0 half.png")) 0.02)
  (test-near "a card that lies sideways" '((-0.25 0 0) (0.25 1 0)) (box (organ-in "wide.png" #:base 'left)))
  (test-near "its clear end is then at the tip" '((-0.5 0 0) (0.5 0.5 0))
             (box (organ-in "half.png" #:base 'right #:tip '(0 1/2))) 0.01))

(write-file "lying.obj" "v 1 0 1" "v 3 0 1" "v 3 0 0" "v 1 0 0" "f 1 2 3 4")
(test-near "a mesh stands on its base, facing z" '((-0.5 0 0) (0.5 2 0))
           (box (organ-in "lying.obj" #:base '(1 0 0.5) #:tip '(3 0 0.5))))
(test-refused "a base at the tip" "two different places" (organ-in "lying.obj" #:base '(1 1 1) #:tip '(1 1 1)))

(define (vertex-count smoothing)
  (write-file "roof.obj" "v 0 0 0" "v 0 1 0" "v 1 0 1" "v -1 0 1" smoothing "f 1 2 3" "f 2 1 4")
  (call-with-values (lambda () (scene-mesh (scene-of (organ-in "roof.obj"))))
    (lambda (positions . _) (/ (array-length positions) 12))))
(test-equal "s off keeps an edge sharp" '(6 4) (map vertex-count '("s off" "s 1")))

(write-file "painted.obj" "v 0 0 0 1 0 0" "v 1 0 0 0 1 0" "v 1 1 0 0 1 0" "v 0 1 0 1 0 0" "f 1 2 3 4")
(test-equal "vertex colors" '(0 1)
            (map (lambda (x) (strongest (pixel-of (organ-in "painted.obj") x 50))) '(5 95)))

(for-each (match-lambda ((name expected path) (test-near name expected (area (outline-organ path)) 1e-5)))
          '(("overlapping contours are filled by the nonzero rule" 7/9 "M0 0H2V2H0Z M1 1H3V3H1Z")
            ("one that runs the other way is a hole" 8/9 "M0 0H3V3H0Z M1 1V2H2V1Z")
            ("one that runs the same way is none" 1 "M0 0H3V3H0Z M1 1H2V2H1Z")
            ("a path that crosses itself" 1/2 "M0 0L1 1V0L0 1Z")
            ("a hole that touches the edge" 15/16 "M0 0H4V4H0Z M0 2L1 3V1Z")
            ("contours that share an edge" 2 "M0 0H1V1H0Z M1 0H2V1H1Z")))

(write-file "leaf.svg" "<?xml version='1.0'?><svg xmlns='http://www.w3.org/2000/svg' viewBox='0 0 99 99'>"
            "<rect width='99' height='99'/><defs><circle r='50'/></defs><path fill='none' d='M0 0H90V9Z'/>"
            "<g transform='translate(50) rotate(90)'><polygon transform='scale(2 1)' points='0,0 5,2 5,-2'/></g></svg>")
(test-near "an .svg file: its fills, transformed, without its background" '(0.2 ((-0.2 0 0) (0.2 1 0)))
           (let ((organ (organ-in "leaf.svg"))) (list (area organ) (box organ))))
(test-refused "a faulty one" "bad.svg:2:1: .*SVG" (organ-in (write-file "bad.svg" "<svg>" "<g></svg>")))

(finish)
