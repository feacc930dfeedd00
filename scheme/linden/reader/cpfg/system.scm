;;; The L-systems of a cpfg model, as the rules, the variables and the options of one class.
;;;
;;; If there are several, each rule asks which is in force, and the rules for ?(id) and $ change
;;; that.

(define-module (linden reader cpfg system)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9)
  #:use-module (srfi srfi-11)
  #:use-module (linden base error)
  #:use-module ((linden compile primitives) #:select (single-float))
  #:use-module (linden reader cpfg commands)
  #:use-module (linden reader cpfg quirks)
  #:use-module (linden reader text formula)
  #:use-module (linden reader text scanner)
  #:use-module (linden reader text script)
  #:use-module (linden reader textbook formulas)
  #:use-module (linden reader textbook parts)
  #:use-module (linden reader textbook production)
  #:use-module (linden reader textbook statements)
  #:use-module (linden reader textbook words)
  #:export (read-model model-words model-forms model-options))

;; PRODUCTIONS and DEPTHS are pairs, each headed by the macro that defines the rules.  VARIABLES are
;; the symbols of the global ones, and LASTING those of the productions' own that outlast a match.
(define-record-type <system>
  (make-system id entries scope blocks variables lasting productions depths)
  system?
  (id system-id)
  (entries system-entries)
  (scope system-scope)
  (blocks system-blocks)
  (variables system-variables)
  (lasting system-lasting)
  (productions system-productions)
  (depths system-depths))

;; WORDS are the axiom and the successors, each headed by its location.  OPTIONS is a procedure.
(define-record-type <model>
  (make-model words forms options)
  model?
  (words model-words)
  (forms model-forms)
  (options %model-options))

(define (model-options model world? scene?)
  "Return MODEL's options as an association list, given whether it has a WORLD? and a SCENE?."
  ((%model-options model) world? scene?))

(define (read-count scanner scope)
  "Read a formula, which is cut to a whole number."
  (let ((value (read-value scanner scope)))
    (expect-end scanner)
    (if (number? value)
        (max 0 (inexact->exact (truncate value)))
        `(max 0 (inexact->exact (truncate ,value))))))

(define (last-entry entries . keys)
  (find (lambda (entry) (memq (car entry) keys)) (reverse entries)))

(define (without-replaced entries)
  "Of two blocks for one time, the later counts."
  (filter (lambda (entry)
            (or (not (memq (car entry) '(start start-each end-each end)))
                (eq? entry (last-entry entries (car entry)))))
          entries))

(define (settings-of entries)
  "A seed: line in a later section is not the system's."
  (take-while (lambda (entry) (not (memq (car entry) '(decomposition homomorphism)))) entries))

(define (never-zero weight index)
  "If all the weights are 0, cpfg takes the first production.  So each gets a least weight, which
is too small to change any other sum, and far smaller for each later INDEX."
  (if (and (number? weight) (positive? weight))
      weight
      `(max ,weight ,(expt 1e-12 (+ 5 (min index 19))))))

(define (draw-apart! productions entries constants)
  "With a seed: line of its own, the homomorphism has a separate stream of random numbers."
  (match (and=> (find-tail (lambda (entry) (eq? (car entry) 'homomorphism)) entries)
                (lambda (section) (last-entry (settings-of (cdr section)) 'seed)))
    (#f #t)
    ((_ . scanner)
     (let ((seed (read-count scanner constants)))
       (define (apart x)
         (match x
           (((and draw (or 'cpfg-ran 'cpfg-nran 'cpfg-bran 'cpfg-biran 'cpfg-srand)) . arguments)
            `(cpfg-apart ,seed ,draw ,@(map apart arguments)))
           ((? list?) (map apart x))
           (_ x)))
       (for-each (match-lambda
                   (('define-interpretation-rule . p)
                    (set-production-after! p (apart (production-after p)))
                    (set-production-successor! p (map-parameters apart (production-successor p))))
                   (_ #t))
                 productions)))))

(define (settle-weights! productions stochastic?)
  "With a seed, all that match a module are one choice.  Without, the first wins."
  (for-each (lambda (group)
              (for-each (match-lambda*
                          (((definer . production) index)
                           (let ((weight (production-weight production))
                                 (chancy? (and stochastic? (eq? definer 'define-rule))))
                             (when (and weight (not chancy?))
                               (linden-warning (production-location production)
                                               "the weight is passed over, as in cpfg: ~a"
                                               (if (eq? definer 'define-rule)
                                                   "the model has no seed: line"
                                                   "in this section the first match wins")))
                             (set-production-weight! production
                                                     (and chancy? (pair? (cdr group))
                                                          (never-zero (or weight 1.0) index))))))
                        group (iota (length group))))
            (group-by (lambda (entry) (cons (car entry) (production-name (cdr entry))))
                      productions)))

(define (read-system entries constants index several?)
  (define id
    (match (assq 'lsystem entries)
      (#f 0.0)
      ((_ . scanner) (or (take-number! (sub-scanner scanner))
                         (if several? (scan-error scanner "expected the system's number") 0.0)))))
  (define lasting '())
  (define-values (hooks found)
    (call-with-lasting (list (if (zero? index) "" (simple-format #f "-in-~a" index)))
                       (lambda ()
                         (call-with-values (lambda ()
                                             (read-hooks (without-replaced entries)
                                                         constants))
                           cons))))
  (define scope (append (cdr hooks) found))
  (define (read-one scanner number)
    (let-values (((production own) (call-with-lasting (simple-format #f "-~a-~a" index number)
                                                      (lambda () (read-production scanner scope)))))
      (when (and several? (memq (production-name production) '(sub-system $)))
        (linden-error-at (production-location production)
                         "a production cannot rewrite the marks of a sub-system"))
      (set! lasting (append lasting (map cdr own)))
      (set-production-system! production (and several? id))
      production))
  (let*-values (((depths others)
                 (partition (lambda (item) (eq? (second item) 'max-depth)) (sections entries)))
                ((depths)
                 (map (match-lambda ((definer _ . scanner)
                                     (cons definer (read-count scanner constants))))
                      depths))
                ((productions) (map-in-order (lambda (item number)
                                               (cons (car item) (read-one (cddr item) number)))
                                             others (iota (length others) 1))))
    (settle-weights! productions (assq 'seed (settings-of entries)))
    (draw-apart! productions entries constants)
    (make-system id entries scope (car hooks)
                 (lset-union eq? (block-symbols (append-map cdr (car hooks))) (map cdr found))
                 lasting
                 (remove (lambda (entry) (eqv? (assq-ref depths (car entry)) 0)) productions)
                 depths)))

;;; Sub-systems

(define (with-stores word)
  "Give each mark in WORD that opens a sub-system a place for the variables of its stretch."
  (map (match-lambda
         (('branch . inner) (cons 'branch (with-stores inner)))
         (('sub-system . parameters) `(sub-system (make-variable #f) ,@parameters))
         (module module))
       word))

(define (sub-system-form system)
  (define variables (system-variables system))
  (define (thunk block) `(lambda () ,@(with-block block variables '(#t))))
  (define (hook key) (assq-ref (system-blocks system) key))
  (define formals (map (lambda (variable) (symbol-append 'its- variable)) variables))
  `(list ,(system-id system) (lambda () (list ,@variables))
         (lambda ,formals
           ,@(map (lambda (variable formal) `(set! ,variable ,formal)) variables formals)
           #t)
         ,(thunk (with-resets (hook 'start) variables)) ,(thunk (hook 'start-each))
         ,(thunk (hook 'end-each))))

(define (sub-system-forms systems)
  (define (rules definer growing?)
    `((,definer ,(current-class) (sub-system store id . _)
        (set! system-in-force (follow-marks 'enter ,growing? store id))
        #f)
      (,definer ,(current-class) ($ . _)
        (set! system-in-force (follow-marks 'leave ,growing?))
        #f)))
  `((define system-in-force ,(system-id (car systems)))
    (define follow-marks
      (cpfg-sub-systems ,(system-id (car systems)) ,@(map sub-system-form (cdr systems))))
    ,@(rules 'define-rule #t)
    ,@(if (any (lambda (system) (assq 'define-interpretation-rule (system-productions system)))
               systems)
          (rules 'define-interpretation-rule #f)
          '())))

;;; Context

(define (sight-of system)
  "Return ignore or consider, and the names that follow it in SYSTEM."
  (match (last-entry (system-entries system) 'ignore 'consider)
    (#f '(ignore))
    ((key . scanner) (let ((names (read-names (sub-scanner scanner))))
                       (cons key (if (memq '? names) (cons 'sub-system names) names))))))

(define (check-sight main system)
  (unless (or (equal? (sight-of main) (sight-of system))
              (every (match-lambda ((_ . production) (and (null? (production-left production))
                                                          (null? (production-right production)))))
                     (system-productions system)))
    (linden-warning (location (cdar (system-entries system)))
                    "what this sub-system ignores or considers is passed over, and the main one's holds")))

(define (context-options system scene?)
  (match-let (((key . names) (sight-of system)))
    (let ((shown (lset-difference eq? (if (and scene? (eq? key 'ignore))
                                          (cons 'background-scene names)
                                          names)
                                  '(#{[}# #{]}#))))
      `(,@(if (and (eq? key 'ignore) (null? shown)) '() `((,(symbol->keyword key) quote ,shown)))
        ,@(match (map (lambda (bracket) (eq? (not (memq bracket names)) (eq? key 'consider)))
                      '(#{[}# #{]}#))
            ((#f #f) '())
            ((#t #t) '((#:right-context quote text)))
            ((#t #f) '((#:right-context quote enter)))
            ((#f #t) '((#:right-context quote leave))))
        ,@(if (assq 'ring (system-entries system)) '((#:ring? . #t)) '())))))

;;; The whole

(define (depth-options systems)
  (filter-map (lambda (definer keyword)
                (match (filter-map (lambda (system) (assq-ref (system-depths system) definer))
                                   systems)
                  (() #f)
                  ((depth) (cons keyword (if (number? depth) (max 1 (min depth 10000000)) depth)))
                  (depths `(,keyword max ,@depths))))
              '(define-decomposition-rule define-interpretation-rule)
              '(#:decomposition-depth #:interpretation-depth)))

(define (read-model groups constants file)
  "Return the model whose L-systems have the lists of entries GROUPS.  CONSTANTS is its scope."
  (when (or (null? groups) (not (assq 'axiom (car groups))))
    (linden-error-at (list file 1 1) "there is no axiom; add a line such as 'Axiom: F'"))
  (check-count (length groups) max-rules "L-systems" (list file 1 1))
  (let*-values (((several?) (pair? (cdr groups)))
                ((systems) (map-in-order (lambda (entries index)
                                           (read-system entries constants index several?))
                                         groups (iota (length groups))))
                ((main) (car systems))
                ((axiom) (sole-entry (car groups) 'axiom "the axiom"))
                ((where) (location axiom))
                ((word unknown)
                 (call-with-lasting '("")
                                    (lambda () (read-cpfg-word axiom (system-scope main) #:axiom? #t))))
                ((setting) (lambda (key)
                             (and=> (last-entry (settings-of (car groups)) key)
                                    (lambda (entry)
                                      (read-count (cdr entry) constants)))))
                ((steps seed) (values (or (setting 'steps) 0) (setting 'seed)))
                ((productions) (append-map system-productions systems))
                ((variables) (apply lset-union eq? (map cdr unknown)
                                    (append (map system-variables systems)
                                            (map system-lasting systems)))))
    (check-count (length productions) max-rules "productions" where)
    (for-each (lambda (system) (check-sight main system)) (cdr systems))
    (for-each (match-lambda
                ((_ . p) (set-production-successor! p (with-stores (production-successor p)))))
              productions)
    (let* ((word (with-stores (map-parameters (lambda (x) (if (number? x) (single-float x) (stored x '())))
                                              word)))
           (shields (shielding-productions productions word))
           (forms (append (rule-forms (append productions shields) variables)
                          (command-letter-rules shields)
                          (if several? (sub-system-forms systems) '())))
           (all (list word forms (system-blocks main)))
           (counts? (mentions? all '(step-number)))
           (stop (stop-variables all))
           (globals (append (filter (lambda (name) (mentions? all (list name)))
                                    '(step-number second-operand))
                            stop variables))
           (reset (if several? '((#f #f (set! system-in-force (follow-marks 'reset)))) '())))
      (define (blocks world?)
        (map (match-lambda
               ((key . block)
                (cons key (append (case key
                                    ((start) (if (or world? (uses-cpfg-chance? all))
                                                 `((#f #f (cpfg-restart! ,(or seed 0))) ,@reset)
                                                 reset))
                                    ((start-each)
                                     (if counts?
                                         `((#f step-number (+ step-number 1.0)) ,@reset)
                                         reset))
                                    (else '()))
                                  block))))
             (system-blocks main)))
      (make-model (acons where word
                         (map (match-lambda
                                ((_ . p) (cons (production-location p) (production-successor p))))
                              productions))
                  `(,@(if (mentions? all '(derivation-length))
                          `((define derivation-length (* 1.0 ,steps)))
                          '())
                    ,@(map (lambda (symbol) `(define ,symbol 0.0))
                           (lset-difference eq? globals (map cdr constants)))
                    ,@forms)
                  (lambda (world? scene?)
                    `((#:steps . ,steps) ,@(if seed `((#:seed . ,seed)) '())
                      ,@(context-options main scene?) ,@(depth-options systems)
                      ,@(stop-options stop)
                      ,@(hook-options (blocks world?) globals (map cdr constants))))))))
