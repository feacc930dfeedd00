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
                          (remove (lambda (link)
                                    (file-exists? (source-file (string-append (dirname page)
                                                                              "/" link))))
                                  (map (lambda (found) (match:substring found 2))
                                       (list-matches "(\\]\\(|src=\")([a-z/-]+\\.(md|png))"
                                                     text))))))
          pages)

(define (missing-from pages words)
  (let ((known (string-tokenize (string-join (map (compose read-file source-file) pages))
                                (char-set-complement (string->char-set "`() \n")))))
    (remove (lambda (word) (member word known)) words)))

(test-equal "the reference has every name" '()
            (missing-from (filter (lambda (page) (string-prefix? "docs/" page)) pages)
                          (module-map (lambda (name _) (symbol->string name))
                                      (resolve-interface '(linden)))))
(test-equal "and cpfg's page has its module's" '()
            (missing-from '("docs/cpfg.md")
                          (module-map (lambda (name _) (symbol->string name))
                                      (resolve-interface '(linden cpfg)))))
(test-equal "the command line's page has every option" '()
            (missing-from '("docs/command-line.md")
                          (append-map (lambda (row)
                                        (map match:substring (list-matches "--[a-z-]+" (car row))))
                                      (filter pair? (option-help)))))

(finish)
