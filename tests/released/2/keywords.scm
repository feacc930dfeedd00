;;; Every keyword that this release added, for a class, a picture, an organ, a material or a world.
(use-modules (linden))

(define square '((0 0) (1 0) (1 1) (0 1)))
(define patch (map (lambda (i) (list (remainder i 4) (quotient i 4) 0)) (iota 16)))

(save-l-system '(dot (disc 1)) "dot.png" #:size 16 #:background "transparent")
(save-l-system '(dot (disc 1)) "wall.png" #:size 16)
(save-l-system '(dot (sphere 1)) "ball.obj" #:triangles 999)
(save-l-system '(dot (sphere 1)) "ball.glb" #:instances? #t)
(save-l-system '(dot (sphere 1)) "ball.stl" #:size "9x9mm" #:least-thickness "1mm")
(save-l-system '(dot (draw-forward 1)) "line.svg" #:plotter? #t)

(define green
  (make-material #:name "a" #:color '("green" "lime") #:veins 'pinnate #:vein-color "white"
                 #:edge "red" #:spots "black" #:underside "gray" #:gloss 0.2 #:translucency 0.3
                 #:variation 0.1))
(make-material #:texture (canonicalize-path "wall.png") #:tint? #t #:tile 1 #:stretch 2)
(make-material #:texture 'bark)
(leaf-outline #:width 0.5 #:widest 0.4 #:point 0.5 #:heart? #t #:teeth 3 #:tooth 0.02)
(outline-organ (leaf-outline #:lobes 5 #:depth 0.4 #:palmate? #t) #:name "b" #:material green
               #:curl 1 #:twist 2 #:fold 3 #:cup 4 #:ruffle 0.1)
(outline-organ "M0 0 L1 0 Q1 1 0 1 Z")
(patch-organ (list patch) #:name "c" #:picture (canonicalize-path "dot.png") #:texture-each? #t)
(load-organ (canonicalize-path "dot.png") #:curl 10 #:name "d")
(load-organ (canonicalize-path "ball.obj") #:material green)
(system->organ '(dot (disc 1)) #:steps 0 #:name "e")
(make-section square #:open? #t #:twist? #t)

(define-l-system outline () (move 9 0 0) (begin-fill) (arc 9 360) (end-fill "red"))
(define-rule pass (a) #f)

(define-l-system all () (draw-forward ,size)
  #:parameters ((size 1)) #:passes '(pass) #:ring? #t #:right-context 'text #:move '(m)
  #:decomposition-depth 2 #:interpretation-depth 2 #:decompose-successors? #t #:sense-early? #t
  #:query-spelling '(? (P query-position)) #:heading 0 #:dashes '(1 1) #:dash-phase 0
  #:corner-radius 0.1 #:even-odd? #t #:clip (list outline)
  #:world (make-world #:obstacles '(ground -1) #:space '(points (0 1 0)) #:points 9 #:reach 2
                      #:kill 1 #:cell 1 #:answer (lambda (queries) (map (const 0) queries))))

(save-l-system all "all.apng" #:steps 1 #:size 16 #:frames-per-step 2 #:lens '(9 40) #:twist 5
               #:stems 'cylinders #:sun '(1 2) #:sunlight "white" #:sky "blue")
