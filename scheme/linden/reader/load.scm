;;; Loading models.  Every notation becomes a list of Scheme forms, which are
;;; evaluated as a script is, or printed by linden convert.

(define-module (linden reader load)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (linden base core)
  #:use-module (linden base error)
  #:use-module (linden base spelling)
  #:autoload (linden base text) (look-for read-text tidy-text)
  #:use-module (linden compile source)
  #:use-module (linden model define-class)
  #:use-module (linden model parameter)
  #:autoload (linden reader text folder) (make-folder)
  #:use-module (linden rule class)
  #:autoload (system vm vm) (call-with-stack-overflow-handler)
  #:export (load-l-system string->l-system
            file-notation translate load-model evaluate-text evaluate-file make-script-module
            reader-options collection call-at notation-speller use))

(define notations
  '((scheme "scm" "ss" "scheme") (by-content "l" "lsys" "txt") (tikz "tex" "tikz" "pgf") (sls "sls")
    (textbook) (cpfg) (fractint)))

;; A reader sets this to the names of all the systems of a collection, of which it translates one.
(define collection (make-parameter '()))

(define (file-notation file)
  "Return the notation that FILE's extension stands for."
  (let ((name (string-downcase file)))
    (match (find (lambda (row)
                   (any (lambda (end) (string-suffix? (string-append "." end) name)) (cdr row)))
                 notations)
      ((notation . _) notation)
      (#f (usage-error "~a: ~a; give a .scm, .l, .tex, .tikz or .sls file, or --notation" file
                       (cond ((string-suffix? ".lpy" name) "L-Py's models are Python, and not read")
                             ((string-suffix? ".ls" name) "Lparser's models are not read")
                             (else "unknown kind of model")))))))

(define (reader-procedure notation name)
  (unless (assq notation notations)
    (usage-error "the notations are scheme, textbook, cpfg, fractint, tikz and sls, not ~s~a"
                 notation
                 (did-you-mean notation (map car notations))))
  (module-ref (resolve-interface `(linden reader ,notation)) name))

(define (notation-speller notation)
  "Return how NOTATION spells modules, for %print."
  (and (not (eq? notation 'scheme)) (reader-procedure notation 'spell)))

(define (file->name file)
  (let* ((base (basename file))
         (stem (substring base 0 (or (string-rindex base #\.) (string-length base)))))
    (string->symbol stem)))

(define* (translate text file notation #:key (name (file->name file)) picture system folder)
  "Return the Scheme forms for TEXT, the contents of FILE in NOTATION.  NAME is the
class to define.  PICTURE or SYSTEM picks one of several, and FOLDER promises the files beside it.
 A string among the forms is a comment."
  ((reader-procedure notation 'translate) text file name
   #:picture picture #:system system #:folder (and folder (force folder))))

(define (call-at location thunk)
  "Call THUNK on behalf of the form at LOCATION, with a limit on recursion."
  (define stack-words (* 32 1024 1024))
  (parameterize ((loading-location location))
    (call-with-stack-overflow-handler
     stack-words
     (lambda ()
       ;; Guile raises these two only to handlers that unwind first.
       (catch 'out-of-memory
         (lambda ()
           (catch 'stack-overflow thunk
             (lambda _ (linden-error-at location "recursion is over the limit of Guile's stack"))))
         (lambda _
           (gc)
           (linden-error-at location
                            "out of memory: Scheme's own data is over the limit of what is available"))))
     (lambda () (linden-error-at location "recursion is over the limit of 256 MB of stack")))))

(define-syntax use
  (lambda (form)
    "(use NAME ...)  Import CHICKEN's linden-scheme or srfi-N under its name in Guile."
    (define (module-for name)
      (match (syntax->datum name)
        ('linden-scheme '(linden compat))
        ((and (? symbol?) (= symbol->string (? (lambda (text) (string-prefix? "srfi-" text)) text)))
         `(srfi ,(string->symbol text)))
        (_ (syntax-violation 'use "only linden-scheme and the SRFIs can be loaded this way"
                             form name))))
    (syntax-case form ()
      ((keyword name ...)
       #`(use-modules #,@(datum->syntax #'keyword (map module-for #'(name ...))))))))

(define-syntax load-part
  (lambda (form)
    "(load FILE)  Evaluate FILE, which is sought beside this script, as a part of it."
    (syntax-case form ()
      ((_ file)
       #`(load-beside #,(match (source->location (syntax-source form))
                          (((? string? script) . _) (dirname script))
                          (_ #'(getcwd)))
                      file))
      ((_ . arguments) (datum->syntax #'here (cons #'load #'arguments) #:source form))
      (_ (datum->syntax #'here 'load #:source form)))))

(define (load-beside folder name)
  "Guile's own load finds nothing beside a script with a relative name, and keeps no helper's
source."
  (let ((file (if (or (absolute-file-name? name) (string=? folder "."))
                  name
                  (in-vicinity folder name)))
        (results (list *unspecified*)))
    (if (and (not (look-for file)) (%search-load-path (in-vicinity folder name)))
        (load-in-vicinity folder name)
        (save-module-excursion
         (lambda ()
           (for-each-form (lambda (form location)
                            (call-with-values
                                (lambda () (call-at location (lambda () (evaluate form))))
                              (lambda all (set! results all))))
                          (read-text file #t) file 'scheme '())
           (apply values results))))))

(define (make-script-module)
  "Return a fresh module for a script.  It understands CHICKEN's (use NAME ...)."
  (let ((module (make-fresh-user-module)))
    (set-module-declarative?! module #f)
    (module-use! module (resolve-interface '(linden reader load) #:select '(use)))
    (module-define! module 'load (module-ref (resolve-module '(linden reader load)) 'load-part))
    module))

(define* (skip-blanks port #:optional in-comment?)
  (let ((c (peek-char port)))
    (when (and (char? c) (or in-comment? (char=? c #\;) (char-whitespace? c)))
      (read-char port)
      (skip-blanks port (or (char=? c #\;) (and in-comment? (not (char=? c #\newline))))))))

(define (read-form port)
  (define (here) (list (port-filename port) (1+ (port-line port)) (1+ (port-column port))))
  (skip-blanks port)
  (let ((start (here)))
    (catch 'read-error
      (lambda () (values (read-syntax port) start))
      (lambda (key who template irritants . _)
        (let* ((message (apply simple-format #f template irritants))
               (cause (match (string-contains message ": ")
                        (#f message) (at (substring message (+ at 2))))))
          (if (string-contains cause "end of input")
              (linden-error-at start "this form is never closed: ~a" cause)
              (linden-error-at (here) "~a" cause)))))))

(define (for-each-form procedure text file notation options)
  (if (eq? notation 'scheme)
      (let ((port (open-input-string text)))
        (set-port-filename! port file)
        (let loop ()
          (call-with-values (lambda () (read-form port))
            (lambda (form location)
              (unless (eof-object? form)
                (procedure form location)
                (loop))))))
      (for-each (lambda (form)
                  (procedure form (source->location (source-properties form))))
                (let ((forms (apply translate text file notation options)))
                  ;; Reading a model again must not keep rules that it has lost.
                  (for-each (match-lambda
                              (('define-l-system class . _) (forget-class! class)) (_ #t))
                            forms)
                  (remove string? forms)))))

(define (evaluate form)
  (syntax-case form ()
    ((head . _)
     ;; Unless it is known as a macro, its operands would be blamed first.
     (let ((name (and (or (identifier? #'head) (symbol? #'head)) (syntax->datum #'head))))
       (and name (not (module-variable (current-module) name))
            (module-variable (resolve-interface '(linden)) name)))
     (primitive-eval #'head))
    (_ (expand-noting-helpers form primitive-eval))))

(define* (evaluate-text text file notation #:key (module (make-script-module)) (defines '())
                        (options '()))
  "Evaluate TEXT in MODULE.  DEFINES maps names to expressions that replace their
top-level definitions.  Return the names and constructors of the classes and
pictures defined, the last first."
  (let ((defined '())
        (unused (map car defines))
        (constants '()))
    (define (redefined form)
      (match (and (pair? defines) (syntax->datum form))
        (('define (? (lambda (name) (assq name defines)) name) _)
         (set! unused (delq name unused))
         `(define ,name ,(assq-ref defines name)))
        (('define (? symbol? name) _) (set! constants (cons name constants)) form)
        (_ form)))
    (define (overridden name default)
      (set! constants (cons name constants))
      (set! unused (delq name unused))
      (match (assq name defines) (#f default) ((_ . value) (eval value module))))
    (forget-warnings!)
    (collection '())
    (parameterize ((on-definition (lambda (name make) (set! defined (acons name make defined))))
                   (default-override overridden)
                   (current-reading (list file)))
      (save-module-excursion
       (lambda ()
         (set-current-module module)
         (for-each-form (lambda (form location)
                          (call-at location (lambda () (evaluate (redefined form)))))
                        text file notation options))))
    (unless (null? unused)
      (usage-error "-D ~a: ~a has no top-level (define ~a ...) and no such parameter~a" (car unused)
                   file (car unused) (did-you-mean (car unused) constants)))
    defined))

(define (evaluate-file file notation . arguments)
  "Like evaluate-text, on what FILE holds."
  (apply evaluate-text (read-text file (eq? notation 'scheme)) file notation arguments))

(define (pick defined file system)
  (match (if (and system (null? (collection)))
             (assq system defined)
             (and (pair? defined) (car defined)))
    (#f (if (and system (pair? defined))
            (linden-error-at (list file 1 1) "there is no system ~a; the file defines ~a~a" system
                             (string-join (map (compose symbol->string car) (reverse defined))
                                          ", ")
                             (did-you-mean system (map car defined)))
            (linden-error-at (list file 1 1) "the file defines no system; add a define-l-system")))
    (found found)))

(define* (reader-options file #:key system picture name (side-files '()))
  "Return the options of translate for FILE.  SIDE-FILES is an association list, as make-folder
takes it."
  (list #:picture picture #:system system #:name (or name (file->name file))
        #:folder (delay (make-folder file side-files))))

(define* (load-model file #:key notation (defines '()) (options (reader-options file)))
  "Load FILE with the reader's OPTIONS.  Return the name and the constructor of the system that
they choose, or of the last one, as a pair."
  (pick (evaluate-file file (or notation (file-notation file)) #:defines defines #:options options)
        file (cadr (memq #:system options))))

(define* (load-l-system file #:key notation system picture name)
  "Read the model in FILE and return its axiom.  NOTATION is scheme, textbook, cpfg, fractint, tikz
or sls, by default as the extension and the content say.  A script's classes keep their names, and
SYSTEM picks one; otherwise the class is called NAME, by default after the file.  A TikZ file gives
a picture, the one numbered PICTURE."
  ((cdr (load-model file #:notation notation
                    #:options (reader-options file #:system system #:picture picture
                                              #:name name)))))

(define* (string->l-system text #:key (notation 'textbook) (name 'model) picture system)
  "Like load-l-system, for a model in the string TEXT."
  ((cdr (pick (evaluate-text (tidy-text text (eq? notation 'scheme)) "<string>" notation
                             #:options (list #:name name #:picture picture #:system system))
              "<string>" system))))
