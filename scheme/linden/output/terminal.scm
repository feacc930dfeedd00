;;; Pictures in the terminal and in Emacs.

(define-module (linden output terminal)
  #:use-module (ice-9 binary-ports)
  #:use-module (ice-9 match)
  #:use-module (rnrs bytevectors)
  #:use-module (srfi srfi-1)
  #:use-module (linden model settings)
  #:use-module (linden output save)
  #:use-module (linden measure scene)
  #:autoload (ice-9 popen) (open-input-pipe close-pipe)
  #:autoload (ice-9 rdelim) (read-line)
  #:export (set-screen! show preview))

(define (stty arguments)
  "Run stty on the controlling terminal, and return its first line or #f."
  (let* ((pipe (open-input-pipe (string-append "stty " arguments " 2>/dev/null </dev/tty")))
         (line (read-line pipe)))
    (close-pipe pipe)
    (and (string? line) line)))

(define (terminal-size port)
  "Return the number of rows and columns."
  (match (and (isatty? port)
              (and=> (stty "size")
                     (lambda (line) (map string->number (string-split line #\space)))))
    (((? positive? rows) (? positive? columns)) (list rows columns))
    (_ '(40 80))))

(define (offers-sixel?)
  "Ask the terminal for its device attributes, of which 4 is sixel graphics."
  (let ((saved (stty "-g")))
    (and saved
         (let ((tty (open-file "/dev/tty" "r+0")))
           (dynamic-wind
             (lambda () (stty "-icanon -echo min 1 time 0"))
             (lambda ()
               (display "\x1b[c" tty)
               (let loop ((answer '()))
                 (match (and (pair? (car (select (list tty) '() '() 0.3))) (read-char tty))
                   (#\c (member "4" (string-split (reverse-list->string answer) #\;)))
                   ((? char? c) (and (< (length answer) 100) (loop (cons c answer))))
                   (_ #f))))
             (lambda () (stty saved) (close-port tty)))))))

(define (graphics-of port)
  (define (set-to? variable . parts)
    (and=> (getenv variable)
           (lambda (value) (any (lambda (part) (string-contains value part)) parts))))
  (cond ((getenv "LINDEN_GRAPHICS") => string->symbol)
        ((and (getenv "INSIDE_EMACS") (resolve-module '(geiser emacs) #f #:ensure #f)) 'geiser)
        ((not (isatty? port)) 'blocks)
        ((and (not (getenv "TMUX"))
              (or (set-to? "TERM" "kitty" "ghostty") (set-to? "TERM_PROGRAM" "WezTerm" "ghostty")))
         'kitty)
        ((offers-sixel?) 'sixel)
        (else 'blocks)))

(define (base64 bytes)
  (define digits "ABCDEFGHIJKLMNOPQRSTUVWXYZabcdefghijklmnopqrstuvwxyz0123456789+/")
  (let ((size (bytevector-length bytes)))
    (define (byte i) (if (< i size) (bytevector-u8-ref bytes i) 0))
    (string-tabulate (lambda (i)
                       (let* ((first (* 3 (quotient i 4)))
                              (place (remainder i 4))
                              (group (+ (ash (byte first) 16) (ash (byte (+ first 1)) 8)
                                        (byte (+ first 2)))))
                         (if (> (+ first place) size)
                             #\=
                             (string-ref digits (logand (ash group (* -6 (- 3 place))) 63)))))
                     (* 4 (ceiling-quotient size 3)))))

(define (put-kitty png port)
  (let* ((text (base64 png))
         (size (string-length text)))
    (do ((start 0 (+ start 4096))) ((>= start size) (newline port))
      (simple-format port "\x1b_G~am=~a;~a\x1b\\" (if (zero? start) "a=T,f=100,q=2," "")
                     (if (< (+ start 4096) size) 1 0)
                     (substring text start (min size (+ start 4096)))))))

(define (pixel-reader pixels width)
  "Return a procedure from a column, a row and a channel to a level, over white."
  (lambda (x y channel)
    (let* ((at (* 4 (+ x (* y width))))
           (alpha (bytevector-u8-ref pixels (+ at 3))))
      (+ (quotient (* alpha (bytevector-u8-ref pixels (+ at channel))) 255) (- 255 alpha)))))

(define (put-sixel level width height port)
  ;; The palette is a cube of six levels a side.
  (define (entry x y)
    (let loop ((channel 0) (sum 0))
      (if (= channel 3)
          sum
          (loop (1+ channel) (+ (* 6 sum) (quotient (+ (level x y channel) 25) 51))))))
  (define (put-runs columns)
    (let loop ((x 0))
      (when (< x width)
        (let* ((bits (bytevector-u8-ref columns x))
               (end (let scan ((end x))
                      (if (and (< end width) (= bits (bytevector-u8-ref columns end)))
                          (scan (1+ end))
                          end))))
          (when (> end (1+ x)) (simple-format port "!~a" (- end x)))
          (write-char (integer->char (+ 63 bits)) port)
          (loop end)))))
  (simple-format port "\x1bPq\"1;1;~a;~a" width height)
  (do ((n 0 (1+ n))) ((= n 216))
    (simple-format port "#~a;2;~a;~a;~a" n (* 20 (quotient n 36))
                   (* 20 (remainder (quotient n 6) 6)) (* 20 (remainder n 6))))
  (do ((top 0 (+ top 6))) ((>= top height))
    (let ((layers (make-vector 216 #f)))
      (do ((y top (1+ y))) ((= y (min height (+ top 6))))
        (do ((x 0 (1+ x))) ((= x width))
          (let* ((n (entry x y))
                 (columns (or (vector-ref layers n) (make-bytevector width 0))))
            (vector-set! layers n columns)
            (bytevector-u8-set! columns x
                                (logior (bytevector-u8-ref columns x) (ash 1 (- y top)))))))
      (do ((n 0 (1+ n))) ((= n 216))
        (when (vector-ref layers n)
          (simple-format port "#~a" n)
          (put-runs (vector-ref layers n))
          (display "$" port))))
    (display "-" port))
  (display "\x1b\\\n" port))

(define (put-blocks level width height port)
  ;; A cell is two pixels: its upper half in the foreground color.
  (define half-block (string->utf8 "\u2580"))
  (do ((y 0 (+ y 2))) ((>= y height))
    (fold (lambda (x previous)
            (let ((colors (append-map (lambda (row)
                                        (map (lambda (channel) (level x row channel)) '(0 1 2)))
                                      (list y (1+ y)))))
              (unless (equal? colors previous)
                (apply simple-format port "\x1b[38;2;~a;~a;~a;48;2;~a;~a;~am" colors))
              (put-bytevector port half-block)
              colors))
          #f (iota width))
    (display "\x1b[0m\n" port)))

(define (preview subject steps given)
  "Draw SUBJECT on the current output port.  STEPS and GIVEN are as for save-outputs."
  (define port (current-output-port))
  (define (draw format settings)
    (call-with-values open-bytevector-output-port
      (lambda (sink contents)
        (save-outputs subject `((,format . ,sink)) steps settings)
        (contents))))
  (define sized (append given '((#:size . 512))))
  (match (graphics-of port)
    ('kitty (put-kitty (draw 'png sized) port))
    ('geiser
     ;; Geiser shows the file that such a line names, and in time deletes those named like this.
     (let* ((png (draw 'png sized))
            (file (open (simple-format #f "~a/geiser-img-~a.png" (or (getenv "TMPDIR") "/tmp")
                                       (random (expt 10 15) (random-state-from-platform)))
                        (logior O_WRONLY O_CREAT O_EXCL) #o600)))
       (put-bytevector file png)
       (simple-format port "#<Image: ~a>\n" (port-filename file))
       (close-port file)))
    ('sixel
     (match (check-setting #:size (assq-ref sized #:size))
       ((width height _)
        (let ((width (round width)) (height (round height)))
          (put-sixel (pixel-reader (draw 'rgba (acons #:size (list width height) given)) width)
                     width height port)))))
    (_ (match (terminal-size port)
         ((rows columns)
          (let* ((height (* 2 (max 4 (min 60 (- rows 2)))))
                 (width (max 8 (min (1- columns) (* 2 height)))))
            (put-blocks (pixel-reader (draw 'rgba (acons #:size (list width height) given)) width)
                        width height port))))))
  (force-output port))

(define other-screen #f)

(define (set-screen! procedure)
  "From now on, have show call PROCEDURE with its system and an association list of its settings; or if
that is #f, draw in the terminal again."
  (set! other-screen procedure))

(define (show system . arguments)
  "(show SYSTEM [#:steps N] [#:seed SEED] [SETTING VALUE] ...)

Draw SYSTEM, a picture or a scene right here: with kitty or sixel graphics if the
terminal has them, inline in Geiser, and otherwise in colored blocks.  Given the
procedure that makes a system, grow it by its class's #:steps first.  The settings
are those of save-l-system."
  (let ((given (keywords->alist arguments)))
    (if other-screen
        (other-screen system given)
        (call-with-subject system (assq-ref given #:steps) (assq-ref given #:seed)
                           (lambda (subject steps)
                             (preview subject steps (alist-delete #:seed (alist-delete #:steps given))))))))
