;;; Systems: making them, stepping them and looking inside.

(define-module (linden model system)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-4)
  #:use-module (linden base core)
  #:use-module (linden base error)
  #:use-module (linden base limits)
  #:use-module (linden compile grammar)
  #:use-module (linden compile assembler)
  #:use-module (linden model turtle)
  #:use-module (linden rule class)
  #:use-module (linden rule slip)
  #:export (l-system? l-system->list list->l-system l-system-length l-system-class
            l-system-generation l-system-fold l-system-with-class
            step-l-system step-l-system-times
            ->system any-system-made? check-edition make-axiom draw-keys start-commands has-hooks?))

(define (l-system? object)
  "Return #t if OBJECT is a system."
  (%system? object))

(define made? #f)

(define (any-system-made?)
  "Whether this process has made a system yet."
  made?)

(define (list->l-system list)
  "Return the system for LIST, which is a class's name followed by modules."
  (match list
    ((? %system?) list)
    (((? symbol? class) . (? list? modules))
     (set! made? #t)
     (%list->system class modules (class-option class #:flat?)))
    ((? procedure?)
     (linden-error "expected an L-system, not the procedure ~s; call it to make one" list))
    (_ (linden-error "expected an L-system, or a list of a class and modules, not ~s" list))))

(define ->system list->l-system)

(define (l-system->list system)
  "Return SYSTEM as a list: its class's name, then its modules."
  (let ((system (->system system)))
    (cons (%system-class system) (%system->list system #f))))

(define (l-system-length system)
  "Return the number of modules in SYSTEM, not counting branch."
  (%system-length (->system system)))

(define (l-system-class system)
  "Return the name of SYSTEM's class."
  (%system-class (->system system)))

(define (l-system-generation system)
  "Return the number of steps that led to SYSTEM."
  (%system-generation (->system system)))

(define (l-system-with-class system class)
  "Return a system with the modules of SYSTEM that follows the rules of CLASS, a symbol."
  (unless (symbol? class)
    (linden-error "expected a class's name, such as 'winter, not ~s" class))
  (let ((system (->system system)))
    (%reclass system class (%system-generation system))))

(define* (l-system-fold procedure initial system #:key enter leave)
  "Call (PROCEDURE MODULE RESULT) on each module of SYSTEM in turn, starting with
INITIAL, and return the last result.  (ENTER RESULT) and (LEAVE RESULT), if given,
are called at each branch's start and end."
  (%fold (->system system) procedure enter leave initial))

(define (print-system system port write?)
  (let* ((size (%system-length system))
         (shown (cons (%system-class system) (%system->list system (if (> size 1000) 100 3000)))))
    ((if write? write display)
     (if (> size 1000) (append shown `(... ,size modules in all)) shown)
     port)))

(%set-hook! 'print print-system)

(define (start-commands class)
  "Return the turtle commands that put CLASS's options into force."
  (filter-map (match-lambda
                ((keyword . state)
                 (and=> (class-option class keyword)
                        (lambda (value)
                          (case keyword
                            ((#:thickness) (list (command-number 'thickness) value))
                            ((#:heading) (list (command-number 'turn) (- value 90)))
                            (else (list (command-number 'set) (state-number state) value)))))))
              '((#:angle . symbol-angle) (#:step . symbol-step) (#:thickness) (#:heading)
                (#:angle-jitter . symbol-angle-jitter) (#:step-jitter . symbol-step-jitter)
                (#:width-step . symbol-width-step) (#:width-scale . symbol-width-scale))))

(define (run-hook keyword system)
  "A hook's result takes the system's place if it is a system."
  (match (class-option (%system-class system) keyword)
    (#f system)
    (hook (let ((result (hook system)))
            (if (%system? result)
                (%reclass result (%system-class result) (%system-generation system))
                system)))))

(define (has-hooks? class)
  "Whether something must see CLASS's systems between steps."
  (any (lambda (keyword) (class-option class keyword)) '(#:before-step #:after-step #:finish)))

;; A class that is defined inside a procedure has a new edition at each call.
(define editions (make-weak-key-hash-table))

(define (with-edition system edition)
  (when edition (hashq-set! editions system edition))
  system)

(define* (check-edition system #:optional (edition (hashq-ref editions system)))
  "Warn if SYSTEM was made by an EDITION of its class that another has replaced."
  (let ((class (%system-class system)))
    (when (and edition (not (eq? edition (own-option class 'edition))))
      (linden-warning (class-location class)
                      "~a was defined again, so the earlier plant now follows the later one's rules; for several species, define it once with #:parameters ((NAME DEFAULT) ...) and call (~a #:NAME VALUE)"
                      class class))))

(define (make-axiom class modules)
  "Return generation 0 of CLASS, from the list that the thunk MODULES returns."
  (and=> (class-option class #:start) (lambda (start) (start)))
  (let* ((modules (modules))
         (system (list->l-system (cons class modules))))
    (note-axiom! class modules)
    (with-edition (if (or (%has-query? system) (has-rules? class 'decomposition))
                      (%settle (class-grammar class) system (%next-key) (start-commands class))
                      system)
                  (own-option class 'edition))))

(define (take-steps steps system)
  "Like step-l-system-times, but without the #:finish hook."
  (let ((allowance (max 100000000 (* 10 (l-system-max-modules)))))
    ;; What a class's options say holds until it or a definition changes.
    (let settle-class ((system (->system system)) (left steps) (work 0) (spent? #f))
      (let* ((class (%system-class system))
             (version (definitions-version))
             (hooks? (has-hooks? class))
             (commands (start-commands class)))
        (let loop ((system system) (left left) (work work) (spent? spent?))
          (cond ((zero? left) system)
                ((> work allowance)
                 (linden-error
                  "step ~a: the steps so far have made ~a modules, over the limit of ~a; take fewer steps or raise --max-modules"
                               (%system-generation system) work allowance))
                (hooks?
                 (let* ((before (run-hook #:before-step system))
                        (class (%system-class before))
                        (after (%step (class-grammar class) before 1
                                      (start-commands class) #f)))
                   (settle-class (run-hook #:after-step after) (1- left)
                                 (+ work (%system-length after)) #f)))
                ((= version (definitions-version))
                 (let* ((next (%step (class-grammar class) system left commands spent?))
                        (taken (- (%system-generation next) (%system-generation system))))
                   (loop next (- left taken) (+ work (* taken (%system-length next))) #t)))
                (else (settle-class system left work spent?))))))))

(define (draw-keys steps)
  "Return a u64vector of the keys for so many STEPS."
  (let ((keys (make-u64vector steps)))
    (do ((i 0 (1+ i))) ((= i steps) keys)
      (u64vector-set! keys i (%next-key)))))

(define (check-forecast steps system)
  "Refuse at once STEPS that are bound to take SYSTEM over the limit."
  (let ((class (%system-class system)))
    (unless (or (< steps 4) (has-hooks? class))
      (let* ((state *random-state*)
             (keys (begin (set! *random-state* (copy-random-state state))
                          (draw-keys (min steps 10000)))))
        (set! *random-state* state)
        (%check-forecast (vector (class-grammar class) system keys 0 '()))))))

(define (reviewed system grow)
  (check-edition system)
  (let ((grown (grow system)))
    (review-class! (%system-class system))
    (with-edition grown (hashq-ref editions system))))

(define (step-l-system system)
  "Return the next generation of SYSTEM: every module rewritten by its rule, at once."
  (reviewed (->system system) (lambda (system) (take-steps 1 system))))

(define (step-l-system-times steps system)
  "Return SYSTEM after STEPS steps."
  (let ((system (->system system)))
    (check-forecast (checked-steps steps) system)
    (reviewed system (lambda (system) (run-hook #:finish (take-steps steps system))))))
