;;; The species: from Scheme, and by name on the command line.

(use-modules (ice-9 ftw) (ice-9 match) (srfi srfi-1) (linden) (linden herbarium) (support harness))

(define finish (test-file))

;; The least and the greatest height of a grown one, in metres.
(define heights
  `((,oak 10 25) (,birch 10 25) (,maple 8 20) (,willow 7 15) (,poplar 15 30) (,spruce 10 30) (,pine 12 30) (,palm 8 25)
    (,apple 3 6) (,rose 0.3 1.2) (,tulip 0.3 0.6) (,sunflower 1.2 3) (,dandelion 0.15 0.4) (,fern 0.5 1.3) (,cactus 5 12)
    (,wheat 0.6 1.1) (,maize 1.8 3)))

(test-equal "each script is exported" (scandir (source-file "herbarium") (lambda (name) (string-suffix? ".scm" name)))
            (sort (module-map (lambda (name _) (simple-format #f "~a.scm" name)) (resolve-interface '(linden herbarium))) string<?))

(define (height species steps) (assq-ref (l-system-totals (species) #:steps steps #:seed #t) 'height))

(for-each (match-lambda
            ((species least most)
             (let ((name (symbol->string (procedure-name species)))
                   (steps (l-system-steps (species))))
               (test-assert (string-append name " grows from a seedling to its true height")
                 (and (< (* 5 (height species 0)) least (height species steps) most)
                      (< (height species 0) (height species (quotient steps 2)) (* 1.2 (height species steps)))))
               (test-equal (string-append name " is native") '()
                           (filter (lambda (line) (and (string-contains line "), of ") (not (string-suffix? ": native" line))))
                                   (string-split (printed (linden "info -n 9" name)) #\newline)))
               (test-equal (string-append name " is drawn without a warning") '(0 "" "")
                           (linden "render --strict --size 64 -n" (number->string (quotient steps 2)) name)))))
          heights)

(save-l-system birch "own.csv" #:steps 5 #:seed #t)
(test-equal "Scheme and the command line grow one plant" (read-file "own.csv")
            (output (linden "render birch -n 5 -o - --format csv")))
(test-near "a species takes parameters" 0.14
           (- (height (lambda () (tulip #:height 0.5)) 8) (height tulip 8)) 0.01)
(define-l-system pollard (willow) (bud 1 0 9 1))
(define-rule pollard (bud vigor order life living) '((stump)))
(test-equal "and can be inherited from" '((stump)) (grown 1 (pollard)))

(test-equal "a copy is the same plant" (read-file "own.csv")
            (output (linden "examples -q birch && linden render birch.scm -n 5 -o - --format csv")))
(write-file "oak" "axiom: F")
(test-match "a file comes before a species" "^F$" (printed (linden "derive oak --notation textbook")))
(test-match "a misspelt species" "no such species; did you mean birch" (errors (linden "render brich")))
(write-file "slip.scm" '(use-modules (linden) (linden herbarium parts)) "(define (twig) '((wood #:long 1)))"
            "(define-l-system tree (woody) ,@(twig))")
(test-match "fields that are named in a helper's list" "a call such as .make-node" (errors (linden "render slip.scm")))

(finish)
