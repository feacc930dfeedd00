;;; Solid organs, things set over them, woody limbs, uneven colors, and organs that flow into others.

(use-modules (ice-9 match) (srfi srfi-1) (linden) (support harness) (support images) (support meshes))

(define finish (test-file))

(define pi (acos -1))
(define (scene-of . modules) (scene-add! (make-scene) (cons 'figure modules)))
(define (triangles-of . modules) (scene-triangles (apply scene-of modules)))
(define (volume-of organ) (triangles-volume (triangles-of `(draw-organ ,organ))))
(define (distance a b) (sqrt (apply + (map (lambda (x y) (expt (- x y) 2)) a b))))

;;; Turned and thick organs

(define half-circle (map (lambda (angle) (list (sin-degrees angle) (- (cos-degrees angle)))) (iota 7 0 30)))
(define can '((0 0) (1 0) (1 0) (1 2) (1 2) (0 2)))
(test-near "half a circle turns into a ball" (* 4/3 pi) (volume-of (profile-organ half-circle)) 0.08)
(test-near "whichever way it runs" (* 4/3 pi) (volume-of (profile-organ (reverse half-circle))) 0.08)
(test-near "a point given twice is a corner" (* 2 pi) (volume-of (profile-organ can)) 0.05)
(test-near "an open profile is a sheet" (* 4 pi) (organ-area (profile-organ '((1 0) (1 2)))) 0.05)
(test-assert "lobes leave more than ribs do, and both less than none"
  (< (volume-of (profile-organ can #:ribs 6 #:depth 0.4)) (volume-of (profile-organ can #:lobes 6 #:depth 0.4)) 5))

(define circle (map (lambda (angle) (list (cos-degrees angle) (+ 1 (sin-degrees angle)))) (iota 60 0 6)))
(test-near "a thick outline has that thickness, to both sides" '(-0.2 0.2)
           (map third (triangles-box (triangles-of `(draw-organ ,(outline-organ circle #:thickness 0.4))))) 0.005)
(test-near "and is a solid, bent or not" '(0 0)
           (map (lambda (curl) (organ-area (outline-organ circle #:thickness 0.4 #:curl curl))) '(0 60)))

;;; Covering

(define (places . arguments)
  (map (lambda (row) (take row 3)) (segments `(figure (draw-organ ,(apply cover-organ arguments))) #f)))
(let ((seeds (places (profile-organ half-circle) '((move-forward 0.5) (draw-forward 0.01)) 200 #:bare? #t)))
  (test-near "things stand out from the surface" (make-list 200 1.5) (map (lambda (p) (distance p '(0 0 0))) seeds) 0.04)
  (test-near "with equal room: a quarter in a ball's top quarter" 50 (count (lambda (p) (> (second p) 0.75)) seeds) 2)
  (test-assert "and none crowded"
    (pair-fold (lambda (rest apart?) (and apart? (every (lambda (p) (> (distance p (car rest)) 0.25)) (cdr rest)))) #t seeds)))
(test-near "rows lie on the ribs" (make-list 14 1)
           (map (lambda (p) (distance p (list 0 (second p) 0)))
                (places (profile-organ '((1 0) (1 2)) #:ribs 7 #:depth 0.5) '((draw-forward 0.01)) 14 #:rows 7 #:bare? #t))
           0.01)
(test-near "a procedure is told how far along each is" '(0.625 0.875)
           (map second (places (profile-organ '((1 0) (1 2))) (lambda (share) `((turtle-position 0 ,share 0) (draw-forward 0.01)))
                               2 #:from 0.5 #:bare? #t))
           0.01)

(for-each (match-lambda ((pattern . thunk) (test-refused pattern pattern (thunk))))
          `(("radius below 0" . ,(lambda () (profile-organ '((0 0) (-1 1)))))
            ("makes no surface" . ,(lambda () (profile-organ '((0 0) (0 1)))))
            ("not both" . ,(lambda () (profile-organ can #:ribs 3 #:lobes 3)))
            ("is a group" . ,(lambda () (cover-organ (system->organ '((sphere 1))) '((sphere 1)) 3)))
            ("lists of modules, not 5" . ,(lambda () (cover-organ (profile-organ can) (const 5) 3)))
            ("limit of 10000" . ,(lambda () (cover-organ (profile-organ can) '((sphere 1)) 10001)))
            ("places rise" . ,(lambda () (make-material #:color '((0.8 "red") (0.2 "blue")))))
            ("did you mean papery-bark" . ,(lambda () (make-material #:texture 'papry-bark)))))

;;; Limbs

(define (fork form)
  `((smooth-stems ,form) (thickness 1) (draw-forward 5) (branch (turn -90) (thickness 0.4) (draw-forward 4)) (draw-forward 3)))
(define (reach form axis near?)
  "Return how far the points of a fork that are NEAR? get along AXIS."
  (reduce max 0 (map (lambda (p) (list-ref p axis)) (filter near? (concatenate (apply triangles-of (fork form)))))))
(define (at-foot? p) (< (second p) 0.1))
(define (at-collar? p) (and (> (second p) 4) (< 0.52 (first p) 1)))
(test-near "a trunk flares by its share" 0.8 (reach (make-limb-form #:flare 0.6 #:roots 0) 0 at-foot?) 0.02)
(test-assert "and has roots" (> (reach (make-limb-form #:roots 8) 0 at-foot?) 1.1))
(test-assert "a limb has a collar" (< 0.23 (reach (make-limb-form #:collar 1) 2 at-collar?) 0.41))
(test-near "but not at its far end" 0.2 (reach (make-limb-form #:collar 1) 2 (lambda (p) (> (first p) 3))) 0.01)
(test-near "and none of that is measured" (l-system-totals (cons 'tree (fork #t)))
           (l-system-totals (cons 'tree (fork (make-limb-form)))))
(test-assert "a step in thickness is rounded"
  (let ((widths (lambda (form)
                  (reduce max 0 (map first (filter (lambda (p) (< 1.9 (second p) 2.1))
                                                   (concatenate (triangles-of `(smooth-stems ,form) '(thickness 2) '(draw-forward 1)
                                                                              '(draw-forward 1) '(taper-forward 1 1) '(draw-forward 1)))))))))
    (< (widths (make-limb-form #:flare 0)) (* 0.95 (widths #t)))))

;;; Nothing is even

(define (swatch . options)
  (save-l-system `(figure (draw-organ ,(outline-organ '((-1 0) (1 0) (1 2) (-1 2)) #:material (apply make-material #:gloss 0 options))))
                 "a.png" #:look 'shaded #:view '(0 0) #:camera 'orthographic #:size 100 #:margin 0 #:shadows? #f)
  (read-image "a.png"))
(define (roughness image across?)
  (mean (map (lambda (i) (apply (lambda (a b) (abs (- (car a) (car b))))
                                (map (lambda (j) (if across? (image-pixel image j 50) (image-pixel image 50 j))) (list i (+ i 2)))))
             (iota 90 4))))
(test-equal "a color stop lies where it is put" '(#f #t)
            (let ((image (swatch #:color '((0.8 "blue") (0.9 "red")))))
              (map (lambda (y) (> (car (image-pixel image 50 y)) 100)) '(25 5))))
(test-assert "mottling is uneven" (> (roughness (swatch #:color "black" #:mottle "white") #t) 5))
(test-assert "streaks run from base to tip"
  (let ((image (swatch #:color "black" #:streaks "white"))) (> (roughness image #t) (* 4 (roughness image #f)))))
(test-equal "each bark is its own" 5
            (length (delete-duplicates (map (lambda (bark) (swatch #:color "tan" #:texture bark))
                                            '(bark smooth-bark papery-bark plated-bark ringed-bark)))))

(define (tip-depths variation)
  (let ((leaf (outline-organ (leaf-outline) #:variation variation)))
    (delete-duplicates (map (lambda (x) (map third (scene-bounds (scene-of `(move ,x 0 0) `(draw-organ ,leaf))))) (iota 40)))))
(test-equal "an organ with a variation has several bends" '(1 5) (map (compose length tip-depths) '(0 0.5)))

;;; A bud opens

(define (petal curl) (outline-organ (leaf-outline) #:curl curl))
(define (half-way closed open)
  "Return the box round what is drawn as CLOSED turns into OPEN."
  (define-l-system flower () (bloom ,closed))
  (define-rule flower (bloom _) `((bloom ,open)))
  (define-interpretation-rule flower (bloom organ) `((draw-organ ,organ)))
  (save-l-system (flower) "a.obj" #:steps 0.5)
  (scene-bounds (scene-of `(draw-organ ,(load-organ (canonicalize-path "a.obj"))))))
(test-near "between two bends of one outline there is one organ, half way" '(0 0)
           (map third (half-way (petal 60) (petal -60))) 0.01)
(test-near "and so there is between two flowers of such petals" '(0 0)
           (map third (apply half-way (map (lambda (curl) (system->organ `((draw-organ ,(petal curl)) (draw-organ ,(petal curl) 0.5))))
                                           '(60 -60))))
           0.01)

(finish)
