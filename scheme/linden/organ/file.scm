;;; Organs from files: Wavefront OBJ with its materials, and leaf cards.

(define-module (linden organ file)
  #:use-module (ice-9 match)
  #:use-module (rnrs bytevectors)
  #:use-module (srfi srfi-1)
  #:use-module (linden base core)
  #:use-module (linden base error)
  #:use-module (linden base text)
  #:use-module (linden organ argument)
  #:use-module (linden organ material)
  #:use-module (linden organ organ)
  #:use-module (linden organ picture)
  #:export (load-organ))

(define (sibling file name)
  "Return the file NAME, which FILE mentions, perhaps in the way of Windows."
  (let ((name (string-map (lambda (c) (if (char=? c #\\) #\/ c)) name)))
    (find %file-status (list (if (absolute-file-name? name) name (in-vicinity (dirname file) name))
                             (in-vicinity (dirname file) (basename name))))))

(define (read-library file)
  "Return, for each material in the .mtl FILE, its name and its lines: a place, a keyword and the
rest."
  (define lines (string-split (read-text file) #\newline))
  (fold (lambda (line number found)
          (let* ((text (string-trim-both (substring line 0 (or (string-index line #\#)
                                                               (string-length line)))))
                 (space (or (string-index text char-set:whitespace) (string-length text)))
                 (keyword (substring text 0 space))
                 (rest (string-trim (substring text space))))
            (cond ((string=? keyword "newmtl") (cons (list rest) found))
                  ((null? found) found)
                  (else (acons (caar found)
                               (cons (list keyword (list file number 1) rest) (cdar found))
                               (cdr found))))))
        '() lines (iota (length lines) 1)))

(define (library-material name lines)
  (define (levels keyword count)
    (match (assoc keyword lines)
      (#f #f)
      ((_ place text)
       (let ((numbers (map (lambda (word) (false-if-exception (string->number word)))
                           (string-tokenize text))))
         (unless (and (= (length numbers) count) (every finite-real? numbers))
           (linden-error-at place "~a takes ~a from 0 to 1, not ~s" keyword
                            (if (= count 1) "a number" "three numbers") text))
         (map (lambda (x) (min 1 (max 0 x))) numbers)))))
  (define texture
    (match (assoc "map_Kd" lines)
      (#f #f)
      ((_ place text)
       (let ((file (any (lambda (name) (sibling (car place) name))
                        (cons text (last-pair (cons "" (string-tokenize text)))))))
         (unless (and file (string-suffix-ci? ".png" file))
           (linden-warning place "the texture ~a is left out, as it is ~a" text
                           (if file "not a PNG file" "missing")))
         (and file (string-suffix-ci? ".png" file) (canonicalize-path file))))))
  (apply make-material #:name (if (pair? (a-name name)) name "")
         (if texture
             (list #:texture texture #:tile 1)
             (list #:color (and=> (levels "Kd" 3)
                                  (lambda (color) (append color (or (levels "d" 1) '()))))))))

(define (load-obj file option)
  (match (%read-obj (string->utf8 (read-text file)))
    (((? number? line) problem) (linden-error-at (list file line 1) "~a" problem))
    ((_) (linden-error-at (list file 1 1) "the file has no faces"))
    ((library . parts)
     (let* ((found (and library (not (option #:material)) (sibling file library)))
            (materials (if found (read-library found) '())))
       (define (part->organ part)
         (%mesh-organ (option #:name) (cdr part) #f
                      (or (option #:material)
                          (and=> (assoc (car part) materials)
                                 (match-lambda ((name . lines) (library-material name lines)))))))
       (when (and library (not found) (not (option #:material)))
         (linden-warning (list file 1 1)
                         "its materials, ~a, are missing, so it takes the turtle's color"
                         library))
       (match (map part->organ parts)
         ((organ) organ)
         (organs (system->organ (map (lambda (organ) (list 'draw-organ organ)) organs))))))))

(define (load-card file option)
  (let* ((picture (read-picture file))
         (mesh (%card-mesh picture)))
    (when (equal? (cdr mesh) #vu8())
      (linden-error "~a is clear all over, so it makes no organ" file))
    (%mesh-organ (option #:name) mesh (bend-of option)
                 (pictured-material (option #:material) picture))))

(define (load-organ file . arguments)
  "(load-organ FILE [#:material MATERIAL] [#:name NAME] [#:curl 0] ...)

Return the organ in FILE, which is sought beside the script.  An .obj file keeps its size and its
materials.  A .png file is cut out by its opacity, stands 1 high, and bends as outline-organ does."
  (let ((path (beside-script file)))
    (cond ((string-suffix-ci? ".obj" file)
           (load-obj path (checked-keywords "load-organ of an .obj file" arguments organ-options)))
          ((string-suffix-ci? ".png" file)
           (load-card path
                      (checked-keywords 'load-organ arguments (append organ-options bend-options))))
          (else (linden-error "load-organ reads .obj and .png files, not ~s" file)))))
