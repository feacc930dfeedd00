;;; The REPL, through a pipe: reloading, the debugger, help, and listening.

(use-modules (linden model options) (linden model settings) (linden rule rule) (support harness))

(define finish (test-file))

(define (typed flags . lines)
  (output (linden "repl" flags "2>&1 <" (apply write-file "typed" lines))))

(define (herb name . rules)
  (apply write-file name '(use-modules (linden)) '(define rate 2)
         '(define (faster x) (* rate (car x)))
         '(define-l-system herb () (a (1)) (b)) rules))

(herb "herb.scm" '(define-rule herb (a x) `((a ,(faster x)))) '(define-rule herb (b) '((c))))
(herb "edited.scm" '(define-rule herb (a x) `((d ,(faster x)))))

(test-match ",reload forgets a deleted rule, and set! still reaches the others"
            "\\(herb \\(d 5\\) \\(b\\)\\)"
            (typed (begin (copy-file "herb.scm" "live.scm") "live.scm")
                   '(define kept (herb)) '(copy-file "edited.scm" "live.scm") ",reload"
                   '(set! rate 5) '(step-l-system kept)))
(test-match "a definition at the prompt edits the file's class" "= 4"
            (typed "herb.scm" '(define kept (herb)) '(define-l-system herb () (b) #:steps 4)
                   '(l-system-steps kept)))
(test-match ",trace shows calls" "trace: .*\\(faster \\(3\\)\\).*trace: .*6"
            (typed "herb.scm" ",trace (faster '(3))"))
(test-match ",break stops in a rule's helper" "Entering a new prompt.*\\(faster \\(1\\)\\)"
            (typed "herb.scm" ",break faster" '(step-l-system (herb)) ",bt"))
(test-match ",bt has the helper's line" "In the rule a \\(herb.scm:5:1\\).*In herb.scm:.* 3:[0-9]+ "
            (typed "herb.scm" '(step-l-system '(herb (a 1))) ",bt"))

(test-equal "help knows every option, and the engine's modules" '(#t #f #f)
            (let ((text (apply typed "-q"
                               (map (lambda (name) `(help ,name))
                                    (append engine-names option-keywords '(#:curl #:reach #:veins)
                                            (map setting-keyword all-settings))))))
              (map (lambda (words) (and (string-contains text words) #t))
                   '("A side branch" "there is no option" "is not defined"))))

(write-file "client.scm"
            '(use-modules (ice-9 rdelim))
            '(define port (socket PF_UNIX SOCK_STREAM 0))
            '(connect port AF_UNIX "repl.socket")
            '(display "(l-system-length (herb))\n" port)
            '(let loop ()
               (let ((line (read-line port)))
                 (if (string-contains line "= ") (display line) (loop)))))
(test-match "--listen serves the REPL's own module, to its user alone" "srwx------.*= 2"
            (typed "--listen=repl.socket herb.scm"
                   '(begin (system "ls -l repl.socket; linden run client.scm") *unspecified*)))
(test-equal "and removes its socket" #f (file-exists? "repl.socket"))
(test-match "it takes no other host" "only this machine" (typed "--listen=0.0.0.0:37146"))

(finish)
