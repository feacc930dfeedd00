;;; The manual's examples run, and it leaves out no name or option.

(use-modules (ice-9 ftw) (ice-9 match) (ice-9 regex) (srfi srfi-1) (linden cli options)
             (linden reader evaluator) (support harness))

(define finish (test-file))

(define (blocks text)
  "Return the words after each opening fence in TEXT, and the lines up to the closing one."
  (let loop ((lines (string-split text #\newline)))
    (match (find-tail (lambda (line) (string-prefix? "```" line)) lines)
      (#f '())
      ((fence . rest)
       (call-with-values (lambda () (break (lambda (line) (string=? line "```")) rest))
         (lambda (inside after)
           (acons (string-tokenize (substring fence 3)) inside (loop (cdr after)))))))))

(define (check-console page lines)
  (match lines
    (() #t)
    ((command . rest)
     (call-with-values (lambda () (break (lambda (line) (string-prefix? "$ " line)) rest))
       (lambda (expected rest)
         (needing ((second (string-tokenize command)))
           (test-match (string-append page ": " command)
                       (string-append "^"
                                      (string-join (map (lambda (line)
                                                          (if (string=? line "...")
                                                              ".*"
                                                              (regexp-quote line)))
                                                        expected)
                                                   "\n")
                                      "$")
                       (printed (shell "export HOME=$PWD;" (substring command 2) "2>&1"))))
         (check-console page rest))))))

(define (check-scheme page lines module)
  (define (evaluate lines)
    (let ((value #f))
      (with-output-to-string
        (lambda () (set! value (eval-string (string-join (reverse lines) "\n") module))))
      (object->string value)))
  (let loop ((lines lines) (pending '()))
    (match lines
      (() (when (pair? pending) (test-equal (string-append page ": " (last pending)) #f
                                            (failure-of (lambda () (evaluate pending))))))
      (((? (lambda (line) (string-prefix? ";; ⇒ " line)) line) . rest)
       (test-equal (string-append page ": " (car pending)) (substring line 5) (evaluate pending))
       (loop rest '()))
      ((line . rest) (loop rest (cons line pending))))))

(define pages
  (cons "README.md" (map (lambda (name) (string-append "docs/" name))
                         (scandir (source-file "docs")
                                  (lambda (name) (string-suffix? ".md" name))))))

(define (linked-text folder link)
  "Return the text from the heading that LINK leads to, in FOLDER, or #f if there is none."
  (define (anchor line)
    (string-map (lambda (c) (if (char=? c #\space) #\- c))
                (string-filter (char-set-adjoin char-set:letter+digit #\space #\-)
                               (string-downcase (string-trim line (char-set #\# #\space))))))
  (match-let* (((file . place) (string-split link #\#))
               (file (source-file (in-vicinity folder file))))
    (and (file-exists? file)
         (match place
           (() (if (string-suffix? ".md" file) (read-file file) ""))
           ((wanted) (and=> (find-tail (lambda (line) (and (string-prefix? "#" line) (string=? (anchor line) wanted)))
                                       (string-split (read-file file) #\newline))
                            (lambda (lines) (string-join lines "\n"))))))))

(for-each (lambda (page)
            (let ((module (make-script-module))
                  (text (read-file (source-file page))))
              (module-use! module (resolve-interface '(linden)))
              (for-each (match-lambda
                          (((_ file) . lines) (apply write-file file lines))
                          ((("console") . lines) (check-console page lines))
                          ((("scheme") . lines) (check-scheme page lines module))
                          (_ #t))
                        (blocks text))
              (test-equal (string-append page ": its links lead somewhere") '()
                          (remove (lambda (link) (linked-text (dirname page) link))
                                  (map (lambda (found) (match:substring found 2))
                                       (list-matches "(\\]\\(|src=\")([a-z/-]*(\\.(md|png|jpg|gif)|#)[#a-z0-9-]*)"
                                                     (regexp-substitute/global #f "\\]\\(#" text 'pre "](" (basename page) "#" 'post)))))))
          pages)

(define (words-in text) (string-tokenize text (char-set-complement (string->char-set "`(), \n"))))

(define (missing-from pages words)
  (lset-difference string=? words (append-map (compose words-in read-file source-file) pages)))

(define (exports module)
  (module-map (lambda (name variable) (cons (symbol->string name) (variable-ref variable))) (resolve-interface module)))

(let ((entries (map (lambda (found) (cons (match:substring found 1) (match:substring found 2)))
                    (list-matches "\\[`([^`]+)`\\]\\(([^)]+)\\)" (read-file (source-file "docs/index.md"))))))
  (test-equal "the index leads from every exported name to where it is explained" '()
              (remove (lambda (name)
                        (and=> (assoc-ref entries name) (lambda (link) (member name (words-in (linked-text "docs" link))))))
                      (map car (append-map exports '((linden) (linden compat) (linden cpfg) (linden herbarium)
                                                     (linden herbarium parts)))))))

(test-equal "every form has an example" '()
            (lset-difference string=?
                             (append '("save-l-system" "define-state" "#:cases" ":" "begin-polygon")
                                     (map car (filter (compose macro? cdr) (exports '(linden)))))
                             (append-map (match-lambda ((("scheme" . _) . lines) (append-map words-in lines)) (_ '()))
                                         (append-map (compose blocks read-file source-file) pages))))

(needing ("makeinfo")
  (test-match "the Info manual has the pages, and an index"
              "Node: A tree of your own.*[*] outline-organ: +Organs[.]"
              (printed (shell "guile --no-auto-compile" (source-file "build-aux/texinfo.scm") (source-file "README.md")
                              "| makeinfo --no-split --error-limit=1 -o - 2>&1 | grep -a -e ^stdin -e '^File:' -e '^[*] outline'"))))

(test-equal "the command line's page has every option" '()
            (missing-from '("docs/command-line.md")
                          (append-map (lambda (row)
                                        (map match:substring (list-matches "--[a-z-]+" (car row))))
                                      (filter pair? (option-help)))))

(finish)
