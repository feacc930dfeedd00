;;; linden convert: laying out a translated model as a person would.

(define-module (linden cli convert)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:export (print-script))

(define width 92)

(define (prefix-of form)
  (match form
    (('quote _) "'")
    (('quasiquote _) "`")
    (('unquote _) ",")
    (_ #f)))

(define (flat form)
  (cond ((memq form '(#{\\}# #{|}# #{\x7b;}# #{\x7d;}#)) (symbol->string form))
        ((prefix-of form) => (lambda (prefix) (string-append prefix (flat (second form)))))
        ((list? form) (string-append "(" (string-join (map flat form)) ")"))
        ((pair? form)
         (string-append "(" (string-join (map flat (drop-right form 0))) " . "
                        (flat (take-right form 0)) ")"))
        (else (object->string form))))

(define (column) (port-column (current-output-port)))

(define (new-line indent)
  (newline)
  (display (make-string (min indent (quotient width 2)) #\space)))

(define (fits? text) (<= (+ (column) (string-length text)) width))

(define (put-filled items indent data?)
  "As many to a line as fit."
  (fold (lambda (item first?)
          (unless first?
            (if (fits? (string-append " " (flat item))) (display " ") (new-line indent)))
          (put item data?)
          #f)
        #t items))

(define (put-stacked items indent)
  (for-each (lambda (item) (new-line indent) (put item #f)) items))

(define (put-options options indent)
  (match options
    (() #t)
    ((keyword value . rest)
     (new-line indent)
     (simple-format #t "~s " keyword)
     (put value #f)
     (put-options rest indent))))

(define (heading-length form)
  "How many items of FORM stay on its first line, if the rest are a body."
  (match form
    (('let (? symbol?) . _) 3)
    (((or 'let 'let* 'when 'unless 'lambda 'define 'define-native) . _) 2)
    (((or 'context 'choose 'begin) . _) 1)
    (((? rule-definer?) _ #:cases . _) 4)
    (((or (? rule-definer?) 'define-l-system 'define-picture) . _) 3)
    (_ #f)))

(define (rule-definer? name)
  (memq name
        '(define-rule define-render-rule define-decomposition-rule define-interpretation-rule)))

(define (put-list form data?)
  (let ((start (column)))
    (display "(")
    (cond (data? (put-filled form (+ start (if (symbol? (car form)) 2 1)) #t))
          ((heading-length form)
           => (lambda (count)
                (match form
                  (((and name (or 'let 'let*)) (? pair? bindings) . _)
                   (simple-format #t "~a " name)
                   (put bindings #f))
                  (_ (put-filled (take form count) (+ start 4) #f)))
                (call-with-values (lambda () (break keyword? (drop form count)))
                  (lambda (body options)
                    (if (and (eq? (car form) 'define-l-system) (pair? body))
                        (begin (new-line (+ start 2)) (put-filled body (+ start 2) #t))
                        (put-stacked body (+ start 2)))
                    (put-options options (+ start 2))))))
          ((and (symbol? (car form)) (pair? (cdr form)))
           (simple-format #t "~s " (car form))
           (let ((indent (column)))
             (put (second form) #f)
             (put-stacked (cddr form) indent)))
          (else (put (car form) #f)
                (put-stacked (cdr form) (1+ start))))
    (display ")")))

(define (put form data?)
  (let ((text (flat form)))
    (cond ((or (not (list? form)) (null? form)) (display text))
          ((and (fits? text)
                (or data? (match form
                            (((or 'cond 'context 'choose) _ _ . _) #f)
                            (('define-l-system _ _ _ . _) #f)
                            (_ #t))))
           (display text))
          ((prefix-of form)
           => (lambda (prefix)
                (display prefix) (put (second form) (not (eq? (car form) 'unquote)))))
          (else (put-list form data?)))))

(define (with-steps form steps sole?)
  (match (and steps (pair? form) (eq? (car form) 'define-l-system) (memq #:steps form))
    (#f (if (and steps sole? (eq? (car form) 'define-l-system)) `(,@form #:steps ,steps) form))
    ((and tail (_ _ . rest)) (append (drop-right form (length tail)) (cons* #:steps steps rest)))))

(define (print-script forms steps)
  "Print FORMS, among which a string is a comment.  STEPS, if not #f, replaces their #:steps."
  (define sole?
    (not (any (lambda (form) (and (pair? form) (eq? (car form) 'define-picture))) forms)))
  (define (short? form) (and (pair? form) (<= (string-length (flat form)) width)))
  (fold (lambda (form previous)
          (when (and (pair? previous)
                     (not (and (short? previous) (short? form) (eq? (car form) (car previous))
                               (not (eq? (car form) 'define-l-system)))))
            (newline))
          (if (string? form)
              (for-each (lambda (line) (simple-format #t ";; ~a\n" line))
                        (string-split form #\newline))
              (begin (put (with-steps form steps sole?) #f) (newline)))
          form)
        #f forms))
