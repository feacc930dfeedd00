;;; Prints the man page, from the same tables as linden --help.

(use-modules (ice-9 match) (linden cli options) (linden base config))

(define (roff text)
  (string-join (string-split text #\-) "\\-"))

(define (item term text)
  (simple-format #t ".TP\n.B ~a\n\\&~a\n" (roff term) (roff text)))

(simple-format #t ".TH LINDEN 1 \"\" \"Linden ~a\"
.SH NAME
linden \\- grow L-systems into pictures and 3D models
.SH SYNOPSIS
.B linden
.I COMMAND
.RI [ OPTION ]...
.SH DESCRIPTION
~a
A .scm script is a program, and runs with your rights; the other notations are data.
.SH COMMANDS
" version-string (roff summary))
(for-each (match-lambda ((term text) (item term text))) command-help)
(display ".SH OPTIONS\n")
(for-each (match-lambda
            ((? string? heading) (simple-format #t ".SS ~a\n" (string-trim-right heading #\:)))
            ((term text) (item term text)))
          (option-help))
(display ".SH ENVIRONMENT\n")
(item "LINDEN_NATIVE" "if 0, as --no-native")
(item "LINDEN_THREADS" "the default for --threads")
(item "LINDEN_GRAPHICS" "kitty, sixel, geiser or blocks: how to draw in the terminal")
(simple-format #t ".SH EXIT STATUS\n~a\n.SH EXAMPLES\n" exit-help)
(item "linden examples tree && linden render tree.scm --seed 7"
      "copy a script here, and draw it into tree.png")
(item "linden render plant.l -n 6 -o plant.svg -o plant.glb" "write a drawing and a mesh")
(display ".SH SEE ALSO\nThe manual, installed under share/doc/linden.\n")
