;;; Pictures inside LaTeX's boxes and TikZ's nodes.
;;;
;;; RUN! reads its input as text, and paints any picture in it.

(define-module (linden reader tikz box)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (linden reader tikz keys)
  #:use-module (linden reader tikz math)
  #:use-module (linden reader tikz paint)
  #:use-module (linden reader tikz tex)
  #:export (box-command! place-node! anchor-shares))

(define (contents tex tokens run!)
  (collect-paths tex (lambda () (in-group tex (lambda () (with-input tex tokens run!))))))

(define (extent tex paths)
  "Return the left, bottom, right and top of PATHS."
  (spend! tex 5000)
  ((tex-ref tex 'measure) paths))

(define (box-command! tex name run!)
  "Do the command NAME if it makes a box that is turned or scaled, or return #f."
  (define (place! make-matrix)
    (match (contents tex (read-argument! tex) run!)
      (() #t)
      (paths (add-paths! tex paths (make-matrix paths)) #t)))
  (define (scaling x y) (list x 0.0 0.0 y 0.0 0.0))
  (match name
    ("rotatebox"
     (let ((degrees (begin (read-optional! tex) (read-argument! tex))))
       (place! (lambda (_)
                 (in-group tex (lambda ()
                                 (tex-set! tex 'matrix #f)
                                 (transform! tex `(rotate ,(number-value tex degrees)))
                                 (current-matrix tex)))))))
    ("scalebox"
     (let* ((x (read-argument! tex))
            (y (read-optional! tex)))
       (place! (lambda (_) (scaling (number-value tex x) (number-value tex (if (null? y) x y)))))))
    ("reflectbox" (place! (const (scaling -1.0 1.0))))
    ("resizebox"
     (let ((sizes (begin (take-token! tex #\*) (read-parameters! tex '(#t #t)))))
       (place! (lambda (paths)
                 (match-let (((left bottom right top) (extent tex paths)))
                   (match (map (lambda (tokens size)
                                 (and (positive? size)
                                      (not (member (tokens->string tokens)
                                                   '("!" "\\width" "\\height")))
                                      (/ (number-value tex tokens) size)))
                               sizes (list (- right left) (- top bottom)))
                     ((x y) (scaling (or x y 1.0) (or y x 1.0)))))))))
    (_ #f)))

(define (anchor-shares tex tokens)
  "Return where the anchor TOKENS lies in a box, as shares of its width and height; or #f."
  (let ((words (string-tokenize (plain-text tex tokens))))
    (define (share low high)
      (cond ((any (lambda (word) (member word words)) low) 0) ((member high words) 1) (else 0.5)))
    (unless (every (lambda (word)
                     (member word '("north" "south" "east" "west" "center" "base" "mid" "text")))
                   words)
      (tex-warning tex tokens "the anchor '~a' is not supported, so the center is used"
                   (string-join words)))
    (and (pair? words)
         (list (share '("west" "text") "east") (share '("south" "base" "mid" "text") "north")))))

(define (place-node! tex options point tokens run!)
  "Paint the picture in TOKENS, the text of a node with OPTIONS at POINT."
  (define paths #f)
  (define matrix
    (in-group tex
              (lambda ()
                (define outer (current-matrix tex))
                (for-each (lambda (key) (tex-set! tex key #f)) '(matrix node-anchor node-gap at))
                (apply-style! tex "every node")
                (set-keys! tex options)
                (set! paths (contents tex tokens run!))
                (match-let* ((own (current-matrix tex))
                             ((across up) (or (and=> (tex-ref tex 'node-anchor)
                                                     (lambda (tokens) (anchor-shares tex tokens)))
                                              '(0.5 0.5)))
                             (gap (+ (tex-ref tex 'inner-sep 3.333) (tex-ref tex 'node-gap 0)))
                             ((left bottom right top) (extent tex paths)))
                  (define (anchored low high share)
                    (- (* (- 1 (* 2 share)) gap) low (* share (- high low))))
                  (tex-set! tex 'matrix outer)
                  (tex-set! tex 'matrix
                            `(,@(if (tex-ref tex 'transform-shape?)
                                    (take outer 4)
                                    '(1.0 0.0 0.0 1.0))
                              ,@(match (tex-ref tex 'at) (#f point) (at (transformed tex at)))))
                  (transform! tex `(transform ,@own))
                  (transform! tex `(transform 1.0 0.0 0.0 1.0 ,(anchored left right across)
                                              ,(anchored bottom top up)))
                  (current-matrix tex)))))
  (add-paths! tex paths matrix))
