;;; Looking through a model's words for what its turtle will do, and for what it will pass over.

(define-module (linden reader cpfg commands)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (linden base error)
  #:use-module (linden cpfg turtle)
  #:use-module (linden reader text script)
  #:use-module (linden reader textbook formulas)
  #:use-module (linden reader textbook production)
  #:use-module (linden reader textbook words)
  #:export (surfaces-used check-commands shielding-productions command-letter-rules))

;; Here a word comes with its location, as a pair.

(define (for-each-tail procedure words)
  (for-each (match-lambda
              ((where . word)
               (pair-for-each (lambda (tail) (procedure where tail)) (word-modules word))))
            words))

(define (surfaces-used words)
  "Return the letters that may come after a ~ in what WORDS grow into.  A letter that is made
elsewhere than after its ~ may yet stand there."
  (let ((letters '()) (open? #f))
    (for-each-tail (lambda (where tail)
                     (match tail
                       ((('~ . _) (letter . _) . _) (set! letters (lset-adjoin eq? letters letter)))
                       ((('~ . _)) (set! open? #t))
                       (_ #f)))
                   words)
    (if open? (map car (append-map (compose word-modules cdr) words)) letters)))

(define (command-in modules)
  "Return the letters of the command that MODULES, after an @, begin with; or #f if they end too
soon."
  (match modules
    ((((and first (or 'b 'D 'G 'P 'T 'm))) (second . _) . _) (simple-format #f "~a~a" first second))
    ((or () (((or 'b 'D 'G 'P 'T 'm)))) #f)
    (((letter . _) . _) (symbol->string letter))))

;;; cpfg's turtle takes the letters after @, ~ and ? itself, so the homomorphism never sees them.
;;; Here each command that the homomorphism would spoil gets a production that gives its letters
;;; other names, which only the turtle knows.

(define (leading-command modules)
  "Return the modules of the command of several letters that MODULES begin with, or #f."
  (match modules
    ((('@) ((or 'b 'D 'G 'P 'T 'm)) _ . _) (take modules 3))
    ((((or '@ '~ '?)) _ . _) (take modules 2))
    (_ #f)))

(define (command-letter name) (symbol-append (string->symbol command-letter-prefix) name))

(define (shielding-productions productions axiom)
  "Return the productions to add to PRODUCTIONS.  Each of either is headed by its defining macro."
  (define homomorphism
    (filter-map (match-lambda ((definer . p) (and (eq? definer 'define-interpretation-rule) p)))
                productions))
  (define (with-formals command)
    (map (lambda (module)
           (cons (car module)
                 (map (lambda (index) (symbol-append 'p (string->symbol (number->string index))))
                      (iota (length (cdr module))))))
         command))
  (define commands (make-hash-table))
  (for-each-tail (lambda (_ tail)
                   (and=> (leading-command tail)
                          (lambda (command) (hash-set! commands (with-formals command) #t))))
                 (map (lambda (word) (cons #f word))
                      (if (null? homomorphism)
                          '()
                          (cons axiom (map (compose production-successor cdr) productions)))))
  (append-map
   (match-lambda
     ((and command (mark . letters))
      (map (lambda (spoiler)
             (cons 'define-interpretation-rule
                   (plain-production command
                                     (cons mark (map (match-lambda
                                                       ((name . formals)
                                                        (cons (command-letter name) formals)))
                                                     letters))
                                     (production-location spoiler) (production-system spoiler))))
           (delete-duplicates (filter (lambda (p) (assq (production-name p) letters)) homomorphism)
                              (lambda (a b) (eqv? (production-system a) (production-system b)))))))
   ;; The longer command comes first, as @D may begin @Di.
   (sort (hash-map->list (lambda (command _) command) commands)
         (lambda (a b)
           (if (= (length a) (length b))
               (string<? (object->string a) (object->string b))
               (> (length a) (length b)))))))

(define (command-letter-rules shields)
  "Return the render rules for the names that the productions SHIELDS make."
  (map (lambda (letter)
         `(define-render-rule ,(current-class) (,(command-letter letter) . parameters)
            (cpfg-interpret ',letter parameters)))
       (delete-duplicates (append-map (lambda (shield) (map car (cdr (production-replaced (cdr shield)))))
                                      shields))))

(define* (check-commands words #:key surfaces environment? sub-systems?)
  "Warn of each thing in WORDS that is passed over.  SURFACES are the letters that the view file
has."
  (define seen (make-hash-table))
  (define (warn where what why)
    (unless (hash-ref seen what)
      (hash-set! seen what #t)
      (linden-warning where "~a is passed over: ~a" what why)))
  (for-each-tail
   (lambda (where tail)
     (match tail
       ((('@ . _) . rest)
        (let ((command (command-in rest)))
          (unless (or (not command) (member command commands))
            (warn where (string-append "@" command)
                  (match command
                    ("L" "labels are not drawn")
                    ("S" "a model cannot run a program")
                    (_ "the turtle has no such command"))))))
       ((('~ . _) (letter . _) . _)
        (unless (memq letter surfaces)
          (warn where (simple-format #f "~~~a" letter) "the view file has no such surface")))
       ((('?) (letter . _) . _)
        (cond ((not (memq letter '(P H L U E)))
               (warn where (simple-format #f "?~a" letter) "there is no such query"))
              ((and (eq? letter 'E) (not environment?))
               (warn where "?E" "the model has no environment file"))))
       ((((or '#{[}# '#{]}#)) . _)
        (warn where "a bracket with no partner in its word"
              "it pairs only with another such, and only for the turtle"))
       ((('$ . _) . _)
        (unless sub-systems?
          (warn where "$" "in cpfg it only ends a sub-system, and @v rolls to the horizontal")))
       ((('cut-branch . parameters) . _)
        (cond ((pair? parameters)
               (warn where "the parameter of %" "what is cut is dropped, and does not live on"))
              (sub-systems? (warn where "a $ after %" "the cut goes on to the end of its branch"))))
       (_ #f)))
   words))
