;;; What the species of the herbarium share, for them and for scripts that start from one.

(define-module (linden herbarium parts)
  #:use-module (srfi srfi-1)
  #:use-module (linden)
  #:export (golden-angle around about grown spray
            woody make-wood make-bud make-spur timber crooked))

;;; Arranging

(define golden-angle 137.508)

(define-native (around count divergence modules)
  "Return COUNT branches, each rolled by DIVERGENCE from the last.  MODULES is a procedure from a
branch's number to what it holds."
  (map (lambda (i) `(branch (roll ,(* i divergence)) ,@(modules i))) (iota count)))

(define-native (about mean)
  "Return a random number that is seldom more than a fifth away from MEAN."
  (* mean (random-normal 1 0.1)))

(define-native (grown age span)
  "Return the share of its full size that an organ has at AGE, if it takes SPAN to grow."
  (let ((time (min 1 (max 0 (/ (+ age 0.5) (+ span 0.5))))))
    (* time time (- 3 (* 2 time)))))

(define* (spray leaf #:key (count 9) (long 0.3) (angle 50) (divergence golden-angle) (level? #t)
                (sag 0) (thick 0.004) (color "#5c4a36") (name "leaves"))
  "Return a twig with COUNT leaves, as one organ.  LEAF is a list of modules.  Each leaves the twig at
about ANGLE and, if LEVEL?, turns its face to the twig's upper side.  The twig bends down by SAG."
  (define state (seed->random-state 1))
  (define (chance spread) (* spread (random:normal state)))
  (define (metamer i)
    `((pitch ,(/ (- sag) count))
      (branch (color ,color) (thickness ,(* thick (- 1 (/ i count 2)))) (draw-forward ,(/ long count)))
      (move-forward ,(/ long count))
      (branch (roll ,(+ (* i divergence) (chance 12)))
              (pitch ,(- (chance 10) (if (= i (- count 1)) (/ angle 3) angle)))
              ,@(if level? `((turtle-up ,(chance 0.4) ,(chance 0.4) 1)) '())
              (scale ,(+ 1 (chance 0.12))) ,@leaf)))
  (system->organ (append-map metamer (iota count)) #:name name #:seed 0))

;;; Trees

;; LIVING counts the buds and spurs that a module bears, or is.  By the pipe model, a stem has a pipe for
;; each that it has ever borne at once.  A bud's ORDER counts the branchings below it, and its LIFE the
;; steps that it has still to grow.
(define-fields wood (long 0.1) (age 0) (pipes 1) (living 1))
(define-fields bud (vigor 1) (order 0) (life 1000) (living 1))
(define-fields spur (age 0) (living 1))

(define-l-system woody ()
  #:parameters ((spur-life 5)           ; steps, after which the crown has shaded it out
                (maturity 24)           ; the step at which the crown stops spreading
                (twig-width 0.008))     ; metres
  #:passes '((winter backward)) #:consider '(wood bud spur) #:cut-at-once? #t
  #:ground? #t #:view '(30 5))

;; A bud that is spent becomes a spur, which has leaves but does not grow.
(define-rule winter (bud #:life)
  (if (and (>= life 1) (<= (current-step) maturity)) `((this-module #:life ,(- life 1))) '((spur))))

(define-rule winter (spur #:age)
  (cond ((> (current-step) maturity) #f)
        ((< age spur-life) `((this-module #:age ,(+ age 1))))
        (else '())))

;; Wood that bears only a remnant of what it once did is shed.
(define-rule winter (wood #:pipes #:age)
  (let ((borne (sum-context (* (#:new (or (wood #:living) (bud #:living) (spur #:living)))) living)))
    (if (< (* 5 borne) pipes)
        '((cut-branch))
        `((this-module #:living ,borne #:pipes ,(max pipes borne) #:age ,(+ age 1))))))

(define-native (crooked long degrees)
  "Return new wood of that length, which strays from the heading by about so many DEGREES."
  `((turn ,(random-normal 0 degrees)) (pitch ,(random-normal 0 degrees)) ,(make-wood #:long long)))

(define-native (timber long pipes)
  "Return the modules that draw wood of that length, which bears so many PIPES."
  `((thickness ,(* twig-width (sqrt pipes))) (draw-forward ,long)))

(define-interpretation-rule woody (wood #:long #:pipes) (timber long pipes))

;; A species says what foliage is.
(define-interpretation-rule woody (bud #:vigor) '((foliage)))
(define-interpretation-rule woody (spur #:age) '((foliage)))
