;;; The materials of an OBJ file, as programs write them.

(define-module (linden organ mtl)
  #:use-module (ice-9 ftw)
  #:use-module (ice-9 match)
  #:use-module (ice-9 regex)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-4)
  #:use-module (srfi srfi-11)
  #:use-module (linden base core)
  #:use-module (linden base error)
  #:use-module (linden base text)
  #:use-module (linden organ argument)
  #:use-module (linden organ material)
  #:use-module (linden organ picture)
  #:export (read-libraries dress-mesh))

(define (unquoted name) (string-trim-both (string-trim-both name) #\"))

(define (in-any-case folder parts)
  "Return the file that the list PARTS leads to from FOLDER, whatever the case of its letters; or #f."
  (match parts
    (() folder)
    ((part . rest)
     (and=> (if (look-for (in-vicinity folder part))
                part
                (find (lambda (name) (string-ci=? name part)) (or (scandir folder) '())))
            (lambda (name) (in-any-case (in-vicinity folder name) rest))))))

(define (sibling file name)
  "Return the file NAME, which FILE mentions, perhaps in the way of Windows or of another machine."
  (match (string-tokenize (unquoted name) (char-set-complement (char-set #\/ #\\)))
    (() #f)
    (parts (or (in-any-case (if (absolute-file-name? (unquoted name)) "/" (dirname file)) parts)
               (in-any-case (dirname file) (last-pair parts))
               (in-any-case (dirname file) (cons "textures" (last-pair parts)))))))

(define (read-library file)
  "Return, for each material in FILE, its name and its lines: a keyword, a place and the rest."
  (define lines (string-split (read-text file) #\newline))
  (fold (lambda (line number found)
          ;; A # within a name, as in Material #25, begins no comment.
          (let* ((comment (string-match "(^|[[:space:]])#([[:space:]]|$)" line))
                 (text (string-trim-both (if comment (match:prefix comment) line)))
                 (space (or (string-index text char-set:whitespace) (string-length text)))
                 (keyword (string-downcase (substring text 0 space)))
                 (rest (string-trim (substring text space))))
            (match found
              ((? (const (string=? keyword "newmtl"))) (cons (list (unquoted rest)) found))
              (() found)
              (((name . own) . others) `((,name (,keyword (,file ,number 1) ,rest) ,@own) ,@others)))))
        '() lines (iota (length lines) 1)))

(define (read-libraries file mentions)
  "Return the materials in the libraries that the OBJ FILE MENTIONS.  Each of those is one name,
which may have spaces, or several."
  (define (files-of mention)
    (let ((named (match (sibling file mention)
                   (#f (map (lambda (found) (sibling file (match:substring found)))
                            (list-matches "\"[^\"]*\"|[^[:space:]]+" mention)))
                   (whole (list whole)))))
      (unless (every identity named)
        (linden-warning (list file 1 1) "its materials, ~a, are missing, so it takes the turtle's color" mention))
      (filter identity named)))
  (append-map read-library (append-map files-of (filter identity mentions))))

(define (number-in word)
  (let ((number (false-if-exception (string->number word))))
    (and (finite-real? number) number)))

(define (levels lines keyword count)
  "Return the COUNT numbers on the line for KEYWORD, where one stands for all; or #f if there is none."
  (match (assoc keyword lines)
    (#f #f)
    ((_ place text)
     (let ((numbers (map number-in (delete "-halo" (string-tokenize (car (string-split text #\#)))))))
       (unless (and (memv (length numbers) (list 1 count)) (every identity numbers))
         (linden-error-at place "~a takes ~a from 0 to 1, not ~s" (string-titlecase keyword)
                          (if (= count 1) "a number" "one number or three") text))
       (map (lambda (x) (min 1 (max 0 x))) (take (apply circular-list numbers) count))))))

(define (split-options text)
  "Return the options that a texture's TEXT begins with, each followed by its arguments, and the rest."
  (match (string-match "^(-[a-zA-Z]+)(([[:space:]]+(on|off|[-+.0-9eE]+|[rgbmlz]|sphere))*)[[:space:]]+" text)
    (#f (values '() text))
    (found (let-values (((options rest) (split-options (match:suffix found))))
             (values (acons (match:substring found 1) (string-tokenize (match:substring found 2)) options)
                     rest)))))

(define (texture lines keyword)
  "Return the picture on the line for KEYWORD followed by its options, or #f."
  (match (assoc keyword lines)
    (#f #f)
    ((_ place text)
     (let*-values (((options name) (split-options text))
                   ((file) (sibling (car place) name)))
       (if (and file (string-match "\\.(png|jpe?g|rgba?|sgi)$" (string-downcase file)))
           (cons (read-picture file) options)
           (begin (linden-warning place "the texture ~a is left out, as it is ~a" name
                                  (if file "not a PNG or JPEG file" "missing"))
                  #f))))))

(define (remapped mesh options)
  (define (two option default)
    (take (append (filter-map number-in (or (assoc-ref options option) '())) (list default default)) 2))
  (%remap-mesh mesh (list->f32vector (append (two "-s" 1) (two "-o" 0)))))

(define (dress-mesh mesh name materials)
  "Return MESH, cut out as the one of MATERIALS called NAME says, and that material or #f."
  (match (and name (assoc (unquoted name) materials))
    (#f (values mesh #f))
    ((name . lines)
     (let* ((skin (texture lines "map_kd"))
            (mask (texture lines "map_d"))
            (mapped (match (or skin mask) (#f mesh) ((_ . options) (remapped mesh options))))
            ;; Some programs write a black Kd, or a d of 0, where a texture takes its place.
            (unless-zero (lambda (levels) (and levels (or (not (or skin mask)) (any positive? levels)) levels)))
            (opacity (or (unless-zero (levels lines "d" 1))
                         (match (levels lines "tr" 1) (((? (lambda (x) (< x 1)) clear)) (list (- 1 clear))) (_ '(1)))))
            (color (or (unless-zero (levels lines "kd" 3)) (and skin '(1 1 1))))
            (material (make-material #:name (if (pair? (a-name name)) name "") #:tile 1
                                     #:color (and color (append color opacity)))))
       (values (match (or (and mask (%mask-picture (car mask))) (and skin (car skin)))
                 (#f mapped)
                 (stencil (%cut-mesh mapped stencil)))
               (if skin (pictured-material material (car skin) #t) material))))))
