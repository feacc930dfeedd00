;;; Building the Scheme forms that a reader returns.
;;;
;;; Here a word is a list of modules, (NAME EXPRESSION ...) or (branch MODULE ...).

(define-module (linden reader text script)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (linden base error)
  #:export (located script-heading hex-color variable-name class-name
            word->template word->expression map-parameters word-modules group-by
            axiom->template max-rules max-word-length check-count check-word-length))

(define max-rules 1000)
(define max-word-length 10000)

(define (check-count count limit what location)
  "Refuse a COUNT of WHAT that is over LIMIT."
  (when (> count limit)
    (linden-error-at location "the number of ~a is over the limit of ~a" what limit)))

(define (located location form)
  "Return FORM, marked as coming from LOCATION."
  (match location
    ((file line column)
     (let ((copy (list-copy form)))
       (set-source-properties! copy
                               `((filename . ,file) (line . ,(1- line)) (column . ,(1- column))))
       copy))))

(define (script-heading file . modules)
  "Return the first forms of the script for FILE, which uses (linden) and MODULES."
  (list (string-append "Translated from " (basename file) ".") `(use-modules (linden) ,@modules)))

(define (hex-color levels)
  "Return the string for the color whose LEVELS go up to 255."
  (string-concatenate (cons "#" (map (lambda (level) (string-pad (number->string level 16) 2 #\0))
                                     levels))))

(define (taken? symbol)
  (or (memq symbol '(else _ textbook-symbols course-symbols cpfg-symbols))
      (any (lambda (name) (module-variable (resolve-interface name) symbol)) '((guile) (linden)))))

(define (variable-name text class)
  "Return the symbol for a user's variable called TEXT, which hides neither CLASS nor
anything of Scheme's or Linden's."
  (let ((symbol (string->symbol text)))
    (if (or (eq? symbol class) (taken? symbol))
        (variable-name (string-append text "*") class)
        symbol)))

(define (class-name name)
  "Return the symbol NAME, or one like it if that would hide something."
  (if (taken? name) (symbol-append name '-system) name))

(define (map-parameters procedure word)
  "Return WORD with PROCEDURE applied to each parameter."
  (map (match-lambda
         (('branch . inner) (cons 'branch (map-parameters procedure inner)))
         ((name . parameters) (cons name (map procedure parameters)))
         (mark mark))
       word))

(define (word-modules word)
  "Return the modules of WORD, from every branch."
  (reverse! (let walk ((word word) (found '()))
              (fold (lambda (item found)
                      (match item
                        (('branch . inner) (walk inner found))
                        ((? pair?) (cons item found))
                        (_ found)))
                    found word))))

(define (constant? expression) (or (number? expression) (string? expression)))

(define (constant-word? word)
  (every (lambda (module) (every constant? (cdr module))) (word-modules word)))

(define (check-word-length word axiom? location)
  "Refuse a WORD that is too long to compile.  An AXIOM? of plain numbers is only data."
  (unless (and axiom? (constant-word? word))
    (check-count (length (word-modules word)) max-word-length
                 (if axiom? "modules in an axiom that has formulas" "modules in a word") location)))

(define (word->template word)
  "Return WORD as it stands inside a quasiquote."
  (map-parameters (lambda (x) (if (constant? x) x (list 'unquote x))) word))

(define (axiom->template word)
  "Like word->template.  A long WORD is quoted, so that Guile's expander need not look into it."
  (define short 100)
  (if (and (> (length (word-modules word)) short) (constant-word? word))
      (list (list 'unquote-splicing (list 'quote word)))
      (word->template word)))

(define (word->expression word)
  "Return an expression for the list of modules WORD."
  (list (if (constant-word? word) 'quote 'quasiquote) (word->template word)))

(define (group-by key items)
  "Return lists of the ITEMS that have equal KEYs, all in their first order."
  (let ((groups (make-hash-table)))
    (for-each (lambda (item)
                (hash-set! groups (key item) (cons item (hash-ref groups (key item) '()))))
              items)
    (filter-map (lambda (item)
                  (let ((group (hash-ref groups (key item))))
                    (hash-remove! groups (key item))
                    (and group (reverse group))))
                items)))
