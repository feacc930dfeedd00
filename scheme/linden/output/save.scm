;;; Writing pictures, meshes and films.

(define-module (linden output save)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (linden base core)
  #:use-module (linden base error)
  #:use-module (linden base limits)
  #:use-module (linden base spelling)
  #:autoload (linden model life) (grow-between grow-life)
  #:autoload (linden organ material) (make-material)
  #:autoload (linden output color-by) (colored-parts)
  #:use-module (linden model settings)
  #:use-module (linden model stream)
  #:use-module (linden model system)
  #:autoload (linden output emptiness) (why-empty)
  #:use-module (linden base file)
  #:use-module (linden measure scene)
  #:use-module (linden rule class)
  #:use-module (linden rule review)
  #:export (save-l-system save-outputs check-output output-format keep-existing?
            has-trait? formats settings-for grow-still streams->parts))

(define (has-trait? format trait)
  "Whether FORMAT has TRAIT, as src/formats/formats.h lists them."
  (memq trait (or (assq-ref %formats format) '())))

(define formats (remove (lambda (format) (has-trait? format 'internal)) (map car %formats)))

(define max-frames 3600)

(define (output-format target format)
  "Return FORMAT, a string or symbol, or if it is #f the one that TARGET's name calls for."
  (let ((name (cond ((symbol? format) format)
                    ((string? format) (string->symbol (string-downcase (string-trim format #\.))))
                    ((string? target) (string->symbol (file-extension target)))
                    (else 'png))))
    (unless (memq name formats)
      (usage-error "~a: unknown format; the known ones are ~a~a" (or format target)
                   (string-join (map symbol->string formats) ", ") (did-you-mean name formats)))
    name))

(define (companion format target)
  "Return the name for TARGET's materials, or #f."
  ;; In an OBJ file, a space would end the name and # would begin a comment.  The characters' codes
  ;; go at the end, so that two models never share a file.
  (define (awkward? c) (or (char<=? c #\space) (char=? c #\#)))
  (and (has-trait? format 'materials)
       (string? target)
       (let* ((stem (if (string=? (file-extension target) "obj") (string-drop-right target 4) target))
              (start (- (string-length target) (string-length (basename target))))
              (name (substring stem start)))
         (string-append (substring stem 0 start)
                        (string-map (lambda (c) (if (awkward? c) #\_ c)) name)
                        (string-concatenate
                         (map (lambda (c) (string-append "-" (number->string (char->integer c) 16)))
                              (if (string-index name awkward?)
                                  (string->list (string-filter (lambda (c) (or (awkward? c) (char=? c #\_)))
                                                               name))
                                  '())))
                        ".mtl"))))

(define (check-output output)
  "Refuse OUTPUT, a pair of a format and a target, if it cannot be written."
  (when (and (has-trait? (car output) 'ffmpeg)
             (not (search-path (parse-path (or (getenv "PATH") "")) "ffmpeg")))
    (linden-error "a .~a film needs ffmpeg, which is not on the PATH; install it, or write an .apng"
                  (car output)))
  (match output
    ((format . (? string? target))
     (let ((file (fill-placeholder target "step" 0)))
       ;; Opening a pipe would be the end of it for its reader.
       (unless (and=> (%file-status file) second)
         (%check-writable file))
       (and=> (companion format file) %check-writable)))
    (_ #t)))

;; If true, the files of a film that exist already are left as they are.
(define keep-existing? (make-parameter #f))

(define (film? output)
  (or (has-trait? (car output) 'film) (has-placeholder? (cdr output) "step")))

(define (output->descriptions output frames)
  (match-let (((format . target) output))
    (define (file target index) (list format target (companion format target) index))
    (cond ((has-placeholder? target "step")
           (filter-map (lambda (index)
                         (let ((name (fill-placeholder target "step" index)))
                           (and (not (and (keep-existing?) (%file-status name)))
                                (file name index))))
                       (iota frames)))
          ((film? output) (list (file target #f)))
          (else (list (file target (1- frames)))))))

(define (explain-swelling subject size with-thickness)
  "Some of the book's models give widths in pixels, of a picture about 500 across."
  (let ((class (subject-class subject)))
    (when (and (< 0 (* 1.5 size) with-thickness)
               (inherits? class 'textbook-symbols)
               (not (class-option class #:width-scale)))
      (linden-warning (class-location class)
                      "the stems are about as wide as the plant; if widths are in pixels, add the line 'width scale: ~a'"
                      (exact->inexact (expt 10 (inexact->exact (round (log10 (/ size 500))))))))))

(define (drawn? class name)
  (or (memq name (class-option class #:draw '()))
      (any (lambda (phase) (find-rule (lineage class) phase name)) '(rendering interpretation))))

(define (check-steps subject streams)
  "Warn if SUBJECT, which gave STREAMS, may draw something and would grow, but was given no steps."
  (let ((class (subject-class subject)))
    (when (and (l-system? subject) (not (own-option class #:steps)) (class-defined? class)
               (zero? (l-system-generation subject))
               (any (lambda (count) (find-rule (lineage class) 'growth (car count)))
                    (stream-counts streams))
               (any (lambda (count) (drawn? class (car count))) (stream-counts streams)))
      (linden-warning (class-location class)
                      "~a has rules to grow by, but no steps were taken; give some with -n, or with ~a"
                      class (if (inherits? class 'textbook-symbols)
                                "a line such as 'steps: 4'"
                                "#:steps")))))

(define (check-heeded given outputs growing?)
  (define (heeds? trait)
    (or (any (lambda (output) (has-trait? (car output) trait)) outputs)
        (and (eq? trait 'wind) (any film? outputs))))
  (when (and (assq-ref given #:frames-per-step) (not growing?))
    (linden-warning #f "frames-per-step does nothing here; it is for a film of growth"))
  (for-each (lambda (setting)
              (let ((trait (setting-trait setting)))
                (when (and (assq-ref given (setting-keyword setting)) (not (heeds? trait)))
                  (linden-warning #f "~a does nothing here; it is for ~a"
                                  (keyword->symbol (setting-keyword setting))
                                  (string-join (map symbol->string
                                                    (filter (lambda (format) (has-trait? format trait)) formats))
                                               ", ")))))
            (filter setting-trait all-settings)))

(define (check-meshes outputs settings)
  "Refuse SETTINGS that the meshes among OUTPUTS cannot follow."
  (define levels? (> (length (or (assq-ref settings 'triangles) '())) 1))
  (for-each (lambda (format)
              (when (and levels? (has-trait? format 'mesh) (not (has-trait? format 'levels)))
                (usage-error "a .~a holds one level of detail; give --triangles one number, or write a .glb"
                             format))
              (when (and (has-trait? format 'instances) (assq-ref settings 'instances?))
                (when levels?
                  (usage-error "--instances is for one level of detail; give --triangles one number"))
                (when (assq-ref settings 'wind?)
                  (usage-error "a skeleton cannot move instances; give --wind or --instances, not both"))))
            (map car outputs)))

(define huge-mesh 2e6)                  ; triangles

(define (mesh-foreteller outputs settings)
  "Return a procedure that says if so many triangles are a huge mesh; or #f if OUTPUTS can have none."
  (define (in-full? format)
    (and (has-trait? format 'mesh) (not (has-trait? format 'solid))
         (not (and (has-trait? format 'instances) (assq-ref settings 'instances?)))))
  (and (not (assq-ref settings 'triangles))
       (any in-full? (map car outputs))
       (lambda (triangles)
         ;; This is no slip, so it is not an error under --strict.
         (when (> triangles huge-mesh)
           (simple-format (current-warning-port)
                          "linden: the mesh will be huge, of about ~a million triangles; --triangles 20000 makes one for a game, and --instances writes each organ of a .glb once\n"
                          (inexact->exact (round (/ triangles 1e6))))
           (force-output (current-warning-port))))))

(define film-seconds 6)
(define usual-frame-rate 20)            ; of a film that does not grow

(define (frames-per-step output settings steps)
  "Unless it is set, the formats of ffmpeg get as many as make a smooth film, and the others one."
  (or (assq-ref settings 'frames-per-step)
      (if (has-trait? (car output) 'ffmpeg)
          (max 1 (ceiling (/ (* 24 film-seconds) (max 3 (inexact->exact steps)))))
          1)))

(define (frame-times steps per-step)
  (let ((count (inexact->exact (ceiling (* steps per-step)))))
    (when (> count max-frames)
      (linden-error "a film of ~a frames is over the limit of ~a" count max-frames))
    (append (iota count 0 (/ per-step)) (list steps))))

;; A mesh's coordinates have seven digits.  This many of its sizes from the origin, a thousandth of
;; its size is lost.
(define farthest-mesh 8000)

(define (explain-result result outputs subject streams steps)
  "Say what is amiss in the RESULT of %save.  STREAMS is #f for a scene."
  (let ((where (and streams (class-location (subject-class subject)))))
    (match result
      ((distance size with-thickness pieces lost-part)
       (when (and (> distance (* farthest-mesh with-thickness))
                  (any (match-lambda ((format . _) (and (has-trait? format 'mesh) (not (has-trait? format 'solid)))))
                       outputs))
         (linden-warning where "the figure is ~a from the origin, too far for a mesh's coordinates to keep its detail; grow it at the origin, and place the mesh afterwards"
                         (round distance)))
       (when streams (explain-swelling subject size with-thickness))
       (when lost-part
         (linden-warning where "so few triangles leave little of the ~a; raise --triangles, or write a .glb, which has cards for foliage"
                         lost-part))
       (when (> pieces 1)
         (linden-warning where "the solid falls into ~a pieces; join them with stems, or raise --least-thickness"
                         pieces)))
      (table?
       ((if table? linden-warning linden-error-at) where "the ~a is empty: ~a"
        (if table? "table" "picture")
        (if streams (why-empty subject streams steps) "nothing was drawn into the scene"))))))

(define (fractional? steps)
  (and (real? steps) (positive? steps) (finite? steps) (not (integer? steps))))

(define (settings-for subject given)
  "Return every setting for SUBJECT, where those in the association list GIVEN come first."
  (define (inherited keyword default)
    (if (scene? subject) default (class-option (subject-class subject) keyword default)))
  (define (beside-model file)
    (match (and (not (assq #:ground-texture given)) (class-location (subject-class subject)))
      (((? string? model) . _) (if (absolute-file-name? file) file (in-vicinity (dirname model) file)))
      (_ file)))
  (let ((settings (resolve-settings given inherited)))
    (match (assq-ref settings 'ground-texture)
      ((? string? file)
       (acons 'ground-texture (make-material #:texture (beside-model file) #:stretch 1) settings))
      (_ settings))))

(define (grow-still subject steps settings)
  "Return SUBJECT's streams after STEPS, which may lie between two, and the key to draw each by."
  (let ((streams (cond ((fractional? steps) (grow-between subject steps))
                       ((assq-ref settings 'color-by) (grow-subject subject steps #:stored? #t))
                       (else (grow-subject subject steps)))))
    (values streams (map-in-order (lambda (_) (%next-key)) streams))))

(define (streams->parts streams keys settings)
  "Return the parts of a figure, and the least and greatest values that it is colored by, or #f."
  (match (assq-ref settings 'color-by)
    (#f (values (map (lambda (stream key) (stream->part stream key #:fill (assq-ref settings 'fill))) streams keys) #f))
    (column (colored-parts streams keys column))))

(define (save-outputs subject outputs steps given)
  "Write SUBJECT to each of OUTPUTS: pairs of a format and a file's name or a port.  STEPS is as
grow-subject takes it, or a time between two steps.  GIVEN is an association list of settings."
  (define settings (settings-for subject given))
  (check-meshes outputs settings)
  ;; A film of the grown plant has so many frames: for one turn, or one loop of the wind.
  (define still-frames
    (or (assq-ref settings 'turntable)
        (and (assq-ref settings 'wind?) (not (assq-ref settings 'frames-per-step))
             (max 2 (inexact->exact (round (* %sway-seconds (or (assq-ref settings 'frame-rate) usual-frame-rate))))))))
  (define films (filter film? outputs))
  (define growing? (and (pair? films) (not still-frames) (not (scene? subject))))
  (define planned
    (cond ((scene? subject) 0) ((eq? steps #t) (l-system-steps subject)) (else (or steps 0))))
  (define-values (streams-at keys taken)
    (cond ((scene? subject) (values (const #f) '() 0))
          (growing?
           ;; A film that is too long is refused before any growth.
           (unless (class-option (subject-class subject) #:until)
             (for-each (lambda (film) (frame-times planned (frames-per-step film settings planned)))
                       (if (fractional? planned) films (and (checked-steps planned) films))))
           (grow-life subject (if (fractional? steps) (inexact->exact (ceiling steps)) steps)
                      (or (fractional? planned)
                          (any (lambda (film) (> (frames-per-step film settings (checked-steps planned)) 1))
                               films))))
          (else (call-with-values (lambda () (grow-still subject steps settings))
                  (lambda (streams keys) (values (const streams) keys planned))))))
  (define end (if (< taken planned) taken planned))
  (define (times film) (frame-times end (frames-per-step film settings planned)))
  (define streams (streams-at end))
  (define (figure time)
    (if streams
        (call-with-values (lambda () (streams->parts (streams-at time) keys settings)) (lambda (parts _) parts))
        (scene-parts subject)))
  (define (write-all outputs times frames)
    (define rate
      (cond ((assq-ref settings 'frame-rate))
            (frames usual-frame-rate)
            ((<= (length times) (+ end 2)) 4)
            (else (max 12 (min 50 (round (/ (length times) film-seconds)))))))
    (unless (null? outputs)
      (explain-result (%save (map figure times) (acons 'frame-rate rate settings) frames
                             (append-map (lambda (output) (output->descriptions output (or frames (length times))))
                                         outputs)
                             (mesh-foreteller outputs settings))
                      outputs subject streams steps)))
  (when (and streams (eq? steps #t)) (check-steps subject streams))
  (check-heeded given outputs growing?)
  (if growing?
      (for-each (lambda (own)
                  (write-all (filter (lambda (film) (equal? (times film) own)) films) own #f))
                (delete-duplicates (map times films)))
      (write-all films (list end) still-frames))
  (write-all (remove film? outputs) (list end) #f)
  (when streams (for-each (compose review-class! stream-class) streams)))

(define (save-l-system system file . arguments)
  "(save-l-system SYSTEM FILE [#:steps N] [#:seed SEED] [#:format FORMAT] [SETTING VALUE] ...)

Write SYSTEM, a picture or a scene to FILE, a name or a binary port, in the format that its
extension calls for.  #:steps grows it first, without holding the result if its rules allow; #t
takes the class's default, as does giving the class's procedure for SYSTEM.  It may lie between two
steps, as 3.5 does.  A film, or a name with {step} in it, gets every step.  #:seed is as
step-l-system-times takes it.  The settings are those of linden render, such as #:size 2048,
#:view '(30 10) and #:background \"black\"."
  (unless (or (string? file) (output-port? file))
    (linden-error "expected a file's name or a port, not ~s" file))
  (let* ((given (keywords->alist arguments))
         (output (cons (output-format file (assq-ref given #:format)) file)))
    (check-output output)
    (call-with-subject system (assq-ref given #:steps) (assq-ref given #:seed)
                       (lambda (subject steps)
                         (save-outputs subject (list output) steps
                                       (remove (lambda (entry)
                                                 (memq (car entry) '(#:steps #:seed #:format)))
                                               given))))))
