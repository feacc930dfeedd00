;;; A stream is a system and the steps that it has still to take.  Where its rules
;;; allow, the engine takes them depth first and never holds the result.

(define-module (linden model stream)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-4)
  #:use-module (srfi srfi-9)
  #:use-module (linden base core)
  #:use-module (linden base error)
  #:use-module (linden base limits)
  #:use-module (linden compile grammar)
  #:use-module (linden compile assembler)
  #:use-module (linden model sense)
  #:use-module (linden model system)
  #:use-module (linden rule class)
  #:use-module (linden rule review)
  #:export (l-system-steps
            grow-subject streams? steps-for stored-stream make-stream stream-class stream-has-steps?
            stream-system stream-generation stream-counts stream->description stream->part))

;; In a film, a stored system may have IDENTITIES for its modules.  BETWEEN is #f, or says that it
;; is not yet reached: a list of the stream before, that one's key or #f, a trace and a time.
(define-record-type <stream>
  (make-stream system keys identities between)
  stream?
  (system stream-system)
  (keys stream-keys)
  (identities stream-identities)
  (between stream-between))

(define (stored-stream system) (make-stream system #u64() #f #f))

(define (stream-class stream)
  "Return the class whose rules STREAM ends with."
  (system-class (stream-system stream)))

(define (stream-has-steps? stream)
  "Whether STREAM's word is made as it is read."
  (positive? (u64vector-length (stream-keys stream))))

(define (stream-generation stream)
  "Return the number of steps that lead to STREAM's word."
  (+ (%system-generation (stream-system stream)) (u64vector-length (stream-keys stream))))

(define (l-system-steps system)
  "Return the #:steps of SYSTEM's class, or 0.  For a picture, return the most of any part."
  (fold max 0 (map (lambda (system) (own-option (system-class system) #:steps 0))
                   (subject-systems system))))

(define (streams? system)
  (let* ((class (system-class system))
         (can? (%can-stream? (class-grammar class) system)))
    (check-edition system)
    ;; Every rule that is native has now been noted.
    (when can? (review-class! class))
    (and can? (not (has-hooks? class)))))

(define (steps-for system steps)
  (checked-steps (if (eq? steps #t) (l-system-steps system) steps)))

(define* (grow-subject subject steps #:key stored?)
  "Return a stream for each system of SUBJECT.  STEPS is a number, #t for each
one's default, or #f for the systems as they are.  If STORED?, no stream has steps still to take."
  (by-company (lambda (company)
                (let ((system (car company)))
                  (cond ((not steps) (map stored-stream company))
                        ((and (not stored?) (streams? system))
                         (list (make-stream system (draw-keys (steps-for system steps)) #f #f)))
                        (else (map stored-stream
                                   (step-each company
                                              (lambda (system) (steps-for system steps))))))))
              (subject-systems subject)))

(define* (stream->description stream #:optional (key 0) (commands '()))
  "Return STREAM as the C side takes it.  KEY seeds its render rules, and COMMANDS,
lists of a turtle command's name and arguments, prepare the turtle."
  (let* ((system (stream-system stream))
         ;; What the queries saw is what is drawn.  A film has one key for all of its frames.
         (key (or (and (not (stream-identities stream)) (%sensed-key system)) key)))
    (describe-stream system key
                     #:keys (stream-keys stream)
                     #:commands (map (match-lambda ((name . arguments) (cons (command-number name) arguments))) commands)
                     #:identities (stream-identities stream)
                     #:bends (bends-of system key))))

(define (placement stream key)
  "Return the commands for the #:place and #:anchor of STREAM's class."
  (define (shift)
    (match (cons (class-option (stream-class stream) #:anchor)
                 (%bounds (list (vector (stream->description stream key) 0 #f 0 #f64() 0 '() #f)) #f))
      (((across up) _ ((left bottom _) (right top _)) _)
       `((move-by ,(- (* (1- across) left) (* across right)) ,(- (* (1- up) bottom) (* up top)) 0)))
      (_ '())))
  (append (match (class-option (stream-class stream) #:place)
            (#f '())
            ((a b c d x y)
             (if (and (= a d) (= b (- c)) (< (abs (- (+ (* a a) (* b b)) 1)) 1e-12))
                 `((move-by ,x ,y 0) (turn ,(* (atan b a) (/ 45 (atan 1)))))
                 `((transform ,a ,b ,c ,d ,x ,y) (move-by 0 0 0)))))
          (if (class-option (stream-class stream) #:anchor) (shift) '())))

(define* (stream->part stream key #:key (fill 0) (commands '()))
  "Return STREAM as a part of a figure."
  (define (option keyword default) (class-option (stream-class stream) keyword default))
  (define (outline make)
    (let ((system (->system (make))))
      (when (pair? (class-option (system-class system) #:clip '()))
        (linden-error-at (class-location (system-class system)) "a clip cannot have a clip"))
      (%play (stream->part (car (grow-subject system #t)) key #:commands commands) #t)))
  (define (placed stream key)
    (stream->description stream key (append commands (placement stream key))))
  (vector (placed stream key) fill
          (option #:even-odd? #f) (option #:corner-radius 0)
          (list->f64vector (option #:dashes '())) (option #:dash-phase 0)
          (map-in-order outline (option #:clip '()))
          (match (stream-between stream)
            (#f #f)
            ((earlier own-key trace time) (list (placed earlier (or own-key key)) trace time)))))

(define* (stream-counts streams #:optional (rename identity))
  "Return how many modules of each name STREAMS end with, the commonest first.  RENAME
gives the name to count a module under, or #f to leave it out."
  (let ((plain (make-hash-table)) (totals (make-hash-table)))
    (define (add! totals name count)
      (when name (hashq-set! totals name (+ count (hashq-ref totals name 0)))))
    (for-each (match-lambda ((name . count) (add! plain name count)))
              (append-map (lambda (stream) (%count (stream->description stream))) streams))
    (hash-for-each (lambda (name count) (add! totals (rename name) count)) plain)
    (sort (hash-map->list cons totals)
          (match-lambda*
            (((a . m) (b . n))
             (if (= m n) (string<? (symbol->string a) (symbol->string b)) (> m n)))))))
