;; Ten thousand trees, of one grown once.
(use-modules (linden))

(define tree
  (system->organ (load-l-system (in-vicinity (dirname (current-filename))
                                             "../../examples/tree.scm"))
                 #:steps #t))

(define-l-system forest ()
  ,@(map (lambda (i)
           `(branch (move ,(+ (* 6 (quotient i 100)) (random-uniform 0 4)) 0
                          ,(+ (* 6 (remainder i 100)) (random-uniform 0 4)))
                    (roll ,(random-uniform 0 360)) (draw-organ ,tree ,(random-uniform 0.7 1.2))))
         (iota 10000))
  #:ground? #t)
