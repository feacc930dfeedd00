;; Buds scattered at one density, each with a leaf and every kind of query.
(use-modules (linden))

(define count (string->number (or (getenv "BUDS") "20000")))
(define side (expt count 1/3))

(define-l-system buds () (swarm ,count) #:steps 1
  #:world (make-world #:obstacles '(ball (0 0 0) 3) #:space `(box (0 0 0) (,side ,side ,side))
                      #:points count))

(define-rule buds (swarm count)
  (map (lambda (_)
         `(branch (move ,(random-uniform 0 side) ,(random-uniform 0 side) ,(random-uniform 0 side))
                  (blade 0.5 0.3) (query-light 0) (query-crowding #f 1) (query-nearest 0)
                  (query-space 0) (query-obstacle 0)))
       (iota count)))
