;;; Coloring each organ by a column of its table.

(define-module (linden output color-by)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-4)
  #:use-module (linden base core)
  #:use-module (linden base error)
  #:use-module (linden base random)
  #:use-module (linden base spelling)
  #:use-module (linden measure table)
  #:use-module (linden model stream)
  #:use-module (linden model system)
  #:export (colored-parts color-ramp))

;; From the least value to the greatest: five stops of viridis, by Smith and van der Walt.
(define color-ramp '((68 1 84) (59 82 139) (33 145 140) (94 201 98) (253 231 37)))

(define no-value #xB4B4B4FF)

(define shades
  (list->vector
   (map (lambda (share)
          (let* ((place (* share (1- (length color-ramp))))
                 (below (min (floor place) (- (length color-ramp) 2))))
            (fold (lambda (from to color) (* 256 (+ color (round (+ from (* (- to from) (- place below)))))))
                  0 (list-ref color-ramp below) (list-ref color-ramp (1+ below)))))
        (iota 256 0 1/255))))

(define (column-values system column)
  "Return COLUMN for each of SYSTEM's modules, with NaN for those that have no number there."
  (let ((found (make-f64vector (%system-length system) +nan.0)))
    (foresee (lambda ()
               (read-table system #f
                           (lambda (row)
                             (match (assq column row)
                               ((_ . value) (f64vector-set! found (1- (assq-ref row 'id))
                                                            (match value (#t 1) (#f 0) ((? real?) value) (_ +nan.0))))
                               (#f #f))))))
    (f64vector->list found)))

(define (colored-parts streams keys column)
  "Return what STREAMS draw by KEYS, as parts that are colored by COLUMN; and its least and greatest values."
  (let* ((systems (map (lambda (stream key)
                         (if (stream-has-steps? stream)
                             (usage-error "a film of growth cannot be colored by a column; give --frames-per-step 2 or more")
                             (stream-system stream)))
                       streams keys))
         (known (numeric-columns systems))
         (columns (if (memq column known)
                      (map (lambda (system) (column-values system column)) systems)
                      (usage-error "there is no column ~a to color by~a" column (did-you-mean column known))))
         (numbers (filter finite? (concatenate columns)))
         (least (reduce min 0 numbers))
         (most (reduce max 0 numbers)))
    (define (color value)
      (if (finite? value)
          (logior #xFF (vector-ref shades (inexact->exact (round (* 255 (/ (- value least) (max (- most least) 1e-300)))))))
          no-value))
    (values (map (lambda (stream key column) (%paint (stream->description stream key) (list->u32vector (map color column))))
                 streams keys columns)
            (list least most))))
