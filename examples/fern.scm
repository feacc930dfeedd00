;; A fern: a crown of fronds, each made of smaller fronds.
(use-modules (linden))

(define fronds 13)

(define-l-system fern ()
  (crown ,fronds)
  #:steps 62 #:view '(20 48))

(define-rule fern (crown left)
  (if (zero? left)
      '()
      `((branch (pitch ,(- -6 (* 2.7 left))) (scale ,(+ 0.7 (* 0.03 left)))
                (color "#5a6b2c") (thickness 0.16) (draw-forward 2) (pitch -3) (draw-forward 2)
                (color ,(- 0.5 (* 0.024 left)) ,(- 0.72 (* 0.02 left)) 0.2) (frond 1 1))
        (roll 137.5) (crown ,(1- left)))))

;; A frond lays down a pair of pinnae and goes on, a little smaller and more arched.
(define-rule fern (frond size age)
  (let ((reach (* size (min 1 (+ 0.5 (* 0.1 age))))))
    (and (> size 0.12)
         `((taper-forward ,(* 1.15 size) ,(* 0.15 size))
           (branch (turn 76) (pinna ,reach -1.4)) (branch (turn -76) (pinna ,reach 1.4))
           (pitch -2.6) (frond ,(- (* 0.975 size) 0.011) ,(1+ age))))))

(define-rule fern (pinna size sweep)
  (and (> size 0.1)
       `((thickness ,(* 0.05 size)) (draw-forward ,(* 0.33 size))
         (branch (turn 62) (pinnule ,size)) (branch (turn -62) (pinnule ,size))
         (turn ,sweep) (pitch -1.5) (pinna ,(- (* 0.955 size) 0.016) ,sweep))))

(define-render-rule fern (pinnule size) (blade (* 0.7 size) (* 0.4 size) -15 8))
