;;; The photo look, and landscapes in both lit looks.

(use-modules (ice-9 match) (srfi srfi-1) (linden) (support harness) (support images))

(define finish (test-file))

(define (picture modules . settings)
  (apply save-l-system (cons 'picture modules) "a.png" (append settings '(#:size 96)))
  (read-image "a.png"))
(define (level image x y) (second (image-pixel image x y)))
(define (darkest image)
  (reduce min 255 (append-map (lambda (y) (map (lambda (x) (level image x y)) (iota 48 0 2))) (iota 48 0 2))))

(needing ("pngtopnm")
  (let ((tangle `((color "white") (use-material ,(make-material #:gloss 0.8)) (thickness 0.2)
                  ,@(map (lambda (i) `(branch (roll ,(* 137.5 i)) (pitch ,(* 5 i)) (draw-forward 1) (blade 1 0.5)))
                         (iota 30)))))
    (test-near "the furnace test: a white figure vanishes under a sky of one color" 188
               (darkest (picture tangle #:look 'photo #:sunlight "black" #:sky "#bcbcbc" #:background "#bcbcbc")) 1)
    (test-equal "a photo does not depend on the threads"
                (parameterize ((l-system-threads 1)) (picture tangle #:look 'photo #:samples 4))
                (parameterize ((l-system-threads 3)) (picture tangle #:look 'photo #:samples 4))))

  (let ((backlit (lambda (translucency)
                   (level (picture `((color "green") (use-material ,(make-material #:translucency translucency)) (disc 1))
                                   #:look 'photo #:view '(0 0) #:sun '(180 20) #:sky "black")
                          48 48))))
    (test-assert "light comes through a leaf" (< (backlit 0) 5 60 (backlit 0.8))))

  (let ((spray (system->organ (make-list 300 '(disc 1)))))
    (test-assert "a group takes the turtle's color, and not its material's"
      (> (level (picture `((use-material ,(make-material #:color "red")) (color "lime") (draw-organ ,spray))
                         #:look 'photo #:background "white" #:samples 2)
                48 48)
         150)))

  (let ((edge (lambda settings
                (level (apply picture '((color "black") (sphere 1)) #:look 'photo #:background "white" #:samples 64
                              #:eye '(0 0 4) #:target '(0 0 0) settings)
                       68 48))))
    (test-assert "a lens blurs only what is out of focus"
                 (< (edge #:aperture 1 #:focus 2) 245 (edge #:aperture 0.2))))

  (for-each
   (lambda (look)
     (define (scene modules . settings)
       (apply picture modules #:look look
              (append settings '(#:eye (0 1 5) #:target (0 1 0) #:background "white" #:sun (0 90)))))
     (define ball '((move 0 0.5 0) (sphere 0.6)))
     (define (test name) (simple-format #f "~a: ~a" look name))
     (let ((image (scene ball #:ground-color "#008000" #:zenith "blue" #:ground-level 0)))
       (test-equal (test "a ground runs to the horizon, which is level with the eye") '(#t #f)
                   (map (lambda (y) (> (third (image-pixel image 5 y)) 200)) '(46 49)))
       (test-assert (test "the sky is graded") (< (level image 5 0) (level image 5 25) (level image 5 46)))
       (test-assert (test "a ball shades the ground") (< (level image 48 74) (* 0.8 (level image 5 74)))))
     (test-assert (test "woods stand on the horizon")
                  (< (reduce min 255 (map (lambda (x) (level (scene ball #:woods? #t #:ground-color "white") x 47)) '(5 25 70 90))) 200))
     (let ((image (scene ball #:ground-color "black" #:haze 20)))
       (test-assert (test "haze thickens with distance") (< (level image 5 95) (level image 5 60) 200 (level image 5 49))))
     (let ((image (scene ball #:ground-texture (make-material #:color '("black" "white") #:tile 2))))
       (test-assert (test "a ground's texture repeats") (> (abs (- (level image 5 72) (level image 5 77))) 60)))
     (test-assert (test "a disc that reaches behind the eye is drawn")
                  (< (level (scene '((color "red") (pitch -90) (disc 100))) 48 90) 100)))
   '(shaded photo))
  (test-equal "and so it is in a flat picture" '(255 0 0)
              (image-pixel (picture '((color "red") (pitch -90) (disc 100)) #:look 'flat #:eye '(0 1 5) #:target '(0 1 0)) 48 90))

  ;; The wall is scanned first, so the others show only if they are not taken for hidden.
  (for-each (match-lambda
              ((name . modules)
               (test-assert (simple-format #f "~a that just pokes through a wall shows" name)
                 (match (image-pixel (picture `((branch (color "blue") (disc 4)) (color "red") ,@modules)
                                              #:look 'shaded #:view '(0 0) #:center '(0 0 0) #:span 2 #:shadows? #f)
                                     48 48)
                   ((red _ blue) (> red blue))))))
            '(("a ball" (move 0 0 -0.49) (sphere 1))
              ("a stem" (move 0 0 -1.08) (pitch 90) (thickness 0.2) (draw-forward 1))
              ("a curled blade" (move 0 -0.3 -0.11) (blade 0.6 0.4 90))))

  (let ((with-speck (lambda (far)
                      (picture `((branch (color "tan") (pitch -90) (disc 3)) (branch (move ,far 0 ,(- far)) (sphere 0.001))
                                 (thickness 0.03) (draw-forward 0.4) (sphere 0.1))
                               #:eye '(0 0.7 1) #:target '(0 0.1 0) #:sun '(-80 45)))))
    (test-near "a speck far off leaves a shadow as it was" 0 (image-difference (with-speck 1) (with-speck 70)) 0.002))

  (let ((tree (lambda settings
                (apply picture '((thickness 0.2) (draw-forward 4) (move 2 0 0) (pitch 180) (draw-forward 4.5))
                       #:ground? #t #:view '(0 20) settings))))
    (test-equal "a low twig does not lower the ground" (tree #:ground-level 0) (tree)))

  (let* ((sward (make-material #:color '("darkgreen" "yellow")))
         (keel (make-section '((-1 0.5) (0 0) (1 0.5)) #:open? #t))
         (tuft (system->organ
                (list-tabulate 300 (lambda (i)
                                     `(branch (move ,(random 0.2) 0 ,(random 0.2)) (roll ,(* 137 i)) (use-material ,sward)
                                              (smooth-stems ,keel) (thickness 0.005) ,@(make-list 3 '(draw-forward 0.05)))))))
         (red (lambda (size)
                (let ((image (picture (list-tabulate 60 (lambda (i) `(branch (move 0 0 ,(/ i -20)) (draw-organ ,tuft))))
                                      #:size size #:eye '(0.1 0.5 1) #:target '(0.1 0.14 -1) #:field-of-view 10 #:shadows? #f)))
                  (mean (map (lambda (x) (first (image-pixel image (quotient (* x size) 100) (quotient size 2))))
                             (iota 30 35)))))))
    (test-near "a lawn has one color at any size" (red 600) (red 40) 25))

  (let* ((bulge (lambda (x y) (list (+ x (* 1e-7 (random 1.0))) y (* 0.3 (sin (* 4 x)) (cos (* 3 y))))))
         (quilt (patch-organ (list-tabulate 16 (lambda (n)
                                                 (list-tabulate 16 (lambda (i)
                                                                     (bulge (/ (+ (modulo n 4) (/ (modulo i 4) 3)) 4)
                                                                            (/ (+ (quotient n 4) (/ (quotient i 4) 3)) 4)))))))))
    (save-l-system `(x (draw-organ ,quilt)) "a.png" #:look 'shaded #:background "transparent" #:size 60
                   #:view '(20 10) #:center '(0.5 0.5 0) #:span 0.6)
    (test-equal "patches that share an edge leave no crack" "255"
                (printed (shell "pngtopnm -alpha a.png | pamsumm -min -brief")))))

(test-refused "an eye cannot be at its target" "the eye is at its target"
              (save-l-system '(x (sphere 1)) "a.png" #:eye '(0 0 0) #:target '(0 0 0)))

(when (file-exists? "/proc/self/maps")
  (write-file "loaded.scm" '(use-modules (linden) (ice-9 textual-ports))
              '(for-each (lambda (look)
                           (save-l-system '(x (sphere 1)) "a.png" #:look look #:size 8)
                           (display (number? (string-contains (call-with-input-file "/proc/self/maps" get-string-all) "embree"))))
                         '(shaded photo)))
  (test-equal "Embree is loaded only for rays" "#f#t" (printed (linden "run loaded.scm"))))

(finish)
