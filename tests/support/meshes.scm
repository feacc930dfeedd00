;;; Triangles, each a list of three points, and their measures.

(define-module (support meshes)
  #:use-module (ice-9 match)
  #:use-module (rnrs bytevectors)
  #:use-module (srfi srfi-1)
  #:use-module (linden)
  #:use-module (support harness)
  #:export (scene-triangles stl-triangles triangles-area triangles-volume triangles-box))

(define (point-at bytes start)
  (map (lambda (k) (bytevector-ieee-single-ref bytes (+ start (* 4 k)) (native-endianness)))
       '(0 1 2)))

(define (scene-triangles scene)
  "Return the triangles of SCENE's mesh."
  (call-with-values (lambda () (scene-mesh scene))
    (lambda (positions normals colors indices)
      (map (lambda (start)
             (map (lambda (k)
                    (point-at positions (* 12 (bytevector-u32-native-ref indices (+ start k)))))
                  '(0 4 8)))
           (iota (/ (bytevector-length indices) 12) 0 12)))))

(define (stl-triangles file)
  "Return the triangles of the binary STL FILE."
  (let ((bytes (read-bytes file)))
    (map (lambda (start) (map (lambda (k) (point-at bytes (+ start k))) '(12 24 36)))
         (iota (bytevector-u32-ref bytes 80 'little) 84 50))))

(define (dot a b) (apply + (map * a b)))
(define (normal triangle)
  (match (map (lambda (point) (map - point (car triangle))) (cdr triangle))
    (((a b c) (d e f)) (list (- (* b f) (* c e)) (- (* c d) (* a f)) (- (* a e) (* b d))))))

(define (triangles-area triangles)
  "Return the area of TRIANGLES."
  (fold (lambda (triangle sum) (let ((n (normal triangle))) (+ sum (/ (sqrt (dot n n)) 2))))
        0 triangles))

(define (triangles-volume triangles)
  "Return the volume that TRIANGLES enclose."
  (fold (lambda (triangle sum) (+ sum (/ (dot (car triangle) (normal triangle)) 6))) 0 triangles))

(define (triangles-box triangles)
  "Return the least and greatest corners of the box round TRIANGLES."
  (map (lambda (pick) (reduce (lambda (a b) (map pick a b)) #f (concatenate triangles)))
       (list min max)))
