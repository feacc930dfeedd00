;;; linden examples: the installed gallery, and the species of the herbarium.

(define-module (linden cli examples)
  #:use-module (ice-9 ftw)
  #:use-module (ice-9 match)
  #:use-module (ice-9 rdelim)
  #:use-module (srfi srfi-1)
  #:use-module (linden base config)
  #:use-module (linden base error)
  #:use-module (linden base spelling)
  #:use-module (linden cli model)
  #:export (examples-command gallery model-file))

(define herbarium-prefix "herbarium/")

(define (full-name name)
  (if (string-prefix? herbarium-prefix name)
      (in-vicinity (herbarium-directory) (basename name))
      (in-vicinity (examples-directory) name)))

(define (data? name) (string-suffix? ".csv" name))

(define (all-species)
  (map (lambda (name) (string-append herbarium-prefix name))
       (or (scandir (herbarium-directory) (lambda (name) (string-suffix? ".scm" name))) '())))

(define (model-file name)
  "Return NAME, unless there is no such file and the herbarium has a species of that name."
  (let ((species (string-append herbarium-prefix name ".scm")))
    (cond ((or (string-index name #\/) (and (file-exists? name) (not (file-is-directory? name))))
           name)
          ((member species (all-species)) (full-name species))
          ((file-exists? name) name)
          (else (linden-error "there is no file ~a, and no such species~a" name
                              (match (did-you-mean name (map (lambda (file) (basename file ".scm")) (all-species)))
                                ("" "; 'linden examples' lists them")
                                (guess guess)))))))

(define (all-examples) (append (all-species) (other-examples)))

(define (other-examples)
  "Return the names in the examples' directory, with those in folders last."
  (let walk ((prefix ""))
    (call-with-values
        (lambda ()
          (partition (compose file-is-directory? full-name)
                     (map (lambda (name) (string-append prefix name))
                          (or (scandir (full-name prefix)
                                       (lambda (name) (not (or (string-prefix? "." name) (data? name)))))
                              '()))))
      (lambda (folders files)
        (append files (append-map (lambda (folder) (walk (string-append folder "/"))) folders))))))

(define (summary name)
  "An example's first line is a comment that says what it is."
  (string-trim (call-with-input-file (full-name name) read-line #:encoding "UTF-8")
               (string->char-set ";/#% ")))

(define (gallery)
  "Return the files of the examples that are models."
  (map full-name (remove (lambda (name) (string-prefix? "programs/" name)) (all-examples))))

(define (find-example wanted)
  (define (stem name) (substring name 0 (string-rindex name #\.)))
  (or (any (lambda (spelling)
             (find (lambda (name) (string=? (spelling name) wanted)) (all-examples)))
           (list identity stem basename (compose stem basename)))
      (linden-error "there is no example ~a; 'linden examples' lists them" wanted)))

(define (data-files-of name)
  (let ((text (call-with-input-file (full-name name) read-string #:encoding "UTF-8")))
    (filter (lambda (data) (and (string-contains text data) (not (file-exists? data))))
            (scandir (full-name "") data?))))

(define (copy-here name)
  (copy-file (full-name name) (basename name))
  (chmod (basename name) (logand #o666 (lognot (umask)))))

(define (examples-command options wanted)
  "List the examples, or copy the one called WANTED into the current directory."
  (if wanted
      (let* ((name (find-example wanted))
             (copy (basename name)))
        (when (file-exists? copy)
          (linden-error "~a exists here already, and was left as it is" copy))
        (for-each copy-here (cons name (data-files-of name)))
        (note options "Copied ~a.  Next: linden ~a ~a\n" copy
              (if (string-prefix? "programs/" name) "run" "render") copy))
      (match (all-examples)
        (() (linden-error "no examples are installed in ~a" (examples-directory)))
        (names (let ((width (+ 2 (fold max 0 (map string-length names)))))
                 (for-each (lambda (name) (simple-format #t "~a~a\n" (string-pad-right name width)
                                                         (summary name)))
                           names))))))
