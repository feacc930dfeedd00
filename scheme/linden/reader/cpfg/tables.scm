;;; The files of control points that a view file names: functions, curves and contours.

(define-module (linden reader cpfg tables)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (linden base error)
  #:use-module (linden reader cpfg lines)
  #:use-module (linden reader text folder)
  #:use-module (linden reader text formula)
  #:use-module (linden reader text script)
  #:export (function-names table-definitions contour-list file-of))

(define most-points 10000)

(define (file-of folder line index)
  "Return the file that the word at INDEX of LINE names."
  (when (<= (length (line-words line)) index)
    (line-error line "expected a file's name after '~a:'" (line-label line)))
  (named-file folder (list-ref (line-words line) index) (line-location line)))

(define (whole-number line x least)
  (unless (<= least x most-points)
    (line-error line "expected a count from ~a to the limit of ~a" least most-points))
  (inexact->exact (floor x)))

(define (is-point? line)
  (and (not (line-label line)) (pair? (line-words line)) (word->number (car (line-words line)))))

(define (read-points heading lines dimensions kept least)
  "Return the points that HEADING counts among LINES, with the first KEPT of their DIMENSIONS.  A
number after those repeats a point."
  (let* ((count (whole-number heading (line-number heading) 1))
         (rows (filter is-point? lines)))
    (when (< (length rows) count)
      (line-error heading "the file is cut short: it has ~a of its ~a points" (length rows) count))
    (let ((points (append-map (lambda (row)
                                (let ((numbers (line-numbers row dimensions)))
                                  (make-list (if (> (length numbers) dimensions)
                                                 (min 100
                                                      (whole-number row (list-ref numbers
                                                                                  dimensions)
                                                                    0))
                                                 1)
                                             (take (append numbers '(0.0)) kept))))
                              (take rows count))))
      (unless (<= least (length points) most-points)
        (line-error heading "expected from ~a points to the limit of ~a" least most-points))
      points)))

(define (from-points file lines)
  "Return LINES from the one that counts the points."
  (or (find-tail (lambda (line) (equal? (line-label line) "points")) lines)
      (linden-error-at (if (null? lines) (list file 1 1) (line-location (car lines)))
                       "the file is damaged: it has no line 'points: N'")))

;;; Functions

(define (read-function file lines samples)
  "Return the name of the function in LINES or #f, and the form that makes it."
  (match-let (((heading . rest) (from-points file lines)))
    (let ((points (read-points heading rest 2 2 4))
          (own (last-called lines "samples")))
      (cons (match (and=> (last-called lines "name") line-words) ((name . _) name) (_ #f))
            (located (line-location heading)
                     `(cpfg-function ',points
                                     ,(if own (whole-number own (line-number own) 0) samples)))))))

(define (read-function-set file)
  (define (starts? line) (match (line-words line) (("fver" . _) (not (line-label line))) (_ #f)))
  (let* ((lines (file->lines file))
         (items (or (last-called lines "items")
                    (linden-error-at (list file 1 1)
                                     "this is no function set: it has no 'items: N'")))
         (functions (let split ((lines (or (find-tail starts? lines) '())))
                      (if (null? lines)
                          '()
                          (call-with-values (lambda () (break starts? (cdr lines)))
                            (lambda (own rest)
                              (cons (read-function file (cons (car lines) own) 0)
                                    (split rest))))))))
    (unless (>= (length functions) (line-number items))
      (line-error items "the file is cut short: it has only ~a functions" (length functions)))
    (take functions (whole-number items (line-number items) 0))))

(define (samples-on line default least)
  (match (filter-map word->number (cdr (line-words line)))
    (() default)
    ((count . _) (whole-number line count least))))

(define (read-functions folder view)
  (append-map (lambda (line)
                (let ((file (file-of folder line 0)))
                  (if (equal? (line-label line) "function")
                      (list (cons #f (cdr (read-function file (file->lines file)
                                                         (samples-on line 0 0)))))
                      (read-function-set file))))
              (lines-called view "function" "function set")))

(define (function-names folder view)
  "Return the name and the number, as text, of each function in the sets that the lines VIEW name."
  (let ((functions (if (last-called view "function set") (read-functions folder view) '())))
    (filter-map (lambda (function number)
                  (and (car function) (cons (car function) (number->string number))))
                functions (iota (length functions) 1))))

;;; Curves

(define (read-curve file samples)
  (let* ((lines (file->lines file))
         (tail (from-points file lines))
         (dimensions (match (last-called lines "dimension" "dim") (#f 2) (line (line-number line))))
         (kind (match (and=> (last-called lines "type") line-words)
                 (((and (or "bezier" "bspline-closed" "bspline-endpoint" "bspline-phantom")
                        kind) . _)
                  kind)
                 (("bezier-surface" . _)
                  (line-error (last-called lines "type") "a curve cannot be a surface"))
                 (_ "bspline"))))
    (located (line-location (car tail))
             `(cpfg-curve ',(string->symbol kind)
                          ',(read-points (car tail) (cdr tail) (if (> dimensions 2) 3 2) 3 2)
                          ,samples))))

(define (table-definitions folder view forms)
  "Return the definitions of the functions and the curves that the lines VIEW name, if FORMS use
them."
  (let ((functions (map cdr (read-functions folder view)))
        (curves (map (lambda (line) (read-curve (file-of folder line 0) (samples-on line 100 2)))
                     (lines-called view "curve"))))
    (filter-map (lambda (name items)
                  (and (mentions? forms (list name))
                       (located (match items
                                  (() (list #f 1 1))
                                  ((first . _) (source->location (source-properties first))))
                                `(define ,name (vector ,@items)))))
                '(view-functions view-curves) (list functions curves))))

;;; Contours

(define (read-contour file)
  (define lines (file->lines file))
  (define (contour heading rest dimensions type)
    (let ((open? (not (string-prefix? "c" type))))
      `(cpfg-contour ',(read-points heading rest dimensions 2 (if open? 4 3)) #:open? ,open?)))
  (match lines
    (((? is-point? heading) . rest)
     (contour heading rest (if (> (second (line-numbers heading 2)) 2) 3 2)
              (last (line-words heading))))
    (_ (match-let (((heading . rest) (from-points file lines)))
         (contour heading rest 3 (match (and=> (last-called lines "type") line-words)
                                   ((type . _) type)
                                   (_ "open")))))))

(define (contour-list folder view)
  "Return the expression for the contours that the lines VIEW name, or #f."
  (match (lines-called view "contour")
    (() #f)
    (lines `(list ,@(map (lambda (line)
                           `(cons ,(whole-number line (line-number line) 0)
                                  ,(read-contour (file-of folder line 1))))
                         lines)))))
