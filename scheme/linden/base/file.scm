;;; Files' names, and files that appear whole or not at all.

(define-module (linden base file)
  #:autoload (ice-9 binary-ports) (make-custom-binary-output-port)
  #:use-module (ice-9 match)
  #:use-module (linden base core)
  #:use-module (linden base error)
  #:export (file-extension has-placeholder? fill-placeholder call-with-output-target))

(define (file-extension file)
  (let ((name (basename file)))
    (match (string-rindex name #\.)
      (#f "")
      (dot (string-downcase (substring name (1+ dot)))))))

(define (find-placeholder pattern name)
  "Return where {NAME} or {NAME:DIGITS} starts and ends in PATTERN, and DIGITS."
  (let search ((from 0))
    (let* ((start (string-contains pattern (string-append "{" name) from))
           (after (and start (+ start 1 (string-length name)))))
      (and start
           (match (string->list (substring pattern after))
             ((#\} . _) (list start (1+ after) 0))
             ((#\: (? char-numeric? digit) #\} . _) (list start (+ after 3) (or (string->number (string digit)) 0)))
             (_ (search after)))))))

(define (has-placeholder? target name)
  "Whether TARGET is a file's name with {NAME} in it."
  (and (string? target) (find-placeholder target name) #t))

(define (fill-placeholder target name value)
  "Return TARGET with VALUE, a number or a string, for each {NAME}.  {NAME:3} pads it to three digits."
  (match (and (string? target) (find-placeholder target name))
    (#f target)
    ((start end digits)
     (let ((text (string-map (lambda (c) (if (char=? c #\/) #\_ c)) (simple-format #f "~a" value))))
       (string-append (substring target 0 start)
                      (string-pad text (max digits (string-length text)) #\0)
                      (fill-placeholder (substring target end) name value))))))

(define (call-with-output-target target procedure)
  "Call PROCEDURE on TARGET if it is a port, and otherwise on a port for the file of that name, which
appears only if PROCEDURE returns."
  (cond ((output-port? target) (procedure target))
        ((string? target)
         (%write-whole
          target
          (lambda (output)
            (let ((port (make-custom-binary-output-port
                         target (lambda (bytes start count) (if output (%put-bytes output bytes start count) count))
                         #f #f #f)))
              (set-port-encoding! port "UTF-8")
              (dynamic-wind noop
                            (lambda () (procedure port) (force-output port))
                            (lambda () (set! output #f)))))))
        (else (linden-error "expected a file's name or a port, not ~s" target))))
