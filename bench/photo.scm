;;; usage: linden run photo.scm FILE
;;; Prints the seconds for a photo of 1024 pixels a side, with the loading; the millions of rays cast
;;; in a second of one core; and the peak memory in MB.

(use-modules (ice-9 regex) (ice-9 textual-ports) (linden) (linden base core))

(save-l-system (load-l-system (cadr (command-line))) "a.png" #:steps #t #:seed #t #:look 'photo #:size '(1024 1024))

(define (seconds time) (/ time 1.0 internal-time-units-per-second))
(define peak (string-match "VmHWM:[^0-9]*([0-9]+)" (call-with-input-file "/proc/self/status" get-string-all)))

(simple-format #t "~a ~a ~a\n" (seconds (get-internal-real-time)) (/ (%rays-cast) (seconds (get-internal-run-time)) 1e6)
               (quotient (string->number (match:substring peak 1)) 1024))
