;;; Collections, escapes, nested calls and failed allocations.

(use-modules (ice-9 control) (ice-9 match) (srfi srfi-1) (linden) (linden base core)
             (support harness))

(define finish (test-file))

(define action (const #f))
(define-rule wild (cell box)
  (action) `((cell ,(list (1+ (car box)))) (branch (cell ,(list (car box))))))
(define-render-rule wild (cell box)
  (action) (set-state 'held (list box)) (turn (car box)) (draw-forward 1))
(define-l-system wild () (cell (0)))
(define-state 'held #f)

(define (drawing system) (scene-primitives (render-l-system system (make-scene))))
(define (result)
  (let ((system (step-l-system-times 4 (wild)))) (list (modules system) (drawing system))))
(define expected (result))
(define (with-action thunk body)
  (dynamic-wind (lambda () (set! action thunk)) body (lambda () (set! action (const #f)))))

(test-equal "parameters and state survive collections in rules" expected (with-action gc result))

(define-l-system inner () (thickness 3) (turn 40) (draw-forward 1) (cell 1))
(define-rule inner (cell n) `((cell ,(+ n 1)) (cell ,n)))
(test-equal "a rule can call Linden" expected
            (with-action (lambda () (drawing (step-l-system-times 2 (inner)))
                           (save-l-system (inner) "inner.svg"))
                         result))

(test-equal "an escape leaves no state behind" (list 'out expected 0)
            (let ((value (let/ec leave (with-action (lambda () (thickness 5) (leave 'out))
                                                    (lambda () (drawing (wild)))))))
              (list value (result) (thickness))))
(test-equal "an exception comes out as it went in" '(mine 1 2)
            (catch #t (lambda () (with-action (lambda () (throw 'mine 1 2)) result)) list))

(define-rule tree (apex l)
  `((thickness ,l) (draw-forward ,l) (branch (pitch 40) (fork ,l)) (roll 99) (apex ,(* 0.8 l))))
(define-decomposition-rule tree (fork l) `((apex ,(* 0.6 l))))
(define-interpretation-rule tree (apex l)
  '((color "green") (blade 1 1) (begin-polygon) (vertex) (move 1 0 0) (vertex) (move 0 1 0) (vertex)
    (end-polygon)))
(define-l-system tree () (apex 1.0))
(define-rule signal (cell x)
  (context (((cell a) *) `((cell ,(+ a x)) (draw-forward 1) (cell 1))) (else '((cell 1) (cell 2)))))
(define-l-system signal () (cell 1) (query-position 0 0 0))
(define-rule koch (draw-forward x)
  '((draw-forward 1) (turn 60) (draw-forward 1) (turn -60) (draw-forward 1)))
(define-l-system koch () (draw-forward 1))

(define leaf (outline-organ (leaf-outline) #:curl 30))
(define sprig (system->organ `((smooth-stems) (thickness 0.1) (draw-forward 1) (draw-organ ,leaf))))
(define-l-system leafy () (draw-organ ,sprig) (turn 50) (draw-organ ,sprig 2))

(define-l-system sensor () (apex 1.0) (draw-forward 1) (query-light 0) (query-nearest 0)
  (query-space 0)
  #:world (make-world #:space leaf #:points 9))

(define (settled-memory)
  (do ((round 0 (1+ round))) ((= round 4) (%memory-in-use)) (gc) (usleep 10000)))

(define (survives-failures? thunk)
  "Fail the first allocation of THUNK, then the second, and so on until it succeeds."
  (let loop ((nth 1))
    (%fail-allocation! nth)
    (let ((failure (failure-of thunk)))
      (%fail-allocation! 0)
      (cond ((not failure) (> nth 3))
            ((and (string-contains failure "out of memory") (null? (files-here)))
             (loop (+ nth 1 (quotient nth 25))))
            (else failure)))))

(define jobs
  `(("making organs" . ,(lambda () (system->organ `((draw-organ ,(outline-organ "M0 0L1 2L2 0"))))))
    ("sensing" . ,(lambda () (step-l-system-times 2 (sensor))))
    ("steps and scenes" . ,(lambda ()
                             (scene-mesh (render-l-system (step-l-system-times 4 (tree))
                                                          (make-scene)))))
    ,@(map (match-lambda
             ((make steps file . settings)
              (cons (simple-format #f "~a ~a" (procedure-name make) file)
                    (lambda () (apply save-l-system (make) file #:steps steps #:size 24 settings)
                      (delete-file file)))))
           `((,tree 3 "a.png" #:ground? #t) (,tree 3 "a.svg") (,tree 3 "a.pdf") (,tree 3 "a.glb")
             (,tree 2 "a.apng" #:look flat) (,tree 2 "a.ply" #:triangles 200)
             (,tree 2 "a.stl" #:least-thickness "8mm") (,koch 3 "a.svg" #:plotter? #t)
             (,tree 1.5 "a.csv") (,leafy 0 "a.png") (,leafy 0 "a.glb" #:instances? #t)
             (,signal 6 "a.csv") (,signal 6 "a.tikz") (,koch 14 "a.png")))))

(delete-file "inner.svg")
(for-each (lambda (job) ((cdr job))) jobs)
(define before (settled-memory))
(for-each (match-lambda
            ((name . thunk) (test-equal (string-append "failed allocations are errors: " name) #t
                                        (survives-failures? thunk))))
          jobs)
(test-near "none of which leaks" before (settled-memory) 20000)

(define large (step-l-system-times 11 (koch)))
(define-l-system still () (a))
(test-assert "memory does not grow with the number of steps"
  (let loop ((system (l-system-with-class large 'still)) (left 1500) (most 0))
    (if (zero? left)
        (< most (+ before 150000000))
        (loop (step-l-system system) (1- left) (max most (%memory-in-use))))))

(test-refused "a circular list is refused" "list" (list->l-system (cons 'a (circular-list '(b)))))
(test-equal "every export refuses nonsense with an error" '()
            (filter-map (match-lambda
                          ((name . variable)
                           (and (procedure? (variable-ref variable))
                                (not (parameter? (variable-ref variable)))
                                (not (memq name '(l-system? scene? organ? material?)))
                                (any (lambda (arguments)
                                       (not (failure-of (lambda ()
                                                          (apply (variable-ref variable)
                                                                 arguments)))))
                                     (append-map (lambda (junk)
                                                   (map (lambda (n) (make-list n junk))
                                                        '(1 2 3 4 6)))
                                                 (list #\x (vector) '(1 . 2) (current-module))))
                                name)))
                        (module-map cons (resolve-interface '(linden)))))

(finish)
