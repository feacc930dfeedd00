;;; A program in the making, and the terms that stand for its values.
;;;
;;; A term is what the compiler knows of a value: all of it, only the operand that will hold
;;; it, or that it is a pair of two terms.  Nothing is emitted for a term until it is needed.
;;; src/core/rule/instruction.h says what the instructions mean.

(define-module (linden compile assembler)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9)
  #:use-module (linden base core)
  #:export (known known? known-datum held held? held-operand held-atom? held-guess
            cell cell? cell-binder set-cell-binder!
            static-pair? term-car term-cdr terms->list term->terms term-truth
            with-assembler get put! add! save-state restore-state! give-up live?
            new-register! register-operand parameter-operand constant-operand operand-slot
            constant! operand-of instruction->list set-instruction-op! set-instruction-b!
            emit! land! here compute! operate! call-host! command! command-number
            branch! make-merge merge-term! merge-result choose-term))

(define-record-type <known> (known datum) known? (datum known-datum))

;; An ATOM? is certainly no list.  GUESS is the value that a variable has now, or #f.
(define-record-type <held>
  (make-held operand atom? guess)
  held?
  (operand held-operand)
  (atom? held-atom?)
  (guess held-guess))

(define* (held operand atom? #:optional guess) (make-held operand atom? guess))

;; BINDER is the id of the first variable that reaches the pair, or #f.
(define-record-type <cell>
  (make-cell car cdr binder)
  cell?
  (car cell-car)
  (cdr cell-cdr)
  (binder cell-binder set-cell-binder!))

(define (cell car cdr) (make-cell car cdr #f))

(define (static-pair? term) (or (cell? term) (and (known? term) (pair? (known-datum term)))))
(define (term-car term) (if (cell? term) (cell-car term) (known (car (known-datum term)))))
(define (term-cdr term) (if (cell? term) (cell-cdr term) (known (cdr (known-datum term)))))
(define (terms->list terms) (fold-right cell (known '()) terms))

(define (term->terms term)
  "Return the elements of the list TERM, or #f if its length is not known."
  (let loop ((term term) (elements '()))
    (cond ((static-pair? term) (loop (term-cdr term) (cons (term-car term) elements)))
          (else (and (known? term) (null? (known-datum term)) (reverse! elements))))))

(define (term-truth term)
  "Return whether TERM is true, or unknown."
  (cond ((known? term) (and (known-datum term) #t))
        ((held? term) 'unknown)
        (else #t)))

;;; The state, which can be saved and restored, since its lists are never changed

(define state (make-fluid #f))

(eval-when (expand load eval)
  ;; Each field and its first value.  The lists have their last item first.
  (define fields
    '((live? . #t)                      ; whether control can reach the next instruction
      (depth . 0)                       ; of the branches that only the program can decide
      (registers . 0)
      (code) (code-count . 0)
      (operands) (operands-count . 0)   ; the arguments of calls and commands
      (constants) (constants-count . 0)
      (templates) (templates-count . 0) ; successors, or pieces of them
      (patterns) (patterns-count . 0)   ; contexts
      (watches)                         ; the variables that the program reads
      (probes)                          ; thunks that bring captured variables up to date
      (pending)                         ; modules of the successor that are not yet emitted
      (merges)                          ; those that have taken a register
      (facts)                           ; what the program does, which decides how it is run
      (notes)                           ; what the rule does, for warnings
      (readings)                        ; terms for the state variables that are already read
      (escape . #f))))

(define-syntax slot
  (lambda (form)
    (syntax-case form ()
      ((_ name) (list-index (lambda (entry) (eq? (car entry) (syntax->datum #'name))) fields)))))

(define-syntax-rule (get name) (vector-ref (fluid-ref state) (slot name)))
(define-syntax-rule (put! name value)
  (let ((new value)) (vector-set! (fluid-ref state) (slot name) new)))
(define-syntax-rule (add! name item) (let ((new item)) (put! name (cons new (get name)))))

(define (with-assembler escape thunk)
  "Call THUNK with an empty program.  give-up calls ESCAPE with its reason."
  (with-fluids ((state (list->vector (map cdr fields))))
    (put! escape escape)
    (thunk)))

(define (save-state) (vector-copy (fluid-ref state)))
(define (give-up template . irritants) ((get escape) (apply simple-format #f template irritants)))

(define (live?)
  "Whether control can reach the next instruction."
  (get live?))

;;; Operands

;; An operand is a slot in a bank, packed as linden_operand packs it.
(define bank-count 4)
(define (register-operand slot) (* bank-count slot))
(define (parameter-operand slot) (+ 1 (* bank-count slot)))
(define (constant-operand slot) (+ 2 (* bank-count slot)))
(define (operand-slot operand) (quotient operand bank-count))

(define (new-register!)
  (put! registers (1+ (get registers)))
  (1- (get registers)))

(define (constant! datum)
  "Return an operand for DATUM."
  (add! constants datum)
  (put! constants-count (1+ (get constants-count)))
  (constant-operand (1- (get constants-count))))

(define (operand-of term)
  "Return an operand that holds TERM, making it if it is a pair."
  (cond ((held? term) (held-operand term))
        ((known? term)
         (when (procedure? (known-datum term)) (add! facts 'passes-procedures))
         (constant! (known-datum term)))
        ((cell? term)
         (add! facts term)
         (let* ((car (operand-of (cell-car term)))
                (cdr (operand-of (cell-cdr term))))
           (held-operand (compute! 'cons car cdr 0 #f))))
        (else (give-up "it keeps a lambda as a value, or gives one to a procedure of Guile's"))))

;;; Instructions

(define opcodes
  (let ((table (make-hash-table)))
    (for-each (lambda (name number) (hashq-set! table name number))
              %instructions (iota (length %instructions)))
    table))

;; A jump's target is C.
(define-record-type <instruction>
  (make-instruction op d a b c)
  instruction?
  (op instruction-op set-instruction-op!)
  (d instruction-d)
  (a instruction-a)
  (b instruction-b set-instruction-b!)
  (c instruction-c set-instruction-c!))

(define (instruction->list instruction)
  "Return INSTRUCTION as the numbers that C takes."
  (list (hashq-ref opcodes (instruction-op instruction)) (instruction-d instruction)
        (instruction-a instruction) (instruction-b instruction) (instruction-c instruction)))

(define (emit! op d a b c)
  "Add an instruction and return it, or return #f if it could not be reached."
  (and (live?)
       (let ((instruction (make-instruction op d a b c)))
         (add! code instruction)
         (put! code-count (1+ (get code-count)))
         (when (memq op '(call enter return)) (put! readings '()))
         (when (eq? op 'loop) (add! facts 'loops))
         (when (memq op '(jump loop yield keep done raise)) (put! live? #f))
         instruction)))

(define (here)
  "Return the place of the next instruction, which others may then lead to."
  (put! readings '())
  (get code-count))

(define (land! . jumps)
  "Make each of JUMPS that is not #f lead to the next instruction."
  (for-each (lambda (jump)
              (when jump
                (set-instruction-c! jump (here))
                (put! live? #t)))
            jumps))

(define (compute! op a b c atom?)
  (let ((register (new-register!)))
    (emit! op register a b c)
    (held (register-operand register) atom?)))

(define* (operate! op procedure a #:optional b (atom? #t))
  "Return the term for OP on A, and B if it is not #f.  PROCEDURE, of two arguments, does the same."
  (define draws? (memq op '(uniform normal)))
  (when draws? (add! facts 'draws))
  (or (and (known? a) (or (not b) (known? b)) (not draws?) (not (eq? op 'step))
           (false-if-exception (known (procedure (known-datum a) (known-datum (or b a))))))
      (let ((first (operand-of a)))
        (compute! op first (if b (operand-of b) first) (constant! procedure) atom?))))

(define (list-operands! procedure arguments)
  "List the term PROCEDURE and ARGUMENTS, and return the index of the first."
  (let* ((first (if (known? procedure) (constant! (known-datum procedure)) (operand-of procedure)))
         (operands (cons first (map-in-order operand-of arguments)))
         (start (get operands-count)))
    (put! operands (append-reverse operands (get operands)))
    (put! operands-count (+ start (length operands)))
    start))

(define (call-host! effect procedure arguments)
  "Return the term for a call that Guile makes.  EFFECT is rare, quiet, anything or raise."
  (let ((start (list-operands! procedure arguments)))
    (when (memq effect '(quiet anything)) (add! facts effect))
    (compute! (if (eq? effect 'raise) 'raise 'call) start (1+ (length arguments))
              (or (list-index (lambda (name) (eq? name effect)) %effects) 0) #f)))

(define (command-number name)
  "Return the number of the turtle command NAME."
  (list-index (lambda (known) (eq? known name)) %commands))

(define (command! name procedure arguments)
  "Return the term for the turtle command NAME, which PROCEDURE also gives.  READINGS has the terms
for the state variables that have been read on every way here, and cannot have changed."
  (define (give)
    (compute! 'command (1+ (list-operands! (known procedure) arguments)) (length arguments)
              (command-number name) (not (eq? name 'get))))
  (case name
    ((get) (let ((variable (known-datum (car arguments))))
             (unless (assv variable (get readings)) (add! readings (cons variable (give))))
             (assv-ref (get readings) variable)))
    ((set restore) (put! readings '()) (give))
    (else (give))))

;;; Branches

(define (branch! skip consequent alternative)
  "Call the thunk CONSEQUENT for what follows now, and ALTERNATIVE for where the thunk SKIP lands
its jumps.  Both start with the same modules pending."
  (let ((pending (get pending)))
    (put! depth (1+ (get depth)))
    (consequent)
    (let ((over (emit! 'jump 0 0 0 0)))
      (put! pending pending)
      (skip)
      (alternative)
      (land! over))
    (put! depth (1- (get depth)))))

;; Where the values of several branches meet.  With no branch since DEPTH, it is one TERM.
(define-record-type <merge>
  (%make-merge depth term register atom?)
  merge?
  (depth merge-depth)
  (term merge-term set-merge-term!)
  (register merge-register set-merge-register!)
  (atom? merge-atom? set-merge-atom!))

(define* (make-merge #:optional register)
  "Return a place for a value, which goes to REGISTER if that is given."
  (%make-merge (if register -1 (get depth)) #f register #t))

(define (merge-term! merge term)
  (cond ((= (get depth) (merge-depth merge)) (set-merge-term! merge term))
        (else (unless (merge-register merge)
                (add! merges merge)
                (set-merge-register! merge (new-register!)))
              (unless (if (held? term)
                          (held-atom? term)
                          (and (known? term) (not (list? (known-datum term)))))
                (set-merge-atom! merge #f))
              (emit! 'move (merge-register merge) (operand-of term) 0 0))))

(define (restore-state! saved)
  "Go back to what save-state gave.  The merges that have since taken registers give them up."
  (do ((merges (get merges) (cdr merges))) ((eq? merges (vector-ref saved (slot merges))))
    (set-merge-register! (car merges) #f))
  (fluid-set! state (vector-copy saved)))

(define (merge-result merge)
  (cond ((merge-register merge)
         => (lambda (register) (held (register-operand register) (merge-atom? merge))))
        (else (or (merge-term merge) (known #f)))))

(define (choose-term test consequent alternative)
  "Return the term that the thunk CONSEQUENT gives where TEST is true, and ALTERNATIVE elsewhere."
  (match (term-truth test)
    ('unknown (let ((merge (make-merge))
                    (jump (emit! 'unless 0 (held-operand test) 0 0)))
                (branch! (lambda () (land! jump))
                         (lambda () (merge-term! merge (consequent)))
                         (lambda () (merge-term! merge (alternative))))
                (merge-result merge)))
    (#t (consequent))
    (#f (alternative))))
