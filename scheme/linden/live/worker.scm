;;; The thread that grows and draws for the page.  It does one task at a time, and drops it at once
;;; when another comes: so a model that loops for ever holds nothing up.

(define-module (linden live worker)
  #:use-module (ice-9 match)
  #:use-module (ice-9 threads)
  #:use-module (srfi srfi-9)
  #:export (start-worker perform! next-task finish-task! task-request call-for-task))

(define-record-type <worker>
  (make-worker lock changed)
  worker?
  (lock worker-lock)
  (changed worker-changed)
  (thread worker-thread set-worker-thread!)
  (task worker-task set-worker-task!))  ; the latest, until it is done

;; RESULT is #f until there is one.
(define-record-type <task>
  (make-task request result)
  task?
  (request task-request)
  (result task-result set-task-result!))

;; In the worker: the task in hand followed by the prompt that drops it, or #f.
(define in-hand (make-parameter #f))

(define (start-worker serve)
  "Return a worker, whose thread calls SERVE on it."
  (let ((worker (make-worker (make-mutex) (make-condition-variable))))
    (set-worker-thread! worker (begin-thread (serve worker)))
    worker))

(define (drop-stale-task)
  (match (in-hand)
    (((? task-result) . prompt) (abort-to-prompt prompt))
    (_ #f)))

(define (finish-task! worker task result)
  "Give TASK its RESULT, which is not #f, unless it has one."
  (with-mutex (worker-lock worker)
    (unless (task-result task) (set-task-result! task result))
    (when (eq? task (worker-task worker)) (set-worker-task! worker #f))
    (broadcast-condition-variable (worker-changed worker))))

(define (perform! worker request)
  "Return WORKER's result for REQUEST, or dropped if a later one took its place."
  (let ((task (make-task request #f)))
    (with-mutex (worker-lock worker)
      (and=> (worker-task worker)
             (lambda (earlier)
               (set-task-result! earlier 'dropped)
               (system-async-mark drop-stale-task (worker-thread worker))))
      (set-worker-task! worker task)
      (broadcast-condition-variable (worker-changed worker))
      (while (not (task-result task))
        (wait-condition-variable (worker-changed worker) (worker-lock worker)))
      (task-result task))))

(define (next-task worker)
  "Return WORKER's latest task, once there is one."
  (parameterize ((in-hand #f))
    (with-mutex (worker-lock worker)
      (while (not (worker-task worker))
        (wait-condition-variable (worker-changed worker) (worker-lock worker)))
      (worker-task worker))))

(define (call-for-task task thunk)
  "Call THUNK, and leave it if TASK is dropped meanwhile.  With no TASK, it cannot be left so."
  (let ((prompt (make-prompt-tag)))
    (call-with-prompt prompt
      (lambda () (parameterize ((in-hand (and task (cons task prompt)))) (drop-stale-task) (thunk)))
      (const #f))))
