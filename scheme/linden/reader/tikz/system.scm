;;; Declared L-systems, and the render rules that their symbols' code becomes.
;;;
;;; PGF faces along x and the turtle along y, so PGF's (X, Y) is the turtle's (-Y, X).
;;; A register that some symbol assigns becomes a state variable; the others are constants.

(define-module (linden reader tikz system)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9)
  #:use-module (linden reader text formula)
  #:use-module (linden reader text scanner)
  #:use-module (linden reader text script)
  #:use-module (linden reader tikz basic)
  #:use-module (linden reader tikz color)
  #:use-module (linden reader tikz expansion)
  #:use-module (linden reader tikz keys)
  #:use-module (linden reader tikz math)
  #:use-module (linden reader tikz tex)
  #:export (declare-system! find-system rule-set->system start-run pen-commands use-commands
            run-name run-location run-rules run-axiom run-order run-symbols run-states run-closes?
                            run-paints?))

;; RULES pair a character with a list of them and a location; SYMBOLS pair one with tokens.
(define-record-type <system>
  (make-system name rules symbols)
  system?
  (name system-name)
  (rules system-rules)
  (symbols system-symbols))

(define (letters tex tokens)
  (let ((result (filter-map (match-lambda
                              (((or #\space #\{ #\}) . _) #f)
                              (((? char? c) . _) c)
                              ((name . _) (tex-error tex tokens "\\~a is not defined" name)))
                            (expand tex tokens))))
    (check-count (length result) max-word-length "symbols in a word" (tex-location tex tokens))
    result))

(define (read-rule tex tokens)
  (match (letters tex tokens)
    ((head #\- #\> . body) (list head body (tex-location tex (trim tokens))))
    (_ (tex-error tex tokens
                  "expected a rule such as F -> F+F, with one symbol before the arrow, not '~a'"
                  (tokens->string tokens)))))

(define (latest-of-each tex entries)
  (check-count (length entries) max-rules "rules or symbols" (tex-location tex))
  (map last (group-by car entries)))

(define (declare-system! tex name body)
  "Declare the system called NAME, a string, whose specification is the tokens BODY."
  (define (read-all)
    (let loop ((rules '()) (symbols '()))
      (match (next! tex)
        (#f (make-system name (latest-of-each tex (reverse rules))
                         (latest-of-each tex (reverse symbols))))
        (("rule" . _) (loop (cons (read-rule tex (read-argument! tex)) rules) symbols))
        (("symbol" . _)
         (match (letters tex (read-argument! tex))
           ((c) (loop rules (acons c (read-argument! tex) symbols)))
           (other (tex-error tex '() "a symbol is one character, not '~a'" (list->string other)))))
        (((or (? char?) "par" "relax") . _) (loop rules symbols))
        ((other . _)
         (tex-warning tex '() "\\~a is not supported in a declaration, and is skipped" other)
         (skip-arguments! tex)
         (loop rules symbols)))))
  (tex-set-globally! tex (cons 'system name) (with-input tex body read-all)))

(define (find-system tex tokens)
  "Return the system that TOKENS name."
  (let ((name (plain-text tex tokens)))
    (or (tex-ref tex (cons 'system name))
        (tex-error tex tokens
                   "no L-system called '~a' has been declared with \\pgfdeclarelindenmayersystem"
                   name))))

(define (rule-set->system tex tokens)
  "Return the system for the rules in the list TOKENS."
  (make-system "rules"
               (latest-of-each tex (map (lambda (rule) (read-rule tex rule))
                                        (remove null? (split (expand tex tokens) #\,))))
               '()))

;;; Symbol code

(define (pen-commands operation)
  "Return the turtle commands for a move, line, curve or close OPERATION, in the turtle's axes."
  (match operation
    (('move x y) `((pen-to ,x ,y)))
    (('line x y) `((line-to ,x ,y)))
    (('curve _ _ _ _ x y) `((save-turtle) ,operation (restore-turtle) (pen-to ,x ,y)))
    (('close) '((close-path)))))

(define* (use-commands stroke? #:rest fill)
  "Return the commands that paint an outline whose colors were not known as it was drawn."
  `((color ,(if stroke? '(get-state 'tikz-stroke) "transparent")) (repaint-path) (end-fill ,@fill)))

(define (to-turtle numbers)
  (match numbers
    (() '())
    ((x y . rest) (cons* (simplify (negation y)) x (to-turtle rest)))))

(define (state-of name)
  (if (string=? name "pgflinewidth") 'thickness (string->symbol (string-append "tikz-" name))))

(define default-code
  '((#\F . "pgflsystemdrawforward") (#\f . "pgflsystemmoveforward") (#\+ . "pgflsystemturnleft")
    (#\- . "pgflsystemturnright") (#\[ . "pgflsystemsavestate") (#\] . "pgflsystemrestorestate")))

;; Each has its names in Scheme and in PGF, and the register for its noise.
(define quantities
  '((step "step" "pgflsystemrandomizesteppercent")
    (left-angle "leftangle" "pgflsystemrandomizeanglepercent")
    (right-angle "rightangle" "pgflsystemrandomizeanglepercent")))

(define (with-bindings commands)
  "A command (bind NAME VALUE) names a value for those after it."
  (fold-right (lambda (command rest)
                (match command
                  (('bind name value)
                   (if (mentions? (take-until-bound name rest) (list name))
                       `((let ((,name ,value)) ,@rest))
                       rest))
                  (_ (cons command rest))))
              '() commands))

(define (take-until-bound name commands)
  (match commands
    ((('let (((? (lambda (other) (eq? other name))) value)) . _)) (list value))
    ((('let bindings . body)) (cons bindings (take-until-bound name body)))
    ((command . rest) (cons command (take-until-bound name rest)))
    (() '())))

(define (translate-code tex tokens note-assigned!)
  "Return the turtle commands for the code TOKENS."
  (define commands '())
  (define (emit! . new)
    (set! commands (append-reverse new commands))
    (check-count (length commands) max-rules "commands in a symbol's code" (tex-location tex)))
  (define (assign! tex name value)
    (note-assigned! name)
    (unless (register tex name) (set-register! tex name 0.0))
    (emit! `(set-state ',(state-of name) ,value)))
  (define (current! quantity noisy?)
    (match-let* (((name suffix percent) (assq quantity quantities))
                 (base (register tex (string-append "pgflsystem" suffix)))
                 (reach (if noisy? (simplify `(/ ,(register tex percent) 20.0)) 0.0))
                 (value (if (eqv? reach 0.0)
                            base
                            `(+ ,base (random-uniform ,(negation reach) ,reach)))))
      (unless (number? value) (emit! `(bind ,name ,value)))
      (set-register! tex (string-append "pgflsystemcurrent" suffix) (if (number? value) value name))
      (if (number? value) value name)))
  (define (perform! operation)
    (match operation
      (((or 'move 'line 'curve 'close) . numbers)
       (apply emit! (pen-commands (cons (car operation) (to-turtle numbers)))))
      (('rotate degrees) (emit! `(turn ,degrees)))
      (('transform a b c d x y)
       (emit! `(transform ,d ,(simplify (negation c)) ,(simplify (negation b)) ,a
                ,@(to-turtle (list x y)))))
      (('assign name value . _) (assign! tex name value))
      (('stroke-color color) (emit! `(set-state 'tikz-stroke ,(color-text color))))
      (('fill-color color) (emit! `(set-state 'tikz-fill ,(color-text color))))
      (('clip) (tex-warning tex '() "clipping is not supported in a symbol's code, and is skipped"))
      (('use stroke? fill?)
       (apply emit! `(,@(use-commands stroke? (if fill? '(get-state 'tikz-fill) "transparent"))
                      (begin-fill))))))
  (define (command! name)
    (match name
      ("pgflsystemdrawforward" (emit! `(draw-forward ,(current! 'step #t))))
      ("pgflsystemmoveforward" (emit! `(move-forward ,(current! 'step #t))))
      ("pgflsystemturnleft" (emit! `(turn ,(current! 'left-angle #t))))
      ("pgflsystemturnright" (emit! `(turn ,(negation (current! 'right-angle #t)))))
      ("pgflsystemsavestate" (emit! '(save-turtle)))
      ("pgflsystemrestorestate" (emit! '(restore-turtle) '(move 0 0 0)))
      ((or "pgflsystemrandomizestep" "pgflsystemradonmizestep") (current! 'step #t))
      ((or "pgflsystemrandomizeleftangle" "pgflsystemranomizeleftangle") (current! 'left-angle #t))
      ((or "pgflsystemrandomizerightangle" "pgflsystemranomizerightangle")
       (current! 'right-angle #t))
      ((or "stepcounter" "addtocounter" "setcounter")
       (let* ((counter (plain-text tex (read-argument! tex)))
              (old (if (string=? name "setcounter") 0.0 (counter-value tex counter))))
         (assign! tex (string-append "c@" counter)
                  `(+ ,old ,(if (string=? name "stepcounter")
                                1.0
                                (formula-value tex (read-argument! tex)))))))
      ((or "pgfset" "pgfkeys" "tikzset")
       (parameterize ((assigner assign!)) (set-keys! tex (read-argument! tex))))
      ((or "def" "edef" "renewcommand")
       (let ((name (read-command-name! tex)))
         (assign! tex name (formula-value tex (read-argument! tex)))))
      ("let" (let ((name (read-command-name! tex)))
               (take-token! tex #\=)
               (assign! tex name (formula-value tex (read-argument! tex)))))
      (_ (match (read-operations! tex name)
           (#f (tex-warning tex '() "\\~a is not supported in a symbol's code, and is skipped" name)
               (skip-arguments! tex))
           (operations (for-each perform! operations))))))
  (define (fork! choice cases otherwise)
    (define (branch tokens) `(#f ,@(translate-code tex tokens note-assigned!)))
    (emit! `(case (inexact->exact ,choice)
              ,@(map (lambda (n tokens) `((,n) ,@(branch tokens))) (iota (length cases)) cases)
              (else ,@(branch otherwise)))))
  (define (read-all)
    (tex-set! tex 'fork fork!)
    (for-each (lambda (quantity) (current! (car quantity) #f)) quantities)
    (let loop ()
      (match (next! tex)
        (#f (with-bindings (reverse commands)))
        (((? string? name) . _) (command! name) (loop))
        (_ (loop)))))
  (in-group tex (lambda () (with-input tex tokens read-all))))

;;; Runs

;; One use of a system.  RULES have a name, a word and a location.  SYMBOLS pair a name with
;; turtle commands, and STATES a state variable with its first value.
(define-record-type <run>
  (make-run name location rules axiom order symbols states)
  run?
  (name run-name)
  (location run-location)
  (rules run-rules)
  (axiom run-axiom)
  (order run-order)
  (symbols run-symbols)
  (states run-states))

(define (run-closes? run)
  "Whether RUN's symbols close paths."
  (mentions? (map cdr (run-symbols run)) '(close-path)))

(define (run-paints? run)
  "Whether RUN's symbols use paths, or change how they will be painted."
  (mentions? (map cdr (run-symbols run)) '(repaint-path thickness tikz-stroke tikz-fill)))

(define (balanced? letters)
  (eqv? 0 (fold (lambda (c depth)
                  (and depth (case c
                               ((#\[) (and (< depth max-nesting) (1+ depth)))
                               ((#\]) (and (positive? depth) (1- depth)))
                               (else depth))))
                0 letters)))

(define (letter->name c) (string->symbol (string c)))

(define (letters->word letters branches?)
  (let loop ((letters letters) (word '()) (outer '()))
    (match (and (pair? letters) (if branches? (car letters) #t))
      (#f (reverse word))
      (#\[ (loop (cdr letters) '() (cons word outer)))
      (#\] (loop (cdr letters) (acons 'branch (reverse word) (car outer)) (cdr outer)))
      (_ (loop (cdr letters) (cons (list (letter->name (car letters))) word) outer)))))

(define (translate-symbols tex code)
  "Return the commands for each symbol of CODE, and the states that they need."
  (define assigned '())
  (define (translate-all)
    (map (match-lambda
           ((c . tokens)
            (cons c (translate-code tex tokens
                                    (lambda (name)
                                      (set! assigned (lset-adjoin equal? assigned name)))))))
         code))
  (define (first-value name)
    (or (and=> (macro-body tex name) (lambda (body) (number-value tex body)))
        (register tex name)
        0.0))
  ;; Once a register varies, a conditional on it has branches that may assign others.
  (let again ((known '()))
    (check-count (length known) 50 "variables that symbols change" (tex-location tex))
    (let ((symbols (in-group tex
                             (lambda ()
                               (for-each (lambda (name)
                                           (set-register! tex name `(get-state ',(state-of name))))
                                         known)
                               (translate-all)))))
      (if (eq? known assigned)
          (cons symbols (alist-delete 'thickness
                                      (map (lambda (name) (cons (state-of name) (first-value name)))
                                           known)))
          (again assigned)))))

(define (start-run tex system axiom-tokens order-tokens)
  "Return a run of SYSTEM under the keys now in force."
  (match-let* ((where (tex-location tex))
               (axiom (letters tex axiom-tokens))
               (order (truncate (number-value tex order-tokens)))
               (words (cons axiom (map second (system-rules system))))
               (own (system-symbols system))
               (code (filter (lambda (entry) (any (lambda (word) (memv (car entry) word)) words))
                             (append own (filter-map (match-lambda
                                                       ((c . name)
                                                        (and (not (assv c own)) `(,c (,name . 0)))))
                                                     default-code))))
               ((symbols . states) (translate-symbols tex code))
               ;; After a branch PGF's pen is at the turtle, wherever it was before.
               (branches? (and (every balanced? words)
                               (not (any (lambda (c)
                                           (or (assv c own) (assv c (system-rules system))))
                                         '(#\[ #\])))
                               (not (mentions? (map cdr
                                                    (filter (lambda (entry) (assv (car entry) own))
                                                            symbols))
                                               '(save-turtle restore-turtle pen-to line-to transform
                                                 close-path))))))
    (spend! tex (* 20 (apply + (map length words))))
    (when (negative? order)
      (tex-error tex order-tokens "the order must not be negative"))
    (make-run (system-name system) where
              (map (match-lambda ((head body where)
                                  (list (letter->name head) (letters->word body branches?) where)))
                   (system-rules system))
              (letters->word axiom branches?)
              (inexact->exact order)
              (filter-map (match-lambda
                            ((c . commands)
                             (and (pair? commands) (not (and branches? (memv c '(#\[ #\]))))
                                  (cons (letter->name c) commands))))
                          symbols)
              states)))
