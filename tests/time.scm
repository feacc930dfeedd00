;;; Plants between steps, and films.

(use-modules (ice-9 match) (srfi srfi-1) (linden) (support harness) (support images))

(define finish (test-file))

(define (plane subject time)
  (map (match-lambda ((x0 y0 _ x1 y1 _ width . _) (list x0 y0 x1 y1 width)))
       (segments subject time)))

(define-l-system swelling () (stem 1 0))
(define-rule swelling (stem x red) `((stem ,(* 3 x) 1)))
(define-render-rule swelling (stem x red) (color red 0 0) (thickness (/ x 10)) (draw-forward x))
(test-near "parameters pass from old values to new" '((0 0 0 0 1.5 0 0.15 0.25 0 0 1))
           (segments swelling 0.25) 0.003)

(define-l-system shoot () (thickness 1) (apex))
(define-rule shoot (apex) '((draw-forward 4) (branch (turn -90) (draw-forward 2)) (apex)))
(define-render-rule shoot (apex) (draw-forward 1))
(test-near "new stems grow out from nothing, and carry the apex along"
           '((0 0 0 2 1) (0 2 1 2 0.5) (0 2 0 3 1)) (plane shoot 0.5))

(define-l-system edge () (draw-forward 4))
(define-rule edge (draw-forward x) '((turn 90) (draw-forward 2) (turn -90) (draw-forward 2)))
(test-near "a rewritten edge unfolds" '((0 0 -1 1 0) (-1 1 -1 3 0)) (plane edge 0.5))

(define-l-system shed () (draw-forward 1) (branch (cut-branch) (turn -90) (draw-forward 2))
  #:direction 'backward)
(test-near "what is cut shrinks away" '((0 0 0 1 0) (0 1 0.5 1 0)) (plane shed 0.75))

(define-l-system swapped () (draw-forward 1)
  #:after-step (lambda (_) (list->l-system '(swapped (draw-forward 3)))))
(test-near "a system that a hook replaces still flows" '((0 0 0 2 0)) (plane swapped 0.5))

(test-match "only a picture lies between steps" "whole number"
            (errors (linden "derive" (source-file "examples/tree.scm") "-n 1.5")))

(define (frame example time flags)
  (linden "render" (source-file (string-append "examples/" example)) "--size 120 -o p.png -n"
          time flags)
  (read-image "p.png"))

(needing ("pngtopnm")
  (for-each (match-lambda
              ((example step flags)
               (let ((frames (map (lambda (time)
                                    (frame example (number->string (+ step time)) flags))
                                  '(0 0.001 0.5 0.999 1))))
                 (test-near (string-append example " leaves one step and meets the next") '(0 0)
                            (map image-difference (list (first frames) (fourth frames))
                                 (list (second frames) (fifth frames)))
                            0.004)
                 (test-assert "and is neither half way"
                   (every (lambda (end) (> (image-difference end (third frames)) 0.004))
                          (list (first frames) (fifth frames)))))))
            '(("tree.scm" 4 "") ("snowflake.scm" 1 "") ("textbook/plant.l" 3 "--line-width 2")
              ("seasons.scm" 6 "") ("neighbours.scm" 5 "") ("penrose.scm" 2 "")
              ("crocus.scm" 9 ""))))

;;; Films

(write-file "herb.scm" '(use-modules (linden))
            '(define-l-system herb () (branch (apex)) (turn 90) (leaf) #:steps 3 #:size 64)
            '(define-rule herb (apex) '((draw-forward 1) (leaf) (apex)))
            '(define-interpretation-rule herb (leaf)
              `((branch (turn ,(random-uniform 20 70)) (tinted))))
            '(define-render-rule herb (tinted) (color (random-uniform 0 1) 0 0) (draw-forward 1)))

(linden "render herb.scm --frames-per-step 2 -o 'f{step}.csv' -o 'f{step}.png'")
(linden "render herb.scm -o still.csv -o still.png")
(test-equal "a leaf keeps its color and shape while an earlier branch grows" "7"
            (printed (shell "tail -qn 1 f?.csv | uniq -c | awk '{ print $1 }'")))
(test-equal "the last frame is the still picture" (map read-bytes '("still.csv" "still.png"))
            (map read-bytes '("f6.csv" "f6.png")))

(needing ("ffmpeg")
  (define (frames file flags)
    (linden "render herb.scm -o" file flags)
    (string->number
     (printed (shell "ffprobe -v error -count_frames -show_entries stream=nb_read_frames"
                     "-of csv=p=0" file))))
  (test-equal "an APNG has a frame for each step, unless more are asked for" '(4 16 14)
              (map frames '("a.apng" "a.apng" "a.apng")
                   '("" "--frames-per-step 5" "--frames-per-step 5 -n 2.5")))
  (test-equal "a video is smooth" 145 (frames "a.mp4" "")))

(test-match "too long a film is refused" "frames is over the limit"
            (errors (linden "render herb.scm --frames-per-step 3000 -o a.apng")))

(finish)
