;; A tree that shapes itself, as its buds compete for light (Pałubicki and others, 2009).
;; Try -D apical=0.46 for a spreading crown, or -D apical=0.6 -D thrift=0.2 for a vase.
(use-modules (srfi srfi-11) (linden))

(define apical 0.52)                    ; an axis's claim on vigor, against a side shoot's
(define thrift 0.12)                    ; the light that a limb must earn for each internode
(define fertility 3.2)                  ; internodes that a bud in full light pays for
(define bark (make-material #:name "bark" #:color "#77654f" #:texture 'bark #:tile 5))
(define leaf
  (outline-organ (leaf-outline #:heart? #t #:width 0.85) #:name "leaves" #:curl -25 #:fold 10
                 #:material (make-material #:name "leaf" #:color "#55822b" #:variation 0.3)))

(define-l-system seasons ()
  (use-material ,bark) (smooth-stems)
  ,@(make-list 5 '(node 0 1 0 0 1 1)) (query-light 0 0 0 0 1)
  #:world (make-world #:obstacles '(ground 1) #:cell 1) #:passes '((gather backward) share) #:consider '(node)
  #:steps 20 #:seed 2 #:ground? #t #:view '(30 8))

;; Light flows to the root.  A node knows how many pipes and internodes it carries.
(define-rule gather (query-light light x y z claim)
  `((node ,(* light light) ,claim 0 0 1 0) (bud ,light ,x ,y ,z ,claim)))

(define-rule gather (node old-light claim old-claims vigor old-pipes old-size)
  (let-values (((light claims pipes size)
                (sum-context (* (#:new (node l c _ _ p s))) l (* c l) p s)))
    (if (and (not (= claim 1)) (not (= claim apical)) (> size 2) (< light (* thrift size)))
        '((cut-branch))
        `((node ,light ,claim ,claims 0 ,(max pipes old-pipes) ,(+ size 1))))))

;; Vigor flows back, and at each fork is shared by light and by claim.
(define-rule share (node light claim claims vigor pipes size)
  (let ((vigor (context (((#:new (node _ _ all flow)) *) (/ (* flow claim light) (+ all 1e-9)))
                        (else (* fertility light)))))
    `((node ,light ,claim ,claims ,vigor ,pipes ,size))))

(define-rule seasons (node light claim claims vigor pipes size) (and (zero? size) '()))

(define-rule seasons (bud light x y z claim)
  (let ((count (context (((node _ _ _ vigor) *) (min 4 (inexact->exact (floor vigor)))))))
    (cond ((positive? count)
           `((tropism ,x ,(- y 0.7) ,z 0.2) ,@(map (lambda (i) `(metamer ,(if (= i 0) claim apical))) (iota count))
             (query-light 0 0 0 0 ,apical)))
          ((> light 0.08) `((query-light 0 0 0 0 ,claim)))
          (else '()))))

(define-decomposition-rule seasons (metamer claim)
  `((turn ,(random-normal 0 5)) (node 0 ,claim 0 0 1 1) (roll ,(random-normal 137.5 10))
    (branch (pitch 48) (query-light 0 0 0 0 ,(- 1 apical)))))

(define-interpretation-rule seasons (node light claim claims vigor pipes size)
  `((thickness ,(* 0.05 (expt pipes 0.45))) (draw-forward 1)))

(define-interpretation-rule seasons (query-light light x y z claim)
  `((branch (pitch 30) (roll-horizontal) (roll ,(random-normal 0 25)) (draw-organ ,leaf 0.9))))
