;;; A script's own Scheme is compiled when it proves to be hot, and means the same afterwards.

(use-modules (srfi srfi-1) (system vm program) (support harness))

(define finish (test-file))

(define rounds 500000)

(define (compiled? procedure)
  (not (any (lambda (source) (equal? (source:file source) "ice-9/eval.scm"))
            (program-sources procedure))))

(test-equal "a loop that is under way is compiled" '(#f #t)
            (let loop ((i 0) (first #f) (last #f))
              (if (= i rounds)
                  (map compiled? (list first last))
                  (let ((made (lambda () i))) (loop (1+ i) (or first made) made)))))

(define (stride) 1)

(test-equal "it shares variables and literals, takes any number, and sees a new definition"
            `(,(+ rounds 9) #t 1/2)
            (let ((sum 0) (same? #t) (seen #f))
              (define (literal) '(1 2))
              (define before (literal))
              (do ((i 0 (1+ i)) (x 1.0 (if (> i (- rounds 5)) 1/2 x))) ((= i rounds))
                (when (= i (1- rounds)) (set! stride (const 10)))
                (set! sum (+ sum (stride)))
                (set! same? (and same? (eq? (literal) before)))
                (set! seen x))
              (list sum same? seen)))

(define* (scaled x #:key (by 2)) (* x by))
(define counter 0)
(define (next!) (set! counter (1+ counter)) counter)

(test-equal "keywords and the order of arguments are kept" (* 3 rounds)
            (let outer ((i 0) (sum 0))
              (let inner ((j 0) (sum sum))
                (cond ((= i 500) sum)
                      ((= j 1000) (outer (1+ i) sum))
                      (else (inner (1+ j)
                                   (+ sum (if (> (next!) (next!) 0) 0 (scaled 1 #:by 3)))))))))

(finish)
