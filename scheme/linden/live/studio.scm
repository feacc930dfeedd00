;;; Serving the page's requests.  A plant is grown once, and stays on a stage for as long as the
;;; requests are only for other views of it.

(define-module (linden live studio)
  #:use-module (ice-9 binary-ports)
  #:use-module (ice-9 control)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-11)
  #:use-module (linden base core)
  #:use-module (linden base error)
  #:use-module (linden live ask)
  #:use-module (linden live controls)
  #:use-module (linden live request)
  #:use-module (linden live source)
  #:use-module (linden live worker)
  #:use-module (linden measure scene)
  #:use-module (linden measure table)
  #:use-module (linden model stream)
  #:use-module (linden model system)
  #:use-module (linden output color-by)
  #:use-module (linden output emptiness)
  #:use-module (linden output save)
  #:use-module (linden reader evaluator)
  #:use-module (linden rule review)
  #:export (serve-requests))

;; A result is a pair of an association list, for JSON, and bytes.
(define (json-result entries) (cons entries #vu8()))

(define (names->json names) (list->vector (map symbol->string names)))

(define (lines->json text)
  (list->vector (string-tokenize text (char-set-complement (char-set #\newline)))))

(define (legend->json range)
  (if range
      `((range . ,(list->vector range)) (ramp . ,(list->vector (map list->vector color-ramp))))
      'null))

(define (bytes-from write)
  (let-values (((port contents) (open-bytevector-output-port)))
    (write port)
    (contents)))

(define (catching-errors thunk otherwise)
  "Return what THUNK does, or else what OTHERWISE makes of the message for its error."
  ((let/ec return
     (with-exception-handler
      (lambda (exception)
        (let ((message (if (eq? (exception-kind exception) 'quit)
                           "the script called exit"
                           (exception->message exception (loading-location)))))
          (return (lambda () (otherwise message)))))
      (lambda () (let ((result (call-at #f thunk))) (const result)))))))

(define (angles-of direction)
  "Return the azimuth and elevation of a unit vector, in degrees, to a hundredth."
  (match direction
    ((x y z) (map (lambda (angle) (/ (round (* angle (/ 4500 (atan 1)))) 100))
                  (list (atan x z) (asin (max -1 (min 1 y))))))))

(define (whole-camera stage subject request)
  "Return the page's settings in REQUEST, with the camera and the sun fixed where they are not yet, and JSON
for those.  What is missing is as linden render would have it."
  (define (own keyword default) (or (request-option request keyword) default))
  (match (%stage-camera stage (settings-for subject (request-settings request)))
    ((solid? center span nearness eye sun)
     (let ((camera `(,@(if solid? `((#:view . ,(own #:view (angles-of eye))) (#:sun . ,(own #:sun (angles-of sun)))) '())
                     (#:center . ,(own #:center center)) (#:span . ,(own #:span span)))))
       (values `(,@camera (#:zoom . 1)
                          ,@(filter-map (lambda (keyword) (and=> (own keyword #f) (lambda (value) (cons keyword value))))
                                        '(#:size #:look #:shading #:wash? #:color-by)))
               `((nearness . ,nearness)
                 ,@(map (match-lambda
                          ((keyword . value) (cons (keyword->symbol keyword) (if (list? value) (list->vector value) value))))
                        camera)))))))

(define (coarsened settings factor)
  "Return the resolved SETTINGS for a draft whose pixels are FACTOR times as large."
  (match (assq-ref settings 'size)
    ((width height _)
     `((size ,(ceiling (/ width factor)) ,(ceiling (/ height factor)) 0)
       (line-width . ,(/ (assq-ref settings 'line-width) factor))
       ,@settings))
    (#f settings)))

(define (refinement request settings)
  "Return the samples for REQUEST's frame, and those to ask for next or #f.  A photo is shown first with a few."
  (let* ((all (assq-ref settings 'samples))
         (now (min all (or (request-option request 'samples) 1))))
    (values now (and (eq? (list-ref %looks (assq-ref settings 'look)) 'photo) (< now all) (min all (* 4 now))))))

(define (draw-frame stage request settings samples)
  "Return a pair of the width and the bytes of STAGE's picture: with SAMPLES, unless REQUEST is for a draft."
  (let ((draft (request-option request 'draft)))
    (%draw-stage stage (if draft (coarsened settings draft) (acons 'samples samples settings))
                 draft (request-option request 'raw))))

(define (stage-server request subject expressions seeded facts)
  "Return a procedure that answers a request about a stage, on which is the SUBJECT of REQUEST.  SEEDED calls
a procedure on that with chance as it was.  FACTS go with each frame."
  (define histories
    (delay (seeded (lambda (subject)
                     (let ((time (request-time request)))
                       (grow-histories subject (if (real? time) (inexact->exact (round time)) time)))))))
  (lambda (stage request)
    (let*-values (((own camera) (whole-camera stage subject request))
                  ((given) (append own (request-settings request)))
                  ((settings) (settings-for subject given)))
      (match (request-kind request)
        ('frame
         (let*-values (((samples next) (refinement request settings))
                       ((width bytes) (car+cdr (draw-frame stage request settings samples))))
           (cons `((camera . ,camera)
                   (width . ,width)
                   (refine . ,(or next 0))
                   (command . ,(or (render-command request expressions own) 'null))
                   ,@(facts))
                 bytes)))
        ('pick
         (let ((place (or (request-option request 'place) '(0 0))))
           (json-result
            `((organ . ,(if (scene? subject) 'null (describe-organ (force histories) stage settings place)))))))
        ('export
         (cons '()
               (bytes-from (lambda (port)
                             (seeded (lambda (subject)
                                       (save-outputs subject `((,(or (request-option request 'format) 'png) . ,port))
                                                     (and (not (scene? subject)) (request-time request))
                                                     given)))))))))))

(define (grow-parts subject time settings)
  "Return the parts of SUBJECT's figure at TIME, the range of its colors or #f, and a thunk that says why it
is empty."
  (if (scene? subject)
      (values (scene-parts subject) #f (const "nothing was drawn into the scene"))
      (let*-values (((streams keys) (grow-still subject time settings))
                    ((parts range) (streams->parts streams keys settings)))
        (for-each (compose review-class! stream-class) streams)
        (values parts range (lambda () (why-empty subject streams time))))))

(define (serve-plant worker task)
  "Grow the plant that TASK is about, and serve that and each later task until one is about another."
  (define request (task-request task))
  (define source (request-source request))
  (define warnings (open-output-string))
  (define controls (catching-errors (source-controls source) (const '())))
  (define expressions (request-expressions request controls))
  (define (about-model . more)
    `(,@more (title . ,(source-title source))
             (controls . ,(list->vector (map control->json controls)))
             (warnings . ,(lines->json (get-output-string warnings)))))
  (define (attempt task thunk)
    (define (report message) (finish-task! worker task (json-result (about-model `(error . ,message)))))
    (call-for-task task (lambda () (catching-errors thunk report))))
  (define (serve-stage answer)
    (let loop ((task task))
      (when (equal-plants? (request-plant (task-request task)) (request-plant request))
        (attempt task (lambda () (finish-task! worker task (answer (task-request task)))))
        (loop (next-task worker)))))
  (define (show-plant subject seed)
    (define state (copy-random-state *random-state*))
    (define (seeded procedure)
      (if (source-arguments source)
          (begin (set! *random-state* (copy-random-state state)) (procedure subject))
          (call-with-subject subject #f seed (lambda (subject _) (procedure subject)))))
    (define settings (settings-for subject (request-settings request)))
    (match (seeded (lambda (subject)
                     (call-with-values (lambda () (grow-parts subject (request-time request) settings)) list)))
      ((parts range why-empty)
       (define (facts)
         (about-model `(seed . ,seed)
                      `(steps . ,(if (scene? subject) 0 (l-system-steps subject)))
                      `(time . ,(if (real? (request-time request)) (request-time request) 'null))
                      `(columns . ,(names->json (if (scene? subject) '() (numeric-columns (subject-systems subject)))))
                      `(legend . ,(legend->json range))))
       (define answer (stage-server request subject expressions seeded facts))
       (define (serve stage)
         (call-for-task #f (lambda () (serve-stage (lambda (request) (answer stage request))))))
       (define (report-empty)
         (finish-task! worker task
                       (json-result `((empty . ,(string-append "Nothing is drawn: " (why-empty))) ,@(facts)))))
       (%call-with-stage parts settings (lambda (stage) (if stage (serve stage) (report-empty)))))))
  (forget-warnings!)
  (parameterize ((current-warning-port warnings))
    (attempt task (lambda () ((source-grow source) expressions (request-seed request) show-plant)))))

(define (equal-plants? a b)
  (and (eq? (car a) (car b)) (equal? (cdr a) (cdr b))))

(define (serve-requests worker)
  "Answer WORKER's tasks for ever."
  (while #t (serve-plant worker (next-task worker))))
