;;; Systems: making them, stepping them and looking inside.

(define-module (linden model system)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-4)
  #:use-module (srfi srfi-9)
  #:use-module (linden base core)
  #:use-module (linden base error)
  #:use-module (linden base limits)
  #:use-module (linden base random)
  #:use-module (linden compile grammar)
  #:use-module (linden model seed)
  #:use-module (linden model sense)
  #:use-module (linden rule class)
  #:use-module (linden rule fields)
  #:use-module (linden rule review)
  #:use-module (linden rule slip)
  #:re-export (start-commands by-company)
  #:export (l-system? l-system->list list->l-system l-system-length l-system-class
            l-system-generation l-system-fold l-system-with-class
            step-l-system step-l-system-times
            make-picture picture? picture-class picture-systems planted-together
            subject-class subject-systems with-seed
            ->system any-system-made? check-edition make-axiom draw-keys
            has-hooks? with-hook check-forecast growing-flags advance step-each))

(define-record-type <picture>
  (make-picture class systems)
  picture?
  (class picture-class)
  (systems %picture-systems))

(define (picture-systems picture)
  "Return the list of the systems in PICTURE."
  (unless (picture? picture) (linden-error "expected a picture, not ~s" picture))
  (%picture-systems picture))

(define (l-system? object)
  "Return #t if OBJECT is a system."
  (%system? object))

(define made? #f)

(define (any-system-made?)
  "Whether this process has made a system yet."
  made?)

(define (modules->system class modules)
  (set! made? #t)
  (%list->system class modules (class-option class #:flat?)))

;; A list has only its class's name.  One that Linden has made still means that very class.
(define list-classes (make-weak-key-hash-table))

(define (list->l-system list)
  "Return the system for LIST, which is a class's name followed by modules."
  (match list
    ((? %system?) list)
    (((? symbol? name) . (? list? modules))
     (modules->system (match (hashq-ref list-classes list)
                        ((? (lambda (class) (and class (eq? (class-name class) name))) class) class)
                        (_ (class-named name)))
                      modules))
    ((? procedure?)
     (linden-error "expected an L-system, not the procedure ~s; call it to make one" list))
    (_ (linden-error "expected an L-system, or a list of a class and modules, not ~s" list))))

(define ->system list->l-system)

(define (l-system->list system)
  "Return SYSTEM as a list: its class's name, then its modules."
  (let* ((system (->system system))
         (list (cons (l-system-class system) (%system->list system #f))))
    (hashq-set! list-classes list (system-class system))
    list))

(define (l-system-length system)
  "Return the number of modules in SYSTEM, not counting branch."
  (%system-length (->system system)))

(define (l-system-class system)
  "Return the name of SYSTEM's class."
  (class-name (%system-class (->system system))))

;; A subject is a system or a picture.

(define (subject-class subject)
  "Return the class that holds SUBJECT's settings."
  (if (picture? subject) (picture-class subject) (system-class (->system subject))))

(define (subject-systems subject)
  "Return the systems that SUBJECT is drawn from."
  (if (picture? subject) (picture-systems subject) (list (->system subject))))

(define (with-seed seed subject procedure)
  "Call PROCEDURE on SUBJECT, with chance as SEED makes it; see call-with-seed."
  (if seed
      (let ((subject (if (picture? subject) subject (->system subject))))
        (call-with-seed seed subject (subject-class subject)
                        (map system-class (subject-systems subject)) procedure))
      (procedure subject)))

(define (l-system-generation system)
  "Return the number of steps that led to SYSTEM."
  (%system-generation (->system system)))

(define (l-system-with-class system class)
  "Return a system with the modules of SYSTEM that follows the rules of CLASS, a symbol."
  (unless (symbol? class)
    (linden-error "expected a class's name, such as 'winter, not ~s" class))
  (let ((system (->system system)))
    (remembering system (%reclass system (class-named class) (%system-generation system)))))

(define* (l-system-fold procedure initial system #:key enter leave)
  "Call (PROCEDURE MODULE RESULT) on each module of SYSTEM in turn, starting with
INITIAL, and return the last result.  (ENTER RESULT) and (LEAVE RESULT), if given,
are called at each branch's start and end."
  (%fold (->system system) procedure enter leave initial))

(define (print-system system port write?)
  "A large system is abridged.  Written so, it cannot be read back, as it would be another."
  (define most-modules 1000)
  (define most-items 3000)               ; with the branches
  (let* ((size (%system-length system))
         (name (l-system-class system))
         (items (%system->list system (if (> size most-modules) 100 most-items))))
    (cond ((and (<= size most-modules) (equal? items (%system->list system (1+ most-items))))
           ((if write? write display) (cons name items) port))
          (write? (simple-format port "#<l-system ~s ... ~a modules in all>" (cons name items) size))
          (else (display `(,name ,@items ... ,size modules in all) port)))))

(%set-hook! 'print print-system)

(define (with-hook keyword system)
  "A hook's result takes the system's place if it is a system."
  (match (class-option (system-class system) keyword)
    (#f system)
    (hook (let ((result (hook system)))
            (if (%system? result)
                (remembering system
                             (%reclass result (system-class result) (%system-generation system)))
                system)))))

(define (has-hooks? class)
  "Whether something must see CLASS's systems between steps."
  (any (lambda (keyword) (class-option class keyword))
       '(#:before-step #:after-step #:until #:finish #:world #:stiffness #:passes)))

;; A class that is defined inside a procedure has a new edition at each call.
(define editions (make-weak-key-hash-table))

(define (with-edition system edition)
  (when edition (hashq-set! editions system edition))
  system)

(define* (check-edition system #:optional (edition (hashq-ref editions system)))
  "Warn if SYSTEM was made by an EDITION of its class that another has replaced."
  (let ((class (system-class system)))
    (when (and edition (not (eq? edition (class-property class 'edition))))
      (linden-warning (class-location class)
                      "~a was defined again, so the earlier plant now follows the later one's rules; for several species, define it once with #:parameters ((NAME DEFAULT) ...) and call (~a #:NAME VALUE)"
                      class class))))

(define alone? (make-parameter #t))

(define (planted-together thunk)
  "Return the list of axioms that THUNK makes, having let them sense their worlds at once."
  (let ((systems (parameterize ((alone? #f)) (thunk))))
    (check-shared-worlds systems)
    (map (lambda (old new) (with-edition new (hashq-ref editions old))) systems (sense systems))))

(define (make-axiom class modules)
  "Return generation 0 of CLASS, from the list that the thunk MODULES returns."
  (and=> (class-option class #:start) (lambda (start) (start)))
  (let* ((modules (parameterize ((alone? #t)) (modules)))
         (system (modules->system class modules)))
    (note-axiom! class modules)
    (let ((settled (if (or (%has-query? system) (class-option class #:query-spelling)
                           (pair? (class-sensors class)) (class-option class #:cut-at-once?)
                           (has-rules? class 'decomposition))
                       (%settle (class-grammar class) system (%next-key) (start-commands class))
                       system)))
      (with-edition (if (and (alone?) (senses? settled)) (car (sense (list settled))) settled)
                    (class-property class 'edition)))))

(define (growing-flags systems counts step)
  "Return whether each of SYSTEMS, which is to take as many steps as COUNTS has for it and has
taken STEP, takes another."
  (map-in-order (lambda (system count)
                  (and (< step count)
                       (match (class-option (system-class system) #:until)
                         (#f #t)
                         (done? (not (done? system))))))
                systems counts))

(define* (advance systems growing #:optional traced?)
  "Take a step, with its hooks, in each of SYSTEMS whose flag in GROWING is true.  Return for each a
pair of its next generation and, if TRACED? and no hook has replaced it, the step's trace."
  (define (step system)
    (let* ((before (with-hook #:before-step system))
           (class (system-class before))
           (traced? (or traced? (class-option class #:bend-sets?)))
           (result (%step (step-grammars class) before 1 (start-commands class) #f traced?)))
      (when traced? (carry-bends! before (car result) (cdr result)))
      (cons (remembering before (if traced? (car result) result))
            (and traced? (eq? before system) (cdr result)))))
  (let ((results (map-in-order (lambda (system grows?) (if grows? (step system) (list system)))
                               (sense systems #t) growing)))
    (map-in-order (lambda (sensed result grows?)
                    (let ((after (if grows? (with-hook #:after-step sensed) sensed)))
                      (cons after (and grows? (eq? after sensed) (cdr result)))))
                  (sense (map car results)) results growing)))

(define (check-work work system)
  (let ((allowance (max 100000000 (* 10 (l-system-max-modules)))))
    (when (> work allowance)
      (linden-error "step ~a: the steps so far have made ~a modules, over the limit of ~a; take fewer steps or raise --max-modules"
                    (%system-generation system) work allowance))))

(define (take-steps steps system)
  "Like step-l-system-times, but without the #:finish hook."
  ;; What a class's options say holds until it or a definition changes.
  (let settle-class ((system (->system system)) (left steps) (work 0) (spent? #f))
    (let* ((class (system-class system))
           (version (definitions-version))
           (hooks? (has-hooks? class))
           (commands (start-commands class)))
      (let loop ((system system) (left left) (work work) (spent? spent?))
        (unless (zero? left) (check-work work system))
        (cond ((zero? left) system)
              ((and hooks? (not (car (growing-flags (list system) '(1) 0)))) system)
              (hooks?
               (let ((next (caar (advance (list system) '(#t)))))
                 (settle-class next (1- left) (+ work (%system-length next)) #f)))
              ((= version (definitions-version))
               (let* ((next (%step (list (class-grammar class)) system left commands spent? #f))
                      (taken (- (%system-generation next) (%system-generation system))))
                 (loop next (- left taken) (+ work (* taken (%system-length next))) #t)))
              (else (settle-class system left work spent?)))))))

(define* (step-each company steps-of #:optional (finish? #t))
  "Return the systems of COMPANY, each after as many steps as STEPS-OF gives for it, taken
together."
  (let ((counts (map steps-of company)))
    (for-each check-edition company)
    (let ((grown (match company
                   ((system) (check-forecast (car counts) system)
                    (list (take-steps (car counts) system)))
                   (_ (let loop ((systems company) (step 0) (work 0))
                        (check-work work (car systems))
                        (let ((growing (growing-flags systems counts step)))
                          (if (any identity growing)
                              (loop (map car (advance systems growing)) (1+ step)
                                    (apply + work (map %system-length systems)))
                              systems)))))))
      (map-in-order (lambda (old new)
                      (let ((last (if finish? (with-hook #:finish new) new)))
                        (review-class! (system-class old) new)
                        (with-edition last (hashq-ref editions old))))
                    company grown))))

(define* (draw-keys steps #:optional (state (current-random-state)))
  "Return a u64vector of the keys for so many STEPS, drawn from STATE."
  (let ((keys (make-u64vector steps)))
    (do ((i 0 (1+ i))) ((= i steps) keys)
      (u64vector-set! keys i (%next-key state)))))

(define (check-forecast steps system)
  "Refuse at once STEPS that are bound to take SYSTEM over the limit."
  (let ((class (system-class system)))
    (unless (or (< steps 4) (has-hooks? class))
      (%check-forecast
       (describe-stream system 0 #:keys (draw-keys (min steps 10000) (copy-random-state (current-random-state))))))))

(define (step-subject subject steps finish? seed)
  (define (step company) (step-each company (const steps) finish?))
  (with-seed seed subject
             (lambda (subject)
               (if (picture? subject)
                   (make-picture (picture-class subject) (by-company step (picture-systems subject)))
                   (car (step (list (->system subject))))))))

(define* (step-l-system system #:key seed)
  "Return the next generation of SYSTEM, or of a picture: every module rewritten by its rule, at
once.  SEED is as step-l-system-times takes it."
  (step-subject system 1 #f seed))

(define* (step-l-system-times steps system #:key seed)
  "Return SYSTEM, or a picture, after STEPS steps.  With a SEED, a whole number or #t for the
class's own, it is the plant that the command line's --seed gives, and *random-state* is left alone."
  (step-subject system (checked-steps steps) #t seed))
