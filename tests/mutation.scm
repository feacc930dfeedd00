;;; Damaged models, meshes and pictures give only results and located errors.
;;; LINDEN_TEST_ROUNDS asks for more rounds, and LINDEN_TEST_SEED for others.

(use-modules (ice-9 control) (ice-9 match) (ice-9 regex) (ice-9 textual-ports) (srfi srfi-1)
             (linden) (linden base error) (linden reader load) (support cpfg) (support harness))

(define finish (test-file))

(define rounds (setting "LINDEN_TEST_ROUNDS" 200))
(define chance (seed->random-state (setting "LINDEN_TEST_SEED" 1)))
(define (pick choices) (list-ref choices (random (length choices) chance)))

(define fragments
  '("(" ")" "[" "]" "{" "}" "," ":" ";" "=" "->" "<" ">" "-" "*" "/" "^" "%" "#" "\\" "\n" " " "0"
    "1e308" "1e999" "-1" "." "..."
    "999999999" "k" "x" "S" "F" "→" "é" "\"" "'" "!" "@" "?P" "if" "else" "#define " "\\def" "\\x"
    "\\foreach" "#1" "/0"))

(define (mutate text)
  (let* ((at (random (string-length text) chance))
         (end (min (string-length text) (+ at (random 12 chance))))
         (from (random (string-length text) chance)))
    (case (random 5 chance)
      ((0) (string-replace text " " at end))
      ((1) (string-replace text (pick fragments) at (1+ at)))
      ((2)
       (string-replace text
                       (substring text from (min (string-length text) (+ from (random 30 chance))))
                       at at))
      (else (string-replace text (pick fragments) at at)))))

(define results 0)

(define (misbehaviour text notation)
  "Return #f if TEXT gives a drawing, or one of Linden's own errors with a place."
  (define (attempt)
    (let ((axiom (parameterize ((loading-location '("<string>" 1 1)))
                   (string->l-system text #:notation notation))))
      (parameterize ((loading-location '("<string>" 1 1)))
        (save-l-system axiom (%make-void-port "w") #:format 'csv #:steps 3))
      (set! results (1+ results))
      #f))
  (define (judge exception)
    (let ((message (exception->message exception (loading-location))))
      (and (not (and (string-match "^<string>:[0-9]+:[0-9]+: " message)
                     ;; A formula can also fail as it runs, as by taking a remainder by zero.
                     (or (eq? (exception-kind exception) 'linden-error)
                         (and (memq (exception-kind exception)
                                    '(numerical-overflow wrong-type-arg out-of-range))
                              (loading-location)))))
           (list message text))))
  (parameterize ((current-warning-port (%make-void-port "w")) (l-system-max-modules 200000)
                 (loading-location #f))
    (let/ec return
      (with-exception-handler (lambda (exception) (return (judge exception))) attempt))))

(for-each (match-lambda
            ((notation . names)
             (let ((samples (map (compose read-file source-file) names)))
               (set! results 0)
               (test-equal (simple-format #f "mutated ~a files" notation) '()
                           (filter-map (lambda (_)
                                         (misbehaviour (fold (lambda (_ text) (mutate text))
                                                             (pick samples)
                                                             (iota (1+ (random 3 chance))))
                                                       notation))
                                       (iota rounds)))
               (test-assert (simple-format #f "some ~a mutants drew and some did not" notation)
                 (< (/ rounds 20) results rounds)))))
          '((textbook "tests/support/everything.l" "examples/textbook/gosper.l"
             "examples/textbook/row-of-trees.l")
            (cpfg "tests/support/everything.l" "tests/support/statements.l")
            (fractint "tests/support/collection.l")
            (sls "tests/support/everything.sls" "examples/sls/dandelions.sls")
            (tikz "tests/support/everything.tex" "examples/tikz/garden.tex")))

(define* (failures-of-mutants file load #:optional (rounds rounds))
  "Return the errors that LOAD gives for mutants of FILE, which is then as it was."
  (define bytes (call-with-input-file file get-string-all #:encoding "ISO-8859-1"))
  (define (save! text)
    (with-fluids ((%default-port-conversion-strategy 'substitute))
      (call-with-output-file file (lambda (port) (display text port)) #:encoding "ISO-8859-1")))
  (define (attempt _)
    (save! (mutate bytes))
    (parameterize ((current-warning-port (%make-void-port "w")) (l-system-max-modules 200000))
      (failure-of (lambda ()
                    (save-l-system (load) (%make-void-port "w") #:format 'png #:size 16)))))
  (let ((failures (filter-map attempt (iota rounds))))
    (save! bytes)
    failures))

(define (test-failures name pattern failures)
  (test-equal (string-append "mutants of " name) '()
              (remove (lambda (message) (string-match pattern message)) failures))
  (test-assert (string-append "some mutants of " name " are refused") (pair? failures)))

(define (test-organ file damaged)
  (test-failures damaged (string-append damaged "|is empty")
                 (failures-of-mutants damaged
                                      (lambda ()
                                        `(figure
                                          (draw-organ ,(load-organ (canonicalize-path file))))))))

(save-l-system '(figure (color "red") (blade 2 1)) "organ.obj" #:triangles 12)
(save-l-system '(figure (color "red") (blade 2 1)) "organ.png" #:size 12 #:background "transparent")
(test-organ "organ.obj" "organ.mtl")
(test-organ "organ.obj" "organ.obj")
(test-organ "organ.png" "organ.png")

;; A fault in one of a model's files may show in another, so this asks only that the error is
;; Linden's own.  Those are given a place here, and any other has none.
(define (garden)
  (catch 'linden-error
    (lambda () (step-l-system-times 2 (load-l-system "garden.l")))
    (lambda (key who template irritants . _)
      (linden-error-at '("garden.l" 1 1) "~a" (car irritants)))))

(test-failures "a cpfg model's files" "^[a-z.]+:[0-9]+:[0-9]+: "
               (append-map (lambda (file) (failures-of-mutants file garden (quotient rounds 25)))
                           `("ramp.map" "red.rgb" ,@(write-garden))))

(finish)
