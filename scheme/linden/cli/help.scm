;;; help, at the REPL.

(define-module (linden cli help)
  #:use-module (ice-9 documentation)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (linden base spelling)
  #:use-module (linden model options)
  #:use-module (linden model settings)
  #:export (help))

(define overview "\
(define-l-system herb () (bud 1) #:steps 5)     a class and its axiom
(define-rule herb (bud n) `((draw-forward ,n) (branch (turn 30) (bud ,(/ n 2))) (bud ,n)))
(show herb)                                     draw it here
(save-l-system herb \"herb.png\")                 or to a file: png svg pdf glb obj ...
(step-l-system (herb))  (trace-step (herb))     one step, and which rule does what
(list-rules herb)  (remove-rule! herb 'bud)     its rules; one rule less
(help blade)  (help #:steps)                    explain any name or option
,reload                                         load the file again
,help                                           Guile's own commands
")

;; What has a meaning in a word or a rule, but is no variable.
(define topics
  '((branch "(branch MODULE ...)  A side branch.  The turtle is put back at its end.")
    (cut-branch "(cut-branch)  Removes itself and the rest of its branch in the next step.")
    (hang-mass "(hang-mass KILOGRAMS)  Loads the branch here, in a class that has a #:stiffness.")
    (query-position "(query-position X Y Z)  Is filled in with the turtle's position.")
    (query-heading "(query-heading X Y Z)  Is filled in with the turtle's heading.")
    (query-left "(query-left X Y Z)  Is filled in with the way to the turtle's left.")
    (query-back "(query-back X Y Z)  Is filled in with the turtle's -z axis.")
    (query-light "(query-light SHARE X Y Z)
In a #:world, is filled in with the share of the sky's light that arrives, and the brightest way.")
    (query-absorbed "(query-absorbed POWER AREA BAND ...)
Is filled in with the light that the organ before it absorbs, and its area.  It needs #:lights.")
    (query-wavebands "(query-wavebands BAND ...)
Is filled in with the light that comes from all round, in each waveband.  It needs #:lights.")
    (query-crowding "(query-crowding CROWDED? RADIUS [VIGOR])
In a #:world, is told whether another such query, at least as vigorous, is within RADIUS.")
    (query-nearest "(query-nearest DISTANCE X Y Z)
In a #:world, is filled in with the way to the nearest other such query.")
    (query-space "(query-space COUNT X Y Z)
In a #:world, is told how many points of the #:space are nearest to it, and their mean direction.")
    (query-obstacle "(query-obstacle DISTANCE X Y Z INSIDE?)
In a #:world, is filled in with the way to the nearest surface of the #:obstacles.")
    (query-custom "(query-custom VALUE ...)  Is filled in by the #:answer of the #:world.")
    (textbook-symbols "A superclass that draws F, +, - and the other symbols of the textbook.")
    (course-symbols "A superclass for flat lists of F, G, +, -, < and >.")))

(define (public-names) (module-map (lambda (name _) name) (resolve-interface '(linden))))

(define (documentation-of module name)
  (and=> (module-variable module name)
         (lambda (variable)
           (or (object-documentation (variable-ref variable))
               (object->string (variable-ref variable))))))

(define (mentions? text keyword)
  (member (object->string keyword)
          (string-tokenize text (char-set-complement (string->char-set " \n()[],;.")))))

(define (explain-keyword keyword)
  "An option of a class or a picture has words of its own.  Any other is explained with the names
that take it."
  (define (labelled what text) (if text (list (simple-format #f "~s, ~a: ~a" keyword what text)) '()))
  (define own
    (append (labelled "an option of a class" (describe-option keyword))
            (labelled "a setting of a picture" (describe-setting keyword))))
  (define takers
    (filter (lambda (name) (mentions? (documentation-of (resolve-interface '(linden)) name) keyword))
            (sort (public-names) (lambda (a b) (string<? (symbol->string a) (symbol->string b))))))
  (cond ((pair? own)
         (string-join (if (null? takers)
                          own
                          `(,@own ,(string-append "See also: "
                                                  (string-join (map symbol->string takers)))))
                      "\n"))
        ((pair? takers)
         (string-join (map (lambda (name) (documentation-of (resolve-interface '(linden)) name))
                           takers)
                      "\n\n"))
        (else (simple-format #f "there is no option ~s~a" keyword
                             (did-you-mean keyword (append option-keywords
                                                           (map setting-keyword all-settings)))))))

(define (explanation name)
  (cond ((keyword? name) (explain-keyword name))
        ((not (symbol? name)) "help takes a name, as in (help blade) or (help #:steps)")
        ((documentation-of (current-module) name))
        ((assq-ref topics name) => car)
        ((or (describe-option (symbol->keyword name)) (describe-setting (symbol->keyword name)))
         (explain-keyword (symbol->keyword name)))
        (else (simple-format #f "~a is not defined~a" name
                             (did-you-mean name (append (public-names) (map car topics)))))))

(define (explain name) (simple-format #t "~a\n" (explanation name)))

(define-syntax help
  (lambda (form)
    (syntax-case form ()
      ((_ (_ name)) #'(explain 'name))
      ((_ name) #'(explain 'name))
      (_ #'(display overview)))))
