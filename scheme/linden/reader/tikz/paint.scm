;;; The painted paths of a picture, and moving them as boxes and nodes do.

(define-module (linden reader tikz paint)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9 gnu)
  #:use-module (linden reader tikz color)
  #:use-module (linden reader tikz math)
  #:use-module (linden reader tikz tex)
  #:export (path-items path-stroke path-fill path-width path-colors path-finish path-clips
            paint! clip! collect-paths add-paths!))

;; STROKE is a color or #f, and FILL a list of none, one, or the top and the bottom one.
;; COLORS are those in force for stroking and filling, whether used or not.  FINISH is a list
;; of a class's options, and CLIPS a list of paths.
(define-immutable-record-type <path>
  (make-path items stroke fill width colors finish clips)
  path?
  (items path-items)
  (stroke path-stroke)
  (fill path-fill)
  (width path-width)
  (colors path-colors)
  (finish path-finish)
  (clips path-clips))

(define (dash-options tex width)
  "Linden's caps are round, so each dash gives up the line's WIDTH to the gap after it."
  (let ((pattern (map (lambda (x) (if (eq? x 'width) width (abs x))) (tex-ref tex 'dashes '()))))
    (if (any positive? pattern)
        `(#:dashes ',(let loop ((pattern pattern))
                       (match pattern
                         ((on off . rest)
                          (let ((shorter (max (- on width) (* on 1e-3))))
                            (cons* shorter (- (+ on off) shorter) (loop rest))))
                         (_ '())))
          #:dash-phase ,(- (tex-ref tex 'dash-phase 0) (/ (min width (car pattern)) 2)))
        '())))

(define (styled-path tex items stroke? fill? shade?)
  (define (color key opacity default)
    (color-text (tex-ref tex key default) (tex-ref tex opacity 1)))
  (let ((stroke (color 'stroke-color 'stroke-opacity '(0 0 0)))
        (fill (color 'fill-color 'fill-opacity '(0 0 0)))
        (width (abs (constant tex (register tex "pgflinewidth")))))
    (spend! tex 100)
    (make-path items (and stroke? stroke)
               (cond (shade? (list (color 'top-color 'fill-opacity '(0.5 0.5 0.5))
                                   (color 'bottom-color 'fill-opacity '(1 1 1))))
                     (fill? (list fill))
                     (else '()))
               width (list stroke fill)
               `(,@(if stroke? (dash-options tex width) '())
                 ,@(match (tex-ref tex 'corner 0)
                     ((? positive? radius) `(#:corner-radius ,radius))
                     (_ '()))
                 ,@(if (and (or fill? shade?) (tex-ref tex 'even-odd?)) '(#:even-odd? #t) '()))
               (tex-ref tex 'clips '()))))

(define (paint! tex items stroke? fill? shade?)
  "Add the path of ITEMS to the picture, in the style now in force."
  (add-paths! tex (list (styled-path tex items stroke? fill? shade?))))

(define (clip! tex items)
  "Return a thunk that makes the path of ITEMS clip all until the end of the group it is called in."
  (let ((region (set-fields (styled-path tex items #f #t #f)
                            ((path-fill) '("#000000")) ((path-clips) '()))))
    (lambda ()
      (when (> (length (tex-ref tex 'clips '())) 20)
        (tex-error tex '() "clips are over the limit of 20 at once"))
      (tex-set! tex 'clips (cons region (tex-ref tex 'clips '()))))))

(define (collect-paths tex thunk)
  "Call THUNK, and return the paths that it paints instead of adding them to the picture."
  (let ((outer (tex-ref tex 'paths '())))
    (tex-set-globally! tex 'paths '())
    (thunk)
    (let ((paths (reverse (tex-ref tex 'paths '()))))
      (tex-set-globally! tex 'paths outer)
      paths)))

(define (moved tex path matrix)
  (match-let* (((a b c d x0 y0) matrix)
               (size (sqrt (abs (- (* a d) (* b c))))))
    (define (points numbers x0 y0)
      (match numbers
        (() '())
        ((x y . rest) (cons* (constant tex (+ x0 (* a x) (* c y)))
                             (constant tex (+ y0 (* b x) (* d y))) (points rest x0 y0)))))
    (spend! tex (* 10 (length (path-items path))))
    (set-fields path
                ((path-items)
                 (map (match-lambda
                        (('run run inner anchor)
                         `(run ,run (,@(points (take inner 4) 0 0) ,@(points (drop inner 4) x0 y0))
                               ,anchor))
                        ((kind . numbers) (cons kind (points numbers x0 y0))))
                      (path-items path)))
                ((path-width) (* size (path-width path)))
                ((path-finish) (let scale ((x (path-finish path)))
                                 (cond ((number? x) (* size x))
                                       ((list? x) (map scale x))
                                       (else x))))
                ((path-clips) (map (lambda (clip) (moved tex clip matrix)) (path-clips path))))))

(define* (add-paths! tex paths #:optional matrix)
  "Add PATHS to the picture.  With a MATRIX they come from a box, which it places and which
the clips in force cut."
  (define (placed path)
    (let ((path (moved tex path matrix)))
      (set-field path (path-clips) (append (path-clips path) (tex-ref tex 'clips '())))))
  (tex-set-globally! tex 'paths
                     (append-reverse (if matrix (map placed paths) paths)
                                     (tex-ref tex 'paths '()))))
