;;; cpfg's surfaces and textures as organs and materials, and the patches that a word makes.

(define-module (linden cpfg surfaces)
  #:use-module (ice-9 match)
  #:use-module (ice-9 threads)
  #:use-module (srfi srfi-1)
  #:use-module (linden base error)
  #:use-module (linden cpfg numbers)
  #:use-module (linden cpfg vector)
  #:use-module (linden cpfg view)
  #:use-module (linden model turtle)
  #:use-module (linden organ argument)
  #:use-module (linden organ material)
  #:use-module (linden organ organ)
  #:use-module (linden organ picture)
  #:use-module (linden organ curve)
  #:export (cpfg-surface cpfg-texture textured-organ backed-material patch-command!))

(define lock (make-recursive-mutex))

(define (cpfg-texture file . arguments)
  "(cpfg-texture FILE [#:whole? #f] [#:tint? #t] [#:ratio 1])

Return a texture for the parameter texture-list.  It lies over a WHOLE? surface or over each patch,
takes the turtle's color if it is to TINT?, and is RATIO times as long on a stem as it would be."
  (let* ((option (checked-keywords 'cpfg-texture arguments
                                   `((#:whole? #f ,a-flag) (#:tint? #t ,a-flag)
                                     (#:ratio 1 ,(a-number 1e-3 1e3)))))
         (path (beside-script file))
         (picture (read-picture path)))
    (vector (pictured-material (make-material #:tint? (option #:tint?)
                                              #:stretch (* (option #:ratio)
                                                           (/ (second picture) (first picture))))
                               picture)
            (canonicalize-path path) (option #:whole?) (option #:tint?))))

(define (cpfg-surface patches . arguments)
  "(cpfg-surface PATCHES [#:end (0 0 0)] [#:colors COLORS] [#:texture NUMBER] [#:texture-axes AXES])

Return a surface for the parameter surface-list.  PATCHES are as patch-organ takes them, and the
turtle moves to END, in its own axes.  COLORS has for each patch a color, or #f for the turtle's."
  (define option
    (checked-keywords 'cpfg-surface arguments
                      `((#:end (0 0 0)
                         ,(lambda (x) (if ((point? 3) x) (list x) "a point (X Y Z), not ~s")))
                        (#:colors #f ,(lambda (x) (if (list? x) (list x) "a list, not ~s")))
                        (#:texture #f ,(a-count 1000)) (#:texture-axes #f ,list))))
  (define (organ-of . options)
    (define (part color)
      (apply patch-organ
             (filter-map (lambda (patch own) (and (equal? own color) patch)) patches
                         (option #:colors))
             (if color (list #:material (make-material #:color color)) '())))
    (match (and (null? options) (delete-duplicates (or (option #:colors) '())))
      ((or #f ()) (apply patch-organ patches options))
      (colors (system->organ (map (lambda (color) (list 'draw-organ (part color))) colors)))))
  (define made '())
  (define (textured texture)
    (match-let ((#(_ file whole? tint?) texture))
      (with-mutex lock
        (unless (assq texture made)
          (set! made (acons texture
                            (organ-of #:picture file #:material (make-material #:tint? tint?)
                                      #:texture-each? (not whole?)
                                      #:texture-axes (option #:texture-axes))
                            made)))
        (assq-ref made texture))))
  (vector (organ-of) (option #:end) (option #:texture) textured))

(define (textured-organ surface texture)
  "Return the organ that is SURFACE with TEXTURE."
  ((vector-ref surface 3) texture))

(define backs (make-hash-table))

(define (backed-material color)
  "Return a material whose back has COLOR."
  (with-mutex lock
    (or (hash-ref backs color) (hash-set! backs color (make-material #:underside color)))))

;;; Patches

(define patches (make-thread-local-fluid #f))
(define most-patches 1000)
(define most-cells 100)

(define (draw-patch! points rows columns)
  (define (row-at s)
    (let ((controls (map (lambda (column)
                           (by-coordinate bezier s
                                          (map (lambda (row)
                                                 (vector-ref points (+ (* 4 row) column)))
                                               (iota 4))))
                         (iota 4))))
      (map (lambda (i) (by-coordinate bezier (/ i 1.0 columns) controls))
           (iota (1+ columns)))))
  (define (cell! . corners)
    (begin-polygon)
    (for-each (lambda (corner) (apply turtle-position corner) (vertex)) corners)
    (end-polygon))
  (let ((grid (map (lambda (i) (row-at (/ i 1.0 rows))) (iota (1+ rows)))))
    (save-turtle)
    (for-each (lambda (low high) (for-each cell! low (cdr low) (cdr high) high)) grid (cdr grid))
    (restore-turtle)))

(define (patch-command! letter id . parameters)
  "Carry out @P with that LETTER, on the patch ID."
  (define (count index default most)
    (max 0 (min (whole (parameter-or parameters index default)) most)))
  (unless (<= 0 id most-patches)
    (linden-error "a patch's number must be from 0 to the limit of ~a, not ~a" most-patches id))
  (unless (fluid-ref patches) (fluid-set! patches (make-hash-table)))
  (let ((points (or (and (not (eq? letter 'S)) (hashv-ref (fluid-ref patches) (whole id)))
                    (hashv-set! (fluid-ref patches) (whole id) (make-vector 16 '(0.0 0.0 0.0))))))
    (case letter
      ((C) (vector-set! points (+ (* 4 (count 0 0 3)) (count 1 0 3)) (turtle-position)))
      ((D) (draw-patch! points (max 1 (count 0 5 most-cells)) (max 1 (count 1 5 most-cells))))
      (else #f))))
