;; A tree of few lines: only the buds fork.
(use-modules (linden))

(define-l-system tree-1 (course-symbols)
  B
  #:steps 6 #:angle 20 #:draw '(B))

(define-rule tree-1 (F) '(F F))
(define-rule tree-1 (B) '(F < - - B > < + B > - B))
