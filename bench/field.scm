;;; The light on an endless field, of which the plot has 100 maize plants with 14 leaves each.
;;; Prints a line for each number of rays: the seconds for a step, and the errors of a leaf's light (root mean
;;; square, over the mean leaf's and over its own) and of the whole field's, in percent.  4,096 rays are the truth.

(use-modules (ice-9 format) (srfi srfi-1) (linden))

(define strap
  (outline-organ (leaf-outline #:width 0.11 #:widest 0.35) #:curl -105 #:fold 20 #:twist 25
                 #:material (make-material #:reflectance 0.1 #:transmittance 0.05)))

(define-fields leaf (light 0) #:senses ((query-absorbed light)))

(define (plant i)
  `(branch (move ,(* 0.75 (remainder i 5)) 0 ,(* 0.18 (quotient i 5))) (roll ,(* i 77)) (thickness 0.025)
           ,@(append-map (const `((draw-forward 0.15) (roll 170) (branch (pitch -25) ,(make-leaf)))) (iota 14))))

(define-l-system field () ,@(map plant (iota 100))
  #:parameters ((rays 128))
  #:world (make-world #:lights '((sun 40 50 0.7) (overcast-sky 0.3)) #:period '(3.75 3.6) #:soil 0.15 #:rays rays))

(define-interpretation-rule field (leaf #:light) `((draw-organ ,strap 0.8)))

(define (lights system)
  (l-system-fold (lambda (module found) (if (eq? (car module) 'leaf) (cons (cadr module) found) found)) '() system))

(define (root-mean-square numbers) (sqrt (/ (apply + (map * numbers numbers)) (length numbers))))

(define truth (lights (field #:rays 4096)))

(for-each (lambda (rays)
            (let* ((axiom (field #:rays rays))
                   (start (get-internal-real-time))
                   (found (lights (step-l-system axiom)))
                   (seconds (/ (- (get-internal-real-time) start) 1.0 internal-time-units-per-second))
                   (total (apply + truth)))
              (format #t "~a ~,2f ~,1f ~,1f ~,2f~%" rays seconds
                      (* 100 (/ (root-mean-square (map - found truth)) (/ total (length truth))))
                      (* 100 (root-mean-square (map (lambda (a b) (- (/ a b) 1)) found truth)))
                      (* 100 (abs (- (/ (apply + found) total) 1))))))
          '(32 128 512))
