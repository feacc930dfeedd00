;; Koch's snowflake, filled, with smaller ones inside it.
(use-modules (linden))

(define-l-system snowflake ()
  (color "#f4fbff")
  (flake 1 "#5aa9e6" "#1d4e9e") (roll 180) (turn 30)
  (flake ,(expt 3 -0.5) "#a8dcf7" "#4b93d9") (turn 30)
  (flake 1/3 "#e3f5ff" "#8cc8f2") (turn 30)
  (flake ,(expt 3 -1.5) "#ffffff" "#cfeafc")
  #:steps 5 #:background "#0d1b3a")

(define-decomposition-rule snowflake (flake size top bottom)
  `((branch (move-forward ,(/ size (sqrt 3))) (turn 210) (begin-fill)
            (side ,size) (turn -120) (side ,size) (turn -120) (side ,size)
            (end-fill ,top ,bottom))))

(define-rule snowflake (side length)
  (let ((third (/ length 3)))
    (and (> length 0.01)
         `((side ,third) (turn 60) (side ,third) (turn -120) (side ,third) (turn 60)
           (side ,third)))))

(define-render-rule snowflake (side length) (draw-forward length))
