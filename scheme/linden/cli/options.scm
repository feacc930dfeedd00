;;; The command line's options, and its help.

(define-module (linden cli options)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (linden base error)
  #:use-module (linden base spelling)
  #:use-module (linden model settings)
  #:export (parse-arguments option option-values option-settings typed-options
            print-help command-names summary command-help option-help exit-help))

(define (number-in text)
  (false-if-exception (string->number text)))

(define (whole-number least)
  (lambda (name text)
    (let ((n (number-in text)))
      (unless (and (integer? n) (>= n least))
        (usage-error "~a takes a whole number, ~a or more, not ~s" name least text))
      (inexact->exact n))))

(define (a-time name text)
  (let ((n (number-in text)))
    (if (and (real? n) (< 0 n 1e15) (not (integer? n))) n ((whole-number 0) name text))))

(define (a-string name text) text)
(define (a-symbol name text) (string->symbol text))

(define (a-seed name text)
  "Return a seed, or a pair of the first and last of a range."
  (match (string-contains text "..")
    (#f (if (string=? text "random") 'random ((whole-number 0) name text)))
    (dots (let ((first ((whole-number 0) name (substring text 0 dots))))
            (cons first ((whole-number first) name (substring text (+ dots 2))))))))

(define (a-definition name text)
  "Return a pair of the name and the text of the value."
  (match (string-index text #\=)
    ((or #f 0) (usage-error "~a takes NAME=VALUE, not ~s" name text))
    (at (cons (string->symbol (substring text 0 at)) (substring text (1+ at))))))

(define most-swept 100000)

(define (a-sweep name text)
  "Return the name, and then the texts of its values.  A..B and A..B:STEP stand for several."
  (define (expand item)
    (match (and=> (string-contains item "..")
                  (lambda (dots)
                    (map (lambda (part) (number-in (string-append "#e" part)))
                         (cons (substring item 0 dots) (string-split (substring item (+ dots 2)) #\:)))))
      (((? real? from) (? real? to) . (and rest (or () ((? real?)))))
       (let* ((step (if (null? rest) 1 (car rest)))
              (count (if (zero? step) 0 (1+ (floor (/ (- to from) step))))))
         (unless (<= 1 count most-swept)
           (usage-error "~a ~a must have from one value to the limit of ~a" name text most-swept))
         (map (lambda (x) (number->string (if (> (string-count item #\.) 2)
                                              (exact->inexact x)
                                              x)))
              (iota count from step))))
      (_ (when (string-null? item) (usage-error "~a takes NAME=A,B,..., not ~s" name text))
         (list item))))
  (match (a-definition name text)
    ((variable . items) (cons variable (append-map expand (string-split items #\,))))))

(define (a-part name text)
  (match (map number-in (string-split text #\/))
    (((? exact-integer? i) (? exact-integer? n)) (=> fail) (if (<= 1 i n) (cons i n) (fail)))
    (_ (usage-error "~a takes I/N, with I from 1 to N, not ~s" name text))))

(define (some-names name text) (map string->symbol (string-split text #\,)))

(define (a-folder name text)
  (unless (and (file-exists? text) (file-is-directory? text))
    (usage-error "~a ~a: there is no such folder" name text))
  text)

(define (a-setting keyword)
  (lambda (name text)
    (let* ((numbers (map number-in (string-split text #\,)))
           (value (cond ((not (every real? numbers)) text)
                        ((string-prefix? "#" text) text)
                        ((null? (cdr numbers)) (car numbers))
                        (else numbers))))
      (check-setting keyword value)
      value)))

(define (setting-rows setting)
  (map (match-lambda
         ((name (? string? argument) help)
          `(,(setting-keyword setting) (,name) (render view) ,argument
            ,(a-setting (setting-keyword setting)) ,help))
         ((name value help) `(,(setting-keyword setting) (,name) (render view) #f ,value ,help)))
       (setting-flags setting)))

(define model-commands '(render view derive info table))

;; A row has the option's key, its spellings, the commands that take it, the name
;; of its argument or #f, a parser or else the value that it gives, and its help.
(define table
  `("Choosing and growing the model:"
    (steps ("-n" "--steps") (convert ,@model-commands) "N" ,a-time
     "steps to take, or 3.5 to draw between two (default: the model's)")
    (system ("--system") (convert repl ,@model-commands) "NAME" ,a-symbol
     "which of the file's systems (default: the last; Fractint's first)")
    (picture ("--picture") (convert repl ,@model-commands) "N" ,(whole-number 1)
     "which of a TikZ file's pictures (default: 1)")
    (notation ("--notation") (convert repl ,@model-commands) "NAME" ,a-symbol
     "scheme, textbook, cpfg, fractint, tikz or sls (default: by the file)")
    ,@(map (match-lambda
             ((kind flag help)
              (list kind (list flag) `(convert repl ,@model-commands) "FILE" a-string help)))
           '((view "--view-file" "a cpfg model's .v (default: by its specifications, or its name)")
             (map "--map-file" "its colors, a .map")
             (materials "--material-file" "its materials, a .mat")
             (environment "--environment-file" "its environment, a .e")))
    (seed ("--seed") (run repl ,@model-commands) "N|random|A..B" ,a-seed
     "the random seed (default: 0), or a range of them")
    (sweep ("--sweep") (render info table) "NAME=A,B,..." ,a-sweep "run for each value, or range A..B:STEP, of a define")
    (part ("--part") (render info table) "I/N" ,a-part "do only the Ith of N shares of the runs")
    (define ("-D" "--define")
     (run repl ,@model-commands) "NAME=VALUE" ,a-definition "replace a top-level define")
    (load-path ("-L" "--load-path") (run repl ,@model-commands) "DIR" ,a-folder
     "look in DIR for Guile modules")
    (threads ("--threads") (run repl ,@model-commands) "N" ,(whole-number 1)
     "threads to use (default: all cores)")
    (no-native ("--no-native") (run repl ,@model-commands) #f #t
     "run every rule as a Scheme closure")
    (max-modules ("--max-modules") (run repl ,@model-commands) "N" ,(whole-number 1)
     "refuse more work than this (default: 2e9)")
    "Output:"
    (output ("-o" "--output") (render table) "FILE" ,a-string "a file, or -; a picture's may hold {step}, {seed}, {NAME}")
    (format ("--format") (render table) "EXT" ,a-string "the format of -o -")
    (port ("--port") (view) "N" ,(whole-number 0) "serve the page on this port (default: any that is free)")
    (no-browser ("--no-browser") (view) #f #t "only print the page's address")
    (skip-existing ("--skip-existing") (render) #f #t
     "leave outputs that exist, so that a run resumes")
    (watch ("--watch") (render) #f #t "render again each time the file is saved")
    (interpreted ("--interpreted") (derive) #f #t
     "print the word as it is drawn, after the homomorphism")
    (json ("--json") (info) #f #t "info as JSON")
    (totals ("--totals") (info) #f #t "give the totals even of a very large model")
    (module ("--module") (table) "NAME,..." ,some-names "give a row to each of these modules, and no other")
    (every-step ("--every-step") (table) #f #t "give the rows of every step, from 0")
    (parameters ("--parameters") (table) "N" ,(whole-number 0) "add columns for N parameters that have no names")
    (listen ("--listen") (repl) "[=PORT|PATH]" ,a-string
     "let Geiser connect, from this machine (default: port 37146)")
    (quiet ("-q" "--quiet") #t #f #t "no progress, notes or warnings")
    (strict ("--strict") #t #f #t "make every warning an error")
    (backtrace ("--backtrace") #t #f #t "show the Scheme stack on an error")
    "The picture:"
    ,@(append-map setting-rows all-settings)
    "Other:"
    (help ("-h" "--help") #t #f #t "show this text")
    (version ("--version") #t #f #t "show the version")))

(define rows (remove string? table))

(define (serves? row command)
  (or (not command) (eq? (third row) #t) (memq command (third row))))

(define (rows-of command) (filter (lambda (row) (serves? row command)) rows))

(define (optional? argument) (string-prefix? "[=" argument))

(define (split-option argument)
  "Return ARGUMENT's option, and the value joined to it or #f."
  (cond ((string-prefix? "--" argument)
         (match (string-index argument #\=)
           (#f (values argument #f))
           (at (values (substring argument 0 at) (substring argument (1+ at))))))
        ((> (string-length argument) 2) (values (substring argument 0 2) (substring argument 2)))
        (else (values argument #f))))

(define (parse-arguments command arguments)
  "Return the options among ARGUMENTS, as an association list with the last first,
and the operands.  All that follows the script of run is the script's."
  (let loop ((arguments arguments) (options '()) (operands '()))
    (define (with row value . words)
      `((,(first row) . ,value) (typed ,row ,@words) ,@options))
    (match arguments
      (() (values options (reverse operands)))
      (("--" . rest) (values options (append-reverse operands rest)))
      (((? (lambda (text) (or (string=? text "-") (not (string-prefix? "-" text)))) operand) . rest)
       (if (eq? command 'run)
           (values options arguments)
           (loop rest options (cons operand operands))))
      ((argument . rest)
       (call-with-values (lambda () (split-option argument))
         (lambda (name joined)
           (match (find (lambda (row) (member name (second row))) rows)
             (#f (let ((word (if (string-prefix? "--" argument) name argument)))
                   (usage-error "unknown option ~a~a" word
                                (did-you-mean word (append-map second (rows-of command))))))
             ((and row (_ _ _ takes parse _))
              (unless (serves? row command)
                (usage-error "~a is not an option of linden ~a" name command))
              (cond ((and joined (not takes)) (usage-error "~a takes no value" name))
                    ((not takes) (loop rest (with row parse argument) operands))
                      (joined (loop rest (with row (parse name joined) argument) operands))
                      ((optional? takes) (loop rest (with row #t argument) operands))
                    ((null? rest) (usage-error "~a needs ~a" name takes))
                    (else (loop (cdr rest) (with row (parse name (car rest)) argument (car rest))
                                operands)))))))))))

(define* (option options key #:optional default)
  "Return the last value given for KEY."
  (match (assq key options) (#f default) ((_ . value) value)))

(define (option-values options key)
  "Return every value given for KEY, in order."
  (reverse (map cdr (filter (lambda (entry) (eq? (car entry) key)) options))))

(define (typed-options options command)
  "Return the words of those OPTIONS that COMMAND takes too, as they were typed."
  (append-map (match-lambda ((row . words) (if (serves? row command) words '()))) (option-values options 'typed)))

(define (option-settings options)
  "Return the options that are a picture's settings."
  (filter (compose keyword? car) options))

(define summary
  "Grow L-systems from .scm scripts, .l files (textbook, cpfg or Fractint), TikZ and SLS.")
(define exit-help "0 on success, 1 for a faulty model, file or limit, 2 for wrong usage.")

(define command-help
  '(("render FILE [-o OUT]..." "draw the model (default: FILE's name with .png, here)")
    ("view [FILE]" "turn, tune and edit the model in a live page; or browse the gallery")
    ("derive FILE" "print the last generation, in FILE's own notation")
    ("info FILE [--json]" "count modules, measure, and say which rules are native")
    ("table FILE [-o OUT]" "give a row for each organ, as csv, jsonl or mtg")
    ("convert FILE" "print the model as a Scheme script")
    ("run SCRIPT [ARG]..." "run a Scheme program")
    ("repl [FILE]" "experiment at a prompt")
    ("examples [NAME]" "list the gallery, or copy an example here")))

(define (name-of command-row) (car (string-tokenize (car command-row))))

(define command-names (map name-of command-help))

(define* (option-help #:optional command)
  "Return headings, and for each option of COMMAND, or of any, how it is written and what it does."
  (fold-right (lambda (row rest)
                (match row
                  ((? string?) (if (and (pair? rest) (pair? (car rest))) (cons row rest) rest))
                  ((_ names _ takes _ help)
                   (if (serves? row command)
                       (cons (list (string-append (string-join names ", ")
                                                  (if (and takes (not (optional? takes))) " " "")
                                                  (or takes ""))
                                   help)
                             rest)
                       rest))))
              '() table))

(define* (print-help #:optional command)
  "Print how COMMAND is used, or the whole program."
  (define own
    (and command (find (lambda (row) (eq? (string->symbol (name-of row)) command)) command-help)))
  (match own
    (#f (simple-format #t "Usage: linden COMMAND [OPTION]...\n~a\n" summary))
    ((usage help)
     (simple-format #t "Usage: linden ~a\n~a~a.\n" usage (char-upcase (string-ref help 0))
                    (substring help 1))))
  (for-each (match-lambda
              ((? string? heading) (simple-format #t "\n~a\n" heading))
              ((term help)
               (simple-format #t "  ~a  ~a\n"
                              (string-pad-right term (max 26 (string-length term))) help)))
            (append (if own '() (cons "Commands:" command-help)) (option-help command)))
  (simple-format #t "\nExit status: ~a\n" exit-help))
