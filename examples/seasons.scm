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

;; An internode knows the light, the claims on vigor, the pipes and the internodes beyond it.
(define-fields node (light 0) (claim 1) (claims 0) (vigor 0) (pipes 1) (size 1))
;; A bud senses its share of the sky, and the brightest way.
(define-fields bud (light 0) (x 0) (y 0) (z 0) (claim 1) #:senses ((query-light light x y z)))
(define-fields shoot (light 0) (x 0) (y 0) (z 0) (claim 1))

(define-l-system seasons ()
  (use-material ,bark) (smooth-stems) ,@(make-list 5 (make-node)) (bud)
  #:world (make-world #:obstacles '(ground 1) #:cell 1) #:passes '((gather backward) share) #:consider '(node)
  #:steps 20 #:seed 2 #:ground? #t #:view '(30 8))

;; Light flows to the root, and a limb that earns too little of it is shed.
(define-rule gather (bud #:light #:x #:y #:z #:claim)
  `((node #:light ,(* light light) #:claim ,claim #:size 0)
    (shoot #:light ,light #:x ,x #:y ,y #:z ,z #:claim ,claim)))

(define-rule gather (node #:claim #:pipes old-pipes)
  (let-values (((light claims pipes size)
                (sum-context (* (#:new (node #:light #:claim #:pipes #:size))) light (* claim light) pipes size)))
    (if (and (not (= claim 1)) (not (= claim apical)) (> size 2) (< light (* thrift size)))
        '((cut-branch))
        `((this-module #:light ,light #:claims ,claims #:pipes ,(max pipes old-pipes) #:size ,(+ size 1))))))

;; Vigor flows back, and at each fork is shared by light and by claim.
(define-rule share (node #:light #:claim)
  `((this-module #:vigor ,(context (((#:new (node #:claims #:vigor)) *) (/ (* vigor claim light) (+ claims 1e-9)))
                                   (else (* fertility light))))))

;; A shoot has as many metamers as its vigor pays for.  The node that brought that vigor goes.
(define-rule seasons (node #:size) (and (zero? size) '()))

(define-rule seasons (shoot #:light #:x #:y #:z #:claim)
  (let ((count (context (((node #:vigor) *) (min 4 (inexact->exact (floor vigor)))))))
    (cond ((positive? count)
           `((tropism ,x ,(- y 0.7) ,z 0.2) ,@(map (lambda (i) `(metamer ,(if (= i 0) claim apical))) (iota count))
             (bud #:claim ,apical)))
          ((> light 0.08) `((bud #:claim ,claim)))
          (else '()))))

(define-decomposition-rule seasons (metamer claim)
  `((turn ,(random-normal 0 5)) (node #:claim ,claim) (roll ,(random-normal 137.5 10))
    (branch (pitch 48) (bud #:claim ,(- 1 apical)))))

(define-interpretation-rule seasons (node #:pipes)
  `((thickness ,(* 0.05 (expt pipes 0.45))) (draw-forward 1)))

(define-interpretation-rule seasons (bud)
  `((branch (pitch 30) (roll-horizontal) (roll ,(random-normal 0 25)) (draw-organ ,leaf 0.9))))
