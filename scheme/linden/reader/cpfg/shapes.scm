;;; The surfaces, textures and background scene that a view file names.

(define-module (linden reader cpfg shapes)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (linden base error)
  #:use-module (linden cpfg vector)
  #:use-module (linden reader cpfg lines)
  #:use-module (linden reader cpfg quirks)
  #:use-module (linden reader cpfg tables)
  #:use-module (linden reader text folder)
  #:use-module (linden reader text script)
  #:use-module (linden reader textbook preprocess)
  #:export (surface-definitions surface-letter texture-definition scene-definition))

;;; Surfaces

(define most-patches 4096)

(define (read-patches file lines)
  "Return each patch of LINES as a pair of its color's index and its points."
  (define (starts? line) (equal? (line-label line) "top color"))
  (define (row? line)
    (and (not (line-label line)) (every word->number (line-words line))
         (> (length (line-words line)) 2)))
  (let split ((lines (or (find-tail starts? lines)
                         (linden-error-at (list file 1 1) "the file is damaged: it has no patch")))
              (patches '()))
    (match lines
      (() (reverse patches))
      ((heading . rest)
       (check-count (1+ (length patches)) most-patches "patches" (line-location heading))
       (call-with-values (lambda () (break starts? rest))
         (lambda (own later)
           (let ((numbers (append-map (lambda (row) (line-numbers row 0)) (filter row? own))))
             (unless (= (length numbers) 48)
               (line-error heading
                           "this patch is damaged: it has ~a numbers, not 4 rows of 4 points"
                           (length numbers)))
             (split later (acons (line-number heading)
                                 (map (lambda (i) (take (drop numbers i) 3)) (iota 16 0 3))
                                 patches)))))))))

(define (read-surface file size texture colors)
  (define lines (file->lines file))
  (define (field label count)
    (match (last-called lines label)
      (#f (linden-error-at (list file 1 1) "the file is damaged: it has no line '~a:'"
                           (string-upcase label)))
      (line (take (line-numbers line count) count))))
  (define contact (field "contact point x" 3))
  (define heading (unit (field "heading x" 3)))
  (define left (unit (cross heading (field "up x" 3))))
  (define own-size (car (field "size" 1)))
  (define (turned v) (list (- (dot v left)) (dot v heading) (- (dot v (cross left heading)))))
  (define (placed point) (tidy (turned (scaled (along point contact -1) (/ size own-size)))))
  (define (color-of index)
    (and colors (>= index 1)
         (list-ref colors (modulo (inexact->exact (floor index)) (length colors)))))
  (when (or (< (abs own-size) 1e-12) (zero? (norm left)))
    (linden-error-at (list file 1 1)
                     "the file is damaged: its SIZE is 0, or its HEADING and UP give no frame"))
  (let ((patches (read-patches file lines))
        (end (placed (field "end point x" 3))))
    `(cpfg-surface ',(map (lambda (patch) (map placed (cdr patch))) patches)
                   #:texture-axes ',(tidy (map turned '((1 0 0) (0 1 0))))
                   ,@(if (every zero? end) '() `(#:end ',end))
                   ,@(if (any (compose color-of car) patches)
                         `(#:colors ',(map (compose color-of car) patches))
                         '())
                   ,@(if (positive? texture) `(#:texture ,texture) '()))))

(define (surface-letter line) (symbol (string-ref (car (line-words line)) 0)))

(define (surface-definitions folder view letters colors)
  "Return a definition for each surface that the lines VIEW name and that is among LETTERS, headed
by its letter.  COLORS is the color map, or #f."
  (filter-map (lambda (line)
                (let ((letter (surface-letter line))
                      (numbers (filter-map word->number (cddr (line-words line)))))
                  (and (memq letter letters)
                       (cons letter
                             (located (line-location line)
                                      `(define ,(symbol-append 'surface- letter)
                                         ,(read-surface (file-of folder line 1) (car numbers)
                                                        (match numbers
                                                          ((or (_ texture) (_ _ _ texture . _))
                                                           (inexact->exact (floor (min texture
                                                                                       1000))))
                                                          (_ 0))
                                                        colors)))))))
              (delete-duplicates (lines-called view "surface")
                                 (lambda (a b) (eq? (surface-letter a) (surface-letter b))))))

;;; Textures

(define (texture-form folder line)
  (define (field key) (match (member key (line-words line)) ((_ value . _) value) (_ #f)))
  (let ((file (named-file folder
                          (or (field "F") (line-error line "expected 'F: file' in a texture"))
                          (line-location line)))
        (ratio (and=> (field "R") word->number)))
    `(cpfg-texture ,(canonicalize-path file)
                   ,@(if (member "S" (line-words line)) '(#:whole? #t) '())
                   ,@(if (string-prefix? "d" (or (field "E") "m")) '(#:tint? #f) '())
                   ,@(if ratio `(#:ratio ,ratio) '()))))

(define (texture-definition folder view)
  "Return the definition of the textures that the lines VIEW name, or #f."
  (match (lines-called view "texture")
    (() #f)
    (lines (located (line-location (car lines))
                    `(define view-textures
                       (list ,@(map (lambda (line)
                                      ;; A faulty one keeps its number.
                                      (warn-if-faulty (line-location line) "the texture is left out"
                                                      (lambda () (texture-form folder line))))
                                    lines)))))))

;;; The background

;; Each has the numbers that it needs.
(define scene-commands
  '((material . 16) (polygon . 9) (polygonuv . 18) (rectangle . 2) (mesh . 12) (box . 3) (prism . 3)
    (cone . 3)
    (cylinder . 2) (sphere . 1) (pushmatrix . 0) (popmatrix . 0) (translate . 3) (rotate . 4)
    (scale . 3)
    (multmatrix . 16)))

(define most-scene-commands 10000)

(define (read-scene lines)
  (define (finished command)
    (match-let (((line name . numbers) command))
      (when (< (length numbers) (assq-ref scene-commands name))
        (line-error line "~a needs ~a numbers" name (assq-ref scene-commands name)))
      (cons name (reverse numbers))))
  (define (add word line commands)
    (match (cons (word->number word) commands)
      ((#f . _) (unless (assq (string->symbol word) scene-commands)
                  (line-error line "a background scene has no command ~a" word))
                (cons (list line (string->symbol word)) commands))
      ((number) (line-error line "expected a command such as polygon"))
      ((number (line name . numbers) . rest) (cons (cons* line name number numbers) rest))))
  (let ((commands (fold (lambda (line commands)
                          (fold (lambda (word commands) (add word line commands)) commands
                                (line-words line)))
                        '() lines)))
    (when (pair? commands)
      (check-count (length commands) most-scene-commands "commands in a scene"
                   (line-location (caar commands))))
    (map finished (reverse commands))))

(define (scene-definition folder view)
  "Return the definition of the background scene that the lines VIEW name, or #f."
  (match (last-called view "background scene")
    (#f #f)
    (line (match-let (((file . text)
                       (open-named folder (match (line-words line) ((name . _) name) (() ""))
                                   (line-location line))))
            (match (read-scene (scanner->lines (apply preprocess text file (const #f)
                                                      (preprocessing folder))))
              (() #f)
              (commands
               (located (line-location line) `(define view-scene (cpfg-scene ',commands)))))))))
