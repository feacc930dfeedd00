;;; A growth is a system and the steps that it has still to take.  Where its rules
;;; allow, the engine takes them depth first and never holds the result.

(define-module (linden growth)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-4)
  #:use-module (srfi srfi-9)
  #:use-module (linden class)
  #:use-module (linden compiler)
  #:use-module (linden core)
  #:use-module (linden definition)
  #:use-module (linden grammar)
  #:use-module (linden limits)
  #:use-module (linden system)
  #:export (subject-class subject-systems l-system-steps
            grow-subject grow-stages growth-class growth-streams? growth-counts
            growth->description growth->part))

(define-record-type <growth>
  (make-growth system keys)
  growth?
  (system growth-system)
  (keys growth-keys))

(define (growth-class growth)
  "Return the class whose rules GROWTH ends with."
  (%system-class (growth-system growth)))

(define (growth-streams? growth)
  "Whether GROWTH's word is made as it is read."
  (positive? (u64vector-length (growth-keys growth))))

;; A subject is a system or a picture.

(define (subject-class subject)
  "Return the class that holds SUBJECT's settings."
  (if (picture? subject) (picture-name subject) (l-system-class subject)))

(define (subject-systems subject)
  "Return the systems that SUBJECT is drawn from."
  (if (picture? subject) (picture-systems subject) (list (->system subject))))

(define (l-system-steps system)
  "Return the #:steps of SYSTEM's class, or 0.  For a picture, return the most of any part."
  (fold max 0 (map (lambda (system) (own-option (%system-class system) #:steps 0))
                   (subject-systems system))))

(define (streams? system)
  (let ((class (%system-class system)))
    (and (not (has-hooks? class)) (%can-stream? (class-grammar class) system))))

(define (draw-keys steps)
  (let ((keys (make-u64vector steps)))
    (do ((i 0 (1+ i))) ((= i steps) keys)
      (u64vector-set! keys i (next-key)))))

(define (steps-for system steps)
  (checked-steps (if (eq? steps #t) (l-system-steps system) steps)))

(define (grow-subject subject steps)
  "Return a growth for each system of SUBJECT.  STEPS is a number, #t for each
one's default, or #f for the systems as they are."
  (map-in-order (lambda (system)
                  (cond ((not steps) (make-growth system #u64()))
                        ((streams? system)
                         (make-growth system (draw-keys (steps-for system steps))))
                        (else (make-growth (step-l-system-times (steps-for system steps) system)
                                           #u64()))))
                (subject-systems subject)))

(define (grow-stages subject steps)
  "Like grow-subject, but return its result for every step from 0, of one individual."
  (define (stages system)
    (let ((count (steps-for system (or steps 0))))
      (if (streams? system)
          (let ((keys (u64vector->list (draw-keys count))))
            (map (lambda (n) (make-growth system (list->u64vector (take keys n))))
                 (iota (1+ count))))
          (let loop ((system system) (left count))
            (if (zero? left)
                (list (make-growth (step-l-system-times 0 system) #u64()))
                (cons (make-growth system #u64()) (loop (step-l-system system) (1- left))))))))
  (let ((all (map-in-order stages (subject-systems subject))))
    (map (lambda (n) (map (lambda (stages) (list-ref stages (min n (1- (length stages))))) all))
         (iota (fold max 1 (map length all))))))

(define* (growth->description growth #:optional (key 0) (commands '()))
  "Return GROWTH as the C side takes it.  KEY seeds its render rules, and COMMANDS,
lists of a turtle command's name and arguments, prepare the turtle."
  (let ((class (growth-class growth)))
    (vector (class-grammar class) (growth-system growth) (growth-keys growth) key
            (append (start-commands class)
                    (map (match-lambda ((name . arguments) (cons (command-number name) arguments)))
                         commands)))))

(define (placement growth key)
  "Return the commands for the #:place and #:anchor of GROWTH's class."
  (define (shift)
    (match (cons (class-option (growth-class growth) #:anchor)
                 (%bounds (list (cons (growth->description growth key) 0)) #t))
      (((across up) (left bottom _) (right top _))
       `((move-by ,(- (* (1- across) left) (* across right)) ,(- (* (1- up) bottom) (* up top)) 0)))
      (_ '())))
  (append (match (class-option (growth-class growth) #:place)
            (#f '())
            ((a b c d x y)
             (if (and (= a d) (= b (- c)) (< (abs (- (+ (* a a) (* b b)) 1)) 1e-12))
                 `((move-by ,x ,y 0) (turn ,(* (atan b a) (/ 45 (atan 1)))))
                 `((transform ,a ,b ,c ,d ,x ,y) (move-by 0 0 0)))))
          (if (class-option (growth-class growth) #:anchor) (shift) '())))

(define* (growth->part growth key #:key (fill 0) (commands '()))
  "Return GROWTH as a part of a figure."
  (cons (growth->description growth key (append commands (placement growth key))) fill))

(define* (growth-counts growths #:optional (rename identity))
  "Return how many modules of each name GROWTHS end with, the commonest first.  RENAME
gives the name to count a module under, or #f to leave it out."
  (let ((totals (make-hash-table)))
    (for-each (match-lambda
                (((= rename name) . count)
                 (when name (hashq-set! totals name (+ count (hashq-ref totals name 0))))))
              (append-map (lambda (growth) (%count (growth->description growth))) growths))
    (sort (hash-map->list cons totals)
          (match-lambda*
            (((a . m) (b . n))
             (if (= m n) (string<? (symbol->string a) (symbol->string b)) (> m n)))))))
