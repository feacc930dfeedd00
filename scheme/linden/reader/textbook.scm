;;; The reader of .l files: the notation of The Algorithmic Beauty of Plants and of cpfg.

(define-module (linden reader textbook)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (linden base error)
  #:use-module (linden base spelling)
  #:use-module (linden reader text formula)
  #:use-module (linden reader text scanner)
  #:use-module (linden reader text script)
  #:use-module (linden reader textbook layout)
  #:use-module (linden reader textbook pasted)
  #:use-module (linden reader textbook preprocess)
  #:use-module (linden reader textbook production)
  #:use-module (linden reader textbook syntax)
  #:re-export (spell)
  #:export (translate))

(define (expect-end scanner)
  (or (accept! scanner ",") (accept! scanner ";") (accept! scanner "."))
  (unless (at-end? scanner)
    (scan-error scanner "expected the end of the line")))

(define (sole-entry entries key title)
  "Return the scanner of the entry for KEY, or #f.  A second one is an error about TITLE."
  (match (filter (lambda (entry) (eq? (car entry) key)) entries)
    (() #f)
    (((_ . scanner)) scanner)
    ((_ (_ . again) . _) (scan-error again "~a is given twice" title))))

;;; Constants

(define (constant-value scanner scope cpfg?)
  "Return the formula that is all of SCANNER, or #f if it must be expanded as text.
cpfg expands 1+2 without parentheses, where the book means the sum."
  (let* ((text (rest-text scanner))
         (value (catch 'linden-error (lambda () (read-value scanner scope)) (const #f))))
    (and value (at-end? scanner)
         (not (mentions? value '(random-uniform random-normal)))
         (or (not cpfg?) (not (pair? value))
             (let ((probe (make-scanner text #f)))
               (take-name! probe)
               (and (accept! probe "(")
                    (eqv? (find-char probe ")") (1- (string-length text))))))
         value)))

(define (read-constants text file)
  "Return a scanner over the preprocessed TEXT, the scope of its constants, and their definitions."
  (define scope '())
  (define forms '())
  (define cpfg? (string-contains-ci text "lsystem:"))
  (define (constant! name body)
    (let* ((where (location body))
           (value (constant-value body scope cpfg?)))
      (when (assoc name scope)
        (linden-error-at where "~a is defined twice" name))
      (check-count (length forms) max-rules "constants" where)
      (when value
        (set! scope (declare name scope))
        (set! forms (cons (located where `(define ,(assoc-ref scope name) ,value)) forms)))
      value))
  (let ((scanner (preprocess text (text-locator text file) constant!)))
    (values scanner scope (reverse forms))))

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
             (if view (view-options view) '()))
     (lambda (a b) (eq? (car a) (car b))))))

;;; Global variables

;; Each has its key, its option, and the formals of its procedure.
(define hooks
  '((start #:start) (start-each #:before-step _) (end-each #:after-step _) (end #:finish _)))

(define (read-hooks entries scope)
  "Return the block of each hook that ENTRIES have, by key, and the scope with their variables."
  (let loop ((keys (map car hooks)) (blocks '()) (scope scope))
    (match keys
      (() (values (reverse blocks) scope))
      ((key . rest)
       (match (sole-entry entries key "this block")
         (#f (loop rest blocks scope))
         (scanner
          (let ((block (read-block scanner scope)))
            (expect-end scanner)
            (loop rest (if (null? block) blocks (acons key block blocks))
                  (block-scope block scope)))))))))

(define (hook-options blocks globals constants)
  "Every variable is set at the start, so that each plant grows from the same values."
  (let* ((start (or (assq-ref blocks 'start) '()))
         (resets (filter-map (lambda (symbol)
                               (and (not (memq symbol (map second start))) (list #f symbol 0.0)))
                             (lset-difference eq? globals constants))))
    (filter-map (match-lambda
                  ((key keyword . formals)
                   (match (if (eq? key 'start) (append resets start) (assq-ref blocks key))
                     ((or #f ()) #f)
                     (block (cons keyword `(lambda ,formals ,@(with-block block globals '())))))))
                hooks)))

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
                    "only one L-system to a file is supported, and endlsystem has ended it"))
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

(define (rule-forms entries class scope globals)
  (let loop ((entries entries) (definer 'define-rule) (found '()) (count 0))
    (match entries
      (() (append-map (lambda (group)
                        (productions->forms (caar group) class (map cdr group) globals))
                      (group-by car (reverse found))))
      ((('decomposition . _) . rest) (loop rest 'define-decomposition-rule found count))
      ((('homomorphism . _) . rest) (loop rest 'define-interpretation-rule found count))
      ((('production . scanner) . rest)
       (check-count (1+ count) max-rules "productions" (location scanner))
       (check-production-line scanner)
       (loop rest definer (acons definer (read-production scanner scope) found) (1+ count)))
      ((_ . rest) (loop rest definer found count)))))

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

(define* (translate text file name #:key picture open-sibling)
  "Return the forms that define the class NAME for the model TEXT, from FILE."
  (check-dialect text file)
  (parameterize ((current-class (class-name name)) (scaling? #f))
    (define-values (scanner constants definitions) (read-constants text file))
    (define entries (without-final-marks (with-bare-axiom (until-end (read-entries scanner))) text))
    (define-values (blocks scope) (read-hooks entries constants))
    (define globals
      (delete-duplicates (filter-map (match-lambda ((name symbol _) (and name symbol)))
                                     (append-map cdr blocks))
                         eq?))
    (define factor (sole-entry entries 'length-factor "the length factor"))
    (scaling? (and factor #t))
    (check-assignments entries)
    (let* ((rules (rule-forms entries (current-class) scope globals))
           (axiom (without-remark
                   (or (sole-entry entries 'axiom "the axiom")
                       (linden-error-at (list file 1 1)
                                        "there is no axiom; add a line such as 'axiom: F'"))))
           (where (location axiom))
           (word (word->template (read-word axiom scope)))
           (options (append (read-options entries scope (open-sibling ".v"))
                            (hook-options blocks globals (map cdr constants)))))
      (check-angle (cons word (map (lambda (rule) (drop rule 4)) rules)) options where)
      `(,@(script-heading file)
        ,@definitions
        ,@(map (lambda (symbol) `(define ,symbol 0.0))
               (lset-difference eq? globals (map cdr constants)))
        ,@rules
        ,@(if factor (scaling-rules factor scope) '())
        ,(located where
                  `(define-l-system ,(current-class) (textbook-symbols)
                     ,@word
                     ,@(append-map (match-lambda ((keyword . value) (list keyword value)))
                                   options)))))))
