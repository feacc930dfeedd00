;;; What every test file uses: SRFI 64 reported as TAP, a scratch directory, and commands.

(define-module (support harness)
  #:use-module (ice-9 binary-ports)
  #:use-module (ice-9 control)
  #:use-module (ice-9 ftw)
  #:use-module (ice-9 match)
  #:use-module (ice-9 regex)
  #:use-module (ice-9 textual-ports)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-64)
  #:use-module (linden)
  #:use-module (linden base error)
  #:re-export (test-assert test-equal)
  #:export (test-file test-near test-match test-refused needing
            source-file write-file read-file read-bytes files-here
            shell linden status output errors printed failure-of warnings-of
            setting seed! modules grown segments mean deviation wait-until))

(define (source-file name)
  "Return the full name of the file NAME of the source tree."
  (string-append (dirname (dirname (canonicalize-path (%search-load-path "support/harness.scm"))))
                 "/../" name))

(define report (current-output-port))
(define count 0)

(define (report! ok? name)
  (set! count (1+ count))
  (simple-format report "~a ~a - ~a\n" (if ok? "ok" "not ok") count name)
  (force-output report))

(define (report-test! runner)
  (define name (string-delete #\# (test-runner-test-name runner)))
  (match (test-result-ref runner 'actual-error)
    (('missing-tool tool) (report! #t (string-append name " # SKIP needs " tool)))
    ;; SRFI 64 takes an error for the value #f, which a test may be expecting.
    (raised (let ((ok? (and (test-passed? runner) (not raised))))
              (report! ok? name)
              (unless ok?
                (for-each (match-lambda
                            ((key . value)
                             (when (memq key '(expected-value actual-value actual-error))
                               (simple-format report "#   ~a: ~s\n" key value))))
                          (reverse (test-result-alist runner))))))))

(define (make-runner)
  (let ((runner (test-runner-null)))
    (test-runner-on-test-end! runner report-test!)
    runner))

(define (test-file)
  "Start a file's tests in an empty directory, and return the thunk that ends them."
  (let ((scratch (mkdtemp (string-append (or (getenv "TMPDIR") "/tmp") "/linden-test-XXXXXX"))))
    (set! %load-path
          (map (lambda (name) (if (file-exists? name) (canonicalize-path name) name)) %load-path))
    (chdir scratch)
    (set-port-encoding! report "UTF-8")
    (test-runner-current (make-runner))
    (test-begin "tests")
    (lambda ()
      (chdir "/")
      (system* "rm" "-rf" scratch)
      (simple-format report "1..~a\n" count))))

(define (call-needing probes thunk)
  (match (remove (lambda (probe)
                   (zero? (status (shell (if (string-index probe #\space)
                                             probe
                                             (string-append "command -v " probe))))))
                 probes)
    (() (thunk))
    ((missing . _) (report! #t (string-append "# SKIP needs " missing)))))

(define-syntax-rule (needing (probe ...) body ...)
  ;; Each PROBE is a program's name, or a command that succeeds if a tool is there.
  (call-needing (list probe ...) (lambda () body ...)))

(define (rounded-to expected actual tolerance)
  "Return ACTUAL with each number that is near its counterpart in EXPECTED replaced by it."
  (cond ((and (real? expected) (real? actual) (<= (abs (- expected actual)) tolerance)) expected)
        ((and (pair? expected) (pair? actual))
         (cons (rounded-to (car expected) (car actual) tolerance)
               (rounded-to (cdr expected) (cdr actual) tolerance)))
        (else actual)))

(define-syntax test-near
  (syntax-rules ()
    ((_ name expected actual) (test-near name expected actual 1e-6))
    ((_ name expected actual tolerance)
     (let ((wanted expected)) (test-equal name wanted (rounded-to wanted actual tolerance))))))

(define (matching pattern text)
  (if (and (string? text) (string-match pattern text)) pattern text))

(define-syntax-rule (test-match name pattern text)
  (let ((wanted pattern)) (test-equal name wanted (matching wanted text))))

(define (failure-of thunk)
  "Return the message for the error that THUNK raises, or #f."
  (let/ec return
    (with-exception-handler (lambda (exception) (return (exception->message exception #f)))
      (lambda () (thunk) #f))))

(define-syntax-rule (test-refused name pattern body ...)
  (test-match name pattern (failure-of (lambda () body ...))))

(define (warnings-of thunk)
  "Return what THUNK warns of."
  (call-with-output-string (lambda (port) (parameterize ((current-warning-port port)) (thunk)))))

(define* (write-file name . lines)
  "Write LINES, strings or Scheme forms, to the file NAME.  Return NAME."
  (call-with-output-file name
    (lambda (port)
      (for-each (lambda (line) ((if (string? line) display write) line port) (newline port)) lines))
    #:encoding "UTF-8")
  name)

(define (read-file name)
  "Return the text of the file NAME."
  (call-with-input-file name get-string-all #:encoding "UTF-8"))

(define (read-bytes name)
  "Return the bytes of the file NAME."
  (call-with-input-file name get-bytevector-all #:binary #t))

(define (files-here)
  "Return the names in the current directory."
  (scandir "." (lambda (name) (not (member name '("." ".." ".output" ".errors"))))))

(define (shell . parts)
  "Run the command made of PARTS, and return its status, output and errors.  A pipeline fails if
any part of it does."
  (let ((result (system* "bash" "-o" "pipefail" "-c"
                         (string-append "exec </dev/null >.output 2>.errors\n"
                                        (string-join parts)))))
    (list (or (status:exit-val result) (+ 128 (status:term-sig result))) (read-file ".output")
          (read-file ".errors"))))

(define (linden . parts)
  "Like shell, for the linden program."
  (apply shell "linden" parts))

(define status first)
(define output second)
(define errors third)

(define (printed result)
  "Return the output in RESULT, trimmed.  It is an error if the command failed, so that two failures
are never taken for the same output."
  (unless (zero? (status result)) (error "the command failed:" result))
  (string-trim-both (output result)))

(define (wait-until ready?)
  "Return READY?'s result once it is true, or #f after half a minute."
  (let loop ((tries 600))
    (or (ready?) (and (positive? tries) (begin (usleep 50000) (loop (1- tries)))))))

(define (setting name default)
  "Return the number in the environment variable NAME, or DEFAULT."
  (or (and=> (getenv name) string->number) default))

(define (seed! seed)
  "Start *random-state* from SEED."
  (set! *random-state* (seed->random-state seed)))

(define (modules system)
  "Return the list of SYSTEM's modules."
  (cdr (l-system->list system)))

(define (grown steps system)
  "Return SYSTEM's modules after STEPS steps."
  (modules (step-l-system-times steps system)))

(define* (segments subject #:optional (steps #t))
  "Return the rows of SUBJECT's .csv after STEPS, as lists of numbers."
  (save-l-system subject ".segments.csv" #:steps steps)
  (let ((rows (cdr (string-split (string-trim-right (read-file ".segments.csv")) #\newline))))
    (delete-file ".segments.csv")
    (map (lambda (row) (map string->number (string-split row #\,))) rows)))

(define (mean numbers)
  "Return the mean of NUMBERS."
  (/ (fold + 0.0 numbers) (length numbers)))

(define (deviation numbers)
  "Return the standard deviation of NUMBERS."
  (let ((middle (mean numbers))) (sqrt (mean (map (lambda (x) (expt (- x middle) 2)) numbers)))))
