;;; Times the live page's requests against linden render.  The two take turns, so that a busy machine
;;; slows both alike.
;;; usage: linden run live.scm MODEL CONTROL VALUE MOVES, where the slider moves about the model's own VALUE
;;; Prints the seconds for render, a frame of a drag, the sharp one after it, a slider's draft, and that with its
;;; sharp frame; then the megabytes held after 20 moves of the slider and after MOVES more.

(use-modules (ice-9 binary-ports) (ice-9 match) (ice-9 popen) (ice-9 rdelim) (ice-9 regex) (ice-9 textual-ports)
             (srfi srfi-1) (srfi srfi-11) (web client))

(define rounds 15)

;; The coarseness of the drafts that the page asks for at this size: the square root of 1024² over
;; DRAFT_PIXELS and REGROWN_DRAFT_PIXELS in page/page.js.
(define drag-draft 2.29)
(define slider-draft 3.41)

(define-values (model control value moves) (apply values (cdr (command-line))))

(define pipe (open-input-pipe (simple-format #f "echo $$; exec linden view -q --no-browser '~a'" model)))
(define server (string->number (read-line pipe)))
(define address (read-line pipe))

(define (frame query)
  "Ask for a frame as the page does on this machine, and return the JSON that comes with it."
  (let*-values (((response bytes) (http-get (string-append address "frame?size=1024,1024&raw=on&" query)))
                ((json) (read-line (open-bytevector-input-port bytes))))
    (unless (string-contains json "\"camera\"") (error "no frame:" json))
    json))

(define (frame-seconds query)
  (let ((start (get-internal-real-time)))
    (frame query)
    (/ (- (get-internal-real-time) start) 1.0 internal-time-units-per-second)))

(define (render-seconds)
  "Bash keeps the time, since forking Guile takes long enough to show."
  (let* ((script "LC_ALL=C.UTF-8 TIMEFORMAT=%R; { time linden render -q \"$0\" --size 1024x1024 -o a.png; } 2>&1")
         (pipe (open-pipe* OPEN_READ "bash" "-c" script model))
         (seconds (read pipe)))
    (unless (zero? (close-pipe pipe)) (error "this did not render:" model))
    seconds))

(define fitted (frame ""))

(define (fitted-numbers name)
  (and=> (string-match (string-append "\"" name "\": \\[?([-0-9.e, ]*[0-9])") fitted)
         (lambda (found) (map string->number (string-split (string-delete #\space (match:substring found 1)) #\,)))))

(define (dragged i)
  "Return the query for the Ith place in a drag, which turns a plant and pans a flat figure."
  (define (option name numbers) (string-append name "=" (string-join (map number->string numbers) ",")))
  (let ((sun (fitted-numbers "sun")) (center (fitted-numbers "center")) (span (fitted-numbers "span")))
    (string-join (cons (option "span" span)
                       (if sun
                           (list (option "sun" sun) (option "center" center) (option "view" (list (* 5 i) 12)))
                           (list (option "center" (map (lambda (x) (+ x (* i 0.002 (car span)))) center)))))
                 "&")))

(define (tuned i)
  (simple-format #f "~a&set.~a=~a" (dragged 0) control (* (string->number value) (+ 0.85 (* 0.05 (modulo i 7))))))

(define (draft-then-sharp query draft)
  (let ((first (frame-seconds (simple-format #f "~a&draft=~a" query draft))))
    (list first (frame-seconds query))))

(define (times-of-round i)
  (frame (dragged 0))
  (match-let* (((drag sharp) (draft-then-sharp (dragged i) drag-draft))
               (render (render-seconds))
               ((slider then) (draft-then-sharp (tuned i) slider-draft)))
    (list render drag sharp slider (+ slider then))))

(define (median . numbers) (list-ref (sort numbers <) (quotient (length numbers) 2)))

(define (megabytes-after moves)
  (for-each (lambda (i) (frame (simple-format #f "~a&draft=~a" (tuned i) slider-draft))) (iota moves))
  (let ((status (call-with-input-file (simple-format #f "/proc/~a/status" server) get-string-all)))
    (quotient (string->number (match:substring (string-match "VmRSS:[^0-9]*([0-9]+)" status) 1)) 1024)))

(let* ((times (apply map median (map-in-order times-of-round (iota rounds 1))))
       (early (megabytes-after 20))
       (late (megabytes-after (string->number moves))))
  (kill server SIGTERM)
  (for-each (lambda (figure) (simple-format #t "~a " figure)) `(,@times ,early ,late)))
