;;; Native rules and closures agree, on generated rules and words.
;;; LINDEN_TEST_ROUNDS asks for more rounds, and LINDEN_TEST_SEED for others.

(use-modules (ice-9 match) (srfi srfi-1) (linden) (support harness))

(define finish (test-file))

(define rounds (setting "LINDEN_TEST_ROUNDS" 150))
(define chance (seed->random-state (setting "LINDEN_TEST_SEED" 1)))

(define (pick . choices) (list-ref choices (random (length choices) chance)))
(define-syntax-rule (one-of choice ...) ((pick (lambda () choice) ...)))
(define (several most make) (map (lambda (_) (make)) (iota (random (1+ most) chance))))

(define (a-number)
  (one-of (random 5 chance) (- (random 9 chance) 4) (random 3.0 chance) (- (random 20.0 chance) 10)
          (random 100 chance)
          (random 1.0 chance) (pick 0.0 -0.0 1/3 -7/2 (expt 2 47) (- (expt 2 47)) (1- (expt 2 47))
                                    (expt 10 20) 1e300 2.5)))

(define (a-formula names depth)
  (define (inner) (a-formula names (1- depth)))
  (if (<= depth 0)
      (one-of (a-number) (apply pick names) (apply pick names) 'outside)
      (one-of (inner)
              `(,(pick '+ '- '* '+ '- '* 'min 'max) ,(inner) ,(inner))
              `(,(pick '+ '- '*) ,@(several 2 inner) ,(inner))
              `(,(pick 'abs 'floor 'round 'ceiling 'truncate '1+ '1- 'sin 'cos 'atan 'exact->inexact
                       'sin-degrees)
                ,(inner))
              (one-of `(/ ,(inner) ,(pick 2 3 0.5 -4)) `(sqrt (abs ,(inner)))
                      `(expt ,(inner) ,(pick 0 1 2 3))
                      `(,(pick 'floor-remainder 'truncate-remainder 'floor-quotient) ,(inner)
                        ,(pick 2 -3 1.5))
                      `(random-uniform 0 ,(inner)) `(random-normal ,(inner) 1))
              `(if ,(a-test names (1- depth)) ,(inner) ,(inner))
              `(let ((t ,(inner))) ,(a-formula (cons 't names) (1- depth))))))

(define (a-test names depth)
  (define (inner) (a-test names (1- depth)))
  (define (operand) (a-formula names (1- depth)))
  (if (or (<= depth 0) (pick #t #f))
      (one-of `(,(pick '< '> '<= '>= '=) ,(operand) ,(operand))
              `(< ,(operand) ,(operand) ,(operand))
              `(,(pick 'zero? 'positive? 'negative?) ,(operand)) `(eqv? ,(operand) 1))
      (one-of `(not ,(inner)) `(and ,(inner) ,(inner)) `(or ,(inner) ,(inner)))))

(define (a-word value depth)
  (several 3 (lambda ()
               (one-of `(a ,(value)) `(b ,(value) ,(value)) '(c) `(a ,(a-number))
                       (if (positive? depth) `(branch ,@(a-word value (1- depth))) '(d))))))

(define (a-body names depth context?)
  (define (inner . more) (a-body (append more names) (1- depth) context?))
  (define (successor) (list 'quasiquote (a-word (lambda () (list 'unquote (a-formula names 2))) 2)))
  (if (<= depth 0)
      (successor)
      (one-of (successor)
              `(if ,(a-test names 2) ,(inner) ,(inner))
              `(,(pick 'when 'unless 'and) ,(a-test names 1) ,(inner))
              `(cond (,(a-test names 1) ,(inner)) (,(a-test names 1) #f) (else ,(inner)))
              `(let* ((u ,(a-formula names 2)) (v ,(a-formula (cons 'u names) 1))) ,(inner 'u 'v))
              `(or (and ,(a-test names 1) ,(inner)) ,(inner))
              (one-of `(probability (0.3 ,(inner)) (1/3 ,(inner)))
                      `(choose (1 ,(inner)) (2.5 ,(inner))))
              (if context?
                  `(context (((a p) (b q) : ,(a-test (cons* 'p 'q names) 1)) ,(inner 'p 'q))
                            ((* (a q)) ,(inner 'q))
                            (((b _ p) *) ,(inner 'p))
                            (else ,(inner)))
                  (inner)))))

(define (a-drawing names)
  (define (bounded) `(sin ,(a-formula names 1)))
  (one-of `(draw-forward ,(bounded)) `(,(pick 'turn 'pitch 'roll) (* 90 ,(bounded)))
          `(thickness (abs ,(bounded)))
          `(when ,(a-test names 1) (sphere 1)) `(set-state 'mark ,(bounded))
          '(draw-forward (get-state 'mark))
          `(color 0.5 (abs ,(bounded)) 0) '(grow 1/2)))

(define outside 3)
(define-state 'mark 1)

(define (outcome word native? threads)
  "Return the written word and drawing after two steps, or that there was an error."
  (parameterize ((l-system-native? native?) (l-system-threads threads))
    (seed! 5)
    (catch #t
      (lambda ()
        (let ((system (step-l-system-times 2 (cons 'generated word))))
          (list (modules system)
                (false-if-exception (scene-primitives (render-l-system system (make-scene)))))))
      (const 'error))))

(define natives 0)
(define results 0)

(define (disagreement round)
  (let* ((context? (odd? round))
         (forms `((define-rule generated (a x) ,(a-body '(x) 2 context?))
                  (define-rule generated (b x y) ,(a-body '(x y) 2 context?))
                  (define-rule generated (c) ,(a-body '(outside) 1 context?))
                  (define-render-rule generated (a x) ,(a-drawing '(x)) ,(a-drawing '(x)))
                  (define-render-rule generated (b x y) ,(a-drawing '(x y)))))
         ;; Long words, and those of one type of number, take the batched paths.
         (value (pick a-number (lambda () (random 3.0 chance)) (lambda () (random 9 chance))))
         (word (append-map (lambda (_) (a-word value 2))
                           (iota (if (< (modulo round 10) 2) 1500 12)))))
    (for-each primitive-eval forms)
    (when (not (string-contains (with-output-to-string (lambda () (list-rules 'generated)))
                                "closure"))
      (set! natives (1+ natives)))
    (let ((expected (outcome word #f 1)))
      (when (pair? expected) (set! results (1+ results)))
      (and (not (and (equal? expected (outcome word #t 1)) (equal? expected (outcome word #t 3))))
           (cons round forms)))))

(test-equal "both paths give the same words and drawings, number types included" #f
            (any disagreement (iota rounds)))
(test-equal "every generated rule was native" rounds natives)
(test-assert "most rounds ended without an error" (> results (* 0.8 rounds)))

(finish)
