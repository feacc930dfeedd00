;;; The macros that define classes and pictures, and the options that they take.

(define-module (linden model define-class)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9)
  #:use-module (srfi srfi-11)
  #:use-module (linden base error)
  #:use-module (linden base limits)
  #:use-module (linden base macro)
  #:use-module (linden model settings)
  #:use-module (linden model system)
  #:use-module (linden rule class)
  #:export (define-l-system define-picture expand-l-system
            picture? picture-name picture-systems
            on-definition))

;; Called with the name and the constructor of each class or picture defined.
(define on-definition (make-parameter (const #f)))

(define (symbols? x) (and (list? x) (every symbol? x)))
(define (finite-real? x) (and (real? x) (finite? x)))
(define (count? most) (lambda (x) (and (exact-integer? x) (<= 0 x most))))
(define (reals? count) (lambda (x) (and (list? x) (= (length x) count) (every finite-real? x))))

(define options
  `(((#:steps #:max-depth) ,(count? max-steps) "a whole number up to the limit of 10000000")
    ((#:seed) ,exact-integer? "a whole number")
    ((#:ignore #:consider #:draw #:move) ,symbols? "a quoted list of module names")
    ((#:right-context) ,(lambda (x) (memq x '(axis branches))) "'axis or 'branches")
    ((#:direction) ,(lambda (x) (memq x '(forward backward))) "'forward or 'backward")
    ((#:exact-context? #:flat? #:even-odd?) ,boolean? "#t or #f")
    ((#:start #:before-step #:after-step #:finish) ,(lambda (x) (or (not x) (procedure? x)))
     "a procedure")
    ((#:angle #:step #:angle-jitter #:step-jitter #:width-step #:width-scale
      #:heading #:dash-phase)
     ,finite-real? "a number")
    ((#:thickness #:corner-radius) ,(lambda (x) (and (finite-real? x) (>= x 0))) "a number, 0 or more")
    ((#:anchor) ,(reals? 2) "two shares of the figure's width and height")
    ((#:dashes) ,(lambda (x) (and (list? x) (even? (length x)) (every finite-real? x)
                                  (not (any negative? x)) (or (null? x) (any positive? x))))
     "a list of lengths, drawn and left out in turn")
    ((#:clip) ,(lambda (x) (and (list? x) (every procedure? x))) "a list of classes")
    ((#:place) ,(reals? 6) "six numbers, as transform takes them")))

(define (define-class! name supers arguments location constructor)
  (define (complain . message) (apply linden-error-at location message))
  (let ((given (keywords->alist arguments)))
    (for-each (match-lambda
                ((keyword . value)
                 (match (find (lambda (row) (memq keyword (car row))) options)
                   (#f (check-setting keyword value complain (append-map car options)))
                   ((_ valid? expected)
                    (unless (valid? value)
                      (complain "~s must be ~a, not ~s" keyword expected value))))))
              given)
    (install-class! name supers given location)
    ((on-definition) name constructor)
    constructor))

(eval-when (expand load eval)
  (define (location-of form)
    (datum->syntax #'here (source->location (syntax-source form))))

  (define (expand-l-system form wrapper)
    "Expand the define-l-system FORM.  Its constructor applies WRAPPER to the system."
    (syntax-case form ()
      ((_ class (super ...) item ...)
       (every identifier? #'(class super ...))
       (let-values (((modules arguments)
                     (break (lambda (item) (keyword? (syntax->datum item))) #'(item ...))))
         #`(define class
             (let ((class (lambda () (#,wrapper (make-axiom 'class (lambda () `#,modules))))))
               (define-class! 'class '(super ...) (list #,@arguments)
                '#,(location-of form) class)))))
      (_ (syntax-violation #f "expected CLASS (SUPERCLASS ...) MODULE ..." form)))))

(define-described-syntax (define-l-system form)
  "(define-l-system CLASS (SUPERCLASS ...) MODULE ... [#:steps N] [OPTION VALUE] ...)

Define the class CLASS, and a procedure of that name that returns its axiom.  The
modules are quasiquoted at each call.  Rules are sought in CLASS, then in its
superclasses breadth first, then among those with no class."
  (expand-l-system form #'values))

(define-record-type <picture>
  (make-picture name systems)
  picture?
  (name picture-name)
  (systems picture-systems))

(define-described-syntax (define-picture form)
  "(define-picture NAME (CLASS ...) [SETTING VALUE] ...)

Define a procedure NAME that returns a picture: the axioms of several classes, to be
grown and drawn one over another by save-l-system, show and the command line."
  (syntax-case form ()
    ((_ name (class ...) argument ...)
     #`(define name
         (define-class! 'name '() (list argument ...) '#,(location-of form)
           (lambda () (make-picture 'name
                       (map-in-order (lambda (make) (->system (make))) (list class ...)))))))))
