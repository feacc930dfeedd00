;;; The options of a class, beside the settings of its picture.

(define-module (linden model options)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (linden base core)
  #:use-module (linden base error)
  #:use-module (linden base limits)
  #:use-module (linden model settings)
  #:use-module (linden rule rule)
  #:export (checked-options option-keywords describe-option))

(define (symbols? x) (and (list? x) (every symbol? x)))
(define (finite-real? x) (and (real? x) (finite? x)))
(define (reals? count) (lambda (x) (and (list? x) (= (length x) count) (every finite-real? x))))

(define (passes? x)
  (and (list? x)
       (every (match-lambda ((or (? symbol?) ((? symbol?) (or 'forward 'backward))) #t) (_ #f)) x)))

(define (spelling? x)
  (define (query? name)
    (and (memq name engine-names) (string-prefix? "query-" (symbol->string name))))
  (match x ((or #f ((? symbol?) ((? symbol?) (? query?)) ...)) #t) (_ #f)))

(define (dashes? x)
  (and (list? x) (even? (length x)) (every finite-real? x) (not (any negative? x))
       (or (null? x) (any positive? x))))

;; Each row has a test for a value, words for what that accepts, and the options that take such a
;; value, each with its meaning.
(define table
  `((,(lambda (x) (and (exact-integer? x) (<= 0 x max-steps)))
     "a whole number up to the limit of 10000000"
     (#:steps "The steps to take, unless others are asked for.")
     (#:max-depth "The depth of decomposition or interpretation past which is an error.")
     (#:decomposition-depth "The depth of decomposition at which a module stays as it is.")
     (#:interpretation-depth "The depth of interpretation at which a module stays as it is."))
    (,exact-integer? "a whole number"
     (#:seed "The seed of the command line, unless another is given, and of #:seed #t in a call."))
    (,symbols? "a quoted list of module names"
     (#:ignore "The modules that context passes over.")
     (#:consider "The only modules that context sees.")
     (#:draw "Letters that draw as F does.")
     (#:move "Letters that move as f does."))
    (,(lambda (x) (memq x '(axis branches text enter leave)))
     "'axis, 'branches, 'text, 'enter or 'leave"
     (#:right-context "Whether right context skips side branches, tries each, or ignores both brackets, [ or ]."))
    (,(lambda (x) (memq x '(forward backward))) "'forward or 'backward"
     (#:direction "Whether a step goes from the base to the tips, or the other way."))
    (,passes? "a quoted list of classes, each NAME or (NAME backward)"
     (#:passes "Classes whose rules each step applies first, in turn."))
    (,(lambda (x) (or (not x) (eq? (%asset-kind x) 'world))) "what make-world returns"
     (#:world "What answers the plant's queries."))
    (,spelling? "a quoted list of a name and then of (NAME QUERY)"
     (#:query-spelling "Makes queries of pairs of modules, as cpfg's ?P is."))
    (,boolean? "#t or #f"
     (#:exact-context? "Whether a pattern must bind all of a module's parameters.")
     (#:flat? "Whether a list may have bare names, and < and > for brackets.")
     (#:even-odd? "Whether fills have holes where they overlap.")
     (#:cut-at-once? "Whether a cut-branch takes effect in the step that makes it.")
     (#:bend-sets? "Whether wood that grows on a bent branch keeps it bent.")
     (#:ring? "Whether the ends of the word are neighbours.")
     (#:decompose-successors? "Whether decomposition is part of a step, as in cpfg.")
     (#:sense-early? "Whether the world answers as a step begins, as in cpfg."))
    (,(lambda (x) (or (not x) (procedure? x))) "a procedure"
     (#:start "Is called with nothing, before the axiom is made.")
     (#:before-step "Is called with the system before each step.  It may return another.")
     (#:after-step "Is called with the system after each step.  It may return another.")
     (#:until "Is called with the system before each step.  Once it returns true, growth ends.")
     (#:finish "Is called with the system after the last step.  It may return another."))
    (,finite-real? "a number"
     (#:angle "The degrees by which + and its kin turn.")
     (#:step "How far F and its kin go.")
     (#:angle-jitter "The most degrees by which each such turn differs at random.")
     (#:step-jitter "The largest share by which each such step differs at random.")
     (#:width-step "What the textbook's ! and # take from the thickness, or add.")
     (#:width-scale "What ! and # multiply their parameter by.")
     (#:heading "The degrees from +x at which the turtle starts; 90 by default.")
     (#:dash-phase "How far into #:dashes a line starts."))
    (,(lambda (x) (and (finite-real? x) (>= x 0))) "a number, 0 or more"
     (#:thickness "The diameter of stems at the start.")
     (#:corner-radius "Rounds the corners of lines."))
    (,(lambda (x) (or (not x) (and (finite-real? x) (positive? x)))) "a number over 0"
     (#:stiffness "Young's modulus of the stems, in pascals.  With it, the plant bends under its weight.")
     (#:density "Of stems and fruit, in kilograms to the cubic metre; 800 by default."))
    (,(reals? 2) "two shares of the figure's width and height"
     (#:anchor "The point of the figure's box that goes to its #:place."))
    (,dashes? "a list of lengths, drawn and left out in turn"
     (#:dashes "Makes lines dashed."))
    (,(lambda (x) (and (list? x) (every procedure? x))) "a list of classes"
     (#:clip "Nothing is drawn outside what these fill."))
    (,(reals? 6) "six numbers, as transform takes them"
     (#:place "Where the figure stands."))
    (,(const #f) "((NAME DEFAULT) ...), written out"
     (#:parameters "Names for the rules to use.  (CLASS #:NAME VALUE) makes a species."))))

(define (row-of keyword) (find (lambda (row) (assq keyword (cddr row))) table))

(define option-keywords (append-map (lambda (row) (map car (cddr row))) table))

(define (describe-option keyword)
  "Return what the class's option KEYWORD means and takes, or #f if there is none."
  (match (row-of keyword)
    (#f #f)
    ((_ expected . options)
     (simple-format #f "~a\nIt takes ~a." (car (assq-ref options keyword)) expected))))

(define (checked-options arguments location)
  "Return the options and settings in ARGUMENTS, of the class at LOCATION, as an association list."
  (define (complain . message) (apply linden-error-at location message))
  (let ((given (keywords->alist arguments)))
    (for-each (match-lambda
                ((keyword . value)
                 (match (row-of keyword)
                   (#f (check-setting keyword value complain option-keywords))
                   ((valid? expected . _)
                    (unless (valid? value)
                      (complain "~s must be ~a, not ~s" keyword expected value))))))
              given)
    given))
