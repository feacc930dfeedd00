;;; The colors of xcolor.  Here a color is a list of red, green and blue from 0 to 1.

(define-module (linden reader tikz color)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (linden base color)
  #:use-module (linden reader tikz math)
  #:use-module (linden reader tikz tex)
  #:export (find-color read-color color-text define-color! alias-color!))

(define base-colors
  '((red 1 0 0) (green 0 1 0) (blue 0 0 1) (cyan 0 1 1) (magenta 1 0 1) (yellow 1 1 0) (black 0 0 0)
    (white 1 1 1) (gray .5 .5 .5) (darkgray .25 .25 .25) (lightgray .75 .75 .75) (brown .75 .5 .25)
    (lime .75 1 0) (olive .5 .5 0) (orange 1 .5 0) (pink 1 .75 .75) (purple .75 0 .25)
    (teal 0 .5 .5)
    (violet .5 0 .5)))

;; The colors of dvips, turned from CMYK to RGB as xcolor does it.
(define dvips-colors
  '((Apricot #xffad7a) (Aquamarine #x2effb2) (Bittersweet #xc20300) (Black #x000000)
    (BlueGreen #x26ffab) (BlueViolet #x190df5) (Blue #x0000ff) (BrickRed #xb80000)
    (Brown #x660000) (BurntOrange #xff7d00) (CadetBlue #x616ec4) (CarnationPink #xff5eff)
    (Cerulean #x0fe3ff) (CornflowerBlue #x59deff) (Cyan #x00ffff) (Dandelion #xffb529)
    (DarkOrchid #x9933cc) (Emerald #x00ff80) (ForestGreen #x00e000) (Fuchsia #x7303eb)
    (Goldenrod #xffe629) (Gray #x808080) (GreenYellow #xd9ff4f) (Green #x00ff00)
    (JungleGreen #x03ff7a) (Lavender #xff85ff) (LimeGreen #x80ff00) (Magenta #xff00ff)
    (Mahogany #xa60000) (Maroon #xad0000) (Melon #xff8a80) (MidnightBlue #x007091)
    (Mulberry #xa314fa) (NavyBlue #x0f75ff) (OliveGreen #x009900) (OrangeRed #xff0080)
    (Orange #xff6321) (Orchid #xad5cff) (Peach #xff804d) (Periwinkle #x6e73ff)
    (PineGreen #x00bf29) (Plum #x8000ff) (ProcessBlue #x0affff) (Purple #x8c24ff)
    (RawSienna #x8c0000) (RedOrange #xff3b21) (RedViolet #x9600a8) (Red #xff0000)
    (Rhodamine #xff2eff) (RoyalBlue #x0080ff) (RoyalPurple #x4019ff) (RubineRed #xff00de)
    (Salmon #xff789e) (SeaGreen #x4fff80) (Sepia #x4d0000) (SkyBlue #x61ffe0)
    (SpringGreen #xbdff3d) (Tan #xdb9470) (TealBlue #x1ffaa3) (Thistle #xe069ff)
    (Turquoise #x26ffcc) (VioletRed #xff30ff) (Violet #x361fff) (White #xffffff)
    (WildStrawberry #xff0a9c) (YellowGreen #x8fff42) (YellowOrange #xff9400) (Yellow #xffff00)))

(define (rgb->levels rgb)
  (map (lambda (shift) (/ (logand (ash rgb (- shift)) 255) 255.0)) '(16 8 0)))

(define (named-color tex name)
  (let ((dvips (and=> (assq (string->symbol name) dvips-colors) cadr))
        (svg (and (string-index name char-set:upper-case) (string-every char-set:letter name)
                  (and=> (->color name) (lambda (rgba) (ash rgba -8))))))
    (or (tex-ref tex (cons 'color name))
        (assq-ref base-colors (string->symbol name))
        (and=> (if (tex-ref tex 'svg-names?) (or svg dvips) (or dvips svg)) rgb->levels))))

(define (find-color tex text)
  "Return the color that TEXT names or mixes, as in green!50!black, or #f."
  (define (mix color parts)
    (match parts
      (() color)
      ((percent) (mix color (list percent "white")))
      ((percent name . rest)
       (let ((share (false-if-exception (/ (string->number percent) 100)))
             (other (named-color tex name)))
         (and color other (real? share) (<= 0 share 1)
              (mix (map (lambda (a b) (+ (* a share) (* b (- 1.0 share)))) color other) rest))))))
  (let* ((plain (string-trim text #\-))
         (parts (map string-trim-both (string-split plain #\!)))
         (color (mix (named-color tex (car parts)) (cdr parts))))
    (if (and color (odd? (- (string-length text) (string-length plain))))
        (map (lambda (level) (- 1 level)) color)
        color)))

(define (read-color tex tokens)
  "Return the color that TOKENS give.  An unknown one is black, with a warning."
  (let ((text (plain-text tex tokens)))
    (or (find-color tex text)
        (begin (tex-warning tex tokens "the color '~a' is not known, so it is drawn black" text)
          '(0 0 0)))))

(define* (color-text color #:optional (opacity 1))
  "Return COLOR as Linden spells it."
  (color->hex (levels->color (map (lambda (level) (max 0 (min 1 level))) `(,@color ,opacity)))))

(define (define-color! tex)
  "Read the arguments of \\definecolor, and do it."
  (read-optional! tex)
  (let* ((name (plain-text tex (read-argument! tex)))
         (model (plain-text tex (read-argument! tex)))
         (tokens (read-argument! tex))
         (levels (lambda () (map (lambda (part) (number-value tex part)) (split tokens #\,))))
         (color (match (cons model (if (member model '("rgb" "RGB" "gray" "cmyk")) (levels) '()))
                  (("rgb" . (and rgb (_ _ _))) rgb)
                  (("RGB" . (and rgb (_ _ _))) (map (lambda (level) (/ level 255)) rgb))
                  (("gray" level) (list level level level))
                  (("cmyk" c m y k) (map (lambda (ink) (- 1 (min 1 (+ ink k)))) (list c m y)))
                  (("HTML") (and=> (->color (string-append "#" (plain-text tex tokens)))
                                   (lambda (rgba) (rgb->levels (ash rgba -8)))))
                  (_ #f))))
    (if color
        (tex-set! tex (cons 'color name) color)
        (tex-warning tex tokens "the ~a color '~a' is not supported, and is skipped" model name))))

(define (alias-color! tex)
  "Read the arguments of \\colorlet, and do it."
  (let ((name (plain-text tex (read-argument! tex))))
    (tex-set! tex (cons 'color name) (find-color tex (plain-text tex (read-argument! tex))))))
