;;; Runs the direct tests of C code, which are in core/.

(use-modules (ice-9 match) (support harness))

(define finish (test-file))

(for-each (lambda (line)
            (match (string-split line #\tab)
              ((verdict name) (test-equal name "ok" verdict))))
          (string-split (printed (shell "core-tests")) #\newline))

(finish)
