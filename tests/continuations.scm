;;; Re-entering rules.  A full continuation copies the C stack, which AddressSanitizer
;;; would take for an overflow, so these tests stand apart.

(use-modules (linden) (support harness))

(define finish (test-file))

(define action (const #f))
(define-rule wild (cell n) (action) `((cell ,(1+ n)) (branch (cell ,n))))
(define-render-rule wild (cell n) (action) (turn n) (draw-forward 1))
(define-l-system wild () (cell 0))

(define (result) (segments (wild) 3))
(define expected (result))

(define (with-action thunk body)
  (set! action thunk)
  (let ((outcome (catch #t body (lambda (key . _) key))))
    (set! action (const #f))
    outcome))

(define saved #f)
(define entries 0)

(test-equal "a continuation cannot re-enter a step that has ended" '(misc-error 1)
            (let ((key (with-action (lambda () (call/cc (lambda (k) (set! saved k))))
                                    (lambda ()
                                      (step-l-system (wild))
                                      (set! entries (1+ entries))
                                      (when (= entries 1) (saved #f))))))
              (list key entries)))

(set! entries 0)
(test-equal "or an earlier application in the same step" 'linden-error
            (with-action (lambda ()
                           (set! entries (1+ entries))
                           (case entries
                             ((2) (call/cc (lambda (k) (set! saved k)))) ((3) (saved #f))))
                         result))

(test-equal "but can loop within one application" expected
            (with-action (lambda ()
                           (let* ((rounds 0) (again (call/cc identity)))
                             (set! rounds (1+ rounds))
                             (when (< rounds 3) (again again))))
                         result))

(test-equal "a delimited continuation cannot be resumed" 'wrong-type-arg
            (with-action (lambda () (abort-to-prompt 'pause))
                         (lambda () (call-with-prompt 'pause result (lambda (k) (k))))))

(test-equal "and none of that leaves a mark" expected (result))

(finish)
