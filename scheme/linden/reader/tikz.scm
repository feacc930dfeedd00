;;; The reader of TikZ pictures.
;;;
;;; Each run of an L-system becomes a class, with the lines of its path in the axiom.
;;; Neighbouring paths with no L-system share a class that has no rules.

(define-module (linden reader tikz)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-9)
  #:use-module (srfi srfi-11)
  #:use-module (linden base core)
  #:use-module (linden base error)
  #:use-module (linden base random)
  #:use-module (linden model define-class)
  #:use-module (linden model stream)
  #:use-module (linden reader evaluator)
  #:use-module (linden reader text script)
  #:use-module (linden reader tikz document)
  #:use-module (linden reader tikz paint)
  #:use-module (linden reader tikz system)
  #:use-module ((linden rule names) #:select (call-with-model))
  #:export (translate spell))

(define (spell name arity)
  "Return how TikZ writes the module NAME, and how many of its parameters it hides."
  (let ((text (symbol->string name)))
    (cons (if (= (string-length text) 1) text "") arity)))

;; RUN is #f for plain lines.  RULES pair a module's name with the commands that draw it.
(define-record-type <part>
  (make-part path run axiom rules options)
  part?
  (path part-path)
  (run part-run)
  (axiom part-axiom)
  (rules part-rules)
  (options part-options))

(define (is-run? item) (eq? (car item) 'run))
(define (draws? items) (any (lambda (item) (memq (car item) '(line curve))) items))

(define (item-modules items)
  "TeX itself keeps no more than five decimals of a point."
  (map-parameters (lambda (x) (if (< (abs x) 1e9) (/ (round (* x 1e6)) 1e6) x))
                  (append-map pen-commands items)))

(define (opening path outline? scale)
  `(,@(match (path-stroke path) ("#000000" '()) (stroke `((color ,(or stroke "transparent")))))
    (thickness ,(* scale (path-width path)))
    ,@(if outline? '((begin-fill)) '())))

(define (fill-colors path)
  (if (null? (path-fill path)) '("transparent") (path-fill path)))

(define (outline? path items)
  (or (pair? (path-fill path)) (assq 'close items)))

(define (visible? path) (or (path-stroke path) (pair? (path-fill path))))

(define (plain-parts path items)
  (if (and (visible? path) (draws? items))
      (list (make-part path #f
                       `((branch ,@(opening path (outline? path items) 1) ,@(item-modules items)
                                 ,@(if (outline? path items)
                                       `((end-fill ,@(fill-colors path)))
                                       '())))
                       '() '()))
      '()))

(define (uniform-scale a b)
  (let ((size (sqrt (+ (* a a) (* b b)))))
    (if (and (< 1e-6 size 1e6) (> (abs (- size 1)) 1e-12)) size 1)))

(define (run-parts path before item after)
  (match-let* ((('run run (a b c d x y) anchor) item)
               (place (list (- 0.0 c) (- 0.0 d) a b x y))
               (paints? (run-paints? run))
               (outline? (or paints? (run-closes? run) (outline? path (append before after))))
               (alone? (and (not (draws? before))
                            (or (null? before) (equal? (last before) `(move ,x ,y)))))
               ;; A stretched turtle cannot share, but a scaled one can.
               (scale (if (and alone? (not outline?) (not (draws? after)) (= a d) (= b (- c)))
                          (uniform-scale a b)
                          1))
               (states `(,@(run-states run)
                         ,@(if paints?
                               (map cons '(tikz-stroke tikz-fill) (path-colors path))
                               '()))))
    (if (or paints? (visible? path))
        (list
         (make-part path run
                    `(,@(opening path outline?
                                 (/ (if anchor (sqrt (abs (- (* a d) (* b c)))) 1) scale))
                      ,@(if (= scale 1) '() `((scale ,scale)))
                      ,@(if (null? states) '() '((begin-path)))
                      ,@(if alone? '() `(,@(item-modules before) (transform ,@place)))
                      ,@(run-axiom run)
                      ,@(if (draws? after) '((turtle-home)) '())
                      ,@(item-modules (if (draws? after)
                                          after
                                          (filter (lambda (item) (eq? (car item) 'close)) after)))
                      ,@(cond (paints? '((end-path)))
                              (outline? `((end-fill ,@(fill-colors path))))
                              (else '())))
                    `(,@(run-symbols run)
                      ,@(if (null? states)
                            '()
                            `((begin-path
                               ,@(map (match-lambda ((name . value) `(set-state ',name ,value)))
                                      states))))
                      ,@(if paints?
                            `((end-path
                               ,@(apply use-commands (path-stroke path) (fill-colors path))))
                            '()))
                    `(#:steps ,(run-order run)
                      ,@(if alone?
                            `(#:place '(,@(map (lambda (x) (/ x scale)) (take place 4)) ,x ,y))
                            '())
                      ;; The anchor is measured while the figure still faces up.
                      ,@(match anchor (#f '()) ((east north) `(#:anchor '(,(- 1 north) ,east)))))))
        '())))

(define (path->parts path items)
  "An anchored system is a node, which the rest of its path does not join."
  (let-values (((before rest) (break is-run? items)))
    (match rest
      (() (plain-parts path before))
      (((and item ('run _ (_ _ _ _ x y) anchor)) . more)
       (if anchor
           (append (plain-parts path before) (run-parts path '() item '())
                   (path->parts path `((move ,x ,y) ,@more)))
           (let*-values (((after others) (break is-run? more))
                         ((next-start)
                          (if (and (pair? others) (pair? after)) (last-pair after) '())))
             (append (run-parts path before item after)
                     (path->parts path
                                  (append (filter (lambda (item) (eq? (car item) 'move)) next-start)
                                          others)))))))))

(define (merge-plain parts)
  (fold-right (lambda (part rest)
                (if (and (pair? rest) (not (part-run part)) (not (part-run (car rest)))
                         (equal? (path-finish (part-path part))
                                 (path-finish (part-path (car rest))))
                         (eq? (path-clips (part-path part)) (path-clips (part-path (car rest)))))
                    (cons (make-part (part-path part) #f
                                     (append (part-axiom part) (part-axiom (car rest))) '() '())
                          (cdr rest))
                    (cons part rest)))
              '() parts))

(define (slug text)
  (string-join (string-tokenize (string-downcase text) char-set:letter+digit) "-"))

(define (state-definitions parts)
  (map (lambda (name) `(define-state ',name 0.0))
       (delete-duplicates (append-map (lambda (part)
                                        (map (match-lambda ((_ ('quote name) _) name))
                                             (or (assq-ref (part-rules part) 'begin-path) '())))
                                      parts))))

(define (clip-part path where)
  (match (path->parts path (path-items path))
    ((part) part)
    (() (make-part path #f '() '() '()))
    ((part . _)
     (linden-warning where "a clip with several L-systems is cut down to its first") part)))

(define (paths->forms paths name where)
  "Return the forms that define NAME as a picture of PATHS, or #f if they paint nothing."
  (define painted
    (merge-plain (append-map (lambda (path) (path->parts path (path-items path))) paths)))
  (define clips
    (let ((all (map car (group-by object-address
                                  (append-map (compose path-clips part-path) painted)))))
      (check-count (length all) max-rules "clips in a picture" where)
      all))
  (define parts (append (map (lambda (path) (clip-part path where)) clips) painted))
  (define (numbered kind number)
    (string->symbol (simple-format #f "~a-~a-~a" (symbol->string name) kind number)))
  (define runs (filter-map part-run parts))
  ;; Runs that have the same rules inherit them from one class.
  (define systems
    (map (lambda (group number)
           (cons* (run-rules (car group)) (numbered (slug (run-name (car group))) number) group))
         (group-by run-rules runs) (iota (length runs) 1)))
  (define (all-numbered kind items) (map (lambda (n) (numbered kind n)) (iota (length items) 1)))
  (define clip-classes (map cons clips (all-numbered "clip" clips)))
  (define classes (all-numbered "path" painted))
  (define (system-forms system)
    (match-let (((rules class first . _) system))
      `(,(located (run-location first) `(define-l-system ,class ()))
        ,@(map (match-lambda
                 ((name word where)
                  (located where `(define-rule ,class (,name) ,(word->expression word)))))
               rules))))
  (define (part-forms part class)
    (let* ((run (part-run part))
           (where (if run (run-location run) where)))
      `(,(located where `(define-l-system ,class
                          ,(if run (list (second (assoc (run-rules run) systems))) '())
                           ,@(part-axiom part) ,@(part-options part)
                           ,@(path-finish (part-path part))
                           ,@(match (path-clips (part-path part))
                               (() '())
                               (clips
                                `(#:clip (list ,@(map (lambda (clip) (assq-ref clip-classes clip))
                                                      clips)))))))
        ,@(map (match-lambda ((name . commands)
                              (located where `(define-render-rule ,class (,name) ,@commands))))
               (part-rules part)))))
  (check-count (length runs) max-rules "L-systems in a picture" where)
  (check-count (apply + (map (lambda (part) (length (part-rules part))) parts)) (* 5 max-rules)
               "symbols in a picture" where)
  (check-count (length (word-modules (append-map part-axiom parts))) (* 10 max-word-length)
               "lines and symbols in a picture" where)
  (and (pair? painted)
       `(,@(state-definitions parts)
         ,@(append-map system-forms systems)
         ,@(append-map part-forms parts (append (map cdr clip-classes) classes))
         ,(located where `(define-picture ,(class-name name) ,classes #:unit "1pt")))))

(define (measure paths where)
  "Return the left, bottom, right and top of PATHS.  A box's size is known only by growing it."
  (let ((forms (or (paths->forms paths (gensym "box") where) '()))
        (module (make-script-module)))
    (define (bounds)
      (parameterize ((on-definition noop))
        (for-each (lambda (form) (eval form module)) forms))
      (%bounds (map (lambda (stream) (stream->part stream 0))
                    (grow-subject ((module-ref module (second (last forms)))) #t))
               #f))
    (module-use! module (resolve-interface '(linden)))
    (match (and (pair? forms)
                (call-with-model module (lambda () (with-random-state (seed->random-state 0) bounds))
                                 #:translation? #t))
      (#f '(0.0 0.0 0.0 0.0))
      ((_ ((left bottom _) (right top _)) _) (list left bottom right top)))))

(define* (translate text file name #:key picture #:allow-other-keys)
  "Return the forms that define NAME as the picture numbered PICTURE in TEXT, from FILE."
  (define-values (paths where)
    (read-picture text file picture (lambda (paths) (measure paths (list file 1 1)))))
  (append (script-heading file)
          (or (paths->forms paths name where)
              (linden-error-at where
                               "the picture is empty: there is no path here that draws or fills, such as \\draw l-system [...];"))))
