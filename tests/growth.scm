;;; Threads, streaming and sharing change no result, and a seed keeps its plant.

(use-modules (ice-9 match) (srfi srfi-1) (linden) (linden base core) (linden model stream)
             (support harness) (support images))

(define finish (test-file))

(define-rule weed (stem)
  (choose (1 '((stem) (branch (turn 25) (stem)) (stem) (branch (turn -25) (stem)) (stem)))
          (1 `((stem) (branch (turn ,(random-normal 25 5)) (stem)) (stem)))))
(define-render-rule weed (stem) (draw-forward (random-uniform 0.5 1)))
(define-l-system weed () (stem))

(define-rule tree (apex l w) `((thickness ,w) (draw-forward ,l) (branch (fork ,l ,w)) (roll 137.5)
                               (apex ,(* 0.9 l) ,(* 0.7 w))))
(define-decomposition-rule tree (fork l w) `((pitch 45) (apex ,(* 0.6 l) ,(* 0.7 w))))
(define-interpretation-rule tree (apex l w) `((color "green") (blade ,l ,(/ l 2))))
(define-l-system tree () (apex 1.0 0.1))

(define-rule plant (bud)
  '((stem) (turn -25) (branch (branch (bud)) (turn 25) (bud)) (turn 25) (stem)
    (branch (turn 25) (stem) (bud)) (turn -25) (bud)))
(define-rule plant (stem) '((stem) (stem)))
(define-render-rule plant (stem) (draw-forward 1))
(define-l-system plant () (bud))

(define-rule signal (cell x) (context (((cell a) (cell b)) `((cell ,(+ a x b)) (branch (cell 1))))
                                      (else `((cell 1) (cell ,x)))))
(define-render-rule signal (cell x) (turn x) (draw-forward 1))
(define-l-system signal () (cell 1) (cell 2))

(define (saved make steps file threads stored? . settings)
  (parameterize ((l-system-threads threads))
    (seed! 3)
    (if stored?
        (apply save-l-system (step-l-system-times steps (make)) file settings)
        (apply save-l-system (make) file #:steps steps settings))
    (read-bytes file)))

(for-each (match-lambda
            ((name make steps streams?)
             (test-equal (simple-format #f "~a ~a" name (if streams? "streams" "is stored"))
                         streams?
                         (stream-has-steps? (car (grow-subject (make) steps))))
             (for-each (lambda (file)
                         (let ((expected (saved make steps file 1 #t #:size 200 #:exact? #t)))
                           (test-equal
                            (simple-format
                             #f "~a gives the same ~a at any thread count, streamed or stored"
                             name file)
                                       '(#t #t #t)
                                       (map (match-lambda
                                              ((threads stored?)
                                               (equal? expected
                                                       (saved make steps file threads stored?
                                                              #:size 200 #:exact? #t))))
                                            '((3 #t) (1 #f) (4 #f))))))
                       '("a.csv" "a.png"))))
          `((weed ,weed 8 #t) (tree ,tree 14 #t) (plant ,plant 8 #t) (signal ,signal 16 #f)))

(define (count-of name make steps) (assq-ref (stream-counts (grow-subject (make) steps)) name))
(test-equal "counts are exact at any depth"
            (list (expt 4 100) (* 3/2 (- (expt 4 100) (expt 2 100))))
            (list (count-of 'bud plant 100) (count-of 'stem plant 100)))
(test-equal "a stochastic model's counts are its word's"
            (begin (seed! 2) (length (segments (weed) 6)))
            (begin (seed! 2) (count-of 'stem weed 6)))

(define (picture steps . settings)
  (apply save-l-system (plant) "p.png" #:steps steps #:size 200 settings)
  (read-image "p.png"))

(needing ("pngtopnm")
  (test-near "a shared picture is the one that draws every stem" 0
             (image-difference (picture 10) (picture 10 #:exact? #t)) 0.004)
  (test-near "10^18 modules look like 10^8" 0 (image-difference (picture 30) (picture 13)) 0.004)
  (test-assert "a deep zoom finds detail"
    (let ((tip (begin (save-l-system (plant) "p.png" #:steps 30 #:size 200 #:zoom 1e6
                                     #:center '(0 1000))
                 (read-image "p.png"))))
      (< 0.001 (image-ink tip) 0.02))))

;; A dense fractal's small parts are stamped.  Many of this one's are mirrored, and none is its own mirror image.
(define-rule thicket (bud size)
  (if (< size 1)
      '((draw-forward 1) (turn 60) (draw-forward 2))
      `((draw-forward ,(* 2 size)) (branch (turn 80) (bud ,(/ size 2))) (branch (roll 180) (turn 70) (bud ,(/ size 2)))
        (turn 10) (bud ,(/ size 2)))))
(define-l-system thicket () (color ,hue) (thickness ,width) (bud 4096) #:parameters ((hue "black") (width 0)))

(needing ("pngtopnm")
  (for-each (match-lambda
              ((name hue width)
               (define (drawn threads exact?)
                 (saved (lambda () (thicket #:hue hue #:width width)) 14 "t.png" threads #f #:size 500 #:exact? exact?)
                 (read-image "t.png"))
               (let ((stamped (drawn 1 #f)) (exact (drawn 2 #t)))
                 (test-near (string-append name " are framed and stamped as they are drawn") 0
                            (/ (image-difference stamped exact) (image-ink exact)) 0.06)
                 (test-assert (string-append name " are stamped alike at any thread count") (equal? stamped (drawn 3 #f))))))
            '(("hairlines" "black" 0) ("wide, colored stems" "red" 100))))

(test-refused "--max-modules bounds a stored word"
              "step 9 needs at least [0-9]+ modules, over the limit of 50000"
              (parameterize ((l-system-max-modules 50000)) (step-l-system-times 9 (plant))))
(test-refused "and the work of a streamed one" "over the limit of 50000"
              (parameterize ((l-system-max-modules 50000)) (segments (weed) 20)))

(test-refused "a deterministic model is refused before any of it is written"
              "step 30 needs at least 48[0-9]{17} modules"
              (segments (plant) 30))

(define-rule nest (tip) '((branch (draw-forward 1) (tip))))
(define-l-system nest () (tip))
(test-near "a word nested 200,000 deep streams" '(0 199999 0 0 200000 0)
           (take (last (segments (nest) 200000)) 6))
(test-near "and is stored, stepped and drawn" '((0 0 0) (0 200002 0))
           (let ((word (fold (lambda (_ inner) `(branch (draw-forward 1) ,inner)) '(tip)
                             (iota 200000))))
             (scene-bounds (render-l-system (step-l-system-times 2 (list 'nest word))
                                            (make-scene)))))

;; These must never change: people keep seeds.
(define-rule pinned (draw) `((sample ,(random-uniform 0 1) ,(random-normal 0 1)) (draw)))
(test-near "a seed gives the draws that it always has"
           '((sample 0.7330023562416869 -1.7996529059258657)
             (sample 0.8536090986597434 -0.37775655081055876) (draw)
             (branch (sample 0.35378065701019457 0.17547853719491316)
                     (sample 0.8092634848983723 -1.2083268435464511) (draw)))
           (begin (seed! 42) (grown 2 '(pinned (draw) (branch (draw))))) 1e-12)
(test-near "and the plant" '(681 0 53.4756310342 0 0 54.3815161728 0)
           (begin (seed! 42)
             (let ((rows (segments (weed) 5))) (cons (length rows) (take (last rows) 6)))))
(test-equal "a step's key is the one that Guile draws where fixnums have 62 bits"
            (begin (seed! 42) (map-in-order (lambda (_) (random (expt 2 60))) (iota 1000)))
            (begin (seed! 42) (map-in-order (lambda (_) (%next-key)) (iota 1000))))

(finish)
