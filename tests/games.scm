;;; Meshes for games: cards for foliage, levels of detail, normal maps and wind.

(use-modules (ice-9 match) (srfi srfi-1) (linden) (support gltf) (support harness) (support images))

(define finish (test-file))

(define (saved subject file . settings) (apply save-l-system subject file settings) file)

(define shoot
  (system->organ `((color "green") (thickness 0.02)
                   ,@(map (lambda (i) `(branch (move-forward ,(/ i 40)) (roll ,(* i 137.5)) (pitch 50) (draw-forward 0.2)))
                          (iota 40)))
                 #:name "needles"))
(define berry (system->organ '((color "red") (sphere 0.1)) #:name "berries"))
(define-l-system fir ()
  (use-material ,(make-material #:color "tan" #:texture 'bark)) (thickness 0.3) (draw-organ ,berry) (bud 1) #:steps 8)
(define-rule fir (bud x)
  `((draw-forward ,x) (grow 0.8) (roll 137.5) (branch (pitch 40) (bud ,(* x 0.8))) (pitch -15) (bud ,(* x 0.85))))
(define-interpretation-rule fir (bud x) `((draw-organ ,shoot 0.6)))

(define names "g.meshes.map(m => m.name).sort()")
(define triangles
  "g.scenes.map(s => s.nodes.flatMap(n => g.meshes[g.nodes[n].mesh]?.primitives ?? [])
                      .reduce((sum, p) => sum + g.accessors[p.indices].count / 3, 0)).join(' ')")
(define (triangles-in file) (map string->number (string-tokenize (gltf file triangles))))

(needing-gltf
 (saved fir "full.glb")
 (test-equal "a named organ of stems is a part" "berries,needles,wood" (gltf "full.glb" names))
 (test-equal "bark has a normal map, and tangents" "true,true"
             (gltf "full.glb" "[g.materials.some(m => m.normalTexture),
                                g.meshes.some(m => m.primitives[0].attributes.TANGENT > 0)]"))
 (saved fir "levels.glb" #:triangles '(600 200) #:wind? #t)
 (test-equal "levels that sway are valid" "0 0" (validated "levels.glb"))
 (test-near "each level uses its budget, and does not pass it" '(0.95 0.95)
            (map / (triangles-in "levels.glb") '(600 200)) 0.0501)
 (test-equal "and has every part" "berries_LOD0,berries_LOD1,needles_LOD0,needles_LOD1,wood_LOD0,wood_LOD1"
             (gltf "levels.glb" names))
 (test-equal "the cards of all are cut from one atlas" "1"
             (gltf "levels.glb" "new Set(g.materials.filter(m => m.alphaMode === 'MASK')
                                          .map(m => m.pbrMetallicRoughness.baseColorTexture.index)).size"))
 (test-equal "a vertex has weights for a shader" "true"
             (gltf "levels.glb" "g.meshes.every(m => m.primitives.every(p => p.attributes.TEXCOORD_2))"))
 (test-equal "a skeleton has the plant's own joints" "0,0,0 0,0,0 0,2,0 0,2,0"
             (gltf (saved '(fork (draw-forward 2) (branch (turn 90) (draw-forward 1)) (draw-forward 1)) "fork.glb" #:wind? #t)
                   "g.skins[0].joints.map(n => g.nodes[n].translation).join(' ')"))
 (needing ("pnmtopng")
   (shell "pgmmake 1 16 32 | pnmpad -black -left 8 -right 8 >a.pgm; ppmmake green 32 32 | pnmtopng -alpha a.pgm >leaf.png")
   (let ((leaves `(leaves ,@(append-map (const `((draw-organ ,(load-organ (canonicalize-path "leaf.png"))) (move 1 0 0)))
                                        (iota 3)))))
     (test-equal "a leaf from a picture can be one quad" '((6) (6))
                 (list (triangles-in (saved leaves "card.glb" #:cards? #t))
                       (triangles-in (saved leaves "card.glb" #:triangles 9999))))))
 (needing-three
  (match (seen-in-three "full.glb" "levels.glb" "levels.glb@1" "levels.glb@3" "levels.glb@5")
    ((full cards early late looped)
     (test-near "in three.js, cards cover what the needles do" '(1 1 1) (map / (map car cards) (map car full)) 0.15)
     (test-near "in nearly their color" (map cdr full) (map cdr cards) 0.06)
     (test-assert "the sway plays" (not (equal? early late)))
     (test-near "and loops" early looped 1e-4)))))

(test-match "an OBJ has cards too" "map_Kd (o-texture[0-9].png)\nmap_d o-texture"
            (begin (saved fir "o.obj" #:triangles 100) (read-file "o.mtl")))
(test-match "a format with no cards says what a budget has lost" "leave little of the berries"
            (warnings-of (lambda () (saved `(figure (sphere 10) (draw-organ ,berry)) "a.ply" #:triangles 300))))

(write-file "huge.scm" '(use-modules (linden) (srfi srfi-1))
            '(define-l-system heap () ,@(append-map (const '((sphere 9) (move 1e-4 0 0))) (iota 25000))))
(test-match "a huge mesh says so before it is written, even if it then cannot be" "huge, of about [0-9]+ million.*--triangles"
            (errors (shell "ulimit -f 10; linden render huge.scm --strict -o huge.obj")))

(for-each (match-lambda
            ((pattern file . settings) (test-refused pattern pattern (apply saved fir file settings))))
          '(("each less than the last" "a.glb" #:triangles (100 200))
            ("up to 8" "a.glb" #:triangles (90 80 70 60 50 40 30 20 10))
            ("budget of 3 triangles is too small" "a.glb" #:triangles (500 3))
            ("a .obj holds one level" "a.obj" #:triangles (500 100))
            ("--instances is for one level" "a.glb" #:triangles (500 100) #:instances? #t)
            ("cannot move instances" "a.glb" #:wind? #t #:instances? #t)))

;;; Films

(define pole '(pole (thickness 0.05) (draw-forward 1) (draw-forward 1) (draw-forward 1)))
(define (ink-in-row image y)
  "Return the columns of IMAGE that are dark in row Y."
  (filter (lambda (x) (< (car (image-pixel image x y)) 128)) (iota (car (image-size image)))))
(saved pole "sway{step}.png" #:wind-strength 3 #:frame-rate 1 #:size 200)
(test-equal "a film in the wind is one loop" 4 (count (lambda (name) (string-prefix? "sway" name)) (files-here)))
(test-assert "in which the top moves, and the foot stays"
  (let ((one (read-image "sway1.png")) (other (read-image "sway3.png")))
    (and (> (abs (- (mean (ink-in-row one 15)) (mean (ink-in-row other 15)))) 8)
         (< (abs (- (mean (ink-in-row one 189)) (mean (ink-in-row other 189)))) 1.5))))
(test-match "a still picture has no wind" "wind. does nothing here"
            (warnings-of (lambda () (saved pole "still.png" #:wind? #t #:size 16))))

(finish)
