;;; The reader of TikZ pictures.  Where pdflatex is installed, it draws the same.

(use-modules (ice-9 match) (srfi srfi-1) (linden) (support harness) (support images))

(define finish (test-file))

;; So that they are easier to read here, pictures are written with | for a backslash.
(define (tex . lines) (string-map (lambda (c) (if (char=? c #\|) #\\ c)) (string-join lines "\n")))
(define (picture . lines) (string->l-system (apply tex lines) #:notation 'tikz))
(define (rows . lines) (segments (apply picture lines)))
(define (lines-of . lines)
  (map (match-lambda ((x0 y0 _ x1 y1 . _) (list x0 y0 x1 y1))) (apply rows lines)))
(define (run keys) (string-append "l-system [l-system={rule set={X -> X}, order=0, " keys "}]"))
(define (with-code code axiom)
  (lines-of (string-append "|pgfdeclarelindenmayersystem{s}{|symbol{A}{" code "}}")
            (string-append "|draw [l-system={name=s, order=0, step=10pt, axiom={" axiom
                           "}}] l-system;")))
(define cm (/ 72.27 2.54))

(test-near "the turtle faces along x, and steps 5pt" '((0 0 5 0) (5 0 5 5) (10 0 10 -5))
           (lines-of "|draw" (run "axiom={F[+F]f-F}") ";"))
(test-near "the path starts at the last coordinate" `((,cm 2 ,(+ cm 5) 2))
           (lines-of "|draw (1,2pt)" (run "axiom=F") ";"))
(test-near "left and right angles, units and arithmetic" '((0 0 0 72.27) (0 72.27 0 0))
           (lines-of "|draw"
                     (run "axiom=+F-F, left angle=180/2, right angle=2*90, step=.5in+1.27cm") ";"))
(test-near "an anchor" '((-10 -10 0 -10) (0 -10 0 0))
           (lines-of "|draw [line width=0]" (run "axiom=F+F, step=10pt, anchor=north east") ";"))
(test-near "transformations apply in order" '((10 0 10 10))
           (lines-of "|begin{tikzpicture}[scale=2] |begin{scope}[xshift=5pt] |draw [rotate=90]"
                     (run "axiom=F") "; |end{scope} |end{tikzpicture}"))
(test-near "scaling leaves the line's width" '(0 0 0 10 0 0 0.4)
           (take (car (rows "|draw [scale=2]" (run "axiom=F") ";")) 7))
(test-near "cycle closes the path" '(5 5 0 0)
           (last (lines-of "|draw" (run "axiom=F+F") "-- cycle;")))
(test-near "lines join it at both ends" '((0 3 0 0) (0 0 5 0) (5 0 9 9))
           (lines-of "|draw (0,3pt) -- (0,0)" (run "axiom=F") "-- (9pt,9pt);"))
(test-near "macros and styles" '((0 0 7 0))
           (lines-of "|def|size{7pt} |newcommand{|start}{F} % |def|size{1pt}"
                     "|tikzset{mine/.style={l-system={step=#1}}}"
                     "|tikz |draw [mine=|size]" (run "axiom=|start") ";"))
(test-near "foreach over lists, pairs and ranges" '(1 3 5 7 6 20 30)
           (map third
                (lines-of
                 "|foreach |x in {1,3,...,6} |draw (0,0) -- (|x pt,0); |foreach |x in {7,...,6} {|draw (0,0) -- (|x pt,0);}"
                          "|foreach |x/|y in {4/5, 5/6} |draw (0,0) -- (|x*|y pt,0);")))
(test-equal "a grid" 7 (length (rows "|draw [help lines] grid (3,2);")))
(test-near "colors, mixes and widths" '((0.8 0 0.5 0 1) (2 1 0.75 0.75 0.5))
           (map (lambda (row) (drop row 6))
                (rows
                 "|draw [green!50!black, thick] (0,0) -- (1,0); |draw [draw=red!25, line width=2pt, opacity=.5] (0,0) -- (1,0);"))
           0.003)

(test-near "code can change the step, until its branch ends" '((0 0 5 0) (5 0 7.5 0) (5 0 10 0))
           (with-code "|pgflsystemstep=0.5|pgflsystemstep" "AF[AF]F"))
(test-near "and the angle" '((0 0 -10 0))
           (with-code "|pgfmathsetmacro|pgflsystemleftangle{2*|pgflsystemleftangle}" "A+F"))
(test-near "and transform" '((0 0 20 2))
           (with-code "|pgftransformscale{2}|pgftransformyshift{1pt}" "AF"))
(test-near "and draw" '((0 0 -1 10) (0 0 0 10))
           (with-code
            "|pgfpathlineto{|pgfpoint{|pgflsystemcurrentstep}{1pt}}|pgfpathmoveto{|pgfpointorigin}"
            "+AF"))
(test-equal "and fill what it has drawn, without stroking it" 1
            (length
             (with-code "|pgfusepath{stroke}|pgfpathcircle{|pgfpointorigin}{1pt}|pgfusepath{fill}"
                        "FA")))
(test-near "brackets need not balance within a rule" '((0 0 0 5) (0 0 5 0))
           (lines-of
            "|draw [l-system={rule set={A -> {[+F}, B -> {]F}}, axiom=AB, order=1}] l-system;"))

(define (noise keys measure)
  (seed! 1)
  (let ((xs (map (match-lambda ((x0 y0 x1 y1) (measure (make-rectangular (- x1 x0) (- y1 y0)))))
                 (lines-of "|draw [l-system={rule set={X -> {[+F]X}}, axiom=X, order=5000, angle=0,"
                           keys "}] l-system;"))))
    (list (apply min xs) (apply max xs) (mean xs) (deviation xs))))
(test-near "a step's noise is uniform within percent/20 pt" (list 3 7 5 (/ 2 (sqrt 3)))
           (noise "randomize step percent=40" magnitude) 0.05)
(test-near "an angle's is in degrees" (list -1 1 0 (/ (sqrt 3)))
           (noise "randomize angle percent=20" (lambda (z) (/ (angle z) (/ (atan 1) 45)))) 0.03)

(write-file "two.tex" (tex "|tikz |draw (0,0) circle (1);"
                           "|tikz {|pgfdeclarelindenmayersystem{double}{|rule{F -> FF}} |draw [l-system={double, axiom=F, order=1}] l-system;}"
                           "|tikz |draw [l-system={double, axiom=+F, order=2}] l-system;"))
(test-equal "the default picture is the first with an L-system" "FF"
            (printed (linden "derive two.tex")))
(test-equal "--picture picks, and -n overrides the order" "+FFFFFFFF"
            (printed (linden "derive --picture 3 -n 3 two.tex")))
(test-match "there may be no such picture" "no picture 4; the file has 3"
            (errors (linden "derive --picture 4 two.tex")))

(test-match "what is skipped is named, with its line"
            ":1:8: warning: the option 'double'.*:2:7: warning: text.*:3:13: warning: 'plot'.*:4:1: warning: .input"
            (warnings-of (lambda ()
                           (picture "|draw [double] (0,0) -- (1,1);" "|node {a};"
                                    "|draw (0,0) plot (1,1);" "|input{secret}"))))

(for-each (match-lambda
            ((pattern . lines)
             (test-refused (string-append "error: " (last lines)) pattern (apply picture lines))))
          '((":2:18: no L-system called 'Dragon'" "%"
             "|draw [l-system={Dragon, axiom=F, order=1}] l-system;")
            (":1:.*has no order" "|draw [l-system={rule set={F -> F}, axiom=F}] l-system;")
            (":1:.*one symbol before the arrow" "|pgfdeclarelindenmayersystem{a}{|rule{FF -> F}}")
            (":1:.*has no ';'" "|tikz |draw (0,0) -- (1,1)")
            (":1:.*\\\\size is not defined" "|draw (0,0) -- (|size,1);")
            (":1:.*no finite value" "|draw (0,0) -- (1/0,1);")
            (":1:.*has no \\\\end" "|begin{tikzpicture}")
            ("the picture is empty" "Only text.")))

(define documents
  `(("snowflake" "|pgfdeclarelindenmayersystem{Koch}{|rule{F -> F-F++F-F}}"
     "|shadedraw [top color=yellow, bottom color=blue!50, draw=red!50!black, thick]"
     "  [l-system={Koch, step=4pt, angle=60, axiom=F++F++F, order=2}] lindenmayer system -- cycle;")
    ("anchors" "|tikzset{l-system={step=5pt, order=3, angle=60}}"
     "|pgfdeclarelindenmayersystem{arrow}{|symbol{X}{|pgflsystemdrawforward} |symbol{Y}{|pgflsystemdrawforward}"
     "  |rule{X -> Y-X-Y} |rule{Y -> X+Y+X}} |draw [help lines] grid (3,2);"
     "|draw [red, very thick] (1,0) l-system [l-system={arrow, axiom=X, anchor=south}];"
     "|draw [blue, very thick] (3,2) l-system [l-system={arrow, axiom=+Y, anchor=north east}];")
    ("basic layer"
     "|pgfdeclarelindenmayersystem{twig}{|symbol{S}{|pgflsystemstep=0.7|pgflsystemstep}"
     "  |symbol{L}{|pgfusepath{stroke}|pgfpathrectangle{|pgfpointorigin}{|pgfpoint{4pt}{3pt}}|pgfusepath{fill}|pgfpathmoveto{|pgfpointorigin}}"
     "  |rule{B -> F[S+B][S-B]L}} |pgfset{lindenmayer system/.cd, angle=40, step=20pt} |pgfsetlinewidth{1pt}"
     "|foreach |x/|a in {0cm/90, 2cm/60} {|pgftransformshift{|pgfqpoint{|x}{0pt}} |pgftransformrotate{|a}"
     "  |pgfpathmoveto{|pgfpointorigin} |pgflindenmayersystem{twig}{B}{3} |pgfusepath{stroke}}")
    ("shapes"
     "|draw (-1,-1) rectangle (4,3); |fill [teal] (0,0) circle (4pt) (1,0) rectangle ++(.5,.3);"
     "|draw [thick, rotate=20] (0,0) .. controls +(.5,1) and +(-.2,0) .. (2,.5) -- (30:3) ellipse (.3 and .2);")))

(define (as-image pdf)
  (shell "pdftoppm -png -singlefile -scale-to-x 160 -scale-to-y 160" pdf
         "page")
  (read-image "page.png"))
(define (page-size pdf)
  (map string->number
       (string-split (printed (shell "pdfinfo" pdf "| awk '/^Page size/ {print $3, $5}'"))
                     #\space)))

(define (typeset name body)
  (write-file (string-append name ".tex")
              (tex
               "|documentclass{article} |usepackage{tikz} |usetikzlibrary{lindenmayersystems} |begin{document}"
                   "|setbox0|hbox{%" body
               "}|pdfpagewidth|wd0 |pdfpageheight|ht0 |hoffset-1in |voffset-1in |shipout|box0 |end{document}"))
  (status (shell "pdflatex -interaction=batchmode -halt-on-error" name)))

(needing ("pdflatex" "kpsewhich tikzlibrarylindenmayersystems.code.tex" "pdftoppm" "pngtopnm")
  (for-each (match-lambda
              ((name . lines)
               (typeset "theirs" (string-append "|begin{tikzpicture}" (string-join lines "\n")
                                                "|end{tikzpicture}%"))
               (printed (linden "render theirs.tex -o ours.pdf -o ours.tikz"))
               (test-near (string-append name ": the PDF has pdflatex's size")
                          (page-size "theirs.pdf") (page-size "ours.pdf") 0.7)
               (test-near (string-append name ": and looks the same") 0
                          (image-difference (as-image "theirs.pdf") (as-image "ours.pdf")) 0.015)
               (test-near (string-append name ": the exported .tikz compiles to that picture")
                          '(0 0)
                          (list (typeset "again" "|input{ours.tikz}|unskip")
                                (image-difference (as-image "again.pdf") (as-image "ours.pdf")))
                          0.015)
               (test-equal (string-append name ": convert keeps the result")
                           (printed (linden "render theirs.tex --format csv -o -"))
                           (printed
                            (linden
                             "convert theirs.tex >c.scm && linden render c.scm --format csv -o -")))))
            documents))


;;; TeX around the picture

(define unit-line (string-append "|draw " (run "axiom=F") ";"))

(for-each
 (match-lambda ((name expected . lines) (test-near name expected (apply lines-of lines) 1e-4)))
 `(("an optional argument" ((0 0 3 0) (0 0 7 0))
    "|newcommand{|bar}[1][3pt]{|draw (0,0) -- (#1,0);}" "|tikz{|bar |bar[7pt]}")
   ("conditionals" ((0 0 2 0))
    "|newif|ifbig |tikz{|ifbig |draw (0,0) -- (1pt,0);|else|ifnum 1<2 |draw (0,0) -- (2pt,0);|fi|fi}")
   ("what TeX skips" ((0 0 5 0))
    "|iffalse |tikz |draw (0,0) -- (9,9); |fi" ,(string-append "|tikz " unit-line))
   ("counters" ((0 0 4 0))
    "|newcounter{c}|setcounter{c}{3}|stepcounter{c}|tikz |draw (0,0) -- (|thec pt,0);")
   ("foreach in a path" ((0 0 1 1) (1 1 2 1))
    "|tikz |draw (0,0) foreach |x in {1,2} {-- (|x pt,1pt)};")
   ("the last point" ((0 0 3 4))
    "|tikz{|path (3pt,4pt); |pgfgetlastxy{|x}{|y} |draw (0,0) -- (|x,|y);}")
   ("a picture in a box" ((0 0 10 0)) ,(string-append "|scalebox{2}{|tikz " unit-line "}"))
   ("a clip" ((0 0 2 0))
    ,(string-append "|tikz{|clip (-1pt,-1pt) rectangle (2pt,1pt);" unit-line "}"))
   ("dashes, less their round caps" ((0.2 0 1.8 0) (3.2 0 4.8 0))
    "|tikz |draw [dash pattern=on 2pt off 1pt] (0,0) -- (5pt,0);")))

(test-near "rounded corners begin early" '(6 0)
           (take (find (lambda (line) (positive? (fourth line)))
                               (lines-of
                                "|tikz |draw [rounded corners] (0,0) -- (10pt,0) -- (10pt,10pt);"))
                 2))
(test-equal "the even odd rule leaves a hole" '((255 255 255) (0 0 0))
            (map (lambda (rule)
                   (save-l-system (picture
                                   (string-append "|tikz |fill [" rule
                                                  "] (0,0) rectangle (3,3) (1,1) rectangle (2,2);"))
                                  "hole.png" #:size 64)
                   (image-pixel (read-image "hole.png") 32 32))
                 '("even odd rule" "nonzero rule")))
(test-match "a system that TeX starts elsewhere" "TeX starts it at the origin"
            (warnings-of (lambda () (picture "|tikz |draw (7,7)" (run "axiom=FF") ";"))))

(finish)
