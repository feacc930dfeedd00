;;; The files that a script is made of, as far as its text shows.

(define-module (linden reader sources)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (linden base text)
  #:export (script-forms))

(define (forms-in file)
  "Return the forms of FILE, up to any that cannot be read."
  (let ((port (open-input-string (or (false-if-exception (read-text file #t)) ""))))
    (unfold (lambda (form) (or (not form) (eof-object? form))) identity
            (lambda (_) (false-if-exception (read port)))
            (false-if-exception (read port)))))

(define (module-file specification)
  "Return the source of a user's module, #f if it is Guile's or Linden's, or else unknown."
  (match specification
    (((? pair? name) . _) (module-file name))
    (('linden . _) #f)
    (((? symbol? parts) ...)
     (match (%search-load-path (string-join (map symbol->string parts) "/"))
       (#f 'unknown)
       (file (and (not (string-prefix? (%library-dir) file)) file))))
    (_ #f)))

(define (files-named form folder)
  "Return the files that FORM brings in, with unknown for each that only running it would tell."
  (define (beside name)
    (if (or (absolute-file-name? name) (string=? folder ".")) name (in-vicinity folder name)))
  (match form
    (((or 'load 'include) (? string? name)) (list (beside name)))
    (('include-from-path (? string? name)) (list (or (%search-load-path name) 'unknown)))
    (((or 'load 'primitive-load 'load-from-path 'eval 'primitive-eval) . _) '(unknown))
    (('use-modules . (? list? specifications)) (filter-map module-file specifications))
    ((#:use-module specification . rest)
     (append (filter-map module-file (list specification)) (files-named rest folder)))
    ((first . rest) (append (files-named first folder) (files-named-in rest folder)))
    (_ '())))

(define (files-named-in forms folder)
  (match forms
    ((#:use-module . _) (files-named forms folder))
    ((first . rest) (append (files-named first folder) (files-named-in rest folder)))
    (_ '())))

(define (script-forms file)
  "Return the top-level forms of FILE and of all that it loads, includes or imports; and whether
those are known to be all.  Each file is looked for, so --watch learns of it."
  (let loop ((waiting (list file)) (seen '()) (forms '()) (whole? #t))
    (match waiting
      (() (values forms whole?))
      (('unknown . rest) (loop rest seen forms #f))
      ((next . rest)
       (let ((identity (false-if-exception (canonicalize-path next))))
         (if (and identity (member identity seen))
             (loop rest seen forms whole?)
             (let ((own (forms-in next)))
               (loop (append (files-named-in own (dirname next)) rest) (cons identity seen)
                     (append own forms) whole?))))))))
