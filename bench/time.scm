;;; usage: linden run time.scm FILE SYSTEM STEPS [derive | draw | OUTPUT]
;;; Prints the modules, the seconds taken after loading, and the process's peak memory in kB.  To draw
;;; is to run the turtle over a word that is ready.  SYSTEM is - for the file's last.

(use-modules (ice-9 match) (ice-9 rdelim) (linden))

(define (peak-memory)
  (call-with-input-file "/proc/self/status"
    (lambda (port)
      (let loop ()
        (match (string-tokenize (read-line port))
          (("VmHWM:" size _) size)
          (_ (loop)))))))

(define (report thunk)
  (let* ((start (get-internal-real-time))
         (result (thunk))
         (seconds (/ (- (get-internal-real-time) start) 1.0 internal-time-units-per-second)))
    (simple-format #t "~a ~a ~a\n" (if (l-system? result) (l-system-length result) 1) seconds
                   (peak-memory))))

(match (cdr (command-line))
  ((file system (= string->number steps) task)
   (let ((axiom (load-l-system file
                               #:system (and (not (string=? system "-")) (string->symbol system)))))
     (match task
       ("derive" (report (lambda () (step-l-system-times steps axiom))))
       ("draw" (let ((word (step-l-system-times steps axiom)))
                 (report (lambda () (render-l-system word #f) word))))
       (output (report (lambda () (save-l-system axiom output #:steps steps))))))))
