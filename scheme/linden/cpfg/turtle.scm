;;; The class cpfg-symbols: what cpfg's turtle does with each symbol.
;;;
;;; A command such as @Gc is several modules.  Each but the last leaves a mark in the state, which
;;; gives the next its meaning; so every symbol has a rule.

(define-module (linden cpfg turtle)
  #:use-module (linden compile primitives)
  #:use-module (linden cpfg bending)
  #:use-module (linden cpfg numbers)
  #:use-module (linden cpfg vector)
  #:use-module (linden cpfg view)
  #:use-module (linden base error)
  #:use-module (linden model define-rule)
  #:use-module (linden model turtle)
  #:export (commands cpfg-interpret))

;; Those that begin with @ and that the rules below know.
(define commands
  '("o" "c" "O" "v" "M" "R" "#" "!" "," ";" "bc" "bo" "D" "Di" "Dd" "Gs" "Gc" "Ge" "Gt" "Gr" "PS"
    "PC" "PD"
    "Ts" "Ti" "Td" "Tf" "Tp" "Tx" "mo" "mc"))

(for-each (lambda (name) (define-state name #f))
          '(cpfg-mark cpfg-saved cpfg-back-color cpfg-polygon-color cpfg-texture cpfg-outer-scales
            cpfg-contour
            cpfg-spline cpfg-tracing cpfg-tangents cpfg-flares cpfg-scaled-flares))

;; These are made in Guile, and their modules are loaded only then.
(define-syntax-rule (define-from module name ...)
  (begin (define (name . arguments)
           (apply (module-ref (resolve-interface 'module) 'name) arguments)) ...))

(define-from (linden cpfg cylinders) cylinder-command! begin-spline! add-point! end-spline!)
(define-from (linden cpfg surfaces) textured-organ backed-material patch-command!)

(define (refuse parameter what)
  (linden-error "the model has ~a, so its class needs the parameter (~a #t)" what parameter))

(define-native (end-taper!)
  (when (view tapered-lines?) (save-turtle) (restore-turtle)))

(define-native (add-vertex! parameters)
  (when (view has-polygons?)
    (move-edge 0)
    (when (eq? (get-state 'cpfg-polygon-color) #t) (set-state 'cpfg-polygon-color (current-color))))
  (when (and (view has-splines?) (get-state 'cpfg-tracing)) (add-point! parameters)))

(define-native (step! parameters draws? traces?)
  (let ((distance (* (parameter-or parameters 0 1) (current-scale))))
    (bend-before-step!)
    (cond ((not draws?) (end-taper!) (move-forward distance))
          ((view tapered-lines?) (draw-tapering distance))
          (else (draw-forward distance)))
    (bend-after-step!)
    (when traces? (add-vertex! '()))
    (when (and draws? (or (view has-marks?) (view tropism-list))) (remember-frame!))))

(define-native (change-width! parameters sign)
  (thickness (max 1e-7 (if (null? parameters)
                           (+ (thickness) (* sign (get-state 'symbol-width-step) (current-scale)))
                           (* (car parameters) (current-scale))))))

(define-native (with-back draw)
  "Call DRAW with the back's color in force, if backs have one and there is no texture."
  (let ((backed? (and (view initial-back-color) (view color-map) (not (get-state 'cpfg-texture)))))
    (when backed?
      (use-material (rarely backed-material
                            (vector-ref (view color-map)
                                        (min (or (get-state 'cpfg-back-color)
                                                 (view initial-back-color))
                                             (- (vector-length (view color-map)) 1))))))
    (draw)
    (when backed? (use-material #f))))

(define-native (begin-shape! parameters)
  (end-taper!)
  (cond ((and (pair? parameters) (not (zero? (car parameters))))
         (if (view has-splines?)
             (begin-spline! (car parameters) (cdr parameters))
             (rarely refuse 'has-splines? "{ with a parameter")))
        ((view has-polygons?) (begin-polygon) (set-state 'cpfg-polygon-color #t))
        (else (rarely refuse 'has-polygons? "{"))))

(define-native (end-shape! parameters)
  "A polygon has the color of its first vertex."
  (end-taper!)
  (if (and (view has-splines?) (pair? parameters) (not (zero? (car parameters))))
      (end-spline!)
      (let* ((present (current-color))
             (own (get-state 'cpfg-polygon-color))
             (other? (and (number? own) (not (= own present)))))
        (when other? (paint! own))
        (with-back end-polygon)
        (when other? (paint! present))
        (set-state 'cpfg-polygon-color #f))))

(define-native (mark! name)
  (if (view has-marks?) (set-state 'cpfg-mark name) (rarely refuse 'has-marks? name)))

;; Sub-systems have a stack of scales of their own, in which @D has no part.
(define-native (sub-system-scales) (or (get-state 'cpfg-outer-scales) (list (view initial-scale))))

(define-native (set-sub-system-scales! scales)
  (thickness (* (thickness) (abs (cpfg-divide (car scales) (car (sub-system-scales))))))
  (set-state 'cpfg-scale (car scales))
  (set-state 'cpfg-outer-scales scales))

(define-native (plain! letter parameters)
  (define (angle) (parameter-or parameters 0 (get-state 'symbol-angle)))
  (define (recolor! sign)
    (paint! (step-color (current-color) parameters (* sign (view color-increment)))))
  (case letter
    ((F) (step! parameters #t #t))
    ((G) (step! parameters #t #f))
    ((f) (step! parameters #f #t))
    ((g) (step! parameters #f #f))
    ((+) (turn (angle)))
    ((-) (turn (- (angle))))
    ((^) (pitch (angle)))
    ((&) (pitch (- (angle))))
    ((#{\\}#) (roll (angle)))
    ((/) (roll (- (angle))))
    ((#{|}#) (turn-around))
    ((!) (change-width! parameters -1))
    ((#{#}#) (change-width! parameters 1))
    ((#{\x3b;}#) (recolor! 1))
    ((#{,}#) (recolor! -1))
    ((_) (change-elasticity! parameters))
    ((#{\x7b;}#) (begin-shape! parameters))
    ((#{.}#) (add-vertex! parameters))
    ((#{\x7d;}#) (end-shape! parameters))
    ((#{[}#) (save-turtle) (set-state 'cpfg-saved #t))
    ((#{]}#) (when (get-state 'cpfg-saved) (restore-turtle)))
    ((@ ~) (end-taper!) (mark! letter))
    ((?) (mark! letter))
    ((cut-branch) (unless (view draws-past-cuts?) (mark! 'cut)))
    ((sub-system)
     (set-sub-system-scales! (cons (* (car (sub-system-scales)) (parameter-or parameters 2 1))
                                   (sub-system-scales))))
    (($) (when (pair? (cdr (sub-system-scales))) (set-sub-system-scales! (cdr (sub-system-scales)))))
    (else #f)))

(define-native (texture-numbered number)
  (let ((textures (view texture-list)))
    (cond ((< number 1) #f)
          ((and textures (<= number (length textures))) (list-ref textures (- number 1)))
          (else (rarely warn-in-rule
                        "texture ~a is passed over, as the view file does not have it" number)))))

(define-native (draw-surface! letter parameters)
  (let ((surface (and (view surface-list) (assq-ref (view surface-list) letter))))
    (when surface
      (let* ((size (* (parameter-or parameters 0 1) (current-scale)))
             (three? (> (length parameters) 2))
             (texture (if (vector-ref surface 2)
                          (texture-numbered (vector-ref surface 2))
                          (get-state 'cpfg-texture)))
             (end (vector-ref surface 1)))
        (with-back (lambda ()
                     (draw-organ (if texture
                                     (rarely textured-organ surface texture)
                                     (vector-ref surface 0))
                                 (if three? (* (cadr parameters) (current-scale)) size) size
                                 (if three? (* (caddr parameters) (current-scale)) size))))
        (move (* size (car end)) (* size (cadr end)) (* size (caddr end)))))))

(define-native (draw-round! parameters facing? rim?)
  (let ((size (if (null? parameters) (thickness) (abs (* (car parameters) (current-scale))))))
    (save-turtle)
    (when facing?
      (let ((eye (view eye-direction)))
        (aim! eye)
        (pitch -90)))
    (if rim?
        (begin (move (/ size 2) 0 0) (arc (/ size 2) 360))
        (disc size))
    (restore-turtle)))

(define-native (set-frame! parameters)
  (define (vector-from index)
    (list (parameter-or parameters index 0) (parameter-or parameters (+ index 1) 0)
          (parameter-or parameters (+ index 2) 0)))
  (let* ((given (unit (vector-from 0)))
         (heading (along given '(0 1 0) (if (zero? (dot given given)) 1 0)))
         (up (vector-from 3)))
    (if (and (> (length parameters) 5) (positive? (dot up up)) (zero? (dot up heading)))
        (orient! heading up)
        (untwist! heading))))

(define-native (command! letter parameters)
  "Carry out @ with that LETTER."
  (define (recolor! sign)
    (set-state 'cpfg-back-color
               (step-color (or (get-state 'cpfg-back-color) (view initial-back-color) 0)
                           parameters (* sign (view back-color-increment)))))
  (case letter
    ((O) (if (null? parameters) (sphere) (sphere (abs (* (car parameters) (current-scale))))))
    ((c o) (draw-round! parameters (eq? letter 'o) #f))
    ((v) (roll-horizontal))
    ((M) (when (> (length parameters) 1)
           (turtle-position (car parameters) (cadr parameters) (parameter-or parameters 2 0))))
    ((R) (when (> (length parameters) 1) (set-frame! parameters)))
    ((#{#}#) (set-state 'cpfg-contour (whole (parameter-or parameters 0 0))))
    ((#{\x3b;}#) (recolor! 1))
    ((#{,}#) (recolor! -1))
    ((D) (if (null? parameters) (mark! letter) (set-state 'cpfg-scale (car parameters))))
    ((b G P T m) (when (null? parameters) (mark! letter)))
    (else #f)))

(define-native (marked! mark letter parameters)
  (define (is? name letters) (and (memq letter letters) (eq? mark name)))
  (define (factor) (parameter-or parameters 0 (view scale-multiplier)))
  (cond ((eq? mark 'cut) (mark! 'cut))
        ((eq? mark '~) (draw-surface! letter parameters))
        ((eq? mark '@) (command! letter parameters))
        ((is? 'b '(c o)) (draw-round! parameters (eq? letter 'o) #t))
        ((is? 'D '(i)) (unless (zero? (factor)) (set-state 'cpfg-scale (* (current-scale) (factor)))))
        ((is? 'D '(d)) (set-state 'cpfg-scale (cpfg-divide (current-scale) (factor))))
        ((is? 'G '(s c e t r)) (apply cylinder-command! letter parameters))
        ((is? 'P '(S C D)) (when (pair? parameters) (apply patch-command! letter parameters)))
        ((is? 'T '(s i d)) (change-tropism! parameters (case letter ((i) 1) ((d) -1) (else 0))))
        ((is? 'T '(f)) (remember-frame!))
        ((is? 'T '(p)) (untwist! (turtle-heading)))
        ((is? 'T '(x))
         (let ((texture (texture-numbered (whole (parameter-or parameters 0 0)))))
           (set-state 'cpfg-texture texture)
           (use-material (and texture (vector-ref texture 0)))))
        ((is? 'm '(c)) (when (= (parameter-or parameters 0 0) 1) (mark! 'cut)))
        (else #f)))

(define-native (cpfg-interpret letter parameters)
  "Do what cpfg's turtle does with the symbol LETTER and the list PARAMETERS."
  (let ((mark (and (view has-marks?) (get-state 'cpfg-mark))))
    (if mark
        (begin (set-state 'cpfg-mark #f) (marked! mark letter parameters))
        (plain! letter parameters))))

(define-syntax define-every-symbol
  (lambda (form)
    (with-syntax (((name ...)
                   (datum->syntax form `(cut-branch sub-system
                                         ,@(map (compose symbol integer->char) (iota 94 33))))))
      #'(begin (define-render-rule cpfg-symbols (name . parameters)
                 (cpfg-interpret 'name parameters)) ...))))

(define-every-symbol)
