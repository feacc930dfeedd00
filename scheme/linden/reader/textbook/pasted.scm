;;; Models as people paste them: other programs' text, stray punctuation, and missing settings.

(define-module (linden reader textbook pasted)
  #:use-module (ice-9 match)
  #:autoload (ice-9 regex) (match:start string-match)
  #:use-module (srfi srfi-1)
  #:use-module (linden base error)
  #:use-module (linden reader text scanner)
  #:use-module (linden reader text script)
  #:use-module (linden reader textbook layout)
  #:use-module (linden reader textbook production)
  #:export (check-dialect without-final-marks check-assignments check-color-codes check-angle))

(define (check-dialect text file)
  "Refuse TEXT, from FILE, if it is Lparser's, lpfg's or L-Py's, and warn if it is Houdini's."
  (define head
    (string-map (lambda (c) (if (char<? c #\delete) c #\?))
                (substring text 0 (min (string-length text) 20000))))
  (define (place pattern . clues)
    "Compiling PATTERN is slow, so it waits for one of CLUES."
    (and=> (and (any (lambda (clue) (string-contains-ci head clue)) clues)
                (regexp-exec (make-regexp pattern regexp/newline regexp/icase) head))
           (lambda (found) ((text-locator head file) (match:start found)))))
  (define lines
    (remove string-null? (map (lambda (line) (string-trim-both (car (string-split line #\#))))
                              (string-split head #\newline))))
  (cond ((and (> (length lines) 3)
              (every (lambda (line) (string-every (string->char-set "0123456789.") line))
                     (take lines 3)))
         (linden-error-at (list file 1 1)
                          "this is Lparser's notation, in which many symbols mean other things; label its lines steps:, angle: and axiom:, and check each symbol against the manual"))
        ((place "^ *(# *include *<lpfg|module +[a-z0-9_]+ *(\\([^\n]*\\))? *;)|\\bn?produce\\b[^\n]*; *}"
                "lpfg" "module " "produce")
         => (lambda (where)
              (linden-error-at where "this is a model for lpfg, in the C++ dialect L+C, and not for cpfg; write its rules as a .scm script")))
        ((place "^ *(production: *$|n?produce\\b|def +[a-z_]+ *\\(|(from +[a-z.]+ +)?import +[a-z*]|module +[a-z]+)"
                "produc" "def " "import " "module ")
         => (lambda (where)
              (linden-error-at where "this is an L-Py model, which is a Python program; write its rules as a .scm script")))
        ((and (not (string-contains head "->")) (string-index head #\=)
              (or (place "^ *premise *[:=]" "premise")
                  (place "^ *(rule *[0-9]* *:)? *[a-z] *=[^\n]*\"" "\"")))
         => (lambda (where)
              (linden-warning where "this looks like Houdini's notation, but is read as the textbook's: there + turns right, \" ! ; scale the step, width and angle, and ~a T J K M bend and place; check each symbol against the manual"
                              "~")))))

(define (final-mark scanner)
  (let ((text (rest-text scanner)))
    (and (> (string-length text) 1)
         (memv (string-ref text (1- (string-length text))) '(#\; #\,))
         (string-take-right text 1))))

(define (without-final-marks entries text)
  "A semicolon or a comma is a change of color, unless one ends every production and the model
has no other: then they are punctuation, and are dropped from ENTRIES."
  (define words (filter (lambda (entry) (memq (car entry) '(axiom production))) entries))
  (define productions (map cdr (alist-delete 'axiom words)))
  (define marked (filter final-mark (map cdr words)))
  (define (trimmed scanner) (up-to scanner (scanner-end scanner)))
  (define (warn template)
    (linden-warning (location (sub-scanner (car marked))) template (final-mark (car marked))))
  (cond ((or (null? marked) (string-contains-ci text "lsystem:")
             (any (lambda (entry) (find-char (trimmed (cdr entry)) ";," "({" ")}")) words))
         entries)
        ;; A list may leave the mark off its last item.
        ((and (pair? productions) (any final-mark productions)
              (every final-mark
                     (if (> (length productions) 2) (drop-right productions 1) productions)))
         (when (null? (cdr marked))
           (warn "the final '~a' is taken as punctuation; to change color, give it a number"))
         (map (lambda (entry)
                (if (memq entry words) (cons (car entry) (trimmed (cdr entry))) entry))
              entries))
        (else (warn "the final '~a' changes the color; delete it if it is only punctuation")
              entries)))

(define (check-assignments entries)
  "Warn of a production among ENTRIES that is more likely meant to set a number."
  (define texts
    (filter-map (match-lambda (('production . scanner) (cons (rest-text scanner) scanner)) (_ #f))
                entries))
  (unless (any (lambda (text) (digit? (string-ref (string-append (car text) " ") 0))) texts)
    (for-each (match-lambda
                ((text . scanner)
                 (when (and (> (string-length text) 2) (letter? (string-ref text 0))
                            (string-index text #\=) (string-any digit? text)
                            (string-match "^ *= *-?[0-9]*[.]?[0-9]+ *[?]?$"
                                          (string-map (lambda (c) (if (char<? c #\delete) c #\?))
                                                      (substring text 1))))
                   (linden-warning (location (sub-scanner scanner))
                                   "'~a' is read as a production that rewrites ~a into digits; for a setting write angle: or length:, and for a constant #define"
                                   text (string-take text 1)))))
              texts)))

(define (check-color-codes words productions where)
  "Warn if WORDS have C and then a digit, and neither is among the letters that PRODUCTIONS rewrite."
  (define (inert? name) (not (memq name (map production-name productions))))
  (when (inert? 'C)
    (pair-for-each (match-lambda
                     ((('C) ((? inert? (= symbol->string (? (lambda (text) (string-every digit? text))
                                                            number))))
                       . _)
                      (linden-warning where "C~a looks like a color code, but here it is two modules that do nothing; a color is written ;(~a)"
                                      number number))
                     (_ #t))
                   (append-map word-modules words))))

(define (check-angle forms options where)
  "Warn if the script FORMS draws, and turns by an angle that OPTIONS do not give."
  (define (holds? wanted?)
    (let search ((x forms))
      (and (pair? x) (or (wanted? x) (and (list? x) (any search x))))))
  (when (and (not (assq #:angle options))
             (holds? (match-lambda (((or '+ '- '& '^ '/ '#{\\}#)) #t) (_ #f)))
             (or (assq #:draw options) (holds? (lambda (x) (memq (car x) '(F G))))))
    (linden-warning
     where
     "the model turns but gives no angle, so 45 degrees is used; add a line such as 'angle: 90'")))
