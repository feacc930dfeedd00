;;; Organs, smooth stems and materials.

(use-modules (ice-9 match) (srfi srfi-1) (linden) (support harness)
             (support images) (support meshes))

(define finish (test-file))

;; A plain name would be sought beside this file.
(define (here name) (in-vicinity (getcwd) name))
(define (organ-in name . options) (apply load-organ (here name) options))

(define (scene-of . modules) (scene-add! (make-scene) (cons 'figure modules)))
(define (triangles-of . modules) (scene-triangles (apply scene-of modules)))
(define (area-of organ) (triangles-area (triangles-of `(draw-organ ,organ))))
(define (box-of . modules) (triangles-box (apply triangles-of modules)))
(define square '((-1/2 0) (1/2 0) (1/2 1) (-1/2 1)))

;;; Outlines

(test-near "an outline has its area" 1 (area-of (outline-organ square)) 1e-5)
(test-near "a concave one too" 3/4
           (area-of (outline-organ '((0 0) (1 0) (1 1/2) (1/2 1/2) (1/2 1) (0 1)))) 1e-5)
(test-near "a hole is left out" 3/4
           (area-of (outline-organ (list square '((-1/4 1/4) (1/4 1/4) (1/4 3/4) (-1/4 3/4)))))
           1e-5)
(test-near "an SVG path is stood on the origin, 1 high" '((-1 0 0) (1 1 0))
           (box-of `(draw-organ ,(outline-organ "m10,10 h40 v20 H10 z"))) 1e-5)
(test-near "its arcs are round" (atan 1)
           (area-of (outline-organ "M0 0 A5 5 0 1 0 0 10 A5 5 0 1 0 0 0z")) 0.01)
(test-near "and its curves are Bézier's" 4/3 (area-of (outline-organ "M0 0 Q1 2 2 0z")) 0.01)
(test-near "an organ is placed and stretched" '((-3 -1 0) (0 1 0))
           (box-of '(turn 90) `(draw-organ ,(outline-organ square) 3 2)) 1e-5)
(test-near "a curl bends the midrib into an arc" (list (/ (* 2 (atan 1))) (/ (* 2 (atan 1))))
           (match (box-of `(draw-organ ,(outline-organ square #:curl 90)))
             (((_ _ near) (_ top far)) (list top (- far near))))
           0.01)
(test-near "a fold raises the halves" (* 0.5 (cos-degrees 60))
           (caadr (box-of `(draw-organ ,(outline-organ square #:fold 60)))) 0.02)
(test-near "bending keeps the area" 1 (area-of (outline-organ square #:curl 120 #:twist 20)) 0.02)
(test-assert "lobes and teeth cut into a leaf"
  (every (lambda (options)
           (< (area-of (outline-organ (apply leaf-outline options)))
              (* 0.99 (area-of (outline-organ (leaf-outline))))))
         '((#:lobes 4) (#:teeth 20))))
(test-assert "a heart hangs below its stalk"
  (< (apply min (map second (leaf-outline #:heart? #t))) -0.02))

(test-refused "a line is no outline" "encloses nothing" (outline-organ '((0 0) (1 1) (2 2))))
(test-refused "a bad path is refused" "SVG path" (outline-organ "M0 0 L1 X"))
(test-refused "an unknown option gets a guess" "#:curl" (outline-organ square #:crul 3))
(test-refused "draw-organ wants an organ" "expected an organ" (scene-of '(draw-organ leaf)))

;;; Patches, files and groups

(define dome
  (append-map (lambda (row)
                (map (lambda (column)
                       (list column row (if (and (< 0 row 3) (< 0 column 3)) 16/9 0)))
                     (iota 4)))
              (iota 4)))
(test-near "a patch is bicubic" '((0 0 0) (3 3 1)) (box-of `(draw-organ ,(patch-organ (list dome))))
           0.02)

(write-file "a b.mtl" "newmtl red" "Kd 1 0 0" "newmtl blue\r" "Kd 0 0 1\r")
(write-file "two.obj" "mtllib a b.mtl" "v 0 0 0" "v 2 0 0" "v 2 1 0" "v 0 1 0" "v 0 3 0" "vt 0 0"
            "usemtl red" "f 1/1 2/1 3/1 4/1" "usemtl blue\r" "f -2 -3 -1\r")
(test-near "an OBJ keeps its size" 4 (area-of (organ-in "two.obj")) 1e-5)
(test-refused "a missing OBJ is named" "none.obj" (organ-in "none.obj"))
(test-refused "a damaged one is placed" "bad.obj:2:"
              (organ-in (write-file "bad.obj" "v 0 0 0" "f 1 2 3")))
(test-refused "an empty one says so" "no faces" (organ-in (write-file "bad.obj" "v 0 0 0")))
(shell "truncate -s 70M huge.obj huge.png")
(test-refused "a huge OBJ is refused" "huge.obj.*limit" (organ-in "huge.obj"))
(test-refused "and a huge PNG" "huge.png.*limit" (organ-in "huge.png"))
(test-refused "text is no PNG" "bad.png" (organ-in (write-file "bad.png" "not a picture")))

(save-l-system '(figure (color "red") (disc 2)) "card.png" #:size 200 #:background "transparent"
               #:margin 0)
(test-near "a PNG is cut out by its opacity" (atan 1) (area-of (organ-in "card.png")) 0.03)

(define sprig (system->organ '((thickness 0.1) (draw-forward 1) (turn 90) (draw-forward 2))))
(define-l-system row () (draw-organ ,sprig) (move 5 0 0) (draw-organ ,sprig 2))
(test-near "a group is drawn as its members, even within another"
           '((0 0 0 0 1 0 0.1) (0 1 0 -2 1 0 0.1) (5 0 0 5 2 0 0.2) (5 2 0 1 2 0 0.2))
           (map (lambda (row) (take row 7)) (segments `(figure (draw-organ ,(system->organ row))))))
(test-refused "groups nest only so deep" "32"
              (fold (lambda (_ organ) (system->organ `((draw-organ ,organ)))) sprig (iota 40)))

;;; Stems

(define profile (smooth-function '((0 1) (1 3) (2 3) (4 0))))
(test-near "a smooth function meets its points, and is level beyond" '(1 1 3 3 3 0 0)
           (map profile '(-1 0 1 1.5 2 4 9)))
(test-near "it has no corner" 0 (/ (- (profile 1) (profile 0.9999)) 0.0001) 0.01)
(define-rule profiled (a x) `((b ,(profile x))))
(test-equal "a rule gets the same from it" `((b ,(profile 0.3))) (grown 1 '(profiled (a 0.3))))
(test-match "natively" "native\n" (with-output-to-string (lambda () (list-rules 'profiled))))

(define bent
  '((thickness 0.02) (draw-forward 1) (turn 80) (draw-forward 1) (turn 80) (draw-forward 1)))
(test-assert "a smooth stem swings wide of its corners"
  (> (second (second (apply box-of '(smooth-stems) bent)))
     (+ 0.03 (second (second (apply box-of bent))))))
(test-near "a cross-section shapes a stem" '((-1 0 -1/4) (1 3 1/4))
           (box-of `(smooth-stems ,(make-section '((1 1/4) (-1 1/4) (-1 -1/4) (1 -1/4))))
                   '(thickness 2) '(draw-forward 3))
           0.01)
(test-near "an open one is a ribbon" 6
           (triangles-area (triangles-of `(smooth-stems ,(make-section '((-1 0) (1 0)) #:open? #t))
                                         '(thickness 2) '(draw-forward 3)))
           0.01)

;;; Pictures

(define (picture modules . settings)
  (apply save-l-system (cons 'figure modules) "p.png" #:size 100 #:margin 0 #:camera 'orthographic
         (append settings '(#:look shaded #:view (0 0))))
  (read-image "p.png"))
(define (sheet . options)
  `((draw-organ ,(outline-organ square #:material (apply make-material options)))))
(define (strongest image x y)
  (let ((levels (image-pixel image x y)))
    (list-ref '(red green blue) (list-index (lambda (level) (= level (apply max levels))) levels))))
(define (brightness image) (- 1 (image-ink image)))

(needing ("pngtopnm" "rsvg-convert")
  (test-equal "a color runs from base to tip" '(red blue)
              (let ((image (picture (sheet #:color '("red" "blue")))))
                (list (strongest image 50 95) (strongest image 50 5))))
  (test-equal "an underside has its own color" '(red blue)
              (map (lambda (view)
                     (strongest (picture (sheet #:color "red" #:underside "blue") #:view view)
                                50 50))
                   '((0 0) (180 0))))
  (save-l-system '(figure (thickness 1) (color "lime") (draw-forward 1) (color "blue")
                   (draw-forward 1))
                 "two.png" #:size 32 #:window '(-0.2 0.1 0.2 1.3) #:background "red")
  (test-equal "a texture stands upright" '(blue green)
              (let ((image (picture (sheet #:texture (here "two.png")))))
                (list (strongest image 50 5) (strongest image 50 92))))
  (test-equal "an OBJ has its materials" '(red blue)
              (let ((image (picture `((draw-organ ,(organ-in "two.obj"))))))
                (list (strongest image 50 90) (strongest image 25 50))))
  (test-equal "a card has its picture" 'red
              (strongest (picture `((draw-organ ,(organ-in "card.png" #:curl 20)))) 50 50))
  (test-assert "light shines through a leaf"
    (apply > (map (lambda (share)
                    (brightness (picture (sheet #:color "green" #:translucency share)
                                         #:sun '(180 20))))
                  '(1 0))))
  (test-assert "veins and bark show"
    (every (lambda (options)
             (> (image-difference (picture (sheet #:color "gray"))
                                  (picture (apply sheet #:color "gray" options)))
                0.003))
           '((#:veins pinnate) (#:veins palmate) (#:texture bark) (#:spots "red") (#:edge "red"))))
  (test-assert "the sun lights its own side"
    (let ((image (picture '((color "gray") (sphere 1)) #:sun '(80 0))))
      (> (car (image-pixel image 85 50)) (+ 20 (car (image-pixel image 15 50))))))
  (test-equal "the sky has a color" 'blue
              (strongest (picture '((color "gray") (sphere 1)) #:sunlight "black" #:sky "blue")
                         50 30))
  (let ((figure `((color "navy") (draw-organ ,(outline-organ (leaf-outline #:lobes 3)))
                  (turn 90) (draw-organ ,sprig 0.4))))
    (save-l-system (cons 'figure figure) "a.svg" #:size 100 #:margin 0)
    (shell "rsvg-convert -b white -o svg.png a.svg")
    (test-near "a vector picture has the same organs" 0
               (image-difference (picture figure #:look 'flat) (read-image "svg.png")) 0.006)))

(define (digest example threads)
  (printed (linden "render" (source-file example) "--size 150 --threads" threads
                   "-o d.png -o d.glb -o d.svg && cat d.* | cksum")))
(test-equal "organs do not depend on threads" (digest "herbarium/rose.scm" "1")
            (digest "herbarium/rose.scm" "5"))

(finish)
