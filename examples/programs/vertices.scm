;; Hands a plant's triangles to a host program, as bytevectors ready for a GPU.
(use-modules ((linden) #:prefix l:) (rnrs bytevectors))

(l:define-rule sapling (apex length)
  `((thickness ,(/ length 10)) (draw-forward ,length) (roll 90)
    (branch (turn 30) (apex ,(* 0.75 length))) (turn -25) (apex ,(* 0.8 length))))

(l:define-l-system sapling () (apex 1.0))

;; A real host would pass (bytevector->pointer positions) to glBufferData or its like.
(define (upload positions normals colors indices)
  (let ((vertices (/ (bytevector-length positions) 12)))
    (simple-format #t "~a vertices, ~a triangles, the highest at y = ~a\n"
                   vertices (/ (bytevector-length indices) 12)
                   (apply max
                          (map (lambda (i)
                                 (bytevector-ieee-single-native-ref positions (+ 4 (* 12 i))))
                               (iota vertices))))))

(call-with-values
    (lambda ()
      (l:scene-mesh (l:scene-add! (l:make-scene) (l:step-l-system-times 6 (sapling))) #:sides 8))
  upload)
