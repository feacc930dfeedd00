;;; Every example renders quietly, and every program runs.

(use-modules (ice-9 match) (srfi srfi-1) (support harness))

(define finish (test-file))

(define names
  (map (lambda (line) (car (string-tokenize line)))
       (string-split (printed (linden "examples")) #\newline)))

(test-equal "the course has eighteen systems" 18
            (count (lambda (name) (string-prefix? "course/" name)) names))

(for-each (lambda (name)
            (let ((file (source-file (string-append "examples/" name))))
              (test-equal name '(0 "")
                          (match (if (string-prefix? "programs/" name)
                                     (linden "run" file)
                                     (linden "render --size 48" file))
                            ((status _ errors) (list status errors))))))
          (remove (lambda (name) (string-prefix? "herbarium/" name)) names))

(define (info name . flags) (printed (apply linden "info" (source-file name) flags)))
(test-equal "the tree's rules are all native" #f
            (string-contains (info "examples/tree.scm" "-n 2") "closure"))
(test-match "Hilbert's curve fills its cube"
            " 511 edge.*x from -?[07].0 to -?[07].0, y from -?[07].0 to -?[07].0, z from -?[07].0 to"
            (info "examples/hilbert.scm"))

(finish)
