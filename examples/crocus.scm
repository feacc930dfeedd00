;; A crocus, after The Algorithmic Beauty of Plants, section 3.1.3.
(use-modules (linden))

(define flowering-time 9)
(define leaf-limit 12)
(define flower-limit 6)

(define-l-system crocus ()
  (color "#dfe8c4") (thickness 0.62) (apex 1)
  #:steps 17 #:view '(25 24) #:ground? #t)

(define-rule crocus (apex time)
  (if (< time flowering-time)
      `((stem 0.12) (branch (pitch -11) (leaf 1 ,time)) (roll 138) (apex ,(1+ time)))
      '((stalk 1) (flower 0))))

(define-rule crocus (stalk size) (and (< size 7) `((stalk ,(1+ size)))))
(define-rule crocus (leaf size rank) (and (< size leaf-limit) `((leaf ,(1+ size) ,rank))))
(define-rule crocus (flower size) (and (< size flower-limit) `((flower ,(1+ size)))))

(define-render-rule crocus (stem length) (draw-forward length))

(define-render-rule crocus (stalk size)
  (taper-forward (* 0.6 size) 0.36)
  (color "#cdbfe3")
  (taper-forward (* 0.3 size) 0.42))

(define-interpretation-rule crocus (leaf size rank)
  (let ((length (* size (- 1.02 (* 0.03 rank))))
        (curl (* size (- (* 0.6 rank) 7))))
    `((color "#3f7d32") (blade ,length 0.62 ,curl 25 0.4)
      (move 0 0 0.02) (color "#d9ecc8") (blade ,(* 0.97 length) 0.09 ,(* 0.97 curl) 25))))

(define-interpretation-rule crocus (flower size)
  `((color "#7a4fc4") (whorl ,size ,(* 9.5 size))
    (roll 60) (color "#9a72dc") (whorl ,(* 0.95 size) ,(* 7.5 size))
    (stamen ,size) (roll 120) (stamen ,size) (roll 120) (stamen ,size)))

(define-interpretation-rule crocus (whorl size opening)
  `((petal ,size ,opening) (roll 120) (petal ,size ,opening) (roll 120) (petal ,size ,opening)))

(define-interpretation-rule crocus (petal size opening)
  `((branch (pitch ,(- opening)) (blade ,(* 0.85 size) ,(* 0.46 size) 62 24 0.64))))

(define-interpretation-rule crocus (stamen size)
  `((branch (pitch 9) (color "#f6e7a8") (thickness 0.08) (draw-forward ,(* 0.33 size))
            (color "#ff9f0a") (thickness 0.26) (taper-forward ,(* 0.27 size) 0.14))))
