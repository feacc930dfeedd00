;;; Reading a TeX document for the painted paths of one of its pictures.
;;;
;;; Outside pictures, only definitions matter and all else is text.  In the other
;;; pictures only declarations of L-systems do, since they are global.

(define-module (linden reader tikz document)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (linden base error)
  #:use-module (linden reader tikz basic)
  #:use-module (linden reader tikz box)
  #:use-module (linden reader tikz color)
  #:use-module (linden reader tikz definition)
  #:use-module (linden reader tikz expansion)
  #:use-module (linden reader tikz keys)
  #:use-module (linden reader tikz loop)
  #:use-module (linden reader tikz math)
  #:use-module (linden reader tikz paint)
  #:use-module (linden reader tikz path)
  #:use-module (linden reader tikz system)
  #:use-module (linden reader tikz tex)
  #:export (read-picture))

(define (push! tex key value)
  (tex-set-globally! tex key (cons value (tex-ref tex key '()))))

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

(define (read-declaration! tex)
  (when (next-is? tex #\{)
    (let ((name (plain-text tex (read-argument! tex))))
      (declare-system! tex name (read-argument! tex)))))

(define (common-command! tex name run!)
  "Do the command NAME, or return #f.  RUN! does whatever input it is given."
  (match name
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
    ((or "usetikzlibrary" "usepgflibrary") (skip-arguments! tex) #t)
    ("multiframe" (run-frames! tex run!) #t)
    (_ (define-command! tex name))))


;;; Inside the picture

(define path-commands
  '(("path") ("draw" draw) ("fill" fill) ("filldraw" fill draw) ("shade" shade)
    ("shadedraw" shade draw)
    ("clip" clip) ("coordinate") ("node")))

(define (read-path-command! tex name)
  (define (read-and-paint!)
    (for-each (lambda (mode)
                (tex-set! tex mode (and (memq mode (assoc-ref path-commands name)) #t)))
              '(draw fill shade clip))
    (apply-style! tex "every path")
    (let ((items (read-path! tex (lambda () (run-text! tex 'all)))))
      (paint! tex items (tex-ref tex 'draw) (tex-ref tex 'fill) (tex-ref tex 'shade))
      (if (tex-ref tex 'clip) (clip! tex items) noop)))
  (let ((tokens (enclosed tex (if (member name '("coordinate" "node")) name "")
                          (read-until! tex #\;) "")))
    ;; A clip outlasts its path's group.
    ((in-group tex (lambda () (with-input tex tokens read-and-paint!))))))

(define (get-last-point! tex)
  (for-each (lambda (value) (assign! tex (read-command-name! tex) value '("pt")))
            (match (tex-ref tex 'last-point '(0.0 0.0))
              ('unknown (tex-warning tex '()
                                     "where an L-system ends is not known here, so this gives 0pt")
                        '(0.0 0.0))
              (point point))))

(define (use-pending! tex stroke? fill?)
  (paint! tex (reverse (tex-ref tex 'pending '())) stroke? fill? #f)
  (tex-set-globally! tex 'pending '()))

(define (perform! tex operation)
  (match operation
    (((or 'move 'line 'curve 'close) . numbers)
     (push! tex 'pending (operation->item tex operation))
     (when (pair? numbers)
       (tex-set-globally! tex 'last-point (take-right (car (tex-ref tex 'pending)) 2))))
    (('clip) ((clip! tex (reverse (tex-ref tex 'pending '())))))
    (((or 'rotate 'transform) . _) (transform! tex operation))
    (('use stroke? fill?) (use-pending! tex stroke? fill?))
    (('assign name value . unit) (assign! tex name value unit))
    ((key color) (tex-set! tex key color))))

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
           ("pgfgetlastxy" (get-last-point! tex))
           ("scoped" (run-scope! tex (read-inline-picture! tex) "every scope"))
           ("begin" (match (plain-text tex (read-argument! tex))
                      ((and scope (or "scope" "pgfscope"))
                       (run-scope! tex (read-environment! tex scope) "every scope"))
                      ((? (lambda (name) (begin-own-environment! tex name))) #t)
                      (other (skipped (string-append "the environment " other))
                             (read-environment! tex other))))
           ((or "pic" "matrix" "pattern" "graph" "useasboundingbox" "datavisualization")
            (skipped-command)
            (read-until! tex #\;))
           (_ (skipped-command) (skip-arguments! tex))))))

(define (run-picture! tex)
  (run-commands! tex (const #t) (lambda (name) (picture-command! tex name))))

;;; Outside it

(define (draw-picture! tex tokens)
  (in-group tex (lambda ()
                  (tex-set! tex 'picture? #t)
                  (for-each (lambda (key) (tex-set! tex key #f)) '(matrix clips))
                  (run-scope! tex tokens "every picture")
                  (use-pending! tex #f #f))))

(define (picture! tex tokens wanted)
  "Draw the picture TOKENS if it is the one WANTED: a number, #f for the first with an L-system,
or all inside a node."
  (when (eq? wanted 'all) (draw-picture! tex tokens))
  (when (and (not (eq? wanted 'all)) (any command-name tokens))
    (let ((number (1+ (tex-ref tex 'pictures 0))))
      (tex-set-globally! tex 'pictures number)
      (spend! tex (length tokens))
      (if (if wanted
              (= number wanted)
              (and (not (tex-ref tex 'drawn))
                   (reaches? tex tokens '("l-system" "lindenmayer system" "pgflindenmayersystem"))))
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
               (name (unless (begin-own-environment! tex name) (open-group! tex)))))
    ("endinput" (while (next-raw! tex)))
    ("end" (if (take-word! tex "{document}") (while (next-raw! tex)) (close-group! tex)))
    ((or "usepackage" "documentclass" "PassOptionsToPackage")
     (when (reaches? tex (read-optional! tex) '("svgnames"))
       (tex-set-globally! tex 'svg-names? #t)))
    ((or "input" "include") (tex-warning tex '() "\\~a is skipped: no other file is read" name))
    (_ (or (box-command! tex name (lambda () (run-text! tex wanted)))
           (if (member name
                       '("foreach" "multiframe" "pgfdeclarelindenmayersystem" "tikzset" "pgfset"
                         "pgfkeys" "tikzstyle" "definecolor" "colorlet"))
               (common-command! tex name (lambda () (run-text! tex wanted)))
               ;; The text's own definitions may use what is not known here, and matter to no
               ;; picture.
               (catch 'linden-error
                 (lambda () (or (common-command! tex name noop) (assign-in-text! tex name)))
                 (lambda _ (spend! tex 1))))))))

(define (assign-in-text! tex name)
  (when (or (register tex name)
            (member name '("newlength" "newdimen" "newcount" "setlength" "addtolength" "advance"
                           "multiply" "divide"))
            (string-prefix? "pgfmath" name))
    (for-each (lambda (operation) (perform! tex operation))
              (or (and (or (not (register tex name)) (next-is? tex #\=)
                           (tex-ref tex (cons 'count name)))
                       (read-operations! tex name))
                  '()))))

(define (run-text! tex wanted)
  (define (about-pictures? body)
    (reaches? tex body '("tikz" "pgf" "counter" "def " "true " "false ")))
  (run-commands! tex about-pictures? (lambda (name) (text-command! tex name wanted))))

(define (read-picture text file wanted measure)
  "Return the paths of the picture numbered WANTED in TEXT, and its location.  By default
it is the first with an L-system.  A fragment with no picture is taken as the body of one.
MEASURE returns the left, bottom, right and top of a list of paths."
  (define (start)
    (let ((tex (make-tex text file)))
      (install-expansions! tex)
      (tex-set-globally! tex 'measure measure)
      tex))
  (let* ((tex (start))
         (count (begin (run-text! tex wanted) (tex-ref tex 'pictures 0))))
    (match (tex-ref tex 'drawn)
      ((number . where)
       (when (and (not wanted) (> count 1))
         (linden-warning where "this is picture ~a of ~a; choose another with --picture N"
                         number count))
       (values (reverse (tex-ref tex 'paths '())) where))
      (#f (cond ((and (zero? count) (memv wanted '(#f 1)))
                 (let ((tex (start)))
                   (tex-set! tex 'picture? #t)
                   (run-picture! tex)
                   (use-pending! tex #f #f)
                   (values (reverse (tex-ref tex 'paths '())) (list file 1 1))))
                ((not wanted) (read-picture text file 1 measure))
                (else (linden-error-at (list file 1 1) "there is no picture ~a; the file has ~a"
                                       wanted count)))))))
