;;; Loading models.  Every notation becomes a list of Scheme forms, which are
;;; evaluated as a script is, or printed by linden convert.

(define-module (linden reader load)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (linden base error)
  #:use-module (linden base spelling)
  #:use-module (linden base text)
  #:use-module (linden model define-class)
  #:use-module (linden reader evaluator)
  #:use-module (linden reader text override)
  #:autoload (linden reader sources) (script-forms)
  #:autoload (linden reader text folder) (make-folder)
  #:use-module (linden rule names)
  #:use-module (linden rule rule)
  #:use-module (linden rule scope)
  #:export (load-l-system string->l-system
            file-notation translate load-model evaluate-file reader-options collection
            notation-speller))

(define notations
  '((scheme "scm" "ss" "scheme") (by-content "l" "lsys" "txt") (tikz "tex" "tikz" "pgf") (sls "sls")
    (textbook) (cpfg) (fractint)))

;; A reader sets this to the names of all the systems of a collection, of which it translates one.
(define collection (fluid->parameter (make-thread-local-fluid '())))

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

(define (evaluate-in module text file notation defines options)
  "Evaluate TEXT in MODULE.  Return the classes and pictures that it defines, each with its
constructor, the last first."
  (define defined '())
  (define (run)
    (if (eq? notation 'scheme)
        (evaluate-script text file)
        (let ((forms (apply translate text file notation options)))
          (when (pair? defines) (check-overrides defines forms file))
          (forget-file! (module-scope module) file)
          (evaluate-forms forms))))
  (forget-warnings!)
  (when (and (pair? defines) (eq? notation 'scheme))
    (call-with-values (lambda () (script-forms file))
      (lambda (forms whole?) (when whole? (check-overrides defines forms file)))))
  (parameterize ((on-definition (lambda (class make) (set! defined (acons class make defined))))
                 (current-reading (list file)))
    (save-module-excursion
     (lambda ()
       (set-current-module module)
       (call-with-overrides defines file run))))
  defined)

(define* (evaluate-file file notation #:key (module (make-script-module)) (defines '())
                        (options '()))
  "Evaluate FILE as a program, or into the MODULE of a REPL.  DEFINES has the names and the texts of
-D options, and OPTIONS are for translate.  Return what evaluate-in does."
  (collection '())
  (evaluate-in module (read-text file (eq? notation 'scheme)) file notation defines options))

(define (pick defined file system)
  (define (name-of entry) (class-name (car entry)))
  (match (if (and system (null? (collection)))
             (find (lambda (entry) (eq? (name-of entry) system)) defined)
             (and (pair? defined) (car defined)))
    (#f (if (and system (pair? defined))
            (linden-error-at (list file 1 1) "there is no system ~a; the file defines ~a~a" system
                             (string-join (map (compose symbol->string name-of) (reverse defined))
                                          ", ")
                             (did-you-mean system (map name-of defined)))
            (linden-error-at (list file 1 1) "the file defines no system; add a define-l-system")))
    (found found)))

(define* (evaluate-model text file notation options #:key (defines '()) path)
  "Evaluate TEXT, from FILE, as a model with classes of its own.  PATH is its true name, unless it
is a string.  Return the class and the constructor that the reader's OPTIONS choose, as a pair."
  (define (option keyword) (cadr (memq keyword options)))
  (define module (make-script-module))
  (collection '())
  (call-with-model
   module
   (lambda () (pick (evaluate-in module text file notation defines options) file (option #:system)))
   #:translation? (not (eq? notation 'scheme)) #:text text
   #:file-key (and path (cons* path notation
                               (if (eq? notation 'scheme)
                                   '()
                                   (map option '(#:name #:picture #:system)))))))

(define* (reader-options file #:key system picture name (side-files '()))
  "Return the options of translate for FILE.  SIDE-FILES is an association list, as make-folder
takes it."
  (list #:picture picture #:system system #:name (or name (file->name file))
        #:folder (delay (make-folder file side-files))))

(define* (load-model file #:key notation (defines '()) (options (reader-options file)))
  "Load FILE with the reader's OPTIONS.  Return the class and the constructor of the system that
they choose, or of the last one, as a pair."
  (let ((notation (or notation (file-notation file))))
    (evaluate-model (read-text file (eq? notation 'scheme)) file notation options #:defines defines
                    #:path (or (false-if-exception (canonicalize-path file)) file))))

(define* (load-l-system file #:key notation system picture name)
  "Read the model in FILE and return its axiom.  A file that is not in the current folder is sought
beside the script.  NOTATION is scheme, textbook, cpfg, fractint, tikz or sls, by default as the
extension and the content say.  A script's classes keep their names, and SYSTEM picks one; otherwise
the class is called NAME, by default after the file.  A TikZ file gives a picture, the one numbered
PICTURE."
  (let ((file (if (and (string? file) (look-for file)) file (beside-script file))))
    ((cdr (load-model file #:notation notation
                      #:options (reader-options file #:system system #:picture picture
                                                #:name name))))))

(define* (string->l-system text #:key (notation 'textbook) (name 'model) picture system)
  "Like load-l-system, for a model in the string TEXT.  Each string has classes of its own."
  ((cdr (evaluate-model (tidy-text text (eq? notation 'scheme)) "<string>" notation
                        (list #:name name #:picture picture #:system system)))))
