;; The workloads.  baseline.c has a loop written for each.
(use-modules (linden))

;; Plain letters.
(define-l-system letters (course-symbols) X #:angle 25)
(define-rule letters (X) '(F - < < X > + X > + F < + F X > - X))
(define-rule letters (F) '(F F))

;; A weighted choice for every bud.
(define-l-system chance (course-symbols) B #:angle 10 #:draw '(B))
(define-rule chance (B)
  (choose (1 '(< + F B > < - F B >)) (1 '(< + + F B > < - - F B >)) (2 '(F < + B > - B))))

;; Two parameters and arithmetic, in three dimensions.
(define-l-system parameters () (apex 1.0 0.2))
(define-rule parameters (apex l w)
  `((thickness ,w) (draw-forward ,l)
    (branch (pitch 20) (roll 90) (apex ,(* 0.85 l) ,(* 0.75 w)))
    (branch (pitch -40) (roll 90) (apex ,(* 0.7 l) ,(* 0.65 w)))))

;; Cells that lengthen, and divide when they are long enough.
(define-l-system conditions () (cell 1.0))
(define-rule conditions (cell x)
  (if (< x 2.0) `((cell ,(* 1.3 x))) `((cell ,(* 0.45 x)) (cell ,(* 0.55 x)))))

;; A row of 131,072 cells, each of which then follows its neighbours.
(define-l-system row () (row 17 0.0))
(define-decomposition-rule row (row n x)
  (if (zero? n) `((cell ,x)) `((row ,(- n 1) ,x) (row ,(- n 1) ,(+ x 1)))))
(define-rule row (cell x) (context (((cell a) (cell b)) `((cell ,(+ (* 0.6 x) (* 0.2 (+ a b))))))))

;; A signal that climbs a tree of 131,071 stems.
(define-l-system branching () (stem 1.0) (fork 16) #:ignore '(turn))
(define-decomposition-rule branching (fork n)
  (if (zero? n)
      '()
      `((branch (turn 30) (stem 0.0) (fork ,(- n 1))) (turn -10) (stem 0.0) (fork ,(- n 1)))))
(define-rule branching (stem x) (context (((stem below) *) `((stem ,(* 0.5 (+ x below)))))))

;; Eight modules and very many steps.
(define-l-system small ()
  (cell 1.0) (cell 2.0) (cell 3.0) (cell 4.0) (cell 5.0) (cell 6.0) (cell 7.0) (cell 8.0))
(define-rule small (cell x) `((cell ,(+ x 0.5))))

;; The letters again, with render rules that keep state.
(define-state 'reach 1.0)
(define-l-system state (letters) X)
(define-render-rule state (F)
  (draw-forward (get-state 'reach)) (set-state 'reach (* 0.999 (get-state 'reach))))

;; Branches nested as deep as there are steps.
(define-l-system nested () (tip))
(define-rule nested (tip) '((branch (turn 0.01) (draw-forward 1) (tip))))
