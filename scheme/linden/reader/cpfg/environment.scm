;;; A model's environment file and its program's settings, as a world.  No program is ever run.

(define-module (linden reader cpfg environment)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (linden base error)
  #:use-module (linden reader cpfg lines)
  #:use-module (linden reader text folder)
  #:export (world-option))

(define (a-pair folder line)
  (match (filter-map word->number
                     (append-map (lambda (word) (string-split word #\x)) (line-words line)))
    ((a b . _) `'(,a ,b))
    (_ (line-error line "expected two numbers after '~a:'" (line-label line)))))

(define (a-number folder line) (line-number line))
(define (a-count folder line) (inexact->exact (floor (line-number line))))
(define (a-flag folder line) (line-on? line))

(define (a-file folder line)
  (canonicalize-path (named-file folder (string-join (line-words line)) (line-location line))))

;; A setting has its label, its keyword and its reader; or only a label, if it changes no answer.
(define programs
  `(("honda81" ("radius" #:radius ,a-number) ("3d case" #:in-3d? ,a-flag))
    ("ecosystem" ("3d case" #:in-3d? ,a-flag) ("vigor" #:vigor? ,a-flag) ("grid size"))
    ("chiba" ("radius" #:radius ,a-number) ("beam radius" #:beam-radius ,a-number)
     ("transmittance" #:transmittance ,a-number) ("number of samples" #:samples ,a-count)
     ("lower to upper ratio" #:lower-ratio ,a-number)
     ("estimate intersection area" #:by-area? ,a-flag)
     ("use cie formula" #:overcast? ,a-flag) ("source direction") ("grid size"))
    ("clover" ("grid size" #:grid-size ,a-pair) ("grid position" #:grid-position ,a-pair)
     ("grid range" #:grid-range ,a-pair) ("transmittance" #:transmittance ,a-number)
     ("input image" #:image ,a-file) ("z is up" #:z-up? ,a-flag)
     ("remove old leaves" #:forget? ,a-flag))))

(define (read-settings folder lines settings)
  "The programs take no notice of a label that has a capital, but for the CIE's."
  (for-each (lambda (line)
              (unless (or (assoc (line-label line) settings)
                          (member (line-label line) '(#f "verbose"))
                          (member (line-words line) '(("off") ("no"))))
                (linden-warning (line-location line) "the setting '~a' is passed over"
                                (line-label line))))
            lines)
  (append (append-map (match-lambda
                        ((label keyword read)
                         (match (last-called (if (eq? keyword #:overcast?)
                                                 lines
                                                 (remove line-capitals? lines))
                                             label)
                           (#f '())
                           (line (list keyword (read folder line)))))
                        (_ '()))
                      settings)
          (match (if (assoc "source direction" settings)
                     (lines-called lines "source direction")
                     '())
            (() '())
            (sources
             `(#:sources ',(map (lambda (line) (take (append (line-numbers line 3) '(1.0)) 4))
                                sources))))))

(define (decimals-sent lines)
  "The format of 'turtle position' really rounds what a program is sent."
  (match (and=> (last-called lines "turtle position")
                (lambda (line) (string-concatenate (line-words line))))
    (#f '())
    (format (let* ((dot (string-contains format "%."))
                   (end (and dot (string-skip format char-numeric? (+ dot 2)))))
              (cond ((and end (char=? (string-ref format end) #\f) (<= 1 (- end dot 2) 1))
                     `(#:decimals ,(string->number (substring format (+ dot 2) end))))
                    ((string-contains format "%f") '(#:decimals 6))
                    (else '()))))))

(define (world-option folder file)
  "Return the class's options for the environment FILE, as an association list."
  (let* ((lines (file->lines file))
         (line (or (last-called lines "executable")
                   (linden-error-at (list file 1 1)
                                    "the file is damaged: it has no line 'executable:'")))
         (words (line-words line))
         (program (if (null? words)
                      (line-error line "expected a program's name")
                      (basename (car words) ".exe"))))
    (match (assoc program programs)
      (#f (linden-warning (line-location line)
                          "the program ~a is passed over, so ?E is not answered; Linden runs none, and stands in for honda81, ecosystem, chiba and clover"
                          program)
          '())
      ((_ . settings)
       (let ((named (match (reverse (cdr words))
                      ((or () (_ "-e" . _)) '())
                      ((name . _) (file->lines (named-file folder name (line-location line)))))))
         `((#:world make-world
            #:answer (cpfg-environment ',(string->symbol program) ,@(decimals-sent lines)
                                       ,@(read-settings folder named settings)))))))))
