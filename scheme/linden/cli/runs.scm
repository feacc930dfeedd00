;;; Growing a model many times: for each seed of a range, and each combination that --sweep gives.
;;;
;;; Each run gets a process forked from the loaded model, so it sees the script's variables just as
;;; a run of its own would.

(define-module (linden cli runs)
  #:use-module (ice-9 binary-ports)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9)
  #:use-module (linden base core)
  #:use-module (linden base error)
  #:use-module (linden base limits)
  #:use-module (linden cli model)
  #:use-module (linden cli options)
  #:use-module (linden cli worker)
  #:export (for-each-run run-seed run-values run-first? run-data))

(define most-runs 1000000)

;; So many runs may wait, for each worker, for an earlier one's output.
(define runs-ahead 8)

;; SEED is #f for the model's own.  VALUES is an association list from names to what was typed.
(define-record-type <run>
  (make-run seed values first?)
  run?
  (seed run-seed)
  (values run-values)
  (first? run-first?))

(define (run-data run)
  "Return the values of RUN, as numbers where they are."
  (map (match-lambda
         ((name . text) (cons name (match (false-if-exception (string->number text))
                                     ((? real? number) (if (integer? number) number (exact->inexact number)))
                                     (_ (string-trim-both (string-trim text #\') #\"))))))
       (run-values run)))

(define (run-title run)
  (string-join `(,@(map (match-lambda ((name . text) (simple-format #f "~a=~a" name text))) (run-values run))
                 ,@(if (run-seed run) (list (simple-format #f "seed ~a" (run-seed run))) '()))
               ", "))

(define (chosen-runs options)
  "Return how many runs OPTIONS ask for, and a procedure that gives each by its number.  The seed
changes fastest, and the first name slowest."
  (let* ((sweeps (option-values options 'sweep))
         (seeds (match (option options 'seed) ((first . last) (- last first -1)) (_ 1)))
         (all (apply * seeds (map (compose length cdr) sweeps)))
         (part (option options 'part '(1 . 1)))
         (from (quotient (* all (1- (car part))) (cdr part)))
         (count (- (quotient (* all (car part)) (cdr part)) from)))
    (unless (equal? (map car sweeps) (delete-duplicates (map car sweeps)))
      (usage-error "--sweep names each variable once; give all of its values as NAME=A,B,..."))
    (when (> count most-runs)
      (usage-error "~a runs is over the limit of ~a; sweep fewer values, or split them with --part" count most-runs))
    (values count
            (lambda (number)
              (let loop ((rest (quotient (+ from number) seeds)) (sweeps (reverse sweeps)) (chosen '()))
                (match sweeps
                  (() (make-run (and=> (first-seed options) (lambda (first) (+ first (remainder (+ from number) seeds))))
                                chosen (zero? number)))
                  (((name . texts) . others)
                   (loop (quotient rest (length texts)) others
                         (acons name (list-ref texts (remainder rest (length texts))) chosen)))))))))

(define (load-for options file run)
  (load-chosen (append (map (lambda (entry) (cons 'define entry)) (run-values run)) options) file (run-seed run)))

(define (copy-out port)
  (seek port 0 SEEK_SET)
  (let loop ()
    (match (get-bytevector-n port 65536)
      ((? eof-object?) (close-port port))
      (bytes (put-bytevector (current-output-port) bytes) (loop)))))

(define (in-processes options count run-at wanted? perform)
  "Call PERFORM on each of COUNT runs that is WANTED?, several at once.  Print what they print in order."
  (define most (min (l-system-threads) count))
  (define share (quotient (* 9 (%available-memory)) (* 10 most)))
  (define (start run)
    "Return the id of a process for RUN, its title, and the file that it prints to."
    (let ((port (tmpfile)))
      (set-port-encoding! port "UTF-8")
      (list (start-worker options
                          (lambda ()
                            (%limit-heap! share)
                            (parameterize ((l-system-threads (quotient (l-system-threads) most))
                                           (memory-share share)
                                           (current-output-port port)
                                           ;; The first run's warnings stand for the others'.
                                           (current-warning-port
                                            (if (run-first? run) (current-warning-port) (%make-void-port "w"))))
                              (perform run)
                              (force-output))))
            (run-title run)
            port)))
  ;; QUEUE has the workers whose output is yet to be printed, in order, and RUNNING those that go on.
  (let loop ((number 0) (queue '()) (running '()) (status 0))
    (cond ((and (pair? queue) (zero? status) (not (memq (car queue) running)))
           (copy-out (third (car queue)))
           (loop number (cdr queue) running status))
          ((and (< number count) (zero? status) (< (length running) most) (< (length queue) (* runs-ahead most)))
           (let* ((run (run-at number))
                  (started (if (wanted? run) (list (start run)) '())))
             (when (isatty? (current-error-port))
               (note options "\r\x1b[Klinden: run ~a of ~a\r" (1+ number) count))
             (loop (1+ number) (append queue started) (append started running) status)))
          ((pair? running)
           (call-with-values (lambda () (wait-for-worker running))
             (lambda (worker result)
               (when (and (positive? result) (pair? (option-values options 'sweep)))
                 (note options "linden: that was with ~a\n" (second worker)))
               (loop number queue (delq worker running) (max status result)))))
          (else (when (isatty? (current-error-port)) (note options "\r\x1b[K"))
                (unless (zero? status) (exit status))))))

(define* (for-each-run options file procedure #:key (wanted? (const #t)) (check noop))
  "Call PROCEDURE on each run that OPTIONS ask for and that is WANTED?, and on FILE's model as loaded for
it.  CHECK is called likewise on the first, before any work is done."
  (call-with-values (lambda () (chosen-runs options))
    (lambda (count run-at)
      (unless (zero? count)
        (let* ((first (run-at 0))
               (model (load-for options file first))
               ;; A fork would lose the script's threads, and keep whatever locks they hold.
               (fork? (and (> count 1) (%alone?)))
               ;; A script that draws at random as it loads must be loaded for each seed.
               (lasting? (and fork? (equal? (random-state->datum *random-state*)
                                            (random-state->datum (seed->random-state (or (run-seed first) 0)))))))
          (define (perform run)
            (procedure run (if (or (run-first? run) (and lasting? (equal? (run-values run) (run-values first))))
                               model
                               (load-for options file run))))
          (check first model)
          (if fork?
              (in-processes options count run-at wanted? perform)
              (for-each (lambda (number) (let ((run (run-at number))) (when (wanted? run) (perform run))))
                        (iota count))))))))
