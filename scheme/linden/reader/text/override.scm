;;; -D NAME=VALUE: replacing a top-level definition, or the default of a class's parameter.

(define-module (linden reader text override)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9)
  #:use-module (linden base error)
  #:use-module (linden base spelling)
  #:use-module (linden model parameter)
  #:export (call-with-overrides overridden-form override-text check-overrides))

;; TEXTS is an association list from names to what was typed.  SEEN has every name that could have
;; been replaced so far.
(define-record-type <overrides>
  (make-overrides texts seen)
  overrides?
  (texts overrides-texts)
  (seen overrides-seen set-overrides-seen!))

(define current-overrides (make-parameter #f))

(define (sole-datum text)
  "Return a list of the one datum that is all of TEXT, or #f."
  (false-if-exception
   (let* ((port (open-input-string text))
          (datum (read port)))
     (and (not (eof-object? datum)) (eof-object? (read port)) (list datum)))))

(define (text->expression name text default)
  "Return the expression that TEXT stands for, in place of the value DEFAULT of NAME.  A word that
is no variable, such as weather.csv, is a string, or a symbol if DEFAULT is one."
  (define (bound? symbol)
    (and=> (module-variable (current-module) symbol)
           (lambda (variable)
             (and (variable-bound? variable)
                  ;; In place of text, a word such as list or time is text too.
                  (not (and (or (string? default) (symbol? default))
                            (let ((value (variable-ref variable)))
                              (or (procedure? value) (macro? value)))))))))
  (match (sole-datum text)
    (((or (? (negate symbol?) expression) (? bound? expression))) expression)
    (_ (cond ((or (number? default) (string-prefix? "(" text) (string-prefix? "\"" text))
              (usage-error "-D ~a: ~s is not a ~a" name text
                           (if (number? default) "number or a variable" "whole expression")))
             ((symbol? default) `',(string->symbol text))
             (else text)))))

(define (override name default)
  "Return a list of the expression that replaces NAME, or #f."
  (let ((overrides (current-overrides)))
    (set-overrides-seen! overrides (cons name (overrides-seen overrides)))
    (and=> (assq-ref (overrides-texts overrides) name)
           (lambda (text) (list (text->expression name text default))))))

(define (override-text name)
  "Return the text that is given for the macro NAME, a string, or #f."
  (let ((overrides (current-overrides)) (name (string->symbol name)))
    (and overrides
         (begin (set-overrides-seen! overrides (cons name (overrides-seen overrides)))
                (assq-ref (overrides-texts overrides) name)))))

(define (overridden-form form)
  "Return the top-level FORM, or what replaces it."
  (match (and (current-overrides) (syntax->datum form))
    (('define (? symbol? name) value)
     (match (override name (match value (('quote datum) datum) ((? symbol?) #f) (_ value)))
       (#f form)
       ((expression) `(define ,name ,expression))))
    (_ form)))

(define (check-names texts names file)
  (match (remove (lambda (name) (memq name names)) (map car texts))
    (() #t)
    ((name . _)
     (usage-error "-D ~a: ~a has no top-level (define ~a ...) and no such parameter~a" name file name
                  (did-you-mean name names)))))

(define (check-overrides texts forms file)
  "Refuse any of TEXTS whose name the FORMS of FILE cannot define."
  (define (symbols-in x)
    (match x ((a . b) (append (symbols-in a) (symbols-in b))) ((? symbol?) (list x)) (_ '())))
  (define (parameters-in x)
    (match x
      ((#:parameters (((? symbol? names) _) ...) . _) names)
      ((a . b) (append (parameters-in a) (parameters-in b)))
      (_ '())))
  (check-names texts
               ;; A macro may make a parameter of any name that it is given.
               (if (any (lambda (name) (memq name '(define-syntax define-syntax-rule define-macro)))
                        (symbols-in forms))
                   (symbols-in forms)
                   (append (filter-map (match-lambda (('define (? symbol? name) _) name) (_ #f)) forms)
                           (parameters-in forms)
                           (if (current-overrides) (overrides-seen (current-overrides)) '())))
               file))

(define (call-with-overrides texts file thunk)
  "Call THUNK, which loads FILE, with the association list TEXTS of -D options in force."
  (define (default-for name default)
    (match (and (current-overrides) (override name default))
      (#f default)
      ((expression) (eval expression (current-module)))))
  (parameterize ((current-overrides (and (pair? texts) (make-overrides texts '())))
                 (default-override default-for))
    (thunk)
    (when (current-overrides) (check-names texts (overrides-seen (current-overrides)) file))))
