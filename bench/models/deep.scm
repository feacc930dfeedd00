;; A fractal weed, far too deep to draw stem by stem.
(use-modules (linden))

(define spread 22.5)

(define-l-system weed (textbook-symbols) (X) #:steps 30 #:angle spread)
(define-rule weed (X) '((F) (-) (branch (branch (X)) (+) (X)) (+) (F) (branch (+) (F) (X)) (-) (X)))
(define-rule weed (F) '((F) (F)))
