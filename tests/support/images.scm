;;; Pictures, read by netpbm and compared.  An image is a width, a height and RGB bytes.

(define-module (support images)
  #:use-module (ice-9 binary-ports)
  #:use-module (ice-9 match)
  #:use-module (rnrs bytevectors)
  #:use-module (support harness)
  #:export (read-image image-size image-pixel image-ink image-difference))

(define (read-image file)
  "Return the image in the PNG FILE, over white."
  (unless (search-path (parse-path (getenv "PATH")) "pngtopnm") (throw 'missing-tool "pngtopnm"))
  (unless (zero? (status (shell "pngtopnm -mix -background white" file "| ppmtoppm >.image")))
    (error "netpbm cannot read" file))
  (let ((image (call-with-input-file ".image"
                 (lambda (port)
                   (match (map-in-order (lambda (_) (read port)) (iota 4))
                     (('P6 width height 255) (get-u8 port)
                      (list width height (get-bytevector-all port)))))
                 #:binary #t)))
    (delete-file ".image")
    image))

(define (image-size image)
  "Return IMAGE's width and height."
  (list-head image 2))

(define (image-pixel image x y)
  "Return the levels of the pixel at X and Y, from the top left."
  (match image
    ((width _ bytes)
     (map (lambda (channel) (bytevector-u8-ref bytes (+ channel (* 3 (+ x (* y width))))))
          '(0 1 2)))))

(define (image-difference a b)
  "Return the mean difference of A and B, from 0 to 1, in blocks of two pixels by two."
  (match (list a b)
    (((width height one) (width height other))
     (let ((row (* 3 width)))
       (define (gap at) (- (bytevector-u8-ref one at) (bytevector-u8-ref other at)))
       (do ((y 0 (+ y 2))
            (sum 0 (do ((x 0 (+ x (if (= (remainder x 3) 2) 4 1)))
                        (at (* y row) (+ at (if (= (remainder x 3) 2) 4 1)))
                        (sum sum
                             (+ sum
                                (abs (+ (gap at) (gap (+ at 3)) (gap (+ at row))
                                        (gap (+ at row 3)))))))
                       ((>= x (- row 3)) sum))))
           ((>= y (1- height)) (/ sum 255.0 row height)))))
    (_ (list 'sizes (image-size a) (image-size b)))))

(define (image-ink image)
  "Return how far IMAGE is from white, from 0 to 1."
  (match image
    ((width height bytes)
     (image-difference image (list width height (make-bytevector (bytevector-length bytes) 255))))))
