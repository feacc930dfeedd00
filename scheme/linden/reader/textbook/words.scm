;;; The words and patterns of a .l file.

(define-module (linden reader textbook words)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (linden base error)
  #:use-module (linden reader text formula)
  #:use-module (linden reader text scanner)
  #:use-module (linden reader text script)
  #:use-module (linden reader textbook formulas)
  #:use-module (linden reader textbook notation)
  #:export (engine-modules command-letter-prefix read-word read-names read-pattern read-right-context
            spell prose?))

(define engine-modules
  '(("%" . cut-branch) ("?P" . query-position) ("?H" . query-heading) ("?L" . query-left)
    ("?U" . query-back) ("?E" . query-custom)))

;; See (linden reader cpfg commands).
(define command-letter-prefix "command-")

(define (spell name arity)
  "Return how a .l file writes the module NAME, and how many of its parameters it hides."
  (case name
    ((sub-system) '("?" . 1))
    ((background-scene) '("" . 0))
    (else (cons (match (find (lambda (entry) (eq? (cdr entry) name)) engine-modules)
                  (#f (let ((text (symbol->string name)))
                        (if (string-prefix? command-letter-prefix text)
                            (string-take-right text 1)
                            text)))
                  ((text . _) text))
                0))))

(define (read-name scanner) ((notation-read-name (current-notation)) scanner))

(define* (read-modules scanner read-parameters #:key context? loose? exact? axiom?)
  "In a right CONTEXT?, = goes to the end of the branch, and ] may be that of the module's own.  If
it is EXACT?, a ] must come where the branch ends, and may be left out.  If LOOSE?, a bracket with no
partner is a module."
  (define (unpaired at text)
    (unless loose? (scan-error-at scanner at (if (string=? text "[")
                                                 "this [ is never closed"
                                                 "this ] closes no [")))
    (list (string->symbol text)))
  ;; Returns the modules, and whether their branch was closed.
  (let inside ((opened? #f) (depth 0))
    (check-nesting scanner depth (if axiom? max-axiom-nesting max-nesting))
    (let loop ((modules '()))
      (cond ((at-end? scanner)
             (if opened?
                 (values (reverse modules) exact?)
                 (reverse modules)))
            ((accept! scanner "[")
             (let ((at (1- (position scanner))))
               (call-with-values (lambda () (inside #t (1+ depth)))
                 (lambda (inner closed?)
                   (loop (if closed?
                             (acons 'branch inner modules)
                             (append-reverse inner (cons (unpaired at "[") modules))))))))
            ((and context? (accept! scanner "="))
             (if (and (accept! scanner "]") opened?)
                 (values (reverse modules) #t)
                 (loop (cons #:leave modules))))
            ((accept! scanner "]")
             (cond (opened? (values (reverse (if exact? (cons #:end modules) modules)) #t))
                   (context? (loop (cons #:end modules)))
                   (else (loop (cons (unpaired (1- (position scanner)) "]") modules)))))
            ((or (accept! scanner "*") (and (eqv? (char-ahead scanner) #\ε) (advance! scanner)))
             (loop modules))
            (else (let ((name (read-name scanner)))
                    (loop (acons name (read-parameters) modules))))))))

(define (prose? text)
  "Whether TEXT has a word in it, which is unlikely to be meant as modules."
  (any (lambda (word) (>= (char-set-size (string->char-set word)) 4))
       (string-tokenize text char-set:lower-case)))

(define* (read-word scanner scope #:key loose? axiom?)
  "Read all that SCANNER has left as modules, with formulas for parameters.  An AXIOM? may be a
whole derived word."
  (let* ((where (location scanner))
         (formulas (dialect scanner scope))
         (word (read-modules scanner
                             (lambda ()
                               (map (match-lambda
                                      ((#f . value) value)
                                      ((name . _)
                                       (linden-error-at where
                                                        "a parameter cannot assign to ~a; compare with ==" name)))
                                    (read-arguments scanner formulas)))
                             #:loose? loose? #:axiom? axiom?)))
    (check-word-length word axiom? where)
    word))

(define* (read-pattern scanner #:key context? loose? exact?)
  "Read all that SCANNER has left as modules, with names for parameters."
  (read-modules scanner
                (lambda ()
                  (if (and (accept! scanner "(") (not (accept! scanner ")")))
                      (let loop ((names '()))
                        (let ((names (cons (or (take-name! scanner)
                                               (scan-error scanner "expected a parameter's name"))
                                           names)))
                          (if (accept! scanner ",")
                              (loop names)
                              (begin (expect! scanner ")") (reverse names)))))
                      '()))
                #:context? context? #:loose? loose? #:exact? exact?))

(define* (read-right-context scanner #:key exact?)
  "Like read-pattern, with #:end and #:leave among the modules, as context takes them."
  (read-pattern scanner #:context? #t #:exact? exact?))

(define (read-names scanner)
  "Read all that SCANNER has left as names of modules."
  (if (at-end? scanner)
      '()
      (let ((name (read-name scanner)))
        (cons name (read-names scanner)))))
