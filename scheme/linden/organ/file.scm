;;; Organs from files: Wavefront OBJ with its materials, and leaf cards.

(define-module (linden organ file)
  #:use-module (ice-9 match)
  #:use-module (rnrs bytevectors)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-11)
  #:use-module (linden base core)
  #:use-module (linden base error)
  #:use-module (linden base text)
  #:use-module (linden organ argument)
  #:use-module (linden organ ends)
  #:use-module (linden organ material)
  #:autoload (linden organ mtl) (read-libraries dress-mesh)
  #:use-module (linden organ organ)
  #:use-module (linden organ picture)
  #:export (load-organ))

(define (empty? mesh) (equal? (cdr mesh) #vu8()))

(define (a-point x) (if ((point? 3) x) (list x) "a point (X Y Z) of the mesh, not ~s"))

(define (stood meshes option)
  "Return MESHES with the #:base of OPTION at the origin, and its #:tip on the y axis."
  (let* ((base (or (option #:base) '(0 0 0)))
         (tip (or (option #:tip) (map + base '(0 1 0)))))
    (when (every = base tip)
      (linden-error "an organ's #:base and #:tip must be two different places"))
    (if (or (option #:base) (option #:tip)) (%stand-meshes meshes base tip 1) meshes)))

(define (load-obj file option)
  (match (%read-obj (string->utf8 (read-text file)))
    (((? number? line) problem) (linden-error-at (list file line 1) "~a" problem))
    ((_) (linden-error-at (list file 1 1) "the file has no faces"))
    ((libraries (names meshes palettes) ...)
     (let ((materials (if (option #:material) '() (read-libraries file libraries))))
       (define (part->organ name mesh palette)
         (let-values (((mesh material)
                       (cond ((option #:material) (values mesh (option #:material)))
                             (palette (values mesh (pictured-material #f palette)))
                             (else (dress-mesh mesh name materials)))))
           (and (not (empty? mesh)) (%mesh-organ (option #:name) mesh #f material))))
       (match (filter-map part->organ names (stood meshes option) palettes)
         (() (linden-error-at (list file 1 1) "its textures are clear all over, so it makes no organ"))
         ((organ) organ)
         (organs (system->organ (map (lambda (organ) (list 'draw-organ organ)) organs))))))))

(define (load-card file option)
  (let*-values (((picture) (read-picture file))
                ((aspect) (/ (first picture) (second picture)))
                ((mesh) (%cut-mesh (%card-mesh aspect) picture))
                ((base tip) (ends-in option (/ aspect -2) (make-rectangular aspect 1))))
    (define (point z) (list (real-part z) (imag-part z) 0))
    (when (empty? mesh)
      (linden-error "~a is clear all over, so it makes no organ" file))
    (%mesh-organ (option #:name)
                 (car (%stand-meshes (list mesh) (point base) (point tip) (/ (magnitude (- tip base)))))
                 (bend-of option)
                 (pictured-material (option #:material) picture))))

(define (load-organ file . arguments)
  "(load-organ FILE [#:material MATERIAL] [#:name NAME] [#:base PLACE] [#:tip PLACE] [#:curl 0] ...)

Return the organ in FILE, which is sought beside the script.  An .obj file keeps its size and its
materials, and a PLACE is a point (X Y Z) of it.  A .png or .jpg file is cut out by its opacity, and an
.svg file is filled.  Those are 1 long from base to tip, and bend as outline-organ does.  In them, a PLACE
is 'left, 'right, 'bottom or 'top, or the shares (ACROSS UP)."
  (let ((path (beside-script file)))
    (define (kind? . extensions) (any (lambda (end) (string-suffix-ci? end file)) extensions))
    (cond ((kind? ".obj")
           (load-obj path (checked-keywords "load-organ of an .obj file" arguments
                                            `((#:base #f ,a-point) (#:tip #f ,a-point) ,@organ-options))))
          ((kind? ".png" ".jpg" ".jpeg")
           (load-card path (checked-keywords 'load-organ arguments
                                             (append organ-options bend-options end-options))))
          ((kind? ".svg") (apply outline-organ file arguments))
          (else (linden-error "load-organ reads .obj, .png, .jpg and .svg files, not ~s" file)))))
