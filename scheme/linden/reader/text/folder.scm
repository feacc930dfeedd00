;;; The files beside a model.  A model may name only regular files in its own folder or below.
;;;
;;; A folder is #f for a model that came from a string.

(define-module (linden reader text folder)
  #:autoload (ice-9 ftw) (scandir)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9)
  #:use-module (linden base error)
  #:use-module (linden base text)
  #:export (make-folder open-sibling has-file? named-file open-named side-file side-files window-size))

;; GIVEN is an association list from kinds of side file to names that the user gave.
(define-record-type <folder>
  (%make-folder model given command opened)
  folder?
  (model folder-model)
  (given folder-given)
  (command folder-command)
  (opened folder-opened set-folder-opened!))

(define max-side-files 1000)

(define* (make-folder model #:optional (given '()))
  "Return the folder of the file MODEL."
  (letrec ((folder (%make-folder model given (delay (read-command folder)) 0)))
    folder))

(define (with-extension folder extension)
  (let ((file (folder-model folder)))
    (string-append (substring file 0
                              (or (string-rindex file #\. (1+ (or (string-rindex file #\/) -1)))
                                  (string-length file)))
                   extension)))

(define (open-sibling folder extension)
  "Return the name and the text of the file that has the model's name and EXTENSION, or #f."
  (let ((name (and folder (with-extension folder extension))))
    (and name (look-for name) (cons name (read-text name)))))

(define (in-any-case folder name)
  "Return the name that the file NAME has in FOLDER, as one made on Windows may be in other letters."
  (if (look-for (in-vicinity folder name))
      name
      (match (scandir (in-vicinity folder (dirname name))
                      (lambda (other) (string-ci=? other (basename name))))
        ((other) (if (string-index name #\/) (in-vicinity (dirname name) other) other))
        (_ name))))

(define (file-called folder name)
  (let ((home (dirname (folder-model folder)))
        (plain (string-map (lambda (c) (if (char=? c #\\) #\/ c)) name)))
    (cond ((or (absolute-file-name? plain) (string-index plain #\nul)) plain)
          ((string-index (folder-model folder) #\/) (in-vicinity home (in-any-case home plain)))
          (else (in-any-case home plain)))))

(define (has-file? folder name)
  "Whether there is anything that the model could call NAME."
  (and folder (false-if-exception (look-for (file-called folder name))) #t))

(define (named-file folder name where)
  "Return the file that the model calls NAME at the location WHERE, or refuse it."
  (define (refuse why) (linden-error-at where "cannot read ~a: ~a" name why))
  (define (resolved path) (false-if-exception (canonicalize-path path)))
  (unless folder (refuse "a model in a string has no files beside it"))
  (set-folder-opened! folder (1+ (folder-opened folder)))
  (when (> (folder-opened folder) max-side-files)
    (refuse (simple-format #f "the model is over the limit of ~a side files" max-side-files)))
  (let* ((home (dirname (folder-model folder)))
         (file (file-called folder name))
         (real (and (has-file? folder name) (resolved file))))
    (cond ((not real) (refuse "there is no such file"))
          ((not (string-prefix? (in-vicinity (or (resolved home) home) "") real))
           (refuse "it is outside the model's folder"))
          ((not (eq? (stat:type (stat real)) 'regular)) (refuse "it is not a regular file"))
          (else file))))

(define (open-named folder name where)
  "Like named-file, but return a pair of the file and its text."
  (let ((file (named-file folder name where)))
    (cons file (read-text file))))

;;; cpfg's command line

(define (read-command folder)
  "Return the place and the arguments of the line that runs cpfg on the model, or #f.  vlab keeps it
in the file specifications, and L-studio in LSspecifications."
  (define model (basename (folder-model folder)))
  (define (command-in name)
    (match-let* (((file . text) (open-named folder name (list (folder-model folder) 1 1)))
                 (lines (string-split text #\newline)))
      (any (lambda (line number)
             (match (member "cpfg" (string-tokenize line)
                            (lambda (name word) (member (string-downcase word) '("cpfg" "cpfg.exe"))))
               ((_ . arguments)
                (and (member model arguments string-ci=?) (cons (list file number 1) arguments)))
               (_ #f)))
           lines (iota (length lines) 1))))
  (any command-in (filter (lambda (name) (has-file? folder name))
                          '("specifications" "LSspecifications"))))

;; Each has its extension, its flag on cpfg's command line, and the names that L-studio gives it.
(define kinds '((view ".v" #f "view.v")
                (map ".map" "-m" "color.map" "colormap.map" "colors.map")
                (materials ".mat" "-M" "material.mat" "materials.mat")
                (environment ".e" "-e" "enviro.e" "environment.e")))

(define (studio-layout? folder)
  "Whether the model has the name that L-studio gives, or lies in a folder that L-studio has made."
  (or (string-ci=? (basename (folder-model folder)) "lsystem.l")
      (and (has-file? folder "LSspecifications") (has-file? folder "view.v"))))

(define (named-in arguments model kind)
  (match (assq kind kinds)
    ((_ extension #f . _)
     (match (filter (lambda (word) (string-suffix? extension word)) arguments)
       (() (match (member model arguments)
             ((_ (? (lambda (word) (not (or (string-prefix? "-" word) (string-suffix? ".a" word))))
                    view) . _)
              (list view))
             (_ '())))
       (views views)))
    ((_ _ flag . _)
     (map cdr (stable-sort (filter-map (lambda (word next)
                                         (and (string-prefix? flag word)
                                              (string-every char-numeric? word 2)
                                              (cons (or (string->number (substring word 2)) 1)
                                                    next)))
                                       arguments (cdr arguments))
                           (lambda (a b) (< (car a) (car b))))))))

(define (side-files folder kind)
  "Return the model's files of KIND: view, map, materials or environment.  They are those that the
user gave, or that its specifications name, or the one of its own name or of L-studio's."
  (define (given? kind) (assq kind (folder-given folder)))
  (cond ((not folder) '())
        ((given? kind) => (lambda (entry) (list (cdr entry))))
        ((and (memq kind '(map materials)) (or (given? 'map) (given? 'materials))) '())
        ((force (folder-command folder))
         => (match-lambda
              ((where . arguments)
               (map (lambda (name) (named-file folder name where))
                    (named-in arguments (basename (folder-model folder)) kind)))))
        (else (match-let (((_ extension _ . usual) (assq kind kinds)))
                (match (find (lambda (name) (has-file? folder name))
                             (cons (basename (with-extension folder extension))
                                   (if (studio-layout? folder) usual '())))
                  (#f '())
                  (name (list (named-file folder name (list (folder-model folder) 1 1)))))))))

(define (side-file folder kind)
  "Return the first of the side-files of KIND, or #f."
  (match (side-files folder kind) (() #f) ((file . _) file)))

(define (window-size folder)
  "Return the width and the height of the window that the model's specifications ask for, or #f."
  (match (and folder
              (and=> (force (folder-command folder)) (lambda (command) (member "-w" command))))
    ((_ width height . _)
     (let ((sides (map (lambda (text) (and (string-every char-numeric? text) (string->number text)))
                       (list width height))))
       (and (every (lambda (side) (and side (<= 16 side 16384))) sides) sides)))
    (_ #f)))
