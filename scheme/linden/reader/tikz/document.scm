;;; Reading a TeX document for the painted paths of one of its pictures.
;;;
;;; Outside pictures, only definitions matter and all else is text.  In the other
;;; pictures only declarations of L-systems do, since they are global.

(define-module (linden reader tikz document)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9)
  #:use-module (linden base error)
  #:use-module (linden reader tikz basic)
  #:use-module (linden reader tikz color)
  #:use-module (linden reader tikz keys)
  #:use-module (linden reader tikz loop)
  #:use-module (linden reader tikz math)
  #:use-module (linden reader tikz path)
  #:use-module (linden reader tikz system)
  #:use-module (linden reader tikz tex)
  #:export (read-picture path-items path-stroke path-fill path-width path-colors))

;; STROKE is a color or #f, and FILL a list of none, one, or the top and the bottom one.
;; COLORS are those in force for stroking and filling, whether used or not.
(define-record-type <path>
  (make-path items stroke fill width colors)
  path?
  (items path-items)
  (stroke path-stroke)
  (fill path-fill)
  (width path-width)
  (colors path-colors))

(define (push! tex key value)
  (tex-set-globally! tex key (cons value (tex-ref tex key '()))))

(define (paint! tex items stroke? fill? shade?)
  (define (color key opacity default)
    (color-text (tex-ref tex key default) (tex-ref tex opacity 1)))
  (let ((stroke (color 'stroke-color 'stroke-opacity '(0 0 0)))
        (fill (color 'fill-color 'fill-opacity '(0 0 0))))
    (spend! tex 100)
    (push! tex 'paths
           (make-path items (and stroke? stroke)
                      (cond (shade? (list (color 'top-color 'fill-opacity '(0.5 0.5 0.5))
                                          (color 'bottom-color 'fill-opacity '(1 1 1))))
                            (fill? (list fill))
                            (else '()))
                      (abs (constant tex (register tex "pgflinewidth")))
                      (list stroke fill)))))

;;; Commands that serve anywhere

(define (run-commands! tex expand? command!)
  "Read all the input, and call COMMAND! with the name of each command.  A macro is
expanded if EXPAND? holds for its body."
  (let ((token (next! tex expand?)))
    (when token
      (match (car token)
        (#\{ (open-group! tex))
        (#\} (close-group! tex))
        ((? char?) #t)
        (name (command! name)))
      (run-commands! tex expand? command!))))

(define (define-with-def! tex name)
  (let* ((macro (command-name (next-raw! tex)))
         (parameters (read-until! tex #\{))
         (body (read-until! tex #\}))
         (arity (count (lambda (token) (is? token #\#)) parameters)))
    (when (and macro (= (length (trim parameters)) (* 2 arity)) (<= arity 9))
      (set-macro! tex macro (if (member name '("edef" "xdef")) (expand tex body) body) arity
                  (if (member name '("gdef" "xdef")) tex-set-globally! tex-set!)))))

(define (define-with-newcommand! tex)
  (take-token! tex #\*)
  (let* ((name (trim (read-argument! tex)))
         (arity (or (false-if-exception (string->number (tokens->string (read-optional! tex)))) 0))
         (optional? (next-is? tex #\[))
         (body (begin (read-optional! tex) (read-argument! tex))))
    (when (and (pair? name) (command-name (car name)) (not optional?) (memv arity (iota 10)))
      (set-macro! tex (caar name) body arity tex-set!))))

(define (set-macro! tex name body arity store!)
  (if (and (string-prefix? "pgflsystem" name) (register tex name))
      (set-register! tex name (number-value tex body))
      (define-macro! tex name body arity store!)))

(define (read-declaration! tex)
  (when (next-is? tex #\{)
    (let ((name (plain-text tex (read-argument! tex))))
      (declare-system! tex name (read-argument! tex)))))

(define (common-command! tex name run!)
  "Do the command NAME, or return #f.  RUN! does whatever input it is given."
  (match name
    ((or "def" "gdef" "edef" "xdef") (define-with-def! tex name) #t)
    ((or "newcommand" "renewcommand" "providecommand") (define-with-newcommand! tex) #t)
    ("let" (let* ((name (command-name (next-raw! tex)))
                  (other (begin (take-token! tex #\=) (skip-blanks! tex)
                           (command-name (next-raw! tex)))))
             (when (and name other) (tex-set! tex name (tex-ref tex other)))
             #t))
    ("pgfdeclarelindenmayersystem" (read-declaration! tex) #t)
    ((or "tikzset" "pgfset" "pgfkeys") (set-keys! tex (read-argument! tex)) #t)
    ("tikzstyle" (let* ((name (plain-text tex (read-argument! tex)))
                        (append? (take-token! tex #\+)))
                   (take-token! tex #\=)
                   (define-style! tex name (read-optional! tex) append?)
                   #t))
    ("definecolor" (define-color! tex) #t)
    ("colorlet" (alias-color! tex) #t)
    ("foreach" (run-loop! tex run!) #t)
    ("begingroup" (open-group! tex) #t)
    ("endgroup" (close-group! tex) #t)
    ((or "usetikzlibrary" "usepgflibrary" "pgfmathsetseed") (skip-arguments! tex) #t)
    (_ #f)))

(define (assign! tex name value unit)
  (match unit
    (() (set-register! tex name (constant tex value)))
    ((unit)
     (set-macro! tex name (append (number->tokens tex (constant tex value))
                                  (string->tokens tex unit))
                 0 tex-set!))))

;;; Inside the picture

(define path-commands
  '(("path") ("draw" draw) ("fill" fill) ("filldraw" fill draw) ("shade" shade)
    ("shadedraw" shade draw)
    ("coordinate")))

(define (read-path-command! tex name)
  (let ((tokens (read-until! tex #\;)))
    (in-group tex
              (lambda ()
                (for-each (lambda (mode)
                            (tex-set! tex mode (and (memq mode (assoc-ref path-commands name)) #t)))
                          '(draw fill shade))
                (apply-style! tex "every path")
                (let ((items (with-input tex (if (string=? name "coordinate")
                                                 (append (string->tokens tex name) tokens)
                                                 tokens)
                                         (lambda () (read-path! tex)))))
                  (paint! tex items (tex-ref tex 'draw) (tex-ref tex 'fill)
                          (tex-ref tex 'shade)))))))

(define (use-pending! tex stroke? fill?)
  (paint! tex (reverse (tex-ref tex 'pending '())) stroke? fill? #f)
  (tex-set-globally! tex 'pending '()))

(define (perform! tex operation)
  (match operation
    (((or 'move 'line 'curve 'close) . _) (push! tex 'pending (operation->item tex operation)))
    (((or 'rotate 'transform) . _) (transform! tex operation))
    (('use stroke? fill?) (use-pending! tex stroke? fill?))
    (('assign name value . unit) (assign! tex name value unit))
    ((key color) (tex-set! tex key color))))

(define (read-environment! tex name)
  "Return the tokens up to the \\end of the environment NAME."
  (let ((start (string->tokens tex " "))
        (label (string-append "{" name "}")))
    (let loop ((tokens '()) (depth 0))
      (match (or (next-raw! tex) (tex-error tex start "this ~a has no \\end{~a}" name name))
        ((and token ((and edge (or "begin" "end")) . _))
         (spend! tex 20)
         (cond ((not (take-word! tex label)) (loop (cons token tokens) depth))
               ((and (zero? depth) (string=? edge "end")) (reverse! tokens))
               (else (loop (append-reverse (string->tokens tex label) (cons token tokens))
                           (if (string=? edge "end") (1- depth) (1+ depth))))))
        (token (loop (cons token tokens) depth))))))

(define (run-scope! tex tokens style)
  (in-group tex (lambda ()
                  (with-input tex tokens
                              (lambda ()
                                (apply-style! tex style)
                                (set-keys! tex (read-optional! tex))
                                (run-picture! tex))))))

(define (picture-command! tex name)
  (define (skipped what) (tex-warning tex '() "~a is not supported, and is skipped" what))
  (define (skipped-command) (skipped (string-append "\\" name)))
  (cond ((assoc name path-commands) (read-path-command! tex name))
        ((common-command! tex name (lambda () (run-picture! tex))))
        ((read-operations! tex name)
         => (lambda (operations) (for-each (lambda (one) (perform! tex one)) operations)))
        (else
         (match name
           ("pgflindenmayersystem"
            (let* ((system (find-system tex (read-argument! tex)))
                   (axiom (read-argument! tex)))
              (push! tex 'pending `(run ,(start-run tex system axiom (read-argument! tex))
                                    ,(current-matrix tex) #f))))
           ("pgftransformreset" (tex-set! tex 'matrix #f))
           ("begin" (match (plain-text tex (read-argument! tex))
                      ((and scope (or "scope" "pgfscope"))
                       (run-scope! tex (read-environment! tex scope) "every scope"))
                      (other (skipped (string-append "the environment " other))
                             (read-environment! tex other))))
           ((or "node" "clip" "pic" "matrix" "pattern" "graph" "useasboundingbox"
                "datavisualization")
            (skipped-command)
            (read-until! tex #\;))
           ((or "if" "ifx" "ifnum" "ifdim" "ifodd" "ifcase") (skipped-command)
            (read-until! tex "fi" name))
           (_ (skipped-command) (skip-arguments! tex))))))

(define (run-picture! tex)
  (run-commands! tex (const #t) (lambda (name) (picture-command! tex name))))

;;; Outside it

(define (mentions-any? tokens words)
  (let ((text (tokens->string tokens)))
    (any (lambda (word) (string-contains text word)) words)))

(define (draw-picture! tex tokens)
  (in-group tex (lambda ()
                  (tex-set! tex 'picture? #t)
                  (tex-set! tex 'matrix #f)
                  (run-scope! tex tokens "every picture")
                  (use-pending! tex #f #f))))

(define (picture! tex tokens wanted)
  "Draw the picture TOKENS if it is the one WANTED: a number, or #f for the first with an L-system."
  (when (any command-name tokens)
    (let ((number (1+ (tex-ref tex 'pictures 0))))
      (tex-set-globally! tex 'pictures number)
      (spend! tex (length tokens))
      (if (if wanted
              (= number wanted)
              (and (not (tex-ref tex 'drawn))
                   (mentions-any? tokens
                                  '("l-system" "lindenmayer system" "pgflindenmayersystem"))))
          (begin (tex-set-globally! tex 'drawn (cons number (tex-location tex tokens)))
                 (draw-picture! tex tokens))
          (with-input tex tokens
                      (lambda ()
                        (do ((token (next-raw! tex) (next-raw! tex))) ((not token))
                          (when (is? token "pgfdeclarelindenmayersystem")
                            (read-declaration! tex)))))))))

(define (read-inline-picture! tex)
  (let ((options `(,@(string->tokens tex "[") ,@(read-optional! tex) ,@(string->tokens tex "]"))))
    (append options (read-statement! tex))))

(define (text-command! tex name wanted)
  (match name
    ("tikz" (picture! tex (read-inline-picture! tex) wanted))
    ("tikzpicture" (picture! tex (read-until! tex "endtikzpicture") wanted))
    ("begin" (match (and (next-is? tex #\{) (tokens->string (read-argument! tex)))
               ((and name (or "tikzpicture" "pgfpicture"))
                (picture! tex (read-environment! tex name) wanted))
               (_ (open-group! tex))))
    ("end" (if (take-word! tex "{document}") (while (next-raw! tex)) (close-group! tex)))
    ((or "usepackage" "documentclass" "PassOptionsToPackage")
     (when (mentions-any? (read-optional! tex) '("svgnames"))
       (tex-set-globally! tex 'svg-names? #t)))
    ((or "input" "include") (tex-warning tex '() "\\~a is skipped: no other file is read" name))
    ((or "newenvironment" "renewenvironment" "NewDocumentCommand") (skip-arguments! tex))
    ((or "newlength" "setlength" "pgfmathsetmacro" "pgfmathtruncatemacro" "pgfmathsetlength"
         "pgfmathsetlengthmacro" "pgfmathparse")
     ;; The text's own lengths may use what is not known here, and matter to no picture.
     (catch 'linden-error
       (lambda ()
         (for-each (lambda (operation) (perform! tex operation)) (read-operations! tex name)))
       (const #f)))
    (_ (common-command! tex name (lambda () (run-text! tex wanted))))))

(define (run-text! tex wanted)
  (define (about-pictures? body)
    (spend! tex (length body))
    (mentions-any? body '("tikz" "pgf")))
  (run-commands! tex about-pictures? (lambda (name) (text-command! tex name wanted))))

(define (read-picture text file wanted)
  "Return the paths of the picture numbered WANTED in TEXT, and its location.  By default
it is the first with an L-system.  A fragment with no picture is taken as the body of one."
  (let* ((tex (make-tex text file))
         (count (begin (run-text! tex wanted) (tex-ref tex 'pictures 0))))
    (match (tex-ref tex 'drawn)
      ((number . where)
       (when (and (not wanted) (> count 1))
         (linden-warning where "this is picture ~a of ~a; choose another with --picture N"
                         number count))
       (values (reverse (tex-ref tex 'paths '())) where))
      (#f (cond ((and (zero? count) (memv wanted '(#f 1)))
                 (let ((tex (make-tex text file)))
                   (tex-set! tex 'picture? #t)
                   (run-picture! tex)
                   (use-pending! tex #f #f)
                   (values (reverse (tex-ref tex 'paths '())) (list file 1 1))))
                ((not wanted) (read-picture text file 1))
                (else (linden-error-at (list file 1 1) "there is no picture ~a; the file has ~a"
                                       wanted count)))))))
