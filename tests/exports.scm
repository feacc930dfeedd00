;;; Output for modellers, printers, plotters and films.

(use-modules (ice-9 match) (ice-9 regex) (srfi srfi-1) (linden) (support gltf) (support harness) (support meshes))

(define finish (test-file))

(define (example name) (source-file (string-append "examples/" name ".scm")))
(define (saved word file . settings) (apply save-l-system word file settings) file)
(define (count-of . command) (string->number (printed (apply shell command))))

(define odd-name "a\"<b>&\\\n#c")
(define leaf
  (outline-organ (leaf-outline #:lobes 3) #:name odd-name #:curl 40
                 #:material (make-material #:name odd-name #:color "green" #:veins 'pinnate)))
(define sprig
  `(figure (use-material ,(make-material #:name "bark" #:color "tan" #:texture 'bark))
           (smooth-stems) (thickness 0.2) (draw-forward 1) (turn 20) (taper-forward 1 0.1)
           (branch (turn 70) (draw-organ ,leaf)) (draw-organ ,leaf 1 2)))

;;; Meshes

(needing-gltf
  (for-each (lambda (settings)
              (test-equal (simple-format #f "glTF is valid with ~a" settings) "0 0"
                          (validated (apply saved sprig "a.glb" settings))))
            '((#:instances? #t) (#:triangles 100) ()))
  (test-equal "parts have their names, as text" (string-append odd-name ",wood")
              (gltf "a.glb" "g.meshes.map(m => m.name).sort()"))
  (test-equal "only sheets are double-sided, and both have textures" "false true,true true"
              (gltf "a.glb" "g.materials.map(m => !!m.doubleSided + ' ' +
                                                  !!m.pbrMetallicRoughness.baseColorTexture).sort()"))
  (test-equal "no extension is required" "undefined" (gltf "a.glb" "g.extensionsRequired"))
  (test-equal "an organ is written once, and placed twice" "2"
              (gltf (saved sprig "a.glb" #:instances? #t)
                    "g.nodes.filter(n => n.extensions).map(n =>
                       g.accessors[n.extensions.EXT_mesh_gpu_instancing.attributes.SCALE].count)")))

(saved sprig "a.obj")
(test-equal "a name makes no line of an OBJ or its library" '(#f #f)
            (map (lambda (file) (string-contains (read-file file) "\n#c")) '("a.obj" "a.mtl")))
(test-assert "an OBJ has texture coordinates, and its textures beside it"
  (and (positive? (count-of "grep -c '^vt ' a.obj"))
       (equal? (map (lambda (found) (file-exists? (match:substring found 1)))
                    (list-matches "map_Kd ([^\n]*)" (read-file "a.mtl")))
               '(#t #t))))
(test-near "and reads back as an organ"
           (triangles-box (scene-triangles (scene-add! (make-scene) sprig)))
           (triangles-box (scene-triangles
                           (scene-add! (make-scene)
                                       `(figure
                                         (draw-organ ,(load-organ (canonicalize-path "a.obj")))))))
           0.02)

(define (faces . flags)
  (apply linden "render" (example "tree") "-n 8 -o t.obj" flags)
  (count-of "grep -c '^f ' t.obj"))
(test-assert "detail follows size" (< (* 3/2 (faces)) (faces "--sides 12")))
(for-each (lambda (budget)
            (test-assert (simple-format #f "a budget of ~a is used, and not passed" budget)
              (<= (* 0.8 budget) (faces "--triangles" (number->string budget)) budget)))
          '(700 5000))
(test-refused "an impossible budget says what would do" "--triangles [0-9]+ or more"
              (saved sprig "a.glb" #:triangles 1))

(needing ("assimp")
  (test-equal "a PLY has the faces of an OBJ" (count-of "grep -c '^f ' a.obj")
              (count-of "assimp info" (saved sprig "a.ply") "-r | sed -n 's/^Faces: *//p'")))

;;; Printing

(define cross '(figure (thickness 1) (draw-forward 10) (move -5 -5 0) (turn -90) (draw-forward 10)))
(define crossed (stl-triangles (saved cross "a.stl" #:unit "4mm")))
(test-near "a unit sizes a solid, and a plane one lies flat" '(44 44 4)
           (apply map - (reverse (triangles-box crossed)))
           0.5)
(test-near "overlapping stems are united" 1
           (/ (triangles-volume crossed) (* 64 (- (* 8 (atan 1) (+ 5/2 1/6)) 2/3))) 0.04)
(test-near "a sheet gets the least thickness" 3
           (third (apply map - (reverse (triangles-box
                                          (stl-triangles (saved '(figure (disc 1)) "a.stl"
                                                                #:least-thickness "3mm"))))))
           0.5)
(test-match "pieces are counted" "falls into 3 pieces"
            (warnings-of (lambda ()
                           (saved '(figure (sphere 1) (move 3 0 0) (sphere 1) (move 3 0 0)
                                    (sphere 1))
                                  "a.stl" #:size "20x20mm"))))
(test-refused "too fine a solid is refused" "limit"
              (saved cross "a.stl" #:unit "100cm" #:least-thickness "0.001mm"))
(test-refused "no thickness is refused" "least-thickness"
              (saved cross "a.stl" #:least-thickness "0mm"))

(needing ("admesh")
  (for-each (match-lambda
              ((name flags)
               (linden "render" (example name) flags "--size 50x50mm -o s.stl")
               (test-match (string-append "admesh finds the " name " one closed part")
                           "Total disconnected facets *: *0 .*Number of parts *: *1 .*Facets reversed *: *0"
                           (output (shell "admesh s.stl")))))
            '(("crocus" "") ("tree" "-n 6"))))

;;; Plotters

(define (plotted subject)
  (map (lambda (line) (map string->number (string-split line #\,)))
       (cdr (string-tokenize (read-file (saved subject "p.csv" #:steps #t #:plotter? #t))))))
(define (stroke-length row)
  (sqrt (apply + (map (lambda (a b) (expt (- a b) 2)) (take row 3) (cdddr row)))))
(define (inked rows) (apply + (map stroke-length rows)))
(define (lifts rows)
  (count (lambda (a b) (not (equal? (take (cdddr a) 3) (take b 3)))) rows (cdr rows)))

(test-near "overlapping strokes are drawn once" 5
           (inked (plotted '(figure (draw-forward 3) (move-forward -2) (draw-forward 4)
                                    (turn 180) (draw-forward 2)))))
(let* ((tiling (string->l-system "angle: 36\nsteps: 4\naxiom: [B]++[B]++[B]++[B]++[B]\nF ->
A -> CF++DF----BF[-CF----AF]++\nB -> +CF--DF[---AF--BF]+\nC -> -AF++BF[+++CF++DF]-
D -> --CF++++AF[+DF++++BF]--BF"))
       (edges (delete-duplicates
               (map (lambda (row)
                      (map (lambda (a b) (inexact->exact (round (* 997 (+ a b))))) (take row 3)
                           (cdddr row)))
                    (segments tiling)))))
  (test-near "a Penrose tiling has each edge once" (length edges) (inked (plotted tiling)) 1e-3))
(test-equal "scattered strokes are joined" 0
            (lifts (plotted '(figure (draw-forward 1) (move 1 0 0) (turn 180) (draw-forward 1)
                                     (turtle-position 1 1 0) (turn -90) (draw-forward 1)))))
(saved '(figure (color "red") (draw-forward 1) (color "blue") (turn 90) (draw-forward 1)
                (color "red")
                (turn 90) (draw-forward 1))
       "p.svg" #:plotter? #t)
(test-equal "each color is a layer, on no background" '(2 0)
            (list (count-of "grep -c 'groupmode=.layer' p.svg")
                  (count-of "grep -c '<rect' p.svg; true")))
(test-match "a setting that a format ignores is pointed out" "does nothing here"
            (warnings-of (lambda () (saved cross "p.png" #:plotter? #t #:size 16))))

;;; Films

(write-file "koch.l" "angle: 60" "steps: 3" "axiom: F" "F -> F+F--F+F")
(needing ("ffmpeg")
  (for-each (lambda (extension)
              (let ((file (string-append "'./-a $b;." extension "'")))
                (linden "render koch.l --size 65 --turntable 6 -o" file)
                (test-equal (string-append "ffprobe counts the frames of a ." extension) 6
                            (count-of "ffprobe -v error -count_frames -show_entries stream=nb_read_frames"
                                      "-of csv=p=0" file))))
            '("gif" "mp4" "webm")))

(shell
 "mkdir broken; printf '#!/bin/sh\\necho no codec >&2; exit 1' >broken/ffmpeg; chmod +x broken/*")
(test-match "without ffmpeg, a message says so" "needs ffmpeg"
            (errors (shell "PATH=/nowhere \"$(command -v linden)\" render koch.l -o film.mp4")))
(write-file "film.mp4" "earlier")
(test-match "if ffmpeg fails, its words are passed on and the earlier file is kept"
            "no codec.*earlier"
            (output (shell "PATH=$PWD/broken:$PATH linden render koch.l -o film.mp4 2>&1 ||"
                           "cat film.mp4")))

;;; What a file says of the figure is true

(define post `(post (thickness 2) (use-material ,(make-material #:color "red")) (smooth-stems)
                    (draw-forward 1) (branch (turn 90) (draw-forward 1)) (draw-forward 1)))
(test-near "stems with a material are rows as they were drawn" '(1 1 2) (map fifth (segments post #f)))
(test-near "in a group too" '(1 1 2) (map fifth (segments `(post (draw-organ ,(system->organ post))) #f)))
(test-near "and in a scene" '((0 1 0) (-1 1 0) (0 2 0)) (map fourth (scene-primitives (scene-add! (make-scene) post))))

(write-file "far.scm" '(use-modules (linden)) '(define x 0)
            '(define-l-system far () (move ,x 0 0) (color "white") (thickness 2)
               (use-material ,(make-material #:texture 'bark)) (draw-forward 5)))
(test-match "info gives the true extent" "\"bounds\": .\"min\": .0.0, 0.0, 0.0.*\"extent\": .\"min\": .-1.0, -1.0, -1.0"
            (printed (linden "info --json far.scm")))
(test-match "a mesh far from the origin" "too far" (errors (linden "render far.scm -D x=4e6 -o far.obj")))
(needing ("pngtopnm")
  (test-assert "white bark is whiter than the grey that it is made in"
    (< 195 (string->number (printed (shell "pngtopnm far-texture1.png | pamsumm -mean -brief"))))))
(needing ("ffprobe")
  (test-match "a video names its colors" "bt709"
              (printed (linden "render far.scm --turntable 2 --size 64 -o f.mp4 &&"
                               "ffprobe -v error -show_entries stream=color_space -of csv f.mp4")))
  (test-near "a fast GIF keeps its length, in frames that viewers heed" '(0.4 20)
             (map string->number
                  (reverse (string-tokenize
                            (printed (linden "render far.scm --turntable 40 --frame-rate 100 --size 64 -o f.gif &&"
                                             "ffprobe -v error -count_frames -of default=nw=1:nk=1"
                                             "-show_entries stream=nb_read_frames:format=duration f.gif")))))
             0.03))

(finish)
