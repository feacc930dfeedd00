;;; The reader of Fractint's collections.
;;;
;;; A command with its number, such as @iq3, is one module of that name, with a render rule of its
;;; own.

(define-module (linden reader fractint)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (linden base error)
  #:use-module (linden base spelling)
  #:use-module ((linden reader load) #:select (collection))
  #:use-module (linden reader text scanner)
  #:use-module (linden reader text script)
  #:use-module (linden reader textbook words)
  #:re-export (spell)
  #:export (translate))

(define longest-name 18)
(define default-order 2)
(define reserved "+-/\\@|!c<>[]")

;;; Entries

(define (shortened name) (string-take name (min (string-length name) longest-name)))

(define (read-entries text file)
  "Return each entry as a list of its name, its place and its lines, each a pair of a place and a
text."
  (let loop ((lines (string-split text #\newline)) (number 1) (open #f) (entries '()))
    (define where (list file number 1))
    (match lines
      (() (when (and open (car open))
            (linden-error-at (second open) "the entry ~a is never closed" (car open)))
          (reverse entries))
      ((whole . rest)
       (let* ((line (string-trim-both (substring whole 0 (or (string-index whole #\;)
                                                             (string-length whole)))))
              (brace (string-index line #\{)))
         (define (next open entries) (loop rest (1+ number) open entries))
         (match open
           (#f (let ((name (and brace (substring line 0
                                                 (string-index line (string->char-set " \t([{"))))))
                 (next (and brace (not (string-index line #\} brace))
                            (list (and (not (member (string-downcase name) '("" "comment")))
                                       (shortened name))
                                  where))
                       entries)))
           ((#f . _) (next (and (not (string-index line #\})) open) entries))
           ((name start . body)
            (if (string-prefix? "}" line)
                (next #f (cons (cons* name start (reverse body)) entries))
                (next (cons* name start (cons where (string-downcase line)) body) entries)))))))))

(define (chosen-entry entries system file)
  (when (null? entries)
    (linden-error-at
     (list file 1 1)
     "the file has no entry such as: Name { Angle 6, Axiom F, F=F+F, } on lines of their own"))
  (or (if system (assoc (shortened (symbol->string system)) entries string-ci=?) (car entries))
      (linden-error-at (list file 1 1)
                       "there is no system ~a, and linden info lists those that there are~a" system
                       (did-you-mean system (map (compose string->symbol car) entries)))))

(define (read-items lines)
  "Return the angle, the axiom and the rules of LINES, each as a key, a place and a text.  A second
rule for a symbol is joined to the first."
  (fold (match-lambda*
          (((where . line) items)
           (match (string-tokenize line (char-set-complement (string->char-set " \t=")))
             (() items)
             ((_ _ extra . _)
              (linden-error-at where "there is more on this line than one item, at '~a'" extra))
             (((and key (or "angle" "axiom")) text)
              (cons (list key where text) (alist-delete key items)))
             (((? (lambda (key) (= (string-length key) 1)) key) . text)
              (when (string-contains reserved key)
                (linden-error-at where "~a cannot have a rule" key))
              (match (assoc key items)
                (#f (cons (list key where (string-concatenate text)) items))
                ((_ first old) (cons (list key first (string-concatenate (cons old text)))
                                     (alist-delete key items)))))
             (_
              (linden-error-at where "expected Angle N, Axiom WORD or a rule such as F=F+F, at '~a'"
                               line)))))
        '() lines))

;;; Words

(define (read-modules text where axiom?)
  (define scanner (make-scanner text (const where)))
  (define (command)
    (let ((start (position scanner)) (c (char-ahead scanner)))
      (advance! scanner)
      (when (string-index "@c<>\\/" c)
        (do ((count 0 (1+ count))) ((or (= count 2) (not (memv (char-ahead scanner) '(#\i #\q)))))
          (advance! scanner))
        (take-run! scanner (lambda (c) (or (digit? c) (char=? c #\.)))))
      (list (string->symbol (substring text start (position scanner))))))
  (unless axiom? (check-count (string-length text) max-word-length "symbols in a word" where))
  (let inside ((depth 0))
    (check-nesting scanner depth (if axiom? max-axiom-nesting max-nesting))
    (let loop ((modules '()))
      (cond ((accept! scanner "[") (loop (acons 'branch (inside (1+ depth)) modules)))
            ((or (accept! scanner "]") (and (at-end? scanner) 'end))
             => (lambda (stop)
                  (cond ((and (eq? stop 'end) (positive? depth))
                         (linden-warning where
                                         "a [ is never closed, so its branch ends with the word"))
                        ((and (eq? stop #t) (zero? depth))
                         (linden-warning where
                                         "a ] closes no [, so as in Fractint the word ends there")))
                  (reverse modules)))
            (else (loop (cons (command) modules)))))))

(define (number-of name where)
  "Return the number in the command NAME: i before it is the inverse, and q the square root."
  (let* ((text (symbol->string name))
         (digits (string-trim (substring text 1) (char-set #\i #\q)))
         (plain (or (take-number! (make-scanner digits (const where))) 0.0))
         (root (if (string-index text #\q) (sqrt plain) plain)))
    (when (and (string-index text #\i) (zero? root))
      (linden-error-at where "~a takes the inverse of 0" text))
    (if (string-index text #\i) (/ root) root)))

;;; The turtle

(define (palette)
  "Return the VGA's own 256 colors: 16 of the EGA, 16 greys, 9 rings of 24 hues, and black."
  (define (ega index)
    (map (lambda (bit)
           (if (and (= index 6) (= bit 1))
               84
               (+ (if (logbit? bit index) 168 0) (if (> index 7) 84 0))))
         '(2 1 0)))
  (define (ring levels)
    (map (lambda (hue)
           (map (lambda (peak)
                  (let ((away (abs (- (modulo (+ (- hue peak) 12) 24) 12))))
                    (list-ref levels (max 0 (min 4 (- 8 away))))))
                '(8 16 0)))
         (iota 24)))
  (map hex-color
       `(,@(map ega (iota 16))
         ,@(map (lambda (level) (make-list 3 level))
                '(0 20 32 44 56 68 80 96 112 128 144 160 180 200 224 252))
         ,@(append-map ring '((0 64 124 188 252) (124 156 188 220 252) (180 196 216 232 252)
                              (0 28 56 84 112) (56 68 84 96 112) (80 88 96 104 112)
                              (0 16 32 48 64) (32 40 48 56 64) (44 48 52 60 64)))
         ,@(make-list 8 '(0 0 0)))))

(define (turtle-forms class names parts where)
  "Return the definitions and the render rules for the modules NAMES, where a turn is 1/PARTS."
  (define (initial name) (string-ref (symbol->string name) 0))
  (define (uses? characters) (any (lambda (name) (string-index characters (initial name))) names))
  (define (signed degrees) (if (uses? "!") `(* (get-state 'turn-sign) ,degrees) degrees))
  (define (offset-by sign degrees)
    `(set-state 'second-heading (,sign (get-state 'second-heading) ,degrees)))
  (define (turning degrees)
    `((turn ,degrees) ,@(if (uses? "dm") (list (offset-by '- degrees)) '())))
  (define (aside command)
    `((turn (get-state 'second-heading)) (,command 1) (turn (- (get-state 'second-heading)))))
  (define (whole name) (inexact->exact (floor (min (number-of name where) 1e9))))
  (define (body name)
    (case (initial name)
      ((#\f) '((draw-forward 1)))
      ((#\g) '((move-forward 1)))
      ((#\d) (aside 'draw-forward))
      ((#\m) (aside 'move-forward))
      ((#\+) (turning (signed (/ 360 parts))))
      ((#\-) (turning (signed (/ -360 parts))))
      ((#\|) (turning (* (quotient parts 2) (/ -360 parts))))
      ((#\\) (and (uses? "dm") (list (offset-by '+ (signed (number-of name where))))))
      ((#\/) (and (uses? "dm") (list (offset-by '- (signed (number-of name where))))))
      ((#\!) '((set-state 'turn-sign (- (get-state 'turn-sign)))))
      ((#\@) `((scale ,(number-of name where))))
      ((#\c) `((use-color ,(whole name) 0)))
      ((#\<) `((use-color (+ (get-state 'color-index) ,(whole name)) 1)))
      ((#\>) `((use-color (- (get-state 'color-index) ,(whole name)) 255)))
      (else #f)))
  `(,@(if (uses? "!") '((define-state 'turn-sign 1)) '())
    ,@(if (uses? "dm") '("The second heading is kept as its angle from the first."
                         (define-state 'second-heading 0))
          '())
    ,@(if (uses? "c<>")
          `((define-state 'color-index 15)
            (define vga-palette (list->vector ',(palette)))
            (define-native (use-color index for-zero)
              (set-state 'color-index (if (zero? (modulo index 256)) for-zero (modulo index 256)))
              (color (vector-ref vga-palette (get-state 'color-index)))))
          '())
    ,@(filter-map (lambda (name)
                    (and=> (body name)
                           (lambda (body)
                             (located where `(define-render-rule ,class (,name) ,@body)))))
                  names)))

(define* (translate text file name #:key system #:allow-other-keys)
  "Return the forms that define a class for the entry SYSTEM of the collection TEXT, or for the
first."
  (define entries (let ((entries (read-entries text file))) (collection (map car entries)) entries))
  (match-let* (((title where . lines) (chosen-entry entries system file))
               (class (class-name (string->symbol title)))
               (items (reverse (read-items lines))))
    (define (required key example)
      (or (assoc key items) (linden-error-at where "~a needs a line such as: ~a" title example)))
    (define parts
      (match (required "angle" "Angle 6")
        ((_ where text)
         (let ((number (take-number! (make-scanner text (const where)))))
           (unless (and number (<= 3 (floor number) 50))
             (linden-error-at where
                              "the angle is how many turns make a circle, from 3 to 50, not ~a"
                              text))
           (inexact->exact (floor number))))))
    (define (word-of item) (read-modules (third item) (second item) (equal? (car item) "axiom")))
    (define axiom (word-of (required "axiom" "Axiom F")))
    (define rules (filter (lambda (item) (= (string-length (car item)) 1)) items))
    (define words (map word-of rules))
    (define names
      (map car (group-by identity (map car (word-modules (concatenate (cons axiom words)))))))
    (check-count (length names) max-rules "different commands" where)
    `(,@(script-heading file)
      ,@(map (lambda (rule word)
               (located (second rule) `(define-rule ,class (,(string->symbol (car rule))) ',word)))
             rules words)
      ,@(turtle-forms class names parts where)
      ,(located where `(define-l-system ,class () ,@(axiom->template axiom) #:steps ,default-order #:heading 0
                         #:background "#000000" #:color "#fcfcfc")))))
