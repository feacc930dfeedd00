;;; Native rules and closures agree, on generated rules and words.
;;; LINDEN_TEST_ROUNDS asks for more rounds, and LINDEN_TEST_SEED for others.

(use-modules (ice-9 match) (ice-9 regex) (srfi srfi-1) (srfi srfi-9) (linden) (support harness))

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
              (an-everyday-formula names (1- depth))
              `(let ((t ,(inner))) ,(a-formula (cons 't names) (1- depth))))))

(define-native (lerp a b t) (+ a (* (- b a) t)))
(define-native (fib n) (if (< n 2) n (+ (fib (- n 1)) (fib (- n 2)))))
(define-native (damped x #:optional (by 1/2) #:key (plus 0)) (+ plus (* x by)))
(define-native (fan n x) (if (zero? n) '() (cons `(branch (b ,n ,x)) (fan (- n 1) x))))
(define-inlinable (twice x) (* 2 x))
(define-syntax-rule (repeat (i n) body) (append-map (lambda (i) body) (iota n)))
(define-record-type <bud> (make-bud vigor) bud? (vigor bud-vigor))
(define table (vector 1 2.5 -3 1/3))
(define sizes '(4 0.5 7/2))
(define traits '((height . 2) (hue . red) (lean . 0.25)))
(define stock (make-bud 1.5))
(define counter 0)
(define (count!) (set! counter (1+ counter)) counter)

(define (a-count names)
  "A formula for 0 to 3."
  (one-of (random 4 chance) `(if ,(a-test names 0) ,(random 4 chance) ,(random 4 chance))))

(define (a-list names depth)
  (define (inner . more) (a-formula (append more names) depth))
  (one-of 'sizes `(iota ,(a-count names)) `(list ,(inner) ,(inner)) `(cons ,(inner) sizes)
          `(,(pick 'reverse 'identity) (list-tabulate ,(a-count names) (lambda (i) ,(inner 'i))))
          `(map (lambda (i j) ,(inner 'i 'j)) sizes (iota 3 ,(a-count names) 2))
          `(filter (lambda (i) ,(a-test (cons 'i names) 0))
                   (append sizes (iota ,(a-count names))))))

(define (an-everyday-formula names depth)
  (define (inner . more) (a-formula (append more names) depth))
  (define (few) (a-count names))
  (define (items) (a-list names depth))
  (one-of `(lerp ,(inner) ,(inner) ,(inner)) `(fib (* 2 ,(few))) `(twice ,(inner))
          (one-of `(damped ,(inner)) `(damped ,(inner) 3) `(damped ,(inner) #:plus ,(inner)))
          (one-of `(vector-ref table ,(few)) `(list-ref (cons 1 sizes) ,(few)) '(bud-vigor stock)
                  `(assq-ref traits (if ,(a-test names 0) 'height 'lean)) `(length ,(items))
                  `(bud-vigor (make-bud ,(inner))))
          `(,(pick 'apply 'apply) ,(pick '+ '*) ,(items))
          `(,(pick 'fold 'fold-right) (lambda (i sum) (- ,(inner 'i) sum)) 0 ,(items))
          `(match ,(items)
             (() ,(inner))
             ((i) ,(inner 'i))
             (((? positive? i) j . _) ,(inner 'i 'j))
             (_ 7))
          `(case ,(few) ((0 2) ,(inner)) ((1) 'outside ,(inner)) (else 5))
          `(do ((i 0 (1+ i)) (sum 0 (+ sum ,(inner 'i)))) ((= i ,(random 4 chance)) sum))
          `(let again ((i ,(few))) (if (zero? i) ,(inner) (+ 1 (again (- i 1)))))
          `(let ((sum ,(inner)))
             (for-each (lambda (i) (set! sum (+ sum ,(inner 'i 'sum)))) ,(items))
             sum)
          `(let () (define (half i) (/ ,(inner 'i) 2)) (define j ,(inner)) (+ (half j) (half 1)))
          `(call-with-values (lambda () (values ,(inner) ,(inner))) (lambda (i j) ,(inner 'i 'j)))
          (one-of '(random 1.0) '(count!) 'counter `(real-part (make-rectangular ,(few) 1)))))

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
  (define (word . more)
    (a-word (lambda () (list 'unquote (a-formula (append more names) 2))) 2))
  (define (quoted . more) (list 'quasiquote (apply word more)))
  (define (built)
    (one-of `(map (lambda (i) (list 'a ,(a-formula (cons 'i names) 1))) ,(a-list names 0))
            `(repeat (i ,(a-count names)) ,(quoted 'i)) `(fan ,(a-count names) ,(a-formula names 1))
            `(apply append (map (lambda (i) ,(quoted 'i)) ,(a-list names 0)))
            `(reverse (cons '(d) ,(quoted))) `(if ,(a-test names 1) ,(quoted) '())
            `(let ((made '()))
               (for-each (lambda (i) (set! made (cons (list 'a i) made))) ,(a-list names 0))
               made)))
  (define (successor)
    (one-of (quoted) (quoted)
            (one-of (built) `(append ,(built) ,(quoted))
                    (list 'quasiquote `(,@(word) (branch ,(list 'unquote-splicing (built))) (d))))))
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
                            (((a p) ((a q) (a r))) ,(inner 'p 'q 'r))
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
          ;; A variable is read once, unless something may have changed it.
          `(begin (draw-forward (get-state 'mark))
                  ,(pick `(set-state 'mark ,(bounded)) '(turn 20) '(remark!)
                         `(when ,(a-test names 1) (set-state 'mark ,(bounded)))
                         `(begin (save-turtle) (set-state 'mark ,(bounded))
                                 (turn (get-state 'mark)) (restore-turtle))
                         `(for-each (lambda (i) (set-state 'mark (cos (get-state 'mark))))
                                    ,(a-list names 0)))
                  (draw-forward (get-state 'mark)))
          `(for-each (lambda (i) (save-turtle) (turn (sin i)) (draw-forward 1) (restore-turtle))
                     ,(a-list names 0))
          `(color (if ,(a-test names 0) "tan" (assq-ref traits 'hue)))
          `(color 0.5 (abs ,(bounded)) 0) '(grow 1/2)))

(define outside 3)
(define-state 'mark 1)
(define remark! (eval '(lambda () (set-state 'mark 0.25)) (current-module)))

(define (error-text key arguments)
  (let ((text (call-with-output-string (lambda (port) (print-exception port #f key arguments)))))
    ;; Guile words these in two ways, as it interprets or compiles the call.
    (or (and=> (string-match "(c[ad]r|vector-length): Wrong type" text) match:substring) text)))

(define* (outcome word native? threads #:optional (draw? #t))
  "Return the written word and drawing after two steps, or the error."
  (parameterize ((l-system-native? native?) (l-system-threads threads))
    (seed! 5)
    (set! counter 0)
    (catch #t
      (lambda ()
        (let ((system (step-l-system-times 2 (cons 'generated word))))
          (list (modules system)
                (and draw?
                     (false-if-exception (scene-primitives (render-l-system system
                                                                            (make-scene))))))))
      (lambda (key . arguments) (error-text key arguments)))))

(define natives 0)
(define results 0)

(define (disagreement round)
  (let* ((context? (odd? round))
         (forms `((define-rule generated (a x) ,(a-body '(x) 2 context?))
                  (define-rule generated (b x y) ,(a-body '(x y) 2 context?))
                  (define-rule generated (c) ,(a-body '(outside) 1 context?))
                  (define-render-rule generated (a x) ,(a-drawing '(x)) ,(a-drawing '(x)))
                  (define-render-rule generated (b x y) ,(a-drawing '(x y)))))
         ;; Long words, rows of one module, and words of one type of number take the batched paths.
         (value (pick a-number (lambda () (random 3.0 chance)) (lambda () (random 9 chance))))
         (word (append-map (lambda (_)
                             (if (= (modulo round 20) 1)
                                 (list-tabulate 4 (lambda (_) `(a ,(value))))
                                 (a-word value 2)))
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
(define edges
  `(0 1 -1 2 -7 0.0 -0.0 0.5 -2.5 3.0 1/3 -7/2 ,(1- (expt 2 47)) ,(- (expt 2 47)) ,(expt 2 47)
      ,(expt 10 20) 1e300 -1e300 5e-324 +inf.0 -inf.0 +nan.0 1+2i red "text" () (1 2) #f))

(define (edge-cases operator arity)
  (append-map (lambda (x)
                (filter-map (lambda (y)
                              ;; Guile 3.0.8 crashes as it prints what is wrong with such an index.
                              (and (not (and (memq operator '(expt list-ref)) (exact-integer? y)
                                             (not (<= (if (eq? operator 'expt) -9 0) y 9))))
                                   (list x y)))
                            (if (= arity 1) '(0) edges)))
              edges))

(define (disagreeing-edges operator arity)
  (primitive-eval `(define-rule generated (a x y)
                     (list (list 'd (,operator ,@(take '(x y) arity))))))
  (let* ((cases (edge-cases operator arity))
         (all (lambda (native?) (map (lambda (pair) (outcome `((a ,@pair)) native? 1 #f)) cases))))
    (filter-map (lambda (pair a b) (and (not (equal? a b)) (cons operator pair)))
                cases (all #f) (all #t))))

(test-equal "every operator gives Guile's value or Guile's error at the edges" '()
            (append (append-map (lambda (operator) (disagreeing-edges operator 1))
                                '(+ - * / 1+ 1- min max zero? negative? positive? even? odd? abs
                                    sqrt
                                    floor ceiling round truncate sin cos tan asin acos atan exp log
                                    exact->inexact inexact->exact not null? pair? list? symbol?
                                    number?
                                    real? integer? exact? inexact? exact-integer? car cdr cadr
                                    length
                                    reverse last vector-length))
                    (append-map (lambda (operator) (disagreeing-edges operator 2))
                                '(+ - * / min max = < > <= >= atan expt modulo remainder quotient
                                    floor-quotient floor-remainder truncate-quotient
                                    truncate-remainder
                                    eqv? equal? memv assv assq-ref append list-ref))))

(test-equal "every generated rule was native" rounds natives)
(test-assert "most rounds ended without an error" (> results (* 0.7 rounds)))

(finish)
