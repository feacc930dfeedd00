;;; The engine's workers, and Linden in several Guile threads at once.  CI also runs
;;; this file under ThreadSanitizer.

(use-modules (ice-9 match) (ice-9 threads) (srfi srfi-1) (linden) (support harness))

(define finish (test-file))

(define-rule weed (stem x)
  (probability (0.5 `((stem ,x) (branch (turn 25) (stem ,(* 0.9 x))) (stem ,x)))
               (else `((stem ,x) (branch (pitch -25) (stem ,(* 0.8 x))) (stem ,x)))))
(define-render-rule weed (stem x) (draw-forward x))
(define-l-system weed () (thickness 1) (stem 1.0))

(define-l-system hairs (weed) (stem 1.0) #:look 'flat)

(define-rule cells (cell x) (context (((cell a) (cell b)) `((cell ,(/ (+ a b) 2.0)) (cell ,x)))
                                     (else `((cell ,x) (cell 3.0)))))
(define-render-rule cells (cell x) (turn x) (draw-forward 1))
(define-l-system cells () (cell 1.0))

(define-rule koch (draw-forward x) '((draw-forward 1) (turn 60) (draw-forward 1) (turn -120)
                                     (draw-forward 1) (turn 60) (draw-forward 1)))
(define-l-system koch () (draw-forward 1))

(define (written subject file threads . settings)
  (parameterize ((l-system-threads threads))
    (seed! 1)
    (apply save-l-system (subject) file #:size 96 settings)
    (read-bytes file)))

(for-each (match-lambda
            ((name subject file . settings)
             (test-assert (string-append "four workers agree with one: " name)
               (equal? (apply written subject file 1 settings)
                       (apply written subject file 4 settings)))))
          `(("stored and shaded" ,(lambda () (step-l-system-times 10 (weed))) "a.png" #:ground? #t)
            ("hairlines, in any order" ,hairs "a.png" #:steps 11)
            ("streamed" ,weed "a.png" #:steps 11 #:look flat)
            ("with context" ,cells "a.svg" #:steps 16)
            ("as text" ,weed "a.csv" #:steps 9)
            ("shared" ,koch "a.png" #:steps 12)))

(define meadow (make-world #:space '(ball (0 9 0) 9) #:points 5000 #:obstacles '(ground -1)))
(define-l-system feelers (weed) (stem 1.0) #:world meadow)
(define-decomposition-rule feelers (pitch angle)
  '((turn 9) (query-light 0) (query-crowding #f 1) (query-nearest 0) (query-space 0)
    (query-obstacle 0)))
(test-assert "and in a world"
  (apply equal? (map (lambda (threads)
                       (parameterize ((l-system-threads threads))
                         (seed! 1)
                         (step-l-system-times 9 (feelers))))
                     '(1 4))))

(define (task number)
  (let ((file (simple-format #f "~a.svg" number)))
    (save-l-system (step-l-system-times (+ 12 (modulo number 2)) (cells)) file)
    (list (read-bytes file) (l-system-length (step-l-system-times 8 (koch))))))

(test-equal "Guile threads can use Linden at once" (map task (iota 6))
            (map join-thread
                 (map (lambda (number) (call-with-new-thread (lambda () (task number)))) (iota 6))))

(finish)
