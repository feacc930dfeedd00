;;; Pictures for textures and stencils, from PNG and SGI files.
;;;
;;; A picture is a list of its width, its height and its rows of RGBA bytes, from the top.

(define-module (linden organ picture)
  #:use-module (ice-9 match)
  #:use-module (rnrs bytevectors)
  #:use-module (linden base core)
  #:use-module (linden base error)
  #:use-module (linden base text)
  #:export (read-picture has-clear-parts?))

(define sgi-header-size 512)
(define longest-side 4096)

(define (read-sgi file bytes)
  "Each channel is stored apart, from the bottom row up, and perhaps in runs."
  (define (damaged why) (linden-error "~a is a damaged SGI file: ~a" file why))
  (define (number at size)
    (when (> (+ at size) (bytevector-length bytes)) (damaged "it is cut short"))
    (if (= size 1) (bytevector-u8-ref bytes at) (bytevector-uint-ref bytes at 'big size)))
  (define depth (number 3 1))
  (define width (number 6 2))
  (define height (if (< (number 4 2) 2) 1 (number 8 2)))
  (define channels (if (< (number 4 2) 3) 1 (number 10 2)))
  (define (read-row index put!)
    (define (copy! x at count step)
      (when (> (+ x count) width) (damaged "a row is too long"))
      (do ((i 0 (1+ i))) ((= i count)) (put! (+ x i) (number (+ at (* i step)) 1))))
    (if (zero? (number 2 1))
        (copy! 0 (+ sgi-header-size (* index width depth)) width depth)
        (let run ((x 0) (at (number (+ sgi-header-size (* 4 index)) 4)))
          (when (< x width)
            (let* ((code (number at depth))
                   (count (logand code 127))
                   (literal? (logbit? 7 code)))
              (when (zero? count) (damaged "a row is too short"))
              (copy! x (+ at depth) count (if literal? depth 0))
              (run (+ x count) (+ at depth (* depth (if literal? count 1)))))))))
  (unless (and (<= 1 depth 2) (<= 1 channels 4) (positive? width) (positive? height))
    (damaged "its header makes no sense"))
  (when (> (max width height) longest-side)
    (linden-error "~a is ~a by ~a pixels, over the limit of ~a a side" file width
                  height longest-side))
  (let ((pixels (make-bytevector (* 4 width height) 255)))
    (do ((index 0 (1+ index))) ((= index (* channels height)) (list width height pixels))
      (let* ((channel (quotient index height))
             (row (* 4 width (- height 1 (remainder index height))))
             (places (cond ((> channels 2) (list channel)) ((zero? channel) '(0 1 2)) (else '(3)))))
        (read-row index
                  (lambda (x level)
                    (for-each (lambda (place)
                                (bytevector-u8-set! pixels (+ row (* 4 x) place) level))
                              places)))))))

(define (read-picture file)
  "Return the picture in FILE."
  (let ((bytes (read-bytes file 64)))
    (if (and (> (bytevector-length bytes) 1) (= (bytevector-u16-ref bytes 0 'big) 474))
        (read-sgi file bytes)
        (%read-png file bytes))))

(define (has-clear-parts? picture)
  "Whether any pixel of PICTURE is more clear than opaque."
  (match-let (((_ _ pixels) picture))
    (let search ((i 3))
      (and (< i (bytevector-length pixels))
           (or (< (bytevector-u8-ref pixels i) 128) (search (+ i 4)))))))
