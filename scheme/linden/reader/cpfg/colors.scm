;;; cpfg's color maps and materials, as lists of colors.

(define-module (linden reader cpfg colors)
  #:use-module (ice-9 match)
  #:use-module (rnrs bytevectors)
  #:use-module (srfi srfi-1)
  #:use-module (linden base error)
  #:use-module (linden base text)
  #:use-module (linden reader text folder)
  #:use-module (linden reader text script)
  #:export (read-colors))

(define entries 256)
(define unset "#cccccc")                ; OpenGL's own material

(define (records file size what)
  "Return the bytes of FILE in lists of SIZE."
  (let* ((bytes (read-bytes file 1)) (count (quotient (bytevector-length bytes) size)))
    (unless (and (<= 1 count entries) (= (* count size) (bytevector-length bytes))
                 (or (= size 15) (= count entries)))
      (linden-error-at (list file 1 1) "the file is damaged: it has ~a bytes, where ~a"
                       (bytevector-length bytes) what))
    (map (lambda (i) (map (lambda (k) (bytevector-u8-ref bytes (+ (* i size) k))) (iota size)))
         (iota count))))

(define (read-map file)
  "Return the background, and then each entry."
  (let ((colors (map hex-color (records file 3 "a color map has 768"))))
    (cons (car colors) colors)))

(define (read-materials file)
  "Likewise.  A material's color is what it diffuses and emits, or failing those its ambient one."
  (let ((materials (reverse (records file 15 "materials are up to 256 records of 15"))))
    (define (part record index) (take (drop record (+ 2 (* 3 index))) 3))
    (cons (match (assv 0 materials) (#f "#000000") (record (hex-color (part record 2))))
          (map (lambda (index)
                 (match (assv index materials)
                   (#f unset)
                   ((and record (_ clearness . _))
                    (let ((own (map (lambda (a b) (min 255 (+ a b))) (part record 1)
                                    (part record 2))))
                      (hex-color (append (if (every zero? own) (part record 0) own)
                                         (if (zero? clearness) '() (list (- 255 clearness)))))))))
               (iota entries)))))

(define (read-colors folder)
  "Return the background and then the colors of the model in FOLDER, 256 from each of its files; or
#f."
  (match (match (side-files folder 'materials)
           (() (map read-map (side-files folder 'map)))
           (files (map read-materials files)))
    (() #f)
    ((first . rest) (append first (append-map cdr rest)))))
