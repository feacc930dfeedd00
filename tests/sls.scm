;;; The reader of SLS programs.

(use-modules (ice-9 match) (srfi srfi-1) (linden) (support harness))

(define finish (test-file))

(define (program . lines) (string->l-system (string-join lines "\n") #:notation 'sls))
(define (lines-of depth . lines)
  (map (match-lambda ((x0 y0 _ x1 y1 . _) (list x0 y0 x1 y1)))
       (segments (apply program lines) depth)))
(define (step k) (/ 300 (expt 20/13 k)))

(test-near "+ turns right by an eighth, and B goes back" `((0 0 ,(sqrt 2) ,(sqrt 2)) (0 0 1 0))
           (lines-of #t "S = [+F(2)]-(.25)B(1)"))
(test-near "the turtle returns after each rule" `((0 0 0 ,(step 2)) (0 0 0 ,(step 1)))
           (lines-of #t "S = X F" "X = F+"))
(test-equal "a body whose k would reach the depth is skipped" '(0 1 9)
            (map (lambda (depth) (length (lines-of depth "S = FS"))) '(1 2 #t)))
(test-near "a primitive is performed and replaced" (lines-of 5 "S = FX" "X = +FX")
           (lines-of 5 "S = F" "F = +F"))
(test-equal "digits belong to a symbol" 2 (length (lines-of #t "S = F1 F12" "F1 = FF")))
(test-near "M jumps, by default to the centre" '((0 300 0 301) (-400 600 -400 601))
           (lines-of #t "S = M F(1) M(0, y=0) F(1)"))
(test-equal "comments, and rules over several lines" 2
            (length (lines-of #t "# two" "S = F # one" "    @('#f00') F")))

(for-each (match-lambda
            ((text value)
             (test-near text value (fourth (car (lines-of #t (string-append "S = F(" text ")")))))))
          '(("7/2" 3.5) ("-7//2" -4) ("-7%3" 2) ("-2**2" -4) ("2**3**2" 512) ("2**-1" 0.5)
            ("(-2)**(k+2)" -8)
            ("1 < k+1 < 3" 1) ("5 + (3 < k+1 < 9)" 5) ("0 or 4" 4) ("2 and 3" 3) ("not 0" 1)
            ("1 if k > 1 else 2 if k else 3" 2)
            ("w - h" 200) ("sqrt(abs(-9)) + log(1) + cos(tau) + sin(pi/2) + tan(0)" 5)
            ("runif(high=4, low=4)" 4)
            ("rnorm(6, std=0)" 6)))

(define (sample . rules)
  (seed! 3)
  (map (match-lambda ((x0 y0 x1 y1) (- y1 y0))) (apply lines-of 10002 "S = XS" rules)))
(define (moments . rules) (let ((xs (apply sample rules))) (list (mean xs) (deviation xs))))
(test-near "weights are relative, and 1 by default" 0.8
           (mean (sample "X = F(0)" "X:4 = F(1)" "X:0 = F(900)")) 0.015)
(test-near "runif" (list 0.5 (/ (sqrt 12))) (moments "X = F(runif())") 0.01)
(test-near "runif with bounds" (list 15 (/ 10 (sqrt 12))) (moments "X = F(runif(10, 20))") 0.1)
(test-near "rnorm" '(0 1) (moments "X = F(rnorm())") 0.03)
(test-near "rnorm with a mean and a deviation" '(4 3) (moments "X = F(rnorm(4, 3))") 0.1)

(define (primitives text)
  (scene-primitives (render-l-system (step-l-system-times 2 (program text)) (make-scene))))
(test-near "color and width" '((stem (1 0 0 1) (0 2 0) (0 3 0) 4 4))
           (primitives "S = @('red') !(4) ^(2) F(1)"))
(test-near "arcs and curves" '((10 10 0) (3 4 0))
           (map (lambda (text) (fourth (last (primitives text))))
                '("S = ~(10, .25)" "S = &(0, 1, 2, 2, 3, 4)")))
(test-equal "polygons and dots" '(polygon stem stem disc) (map car (primitives "S = {F+F}.")))

(write-file "spiral.sls" "S = X" "X = F(k)+X")
(test-equal "derive spells SLS" "[[F(2)+(0.125)[F(3)+(0.125)X]]]"
            (printed (linden "derive -n 4 spiral.sls")))
(test-equal "convert keeps the result" (printed (linden "render spiral.sls --format csv -o -"))
            (printed (linden "convert spiral.sls >s.scm && linden render s.scm --format csv -o -")))

(for-each (match-lambda
            ((pattern . lines)
             (test-refused (string-append "error: " (last lines)) pattern (apply program lines))))
          '((":1:1: there is no axiom.* S" "X = F")
            (":2:7: there is no function __import__" "S = X" "X = F(__import__('os'))")
            (":1:7: unknown name open" "S = F(open)")
            (":1:8: expected ',' or '\\)', at '.real" "S = F(k.real)")
            (":1:6: this bracket has no '\\]'" "S = F[F" "X = F]")
            (":1:5: X is not a drawing primitive" "S = X(1)")
            (":1:7: runif has no argument called top" "S = F(runif(top=1))")
            (":1:3: a weight is a number" "S:-1 = F")))

(finish)
