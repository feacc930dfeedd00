;;; PGF's arithmetic.  Lengths are in pt.
;;;
;;; A register is a command that stands for a number.  In a symbol's code its value may
;;; be a Scheme expression, and then so is the value of a formula that uses it.

(define-module (linden reader tikz math)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (linden model symbols)
  #:use-module (linden reader text formula)
  #:use-module (linden reader text scanner)
  #:use-module (linden reader tikz tex)
  #:export (register set-register! formula-value number-value has-unit? constant simplify
            number->tokens centimetre seed-draws!))

(define centimetre (/ 72.27 2.54))

(define units
  `(("pt" . 1.0) ("mm" . ,(/ centimetre 10)) ("cm" . ,centimetre) ("in" . 72.27)
    ("bp" . ,(/ 72.27 72))
    ("pc" . 12.0) ("dd" . ,(/ 1238. 1157)) ("cc" . ,(/ 14856. 1157)) ("sp" . ,(/ 65536.0))
    ("em" . 10.0) ("ex" . 4.30554)))

;; Those of a 10pt article.
(define initial-registers
  '(("pgflsystemstep" . 5.0) ("pgflsystemleftangle" . 90.0) ("pgflsystemrightangle" . 90.0)
    ("pgflsystemrandomizesteppercent" . 0.0) ("pgflsystemrandomizeanglepercent" . 0.0)
    ("pgflinewidth" . 0.4) ("textwidth" . 345.0) ("linewidth" . 345.0) ("columnwidth" . 345.0)
    ("baselineskip" . 12.0)))

;; The manual spells these two with an extra r.
(define (canonical name)
  (match name
    ("pgflsystemrleftangle" "pgflsystemleftangle")
    ("pgflsystemrrightangle" "pgflsystemrightangle")
    (_ name)))

(define (register tex name)
  "Return the value of the register NAME, or #f if there is none."
  (tex-ref tex (cons 'register (canonical name)) (assoc-ref initial-registers (canonical name))))

(define (set-register! tex name value)
  "Make NAME a register, with VALUE."
  (tex-set! tex name #f)
  (tex-set! tex (cons 'register (canonical name)) value))

(define pure-procedures
  (map (lambda (name)
         (cons name
               (or (and=> (module-variable (resolve-interface '(linden model symbols)) name)
                          variable-ref)
                   (module-ref the-root-module name))))
       '(+ - * / < > <= >= = not zero? min max abs sqrt exp log expt real-expt floor ceiling
         truncate atan
           truncate-remainder floor-remainder sin-degrees cos-degrees tan-degrees asin-degrees
         acos-degrees atan-degrees)))

(define (simplify expression)
  "Return EXPRESSION with whatever is constant in it worked out."
  (match (if (and (pair? expression) (not (eq? (car expression) 'quote)))
             (map simplify expression)
             expression)
    (('if (? boolean? test) consequent alternative) (if test consequent alternative))
    (('and (? boolean? tests) ...) (every identity tests))
    (('or (? boolean? tests) ...) (any identity tests))
    (((? (lambda (name) (assq name pure-procedures)) name)
      (and arguments (or (? number?) (? boolean?))) ...)
     (match (catch #t (lambda () (apply (assq-ref pure-procedures name) arguments)) (const +nan.0))
       ((and result (or (? boolean?) (? real?))) result)
       (_ +nan.0)))
    (other other)))

(define degrees-in-radian (/ 45 (atan 1)))

(define infix
  `(("?" 1 ,(lambda (scanner operand test)
              (let ((consequent (->number (operand 0))))
                (expect! scanner ":")
                `(if ,(->test test) ,consequent ,(->number (operand 0))))))
    ,(logic "||" 2 (operator 'or)) ,(logic "&&" 3 (operator 'and))
    ,@(map (match-lambda ((token name) (arithmetic token 4 (call-to name))))
           '(("<=" <=) (">=" >=) ("==" =) ("<" <) (">" >)))
    ,(arithmetic "!=" 4 unequal)
    ,(arithmetic "+" 5 sum) ,(arithmetic "-" 5 difference)
    ,(arithmetic "*" 6 product) ,(arithmetic "/" 6 (operator '/))
    ("r" 6 ,(lambda (scanner operand radians) (product (->number radians) degrees-in-radian)))
    ,@(map (match-lambda
             ((unit . size)
              (list unit 9 (lambda (scanner operand left) (product (->number left) size)))))
           units)
    ,(arithmetic "^" 8 power 7)))

(define prefix
  `(("-" 7 ,(compose negation ->number)) ("+" 7 ,->number)
    ("!" 7 ,(lambda (x) `(not ,(->test x))))))

(define functions
  `(("pow" ,power x y)
    ("veclen" ,(lambda (x y) `(sqrt (+ (expt ,x 2) (expt ,y 2)))) x y)
    ("atan2" ,(lambda (y x) `(* (atan ,y ,x) ,degrees-in-radian)) y x)
    ("deg" ,(lambda (x) `(* ,x ,degrees-in-radian)) x)
    ("rad" ,(lambda (x) `(/ ,x ,degrees-in-radian)) x)
    ("round" ,(lambda (x) `(floor (+ ,x 0.5))) x)
    ,@(map (match-lambda ((text name) (list text (call-to name) 'a 'b)))
           '(("equal" =) ("less" <) ("greater" >) ("add" +) ("subtract" -) ("multiply" *)
             ("divide" /)))
    ("div" ,(lambda (a b) `(truncate (/ ,a ,b))) a b)
    ("isodd" ,(lambda (x) `(= (floor-remainder (truncate ,x) 2.0) 1.0)) x)
    ("iseven" ,(lambda (x) `(= (floor-remainder (truncate ,x) 2.0) 0.0)) x)
    ("ifthenelse" ,(lambda (test a b) `(if ,(->test test) ,a ,b)) test a b)
    ,@(map (match-lambda ((text name . parameters) (cons* text (call-to name) parameters)))
           '(("sin" sin-degrees x) ("cos" cos-degrees x) ("tan" tan-degrees x)
             ("asin" asin-degrees x)
             ("acos" acos-degrees x) ("atan" atan-degrees x) ("sqrt" sqrt x) ("exp" exp x)
             ("ln" log x)
             ("abs" abs x) ("floor" floor x) ("ceil" ceiling x) ("int" truncate x) ("min" min a b)
             ("max" max a b) ("mod" truncate-remainder a b) ("Mod" floor-remainder a b)))))

(define (seed-draws! tex seed)
  "Do \\pgfmathsetseed."
  (tex-set-globally! tex 'seed (max 1 (modulo (inexact->exact (truncate seed)) (1- (expt 2 31))))))

(define (a-draw tex low high grain)
  "Return a random multiple of 1/GRAIN from LOW to HIGH.  In a symbol's code it is an expression;
elsewhere it is drawn now, by PGF's own generator."
  (cond ((tex-ref tex 'fork)
         (if (= grain 1) `(floor (random-uniform ,low (+ ,high 1.0))) `(random-uniform ,low ,high)))
        (else (seed-draws! tex (* 69621 (tex-ref tex 'seed 1)))
              (+ low (/ (floor-remainder (tex-ref tex 'seed)
                                         (max 1 (1+ (* grain (constant tex (- high low))))))
                        grain)))))

(define (functions-in tex)
  (cons `("random" ,(lambda (a b)
                      (match (map simplify (list a b))
                        ((#f #f) (a-draw tex 0.0 1.0 100000))
                        ((most #f) (a-draw tex 1.0 most 1))
                        ((least most) (a-draw tex least most 1))))
          (a #f) (b #f))
        functions))

(define (read-atom tex scanner)
  (define start (position scanner))
  (define (read-register)
    (and (accept! scanner "\\")
         (let ((name (take-run! scanner (lambda (c) (or (letter? c) (char=? c #\@))))))
           (or (register tex name) (scan-error-at scanner start "\\~a is not defined" name)))))
  (match (take-number! scanner)
    (#f (or (read-register)
            (match (take-name! scanner)
              (#f #f)
              ("pi" (* 4 (atan 1)))
              ("e" (exp 1.0))
              ("rnd" (a-draw tex 0.0 1.0 100000))
              ("rand" (a-draw tex -1.0 1.0 100000))
              (name (scan-error-at scanner start "unknown name ~a" name)))))
    (number (match (read-register) (#f number) (value (product number value))))))

(define (formula-text tex tokens)
  (string-map (lambda (c) (case c ((#\{) #\() ((#\}) #\)) (else c)))
              (tokens->string (remove (lambda (token)
                                        (member (car token) '("the" "relax" "dimexpr" "numexpr")))
                                      (expand tex tokens)))))

(define (formula-value tex tokens)
  "Return the value of the formula TOKENS: a number, or a Scheme expression."
  (let* ((where (tex-location tex tokens))
         (scanner (make-scanner (formula-text tex tokens) (const where)))
         (dialect (make-dialect infix prefix (functions-in tex)
                                (lambda (scanner) (read-atom tex scanner))))
         (value (simplify (->number (read-formula scanner dialect)))))
    (spend! tex (* 10 (scanner-end scanner)))
    (unless (at-end? scanner)
      (scan-error scanner "expected an operator or a unit"))
    (when (and (number? value) (not (finite? value)))
      (tex-error tex tokens "'~a' has no finite value" (tokens->string tokens)))
    value))

(define (constant tex value)
  "Return VALUE, which must be a number."
  (unless (number? value)
    (tex-error tex '() "this must have one value, not one for each use of the symbol"))
  (unless (finite? value)
    (tex-error tex '() "a number here is too large"))
  value)

(define (number-value tex tokens)
  "Return the number that the formula TOKENS gives."
  (constant tex (formula-value tex tokens)))

(define (has-unit? tex tokens)
  "Whether the formula TOKENS is a length, not a plain number."
  (let ((text (formula-text tex tokens)))
    (or (string-index text #\\)
        (any (lambda (word) (assoc word units)) (string-tokenize text char-set:letter)))))

(define (number->tokens tex number)
  "Return the tokens that spell NUMBER."
  (string->tokens tex
                  (number->string (if (and (integer? number) (< (abs number) 1e15))
                                      (inexact->exact number)
                                      number))))
