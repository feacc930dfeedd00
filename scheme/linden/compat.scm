;;; The surface of the linden-scheme egg, in which a system is a plain list.

(define-module (linden compat)
  #:use-module ((linden) #:prefix linden:)
  #:use-module ((linden model define-class) #:select (expand-l-system))
  #:use-module (linden base macro)
  #:use-module (linden model define-rule)
  #:use-module ((linden reader evaluator) #:select (use))
  #:re-export (use)
  #:export (define-l-system step-l-system step-l-system-times print add1 sub1))

(eval-when (expand load eval)
  (let ((interface (module-public-interface (current-module))))
    (module-for-each (lambda (name variable)
                       (unless (memq name '(define-l-system step-l-system step-l-system-times))
                         (module-add! interface name variable)))
                     (resolve-interface '(linden)))))

(define-described-syntax (define-l-system form)
  "Like define-l-system of (linden), but the procedure that it defines returns a list."
  (expand-l-system form #'linden:l-system->list))

(define (step-l-system system)
  "Return the next generation of SYSTEM, as a list."
  (linden:l-system->list (linden:step-l-system system)))

(define (step-l-system-times steps system)
  "Return SYSTEM after STEPS steps, as a list."
  (linden:l-system->list (linden:step-l-system-times steps system)))

(define (print . objects)
  "Display OBJECTS, then end the line."
  (for-each display objects)
  (newline))

(define-native (add1 n) "Return N plus one." (+ n 1))
(define-native (sub1 n) "Return N less one." (- n 1))
