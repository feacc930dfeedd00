;;; A plant as a table, with a row for each organ.

(define-module (linden measure table)
  #:use-module (ice-9 match)
  #:use-module (rnrs bytevectors)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-4)
  #:use-module (srfi srfi-9)
  #:use-module (linden base core)
  #:use-module (linden base error)
  #:use-module (linden base random)
  #:use-module (linden base spelling)
  #:use-module (linden compile source)
  #:use-module (linden model sense)
  #:use-module (linden model stream)
  #:use-module (linden model system)
  #:use-module (linden base file)
  #:use-module (linden measure scene)
  #:use-module (linden rule class)
  #:use-module (linden rule fields)
  #:use-module (linden rule review)
  #:use-module (linden rule rule)
  #:export (l-system-fold-rows save-table table-format read-table numeric-columns symbols-in))

;;; Following each module through the steps

;; A system, with an id for each of its symbols, and its NUMBER among those of its picture.
(define-record-type <plant>
  (make-plant system ids number)
  plant?
  (system plant-system)
  (ids plant-ids)
  (number plant-number))

(define (follow-growth subject steps every-step? visit)
  "Grow SUBJECT by STEPS, and call VISIT on lists of plants that stand together and of the keys to draw
them by: at the end, or at EVERY-STEP?."
  (define last-id 0)
  (define (succeed plant system trace)
    (if (eq? system (plant-system plant))
        plant
        (match (%inherit-ids (plant-system plant) (plant-ids plant) (or trace #vu8()) system last-id)
          ((ids . last) (set! last-id last) (make-plant system ids (plant-number plant))))))
  (define (first-plant system)
    (match (%inherit-ids system #vu8() #vu8() system last-id)
      ((ids . last)
       (set! last-id last)
       (make-plant system ids (1+ (list-index (lambda (other) (eq? other system)) systems))))))
  (define (keys-for plants) (map-in-order (lambda (_) (%next-key)) plants))
  (define (grow company)
    (let ((counts (map (lambda (system) (steps-for system (or steps 0))) company)))
      (for-each check-forecast counts company)
      (let loop ((plants (map-in-order first-plant company)) (step 0))
        (let ((growing (growing-flags (map plant-system plants) counts step)))
          (cond ((any identity growing)
                 (when every-step? (visit plants (foresee (lambda () (keys-for plants)))))
                 (loop (map-in-order (lambda (plant result)
                                       (succeed plant (car result) (or (cdr result) (unchanged plant result))))
                                     plants (advance (map plant-system plants) growing #t))
                       (1+ step)))
                (steps (map-in-order (lambda (plant) (succeed plant (with-hook #:finish (plant-system plant)) #f))
                                     plants))
                (else plants))))))
  (define (unchanged plant result)
    "The trace for a plant that has only sensed its growing neighbours, or else #f."
    (and (= (%system-generation (car result)) (%system-generation (plant-system plant)))
         (list->u32vector (iota (1+ (/ (bytevector-length (plant-ids plant)) 8))))))
  (define systems (subject-systems subject))
  (let* ((plants (by-company grow systems))
         (keys (keys-for plants)))
    (by-company (lambda (company)
                  (let ((own (filter (lambda (pair) (memq (plant-system (car pair)) company)) (map cons plants keys))))
                    (visit (map car own) (map cdr own))
                    company))
                (map plant-system plants))
    (for-each (compose review-class! system-class plant-system) plants)))

;;; Choosing rows and columns

(define (symbols-in x)
  (match x
    ((a . b) (append (symbols-in a) (symbols-in b)))
    ((? symbol?) (list x))
    (_ '())))

(define (check-modules wanted systems spelled)
  "Refuse any of the names WANTED that neither SYSTEMS nor their rules mention."
  (let ((known (map spelled
                    (append-map (lambda (system)
                                  (let ((class (system-class system)))
                                    `(,@(map car (stream-counts (list (stored-stream system))))
                                      ,@(map car (class-fields class))
                                      ,@(append-map (lambda (rule)
                                                      (cons (rule-name rule) (symbols-in (source-expression (rule-source rule)))))
                                                    (class-rules class)))))
                                systems))))
    (for-each (lambda (name) (usage-error "the model has no module ~a~a" name (did-you-mean name known)))
              (lset-difference eq? wanted known))))

(define (distinct-column prefix name taken)
  (if (memq name taken) (symbol-append prefix '#{.}# name) name))

(define (mtg-preamble columns fields)
  "Return the sections of an MTG before its code.  Its readers know a place by XX, YY and ZZ."
  (string-append
   "CODE:\tFORM-A\nCLASSES:\nSYMBOL\tSCALE\tDECOMPOSITION\tINDEXATION\tDEFINITION\n"
   "$\t0\tFREE\tFREE\tIMPLICIT\nP\t1\tCONNECTED\tFREE\tEXPLICIT\nN\t2\tFREE\tFREE\tEXPLICIT\n"
   "DESCRIPTION:\nLEFT\tRIGHT\tRELTYPE\tMAX\nN\tN\t<\t1\nN\tN\t+\t?\nFEATURES:\nNAME\tTYPE\n"
   (string-concatenate
    (map (lambda (column)
           (simple-format #f "~a\t~a\n" column
                          (cond ((memq column '(step id parent_ order)) 'INT)
                                ((memq column (cons* 'edge 'module fields)) 'STRING)
                                (else 'REAL))))
         columns))
   "MTG:\n"))

(define (mtg-column name)
  (case name
    ((x) 'XX) ((y) 'YY) ((z) 'ZZ)
    ;; OpenAlea has its own uses for these.
    ((parent child label index complex scale) (symbol-append name '_))
    (else (string->symbol (string-map (lambda (c) (if (char-set-contains? char-set:letter+digit c) c #\_))
                                      (symbol->string name))))))

(define* (read-table subject steps target #:key (format 'csv) every-step? modules (parameters 0) (fixed '())
                     (header? #t) (spelled identity))
  "Give TARGET, a port or a procedure, the rows of SUBJECT after STEPS.  The association list FIXED has more
columns, which are the same in every row.  SPELLED gives a module's name in the model's notation."
  (define systems (subject-systems subject))
  (define (wanted? name) (or (not modules) (memq (spelled name) modules)))
  (define (fields-in class) (filter (compose wanted? car) (class-fields class)))
  (define measures (append %own-columns (light-columns systems)))
  (define fields (delete-duplicates (append-map cdr (append-map (compose fields-in system-class) systems))))
  (define numbered (map (lambda (n) (string->symbol (simple-format #f "p~a" n))) (iota parameters 1)))
  (define varying `(,@measures ,@(map (lambda (field) (distinct-column 'field field (append measures numbered))) fields)
                               ,@numbered))
  (define several? (pair? (cdr systems)))
  (define columns (append varying (map (lambda (name) (distinct-column 'run name varying))
                                       `(,@(if several? '(plant) '()) ,@(map car fixed)))))
  (define (place-of field) (+ (length measures) (list-index (lambda (x) (eq? x field)) fields)))
  (define (lay-out class name arity)
    (let ((own (match (assq-ref (class-fields class) name) ((? list? own) (and (= (length own) arity) own)) (_ #f))))
      (list (cond ((not (wanted? name)) #f) ((or modules own) #t) (else 'if-it-draws))
            (spelled name)
            (list->s32vector (cond ((and own (wanted? name)) (map place-of own))
                                   (else (map (lambda (i) (if (< i parameters) (+ (length measures) (length fields) i) -1))
                                              (iota arity))))))))
  (define levels #f)
  (define (read-plants plants keys)
    (define descriptions
      (map (lambda (plant key) (stream->description (stored-stream (plant-system plant)) key)) plants keys))
    (for-each
     (lambda (plant description absorbed)
                (let* ((system (plant-system plant))
                       (names (if (eq? format 'mtg) (map mtg-column columns) columns)))
                  (when (and header? (eq? format 'mtg))
                    (display (mtg-preamble names (map mtg-column (non-numeric-columns plants))) target))
                  (%read-rows description
                              (plant-ids plant)
                              `((target . ,target)
                                (format . ,(list-index (lambda (name) (eq? name format)) %table-formats))
                                (header? . ,header?)
                                (levels . ,(or levels 0))
                                (columns . ,names)
                                (fixed . (,@(if several? (list (plant-number plant)) '()) ,@(map cdr fixed)))
                                (lay-out . ,(lambda (name arity) (lay-out (system-class system) name arity)))
                                (absorbed . ,absorbed)))
                  (set! header? #f)))
              plants descriptions
     (absorbed-light (map plant-system plants) descriptions (length (light-columns systems)))))
  (define (non-numeric-columns plants)
    "Those in which some row of PLANTS has what is no number.  An MTG must say so first."
    (let ((found '()))
      (for-each (lambda (plant)
                  (foresee (lambda ()
                             (read-table (plant-system plant) #f
                                         (lambda (row)
                                           (for-each (match-lambda
                                                       ((name . value)
                                                        (unless (or (real? value) (memq name found))
                                                          (set! found (cons name found)))))
                                                     row))
                                         #:modules (map (compose spelled car) (fields-in (system-class (plant-system plant))))))))
                (if (null? fields) '() plants))
      (append found numbered (filter-map (match-lambda ((name . value) (and (not (real? value)) name))) fixed))))
  (when modules (check-modules modules systems spelled))
  (cond ((not (eq? format 'mtg)) (follow-growth subject steps every-step? read-plants))
        (every-step? (usage-error "an MTG holds one step; write every step as csv or jsonl"))
        (else (let ((all '()))
                (follow-growth subject steps #f (lambda (plants keys) (set! all (acons plants keys all))))
                (set! levels (1+ (fold max 0 (map (compose %system-depth plant-system) (append-map car all)))))
                (for-each (match-lambda ((plants . keys) (read-plants plants keys))) (reverse all))))))

(define (numeric-columns systems)
  "Return the names of the columns that may hold a measure of the organs of SYSTEMS."
  (let ((measures (append %own-columns (light-columns systems))))
    (append (map (lambda (field) (distinct-column 'field field measures))
                 (delete-duplicates (append-map cdr (append-map (compose class-fields system-class) systems))))
            (lset-difference eq? measures '(step id parent edge module)))))

(define (table-format file format)
  "Return FORMAT, a string or symbol, or if it is #f the one that FILE's name calls for."
  (let ((name (string->symbol (string-downcase (cond (format (simple-format #f "~a" format))
                                                     ((string? file) (file-extension file))
                                                     (else "csv"))))))
    (case name
      ((csv jsonl mtg) name)
      ((json ndjson) 'jsonl)
      (else (usage-error "~a: a table is csv, jsonl or mtg" (or format file))))))

(define (checked-modules modules)
  (unless (or (not modules) (and (list? modules) (every symbol? modules)))
    (usage-error "#:modules must be a quoted list of names, not ~s" modules))
  modules)

(define* (l-system-fold-rows procedure initial system #:key steps seed every-step? modules (parameters 0))
  "Call (PROCEDURE ROW RESULT) on each row that linden table would give for SYSTEM, starting with INITIAL,
and return the last result.  A ROW is an association list, with the columns' names for keys.  STEPS and SEED
are as save-l-system takes them, and the others as linden table does."
  (let ((result initial))
    (call-with-subject system steps seed
                       (lambda (subject steps)
                         (read-table subject steps (lambda (row) (set! result (procedure row result)))
                                     #:every-step? every-step? #:modules (checked-modules modules)
                                     #:parameters parameters)))
    result))

(define* (save-table system file #:key format steps seed every-step? modules (parameters 0))
  "Write the table of SYSTEM to FILE, a port or a name that ends in .csv, .jsonl or .mtg.  The other arguments
are those of l-system-fold-rows."
  (let ((format (table-format file format)))
    (call-with-output-target
     file
     (lambda (port)
       (call-with-subject system steps seed
                          (lambda (subject steps)
                            (read-table subject steps port #:format format #:every-step? every-step?
                                        #:modules (checked-modules modules) #:parameters parameters)))))))
