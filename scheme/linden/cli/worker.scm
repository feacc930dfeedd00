;;; Work done in a process of its own.

(define-module (linden cli worker)
  #:use-module (ice-9 match)
  #:use-module (linden base core)
  #:use-module (linden cli model)
  #:export (start-worker wait-for-worker worker-status))

(define (start-worker options thunk)
  "Run THUNK in a new process, which ends if this one does.  Return its id."
  (flush-all-ports)
  (let ((parent (getpid)))
    (match (primitive-fork)
      (0 (%end-with-parent! parent)
         (let ((status (call-reporting-errors options thunk)))
           (flush-all-ports)
           (primitive-_exit status)))
      (child child))))

(define (worker-status status task)
  "Return the exit status in STATUS, as waitpid gives it.  Report it if TASK was killed."
  (or (status:exit-val status)
      (begin (simple-format (current-error-port) "linden: ~a was killed by signal ~a~a\n" task
                            (status:term-sig status)
                            (if (= (status:term-sig status) SIGKILL)
                                ", perhaps for lack of memory"
                                ""))
             1)))

(define (wait-for-worker workers)
  "Wait for one of WORKERS, lists that begin with an id and a task, to end.  Return it and its exit status."
  (match (waitpid WAIT_ANY)
    ((id . status)
     (match (assv id workers)
       ;; A script may have children of its own.
       (#f (wait-for-worker workers))
       (worker (values worker (worker-status status (cadr worker))))))))
