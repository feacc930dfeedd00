;;; The reader of .l files: the notation of The Algorithmic Beauty of Plants.

(define-module (linden reader textbook)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (linden base error)
  #:use-module (linden base spelling)
  #:use-module (linden reader text formula)
  #:use-module (linden reader text scanner)
  #:use-module (linden reader text script)
  #:autoload (linden reader cpfg environment) (world-option)
  #:autoload (linden reader cpfg tables) (table-definitions function-names)
  #:autoload (linden reader cpfg view) (read-view)
  #:use-module (linden reader text folder)
  #:use-module (linden reader textbook book)
  #:use-module (linden reader textbook formulas)
  #:use-module (linden reader textbook layout)
  #:use-module (linden reader textbook notation)
  #:use-module (linden reader textbook parts)
  #:use-module (linden reader textbook pasted)
  #:use-module (linden reader textbook preprocess)
  #:use-module (linden reader textbook production)
  #:use-module (linden reader textbook statements)
  #:use-module (linden reader textbook words)
  #:re-export (spell)
  #:export (translate))

;;; Settings

(define (read-number-setting scanner scope)
  (let ((value (read-value scanner scope)))
    (any (lambda (unit) (accept! scanner unit)) '("°" "degrees" "deg"))
    (expect-end scanner)
    value))

(define (read-whole-setting scanner scope)
  (let* ((start (sub-scanner scanner))
         (value (read-number-setting scanner scope)))
    (cond ((not (number? value)) `(inexact->exact (floor ,value)))
          ((and (integer? value) (>= value 0)) (inexact->exact value))
          (else (scan-error start "expected a whole number, 0 or more")))))

(define (read-names-setting scanner scope)
  (let ((names (read-names scanner)))
    ;; Between letters that draw, a comma is only a comma.
    `',(if (equal? names '(#{,}#)) names (delq '#{\x3b;}# (delq '#{,}# names)))))

(define (read-heading-setting scanner scope)
  (or (any (lambda (word degrees) (and (accept! scanner word) (begin (expect-end scanner) degrees)))
           '("right" "up" "left" "down") '(0 90 180 270))
      (read-number-setting scanner scope)))

(define settings
  `((steps #:steps ,read-whole-setting) (seed #:seed ,read-whole-setting)
    (angle #:angle ,read-number-setting) (step #:step ,read-number-setting)
    (width #:thickness ,read-number-setting) (width-scale #:width-scale ,read-number-setting)
    (draw #:draw ,read-names-setting) (move #:move ,read-names-setting)
    (heading #:heading ,read-heading-setting)
    (ignore #:ignore ,(lambda (scanner _) `',(read-names scanner)))
    (consider #:consider ,(lambda (scanner _) `',(read-names scanner)))))

(define (view-options view)
  "Return the options that the view file VIEW, a name and a text, gives."
  (match-let* (((file . text) view)
               (locate (text-locator text file))
               (whole (make-scanner (without-comments text locate) locate)))
    (append-map
     (match-lambda
       ((start . end)
        (let* ((line (sub-scanner whole start end))
               (key (string-downcase
                     (string-trim-both (take-run! line (lambda (c) (not (char=? c #\:)))))))
               (value (lambda () (expect! line ":") (read-value line '()))))
          (match key
            ("angle increment" `((#:angle . ,(value))))
            ("angle factor" `((#:angle . (/ 360.0 ,(value)))))
            ((or "initial line width" "line width")
             (let ((width (value)))
               `((,(if (looking-at? line "pixels") #:line-width #:thickness) . ,width))))
            ("line width increment" `((#:width-step . ,(value))))
            (_ '())))))
     (line-ranges text))))

(define (read-options entries scope view)
  "Return the class's options, as an association list."
  (let ((given (filter-map
                (match-lambda
                  ((key keyword read)
                   (match (sole-entry entries key key)
                     (#f #f)
                     (scanner (cons keyword (read scanner scope))))))
                settings))
        (depths (filter-map (match-lambda
                              ((key . scanner)
                               (and (eq? key 'max-depth) (read-whole-setting scanner scope))))
                            entries)))
    (delete-duplicates
     (append given
             (match depths
               (() '()) ((depth) `((#:max-depth . ,depth))) (_ `((#:max-depth max ,@depths))))
             (if (assq 'ring entries) '((#:ring? . #t)) '())
             (if view (view-options view) '()))
     (lambda (a b) (eq? (car a) (car b))))))

;;; The whole file

(define (with-bare-axiom entries)
  "The book's figures give the axiom on a line of its own, before the productions."
  (match (and (not (assq 'axiom entries)) (assq 'production entries))
    ((and entry (_ . (and scanner (= find-arrow #f))))
     (if (or (string-index (rest-text scanner) #\:)
             (and (prose? (rest-text scanner)) (not (string-index (rest-text scanner) #\())))
         entries
         (acons 'axiom scanner (delq entry entries))))
    (_ entries)))

(define (without-remark scanner)
  "Encyclopedias may explain an axiom, as in: A {starting string}."
  (match (string-contains (scanner-text scanner) " {" (position scanner) (scanner-end scanner))
    (#f scanner)
    (at (let ((remark (rest-text (sub-scanner scanner at))))
          (if (and (prose? remark) (not (string-index remark #\()))
              (sub-scanner scanner (position scanner) at)
              scanner)))))

(define (until-end entries)
  (call-with-values (lambda () (break (lambda (entry) (eq? (car entry) 'endlsystem)) entries))
    (lambda (inside after)
      (when (and (pair? after) (pair? (cdr after)))
        (scan-error (cdadr after)
                    "endlsystem has ended the model; another begins with Lsystem:"))
      inside)))

(define (check-production-line scanner)
  "Name a setting that Linden does not have, which would otherwise look like a faulty production."
  (let* ((probe (sub-scanner scanner))
         (words (string-trim-both (take-run! probe
                                             (lambda (c) (or (letter? c) (char=? c #\space)))))))
    (when (and (> (string-length words) 2) (accept! probe ":")
               (match (find-arrow scanner)
                 (#f #t) ((at . _) (char=? (char-at scanner at) #\=))))
      (scan-error scanner "the setting '~a' is not supported~a" words
                  (did-you-mean words setting-names)))))

(define (read-productions entries scope)
  (filter-map (match-lambda
                ((definer 'production . scanner)
                 (check-production-line scanner)
                 (cons definer (read-production scanner scope)))
                (_ #f))
              (sections entries)))

(define (check-predecessors productions axiom)
  "Refuse a predecessor of several modules that is more likely meant as one long name."
  (define made (append axiom (append-map (compose production-successor cdr) productions)))
  (for-each (match-lambda
              ((_ . production)
               (for-each (lambda (module)
                           (unless (assq (car module) (word-modules made))
                             (linden-error-at (production-location production)
                                              "this production rewrites several modules, and nothing makes ~a; a module's name is one character"
                                              (car (spell (car module) 0)))))
                         (word-modules (or (production-replaced production) '())))))
            productions))

(define (scaling-rules scanner scope)
  "Return the render rules by which > and < multiply and divide the step, as in Bourke's models."
  (let* ((start (sub-scanner scanner))
         (factor (read-number-setting scanner scope)))
    (when (and (number? factor) (not (positive? factor)))
      (scan-error start "a length factor must be more than 0"))
    (map (lambda (name operator)
           (located (location start)
                    `(define-render-rule ,(current-class) (,name . _)
                       (set-state 'symbol-step (,operator (get-state 'symbol-step) ,factor)))))
         '(> <) '(* /))))

(define (translate-system scanner constants definitions text file folder tables)
  (define entries (without-final-marks (with-bare-axiom (until-end (read-entries scanner))) text))
  (define-values (blocks scope) (read-hooks entries constants))
  (define globals (block-symbols (append-map cdr blocks)))
  (define factor (sole-entry entries 'length-factor "the length factor"))
  (scaling? (and factor #t))
  (check-assignments entries)
  (let* ((productions (read-productions entries scope))
         (rules (rule-forms productions globals))
         (axiom (without-remark
                 (or (sole-entry entries 'axiom "the axiom")
                     (linden-error-at (list file 1 1)
                                      "there is no axiom; add a line such as 'axiom: F'"))))
         (where (location axiom))
         (word (read-textbook-word axiom scope #:axiom? #t))
         (body (list word rules blocks))
         (stop (stop-variables body))
         (settings (append (read-options entries scope (open-sibling folder ".v"))
                           (if (mentions? body '(query-custom))
                               (world-option folder (has-environment?))
                               '())))
         (restart (if (uses-cpfg-chance? (cons settings body))
                      `((#f #f (cpfg-restart! ,(or (assq-ref settings #:seed) 0))))
                      '()))
         (options (append settings
                          (hook-options (acons 'start
                                               (append restart (assq-ref blocks 'start)) blocks)
                                        (append stop globals) (map cdr constants))
                          (stop-options stop))))
    (check-predecessors productions word)
    (check-color-codes (cons word (map (compose production-successor cdr) productions))
                       (map cdr productions) where)
    (check-angle (cons word (map (lambda (rule) (drop rule 4)) rules)) options where)
    `(,@(apply script-heading file (if (uses-cpfg? (cons options body)) '((linden cpfg)) '()))
      ,@definitions
      ,@(if (mentions? body '(view-functions view-curves))
            (table-definitions folder (force tables) body)
            '())
      ,@(map (lambda (symbol) `(define ,symbol 0.0))
             (lset-difference eq? (append stop globals) (map cdr constants)))
      ,@rules
      ,@(if factor (scaling-rules factor scope) '())
      ,(located where
                `(define-l-system ,(current-class) (textbook-symbols)
                   ,@(axiom->template word)
                   ,@(append-map (match-lambda ((keyword . value) (list keyword value)))
                                 options))))))

(define (several-systems? scanner)
  (let* ((text (scanner-text scanner))
         (end (string-contains-ci text "\nendlsystem")))
    (and end (string-contains-ci text "lsystem:" end))))

(define* (translate text file name #:key folder #:allow-other-keys #:rest options)
  "Return the forms that define the class NAME for the model TEXT, from FILE.  Sub-systems are
cpfg's own, so a model that has them is read as cpfg's."
  (define tables (delay (read-view folder (side-file folder 'view))))
  (define (mentioned? word) (string-contains text word))
  (check-dialect text file)
  (or (parameterize ((current-class (class-name name)) (scaling? #f)
                     (has-environment? (and (mentioned? "?E") (side-file folder 'environment)))
                     (current-notation (textbook-notation (mentioned? "srand"))))
        (call-with-constants
         text file (string-contains-ci text "lsystem:")
         (list #:open-file (lambda (name where) (open-named folder name where))
               #:predefined (if (mentioned? "func(") (function-names folder (force tables)) '()))
         (lambda (scanner constants definitions)
           (and (not (several-systems? scanner))
                (translate-system scanner constants definitions text file folder tables)))))
      (apply (module-ref (resolve-interface '(linden reader cpfg)) 'translate) text file
             name options)))
