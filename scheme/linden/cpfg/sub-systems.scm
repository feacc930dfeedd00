;;; Which of a model's L-systems is in force, and the variables of each stretch of a word.
;;;
;;; The rules for the marks ?(id) and $ call these as a step, or the turtle, meets them.

(define-module (linden cpfg sub-systems)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (linden base error)
  #:export (cpfg-sub-systems))

(define (cpfg-sub-systems main . systems)
  "Return a procedure that follows the marks of sub-systems, and returns the id then in force.  It
takes reset; or enter, whether the word is growing, a store and an id; or leave, and whether it is
growing.

MAIN is the first system's id.  Each of SYSTEMS is a list: an id; procedures that return and that
take the values of its variables; and thunks for its Start, StartEach and EndEach."
  (define stack '())
  (define (system-of id)
    (or (find (lambda (system) (= (car system) id)) systems)
        (if (= id main)
            (list id list noop noop noop noop)
            (linden-error "?(~a) names a sub-system that the model does not have" id))))
  (lambda arguments
    (match arguments
      (('reset) (set! stack '()))
      (('enter growing? store id)
       (match-let (((_ _ load! start start-each _) (system-of id)))
         (set! stack (acons id store stack))
         (match (and store (variable-ref store))
           (#f (when growing? (start)))
           (values (apply load! values)))
         (when growing? (start-each))))
      (('leave growing?)
       (match stack
         (() #f)
         (((id . store) . outer)
          (match-let (((_ save _ _ _ end-each) (system-of id)))
            (when growing?
              (end-each)
              (when store (variable-set! store (save))))
            (set! stack outer))))))
    (if (null? stack) main (caar stack))))
