;;; Where the base and the tip of a flat organ are, in its picture or drawing.

(define-module (linden organ ends)
  #:use-module (ice-9 match)
  #:use-module (linden base error)
  #:use-module (linden organ argument)
  #:export (end-options ends-in))

(define sides '((left 0 1/2) (right 1 1/2) (bottom 1/2 0) (top 1/2 1)))

(define (a-place x)
  (cond ((assq-ref sides x) => list)
        (((point? 2) x) (list x))
        (else "'left, 'right, 'bottom, 'top or two shares (ACROSS UP), not ~s")))

(define end-options `((#:base #f ,a-place) (#:tip #f ,a-place)))

(define (ends-in option corner size)
  "Return the base and the tip that OPTION gives, in the box of SIZE whose lower left is CORNER.
All are complex numbers.  An end that is not given lies opposite the other."
  (define (opposite place) (map (lambda (share) (- 1 share)) place))
  (define located
    (match-lambda
      ((across up) (+ corner (make-rectangular (* across (real-part size)) (* up (imag-part size)))))))
  (let* ((base (or (option #:base) (opposite (or (option #:tip) (assq-ref sides 'top)))))
         (tip (or (option #:tip) (opposite base))))
    (when (= (located base) (located tip))
      (linden-error "an organ's #:base and #:tip must be two different places"))
    (values (located base) (located tip))))
