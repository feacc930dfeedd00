;;; Options: TikZ's keys, those of its L-systems, and styles.

(define-module (linden reader tikz keys)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (linden reader tikz basic)
  #:use-module (linden reader tikz color)
  #:use-module (linden reader tikz math)
  #:use-module (linden reader tikz tex)
  #:export (set-keys! apply-style! define-style! current-matrix transform! transformed
            read-coordinate coordinate-length assigner))

;;; The transformation, as (A B C D X Y): the x axis, the y axis and the origin

(define (current-matrix tex)
  "Return the transformation in force."
  (tex-ref tex 'matrix '(1.0 0.0 0.0 1.0 0.0 0.0)))

(define* (transformed tex point #:optional (origin (list-tail (current-matrix tex) 4)))
  "Return where POINT lies in the picture, when it is measured from ORIGIN there."
  (match (list (current-matrix tex) point origin)
    (((a b c d . _) (x y) (x0 y0))
     (list (constant tex (+ x0 (* a x) (* c y))) (constant tex (+ y0 (* b x) (* d y)))))))

(define (direction degrees)
  (map (lambda (name) (let ((x (simplify (list name degrees)))) (if (< (abs x) 1e-15) 0.0 x)))
       '(cos-degrees sin-degrees)))

(define (transform! tex operation)
  "Apply the rotate or transform OPERATION."
  (match (cons (car operation) (map (lambda (value) (constant tex value)) (cdr operation)))
    (('rotate degrees)
     (match (direction degrees) ((c s) (transform! tex `(transform ,c ,s ,(- s) ,c 0.0 0.0)))))
    (('transform a b c d x y)
     (tex-set! tex 'matrix (append (transformed tex (list a b) '(0.0 0.0))
                                   (transformed tex (list c d) '(0.0 0.0))
                                   (transformed tex (list x y)))))))

(define (coordinate-length tex tokens axis)
  "Return the length TOKENS, where a plain number counts in the unit of AXIS, x-unit or y-unit."
  (* (number-value tex tokens) (if (has-unit? tex tokens) 1 (tex-ref tex axis centimetre))))

(define (read-coordinate tex tokens)
  "Return the point that TOKENS give between a coordinate's parentheses, or #f for a
kind that is not supported."
  (let ((tokens (expand tex tokens)))
    (and (not (any (lambda (token) (memv (car token) '(#\$ #\[ #\| #\=))) tokens))
         (match (list (split tokens #\, #:parentheses? #t) (split tokens #\: #:parentheses? #t))
           (((x y) _) (list (coordinate-length tex x 'x-unit) (coordinate-length tex y 'y-unit)))
           (((_) (angle radius))
            (map (lambda (share axis) (* share (coordinate-length tex radius axis)))
                 (direction (number-value tex angle)) '(x-unit y-unit)))
           (_ #f)))))

;;; Keys

;; What the keys of an L-system do with a number: symbol code turns them into commands.
(define assigner (make-parameter set-register!))

(define system-prefix "lindenmayer system/")

(define system-registers
  '(("step" "pgflsystemstep") ("angle" "pgflsystemleftangle" "pgflsystemrightangle")
    ("left angle" "pgflsystemleftangle") ("right angle" "pgflsystemrightangle")
    ("randomize step percent" "pgflsystemrandomizesteppercent")
    ("randomize angle percent" "pgflsystemrandomizeanglepercent")))

(define (set-system-key! tex key name value)
  "Return #f if NAME is no key of an L-system.  KEY is its tokens."
  (match (cons name value)
    ((_ . #f) (tex-set! tex 'system (cons 'name key)) #t)
    (("name" . _) (tex-set! tex 'system (cons 'name (expand tex value))) #t)
    (("rule set" . _) (tex-set! tex 'system (cons 'rules value)) #t)
    (((or "axiom" "order" "anchor") . _) (tex-set! tex (string->symbol name) value) #t)
    (_ (and=> (assoc-ref system-registers name)
              (lambda (registers)
                (let ((number (formula-value tex value)))
                  (for-each (lambda (register) ((assigner) tex register number)) registers)
                  #t))))))

(define line-widths
  '(("ultra thin" . 0.1) ("very thin" . 0.2) ("thin" . 0.4) ("semithick" . 0.6) ("thick" . 0.8)
    ("very thick" . 1.2) ("ultra thick" . 1.6)))

;; Lengths drawn and left out, in turn; width is the line's.
(define dash-patterns
  (cons '("solid")
        (append-map (match-lambda
                      ((name gaps . dashes)
                       (map (lambda (prefix gap)
                              (cons (string-append prefix name)
                                    (append-map (lambda (dash) (list dash gap)) dashes)))
                            '("" "densely " "loosely ") gaps)))
                    '(("dotted" (2.0 1.0 4.0) width) ("dashed" (3.0 2.0 6.0) 3.0)
                      ("dash dot" (2.0 1.0 4.0) 3.0 width) ("dashdotted" (2.0 1.0 4.0) 3.0 width)
                      ("dash dot dot" (2.0 1.0 4.0) 3.0 width width)))))

(define (read-dash-pattern tex tokens)
  (let loop ((words (string-tokenize (plain-text tex tokens))))
    (define (amount words) (number-value tex (string->tokens tex (string-join words))))
    (define (keyword? word) (member word '("on" "off")))
    (match words
      (("on" . rest)
       (match (call-with-values (lambda () (break keyword? rest)) list)
         ((on ("off" . rest))
          (cons* (amount on) (amount (take-while (negate keyword?) rest))
                 (loop (drop-while (negate keyword?) rest))))
         ((on rest) (cons* (amount on) 0.0 (loop rest)))))
      (() '())
      (_ (tex-error tex tokens "expected a dash pattern such as 'on 2pt off 3pt'")))))

(define (set-side! tex name gap)
  "Return #f if NAME does not put a node on one side of its point, as above left does."
  (let ((anchors (map (lambda (word)
                        (assoc-ref '(("above" . "south ") ("below" . "north ") ("left" . "east ")
                                     ("right" . "west "))
                                   word))
                      (string-tokenize name))))
    (and (pair? anchors) (every identity anchors)
         (begin (tex-set! tex 'node-anchor (string->tokens tex (string-concatenate anchors)))
                (tex-set! tex 'node-gap gap)
                #t))))

(define (set-color! tex color)
  (tex-set! tex 'stroke-color color)
  (tex-set! tex 'fill-color color))

(define (set-flag! tex name)
  "Return #f if NAME is no key that goes without a value."
  (match name
    ((or "draw" "fill" "shade" "clip") (tex-set! tex (string->symbol name) #t) #t)
    ("help lines" (set-color! tex '(0.5 0.5 0.5)) (set-register! tex "pgflinewidth" 0.2) #t)
    ((or "even odd rule" "nonzero rule")
     (tex-set! tex 'even-odd? (string=? name "even odd rule")) #t)
    ("rounded corners" (tex-set! tex 'corner 4.0) #t)
    ("sharp corners" (tex-set! tex 'corner 0.0) #t)
    ("transform shape" (tex-set! tex 'transform-shape? #t) #t)
    ((or "baseline" "remember picture") #t)
    (_
     (cond ((assoc-ref dash-patterns name) => (lambda (pattern) (tex-set! tex 'dashes pattern) #t))
           ((set-side! tex name 0.0))
           ((assoc-ref line-widths name)
            => (lambda (width) (set-register! tex "pgflinewidth" width) #t))
           ((find-color tex name) => (lambda (color) (set-color! tex color) #t))
           (else #f)))))

(define (set-value! tex name value)
  "Return #f if NAME is no key that takes a VALUE, or that value is not supported."
  (define (set-all! keys value) (for-each (lambda (key) (tex-set! tex key value)) keys) #t)
  (define (point tokens)
    (match (unbrace tokens)
      (((#\( . _) inside ... (#\) . _)) (read-coordinate tex inside))
      (_ #f)))
  (define (shift! point) (transform! tex `(transform 1.0 0.0 0.0 1.0 ,@point)) #t)
  (define (paint! mode key)
    (if (string=? (plain-text tex value) "none")
        (set-all! (list mode) #f)
        (begin (tex-set! tex mode #t) (set-all! (list key) (read-color tex value)))))
  (match name
    ("color" (set-color! tex (read-color tex value)) #t)
    ("draw" (paint! 'draw 'stroke-color))
    ("fill" (paint! 'fill 'fill-color))
    ("top color" (paint! 'shade 'top-color))
    ("bottom color" (paint! 'shade 'bottom-color))
    ("line width" (set-register! tex "pgflinewidth" (number-value tex value)) #t)
    ("opacity" (set-all! '(stroke-opacity fill-opacity) (number-value tex value)))
    ("draw opacity" (set-all! '(stroke-opacity) (number-value tex value)))
    ("fill opacity" (set-all! '(fill-opacity) (number-value tex value)))
    ((or "line cap" "line join" "cap" "join") (string=? (plain-text tex value) "round"))
    ("shading" (and (string=? (plain-text tex value) "axis") (set-all! '(shade) #t)))
    ("baseline" #t)
    ("rounded corners" (set-all! '(corner) (number-value tex value)))
    ("dash pattern" (set-all! '(dashes) (read-dash-pattern tex value)))
    ("dash phase" (set-all! '(dash-phase) (number-value tex value)))
    ("anchor" (set-all! '(node-anchor) value))
    ("inner sep" (set-all! '(inner-sep) (number-value tex value)))
    ("at" (and=> (point value) (lambda (point) (set-all! '(at) point))))
    ((or "above" "below" "left" "right")
     (and (not (string-contains (tokens->string value) "of"))
          (set-side! tex name (number-value tex value))))
    ((or "start angle" "end angle" "delta angle")
     (set-all! (list (string->symbol name)) (number-value tex value)))
    ((or "x" "y")
     (and (not (point value))
          (set-all! (list (symbol-append (string->symbol name) '-unit)) (number-value tex value))))
    ("step" (and (not (point value)) (set-all! '(xstep ystep) value)))
    ((or "xstep" "ystep") (set-all! (list (string->symbol name)) value))
    ("radius" (set-all! '(x-radius y-radius) value))
    ("x radius" (set-all! '(x-radius) value))
    ("y radius" (set-all! '(y-radius) value))
    ("shift" (and=> (point value) shift!))
    ((or "rotate around" "scale around")
     (match (split value #\: #:once? #t)
       ((amount (= point (? pair? centre)))
        (shift! centre)
        (transform! tex (linear-operation (string-drop-right name 7) (number-value tex amount)))
        (shift! (map - centre)))
       (_ #f)))
    (_ (and (member name linear-names)
            (begin (transform! tex (linear-operation name (number-value tex value))) #t)))))

(define (full-name prefix text)
  "Return the key TEXT under PREFIX, with no /tikz/ or /pgf/ before it."
  (let ((name (match (find (lambda (root) (string-prefix? root text)) '("/tikz/" "/pgf/"))
                (#f (string-append prefix text))
                (root (substring text (string-length root))))))
    (if (string-prefix? "l-system/" name) (string-append system-prefix (substring name 9)) name)))

(define* (define-style! tex name body #:optional append?)
  "Make NAME stand for the keys BODY."
  (let ((old (if append? (tex-ref tex (cons 'style name) '()) '())))
    (spend! tex (length old))
    (tex-set! tex (cons 'style name) (append old (string->tokens tex ",") body))))

(define* (apply-style! tex name #:optional value (prefix ""))
  "Set the keys of the style NAME, and say whether there is one."
  (and=> (tex-ref tex (cons 'style name))
         (lambda (body)
           (set-keys! tex
                      (fill-parameters tex body
                                       (list (or value (tex-ref tex (cons 'default name) '()))))
                      prefix)
           #t)))

(define (set-key! tex key name value prefix operation?)
  "Return #f if the key is not supported."
  (define (handler? suffix)
    (and (string-suffix? suffix name) (string-drop-right name (string-length suffix))))
  (cond ((and value (handler? "/.style")) => (lambda (style) (define-style! tex style value) #t))
        ((and value (handler? "/.append style"))
         => (lambda (style) (define-style! tex style value #t) #t))
        ((and value (handler? "/.default"))
         => (lambda (style) (tex-set! tex (cons 'default style) value) #t))
        ((string-contains name "/.") #f)
        ((apply-style! tex name value prefix) #t)
        ((and value (member name '("l-system" "lindenmayer system")))
         (set-keys! tex value system-prefix) #t)
        ((and value (string=? name "style")) (set-keys! tex value) #t)
        ((string-prefix? system-prefix name)
         (let ((name (substring name (string-length system-prefix))))
           (set-system-key! tex (map (lambda (c) (cons c (cdar key))) (string->list name))
                            name value)))
        ((and operation?
              (or value (tex-ref tex (cons 'system name)))
              (set-system-key! tex key name value))
         #t)
        (value (set-value! tex name value))
        (else (set-flag! tex name))))

(define* (set-keys! tex tokens #:optional (prefix "") #:key operation?)
  "Set the keys in the list TOKENS, under PREFIX.  After the l-system OPERATION?, its own
keys need no prefix."
  (spend! tex (* 3 (length tokens)))
  (with-input
   tex '()
   (lambda ()
     (fold (lambda (item prefix)
             (match (split item #\= #:once? #t)
               ((() . _) prefix)
               ((key . value)
                (let ((expanded (expand tex key))
                      (name (full-name prefix (plain-text tex key))))
                  (cond ((and (null? value) (any (lambda (token) (memv (car token) '(#\, #\=)))
                                                 (unbrace expanded)))
                         (set-keys! tex (unbrace expanded) prefix)
                         prefix)
                        ((string-suffix? ".cd" name) (string-drop-right name 3))
                        (else
                         (unless (or (set-key! tex key name
                                               (and (pair? value) (unbrace (car value)))
                                               prefix operation?)
                                     (not (tex-ref tex 'picture?)))
                           (tex-warning tex key "the option '~a' is not supported, and is skipped"
                                        (tokens->string item)))
                         prefix))))))
           prefix (split tokens #\, #:parentheses? #t)))))
