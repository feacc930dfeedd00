;;; Organs, materials, a smooth function and chance.
(use-modules (linden))

(define bark (make-material #:color "#7d6b57" #:texture 'bark))
(define leaf (outline-organ (leaf-outline #:lobes 2 #:teeth 5) #:curl -30 #:fold 12))
(define spray (system->organ '(spray (draw-forward 1) (turn 40) (draw-forward 1/2))))
(define size-along (smooth-function '((0 0.7) (3 1) (8 0.4))))

(define-l-system twig () (use-material ,bark) (thickness 0.08) (apex 0) #:steps 7)

(define-rule twig (apex node)
  `((taper-forward ,(* (random-uniform 0.4 0.6) (size-along node)) 0.05) (roll 137) (turn 8)
    (branch (turn ,(random-normal -55 9)) (draw-forward 0.3) (leaf ,(size-along node)))
    (apex ,(1+ node))))

(define-render-rule twig (leaf size)
  (draw-organ leaf size)
  (draw-organ spray (random-uniform 0.5 1)))
