;;; Guessing which name was meant.

(define-module (linden base spelling)
  #:use-module (srfi srfi-1)
  #:export (nearest did-you-mean))

(define (plain name)
  "Return NAME, a symbol, keyword or string, in lower case and without its punctuation."
  (string-filter char-set:letter+digit (string-downcase (object->string name display))))

(define (distance a b)
  "Return how many characters must be added, dropped, changed or swapped to make A into B."
  (let rows ((i 0) (older #f) (old (list->vector (iota (1+ (string-length b))))))
    (if (= i (string-length a))
        (vector-ref old (string-length b))
        (let ((new (make-vector (vector-length old) (1+ i))))
          (define (same? i j) (char=? (string-ref a i) (string-ref b j)))
          (do ((j 0 (1+ j))) ((= j (string-length b)))
            (vector-set! new (1+ j)
                         (min (1+ (vector-ref new j)) (1+ (vector-ref old (1+ j)))
                              (+ (vector-ref old j) (if (same? i j) 0 1))
                              (if (and older (positive? j) (same? i (1- j)) (same? (1- i) j))
                                  (1+ (vector-ref older (1- j)))
                                  (string-length a)))))
          (rows (1+ i) old new)))))

(define (nearest name candidates)
  "Return the one of CANDIDATES that NAME is most likely a slip for, or #f.  Names of a letter
or two, and names that differ only in their digits, are taken to be meant as they are."
  (let* ((wanted (plain name))
         (size (string-length wanted)))
    (define (letters text) (string-delete char-set:digit text))
    (let loop ((candidates candidates) (best #f) (bound (if (< size 8) 2 3)))
      (if (or (null? candidates) (not (<= 3 size 60)))
          best
          (let* ((other (plain (car candidates)))
                 (gap (and (< (abs (- size (string-length other))) bound)
                           (> (string-length other) 2)
                           (not (equal? name (car candidates)))
                           (or (string=? wanted other)
                               (not (string=? (letters wanted) (letters other))))
                           (distance wanted other))))
            (if (and gap (< gap bound))
                (loop (cdr candidates) (car candidates) gap)
                (loop (cdr candidates) best bound)))))))

(define (did-you-mean name candidates)
  "Return the end of a message about NAME, which is none of CANDIDATES: a guess, or nothing."
  (let ((guess (or (nearest name candidates)
                   (find (lambda (other)
                           (and (> (string-length (plain name)) 2)
                                (string-prefix? (plain name) (plain other))))
                         candidates))))
    (if guess (simple-format #f "; did you mean ~a?" guess) "")))
