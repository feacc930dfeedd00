;;; What can be tuned in a model: its top-level numbers, colors and smooth functions, and its
;;; classes' parameters.  The page sets each by a list of numbers.

(define-module (linden live controls)
  #:use-module (ice-9 match)
  #:use-module (ice-9 regex)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9)
  #:use-module (linden base color)
  #:export (text-controls form-controls value-control control-name control-numbers control->json control-expression))

;; The KIND is whole, number, flag, color or curve.  RANGE is for the first two.
(define-record-type <control>
  (make-control name kind numbers range label)
  control?
  (name control-name)
  (kind control-kind)
  (numbers control-numbers)
  (range control-range)
  (label control-label))

(define most-points 64)

(define (usual-range x)
  "Return a range about X that ends on round numbers."
  (define (round-above x)
    (let ((unit (expt 10 (inexact->exact (floor (log10 x))))))
      (* unit (find (lambda (n) (>= (* n unit) x)) '(1 2 3 4 5 6 8 10)))))
  (cond ((zero? x) (if (exact? x) '(-10 10) '(-1 1)))
        ((negative? x) (let ((most (second (usual-range (- x))))) (list (- most) most)))
        ((<= 0.3 x 0.99) '(0 1))
        (else (list (if (exact-integer? x) 1 0) (round-above (* 2 x))))))

(define (split-comment comment)
  "Return COMMENT without any range A..B in it, followed by that range or #f."
  (match (string-match "[ ,;:(]*(-?[0-9]+(\\.[0-9]+)?) *\\.\\. *(-?[0-9]+(\\.[0-9]+)?)\\)?" comment)
    (#f (list comment #f))
    (found (let ((range (map (lambda (part) (string->number (match:substring found part))) '(1 3))))
             (list (string-trim-both (string-append (match:prefix found) (match:suffix found)))
                   (and (apply < range) range))))))

(define* (value-control name value #:optional (comment ""))
  "Return the control for NAME, whose VALUE is an expression; or #f if it can have none."
  (match-let (((label range) (split-comment comment)))
    (match value
      ((? (lambda (x) (and (real? x) (< (abs x) 1e15))))
       (make-control name (if (every exact-integer? (cons value (or range '()))) 'whole 'number)
                     (list value) (or range (usual-range value)) label))
      ((? boolean?) (make-control name 'flag (list (if value 1 0)) #f label))
      ((? string? (= ->color (? integer? color)))
       (make-control name 'color (map (lambda (shift) (logand (ash color shift) 255)) '(-24 -16 -8)) #f label))
      (('smooth-function ((or 'quote 'quasiquote) (((? real? xs) (? real? ys)) ..1)))
       (and (<= 2 (length xs) most-points) (make-control name 'curve (append-map list xs ys) #f label)))
      (_ #f))))

(define (settings-in form)
  "Return the syntax of each name that FORM gives a value, followed by that of the value."
  (syntax-case form ()
    ((definer name value) (and (eq? (syntax->datum #'definer) 'define) (symbol? (syntax->datum #'name)))
     (list #'(name value)))
    ((definer . items) (eq? (syntax->datum #'definer) 'define-l-system)
     (let search ((items #'items))
       (syntax-case items ()
         ((#:parameters ((name value) ...) . _) #'((name value) ...))
         ((_ . rest) (search #'rest))
         (_ '()))))
    (_ '())))

(define (controls-in forms comment-of)
  (let ((settings (append-map settings-in forms)))
    (delete-duplicates
     (filter-map (lambda (setting)
                   (value-control (syntax->datum (first setting)) (syntax->datum (second setting))
                                  (comment-of (first setting) (map first settings))))
                 settings)
     (lambda (a b) (eq? (control-name a) (control-name b))))))

(define (form-controls forms)
  "Return the controls in the FORMS of a translated model."
  (controls-in forms (const "")))

(define (text-controls text)
  "Return the controls in the TEXT of a script.  Each is labelled by the comment at the end of its line."
  (define lines (list->vector (string-split text #\newline)))
  (define (line-of name) (assq-ref (or (syntax-source name) '()) 'line))
  (define (comment-of name names)
    (or (and (line-of name)
             (= 1 (count (lambda (other) (eqv? (line-of other) (line-of name))) names))
             (and=> (string-match "^([^\";]|\"[^\"]*\")*;+ *(.*)" (vector-ref lines (line-of name)))
                    (lambda (found) (match:substring found 2))))
        ""))
  (let ((port (open-input-string text)))
    (controls-in (unfold (lambda (form) (or (not form) (eof-object? form))) identity
                         (lambda (_) (false-if-exception (read-syntax port))) (false-if-exception (read-syntax port)))
                 comment-of)))

(define (control->json control)
  (match control
    (($ <control> name kind numbers range label)
     `((name . ,(symbol->string name)) (kind . ,(symbol->string kind)) (label . ,label)
       (numbers . ,(list->vector numbers)) (range . ,(list->vector (or range '())))))))

(define (control-expression control numbers)
  "Return the expression that sets CONTROL to the list NUMBERS, or #f if they do not fit it."
  (define (points numbers)
    (match numbers ((x y . rest) (cons (list x y) (points rest))) (_ '())))
  (match (cons (control-kind control) numbers)
    (('whole x) (inexact->exact (round x)))
    (('number x) (exact->inexact x))
    (('flag x) (not (zero? x)))
    (('color . (and levels (_ _ _)))
     (string-concatenate (cons "#" (map (lambda (x) (string-pad (number->string (logand (inexact->exact (round x)) 255) 16) 2 #\0))
                                        levels))))
    (('curve _ _ _ _ . _) `(smooth-function ',(points numbers)))
    (_ #f)))
