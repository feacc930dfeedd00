;;; Named fields, tables, totals, experiments and weight.

(use-modules (ice-9 match) (srfi srfi-1) (linden) (support harness))

(define finish (test-file))

(define pi (acos -1))
(define square (outline-organ '((-0.5 0) (0.5 0) (0.5 1) (-0.5 1))))
(define (script . forms) (apply write-file "m.scm" '(use-modules (linden)) forms))

;;; Named fields

(define-fields cell (age 0) (sugar 1/2))
(define-fields root (sugar 3))
(define-l-system tissue () (cell #:sugar 2) (branch (root)) (branch (cell 5 1)) (cell) #:consider '(cell root))
(define-rule tissue (cell #:age years)
  `((this-module #:age ,(1+ years) #:sugar ,(sum-context (* (or (cell #:sugar) (root #:sugar))) sugar))))
(define-rule tissue (root) (context (((cell #:sugar) *) (list (make-root #:sugar sugar)))))

(for-each (lambda (native?)
            (test-equal "fields are made, matched and changed by name, and mix with positions"
              '((cell 1 9/2) (branch (root 2)) (branch (cell 6 0)) (cell 1 0))
              (parameterize ((l-system-native? native?)) (grown 1 (tissue)))))
          '(#t #f))
(test-equal "and their rules are native" #f
            (string-contains (with-output-to-string (lambda () (list-rules tissue))) "closure"))

(for-each (match-lambda
            ((pattern form)
             (test-match (object->string form) (string-append "^m.scm:4:[0-9]+: .*" pattern)
                         (errors (linden "derive" (script '(define-fields bud (vigor 1) (age 0))
                                                          '(define-l-system herb () (bud)) form))))))
          '(("no field vigour.*did you mean vigor" (define-rule herb (bud #:vigour) '()))
            ("no field agee" (define-rule herb (bud) '((bud #:agee 1))))
            ("no field size" (define-rule herb (bud) (context (((bud #:size) *) '()))))
            ("no field size" (define-rule herb (bud) '((this-module #:size 1))))
            ("bud has 2 fields, not 3" (define-rule herb (bud a b c) '()))
            ("stem has no named fields" (define-rule herb (stem #:age) '()))
            ("query-lite is no query" (define-fields leaf (light 0) #:senses ((query-lite light))))))

(define-fields seeker (near? #f) (reach 2) (x 0) #:senses ((query-crowding near? reach) (query-position x)))
(define-l-system seekers () (seeker) (move 1 0 0) (seeker #:reach 1/2) #:world (make-world))
(test-equal "queries read and write named fields" '((seeker #t 2 0.0) (move 1 0 0) (seeker #f 1/2 1.0)) (modules (seekers)))

;;; Steps

(define-l-system diary () (day))
(define-rule diary (day) `((entry ,(current-step)) (day)))
(define-render-rule diary (day) (draw-forward (current-step)))
(for-each (lambda (native?)
            (parameterize ((l-system-native? native?))
              (test-equal "the current step" '((entry 1) (entry 2) (day)) (grown 2 (diary)))
              (test-near "as a picture sees it" 5 (fifth (car (segments (diary) 5))))))
          '(#t #f))

(define-l-system pruned () (stem) (branch (twig) (leaf)) (leaf) #:cut-at-once? #t)
(define-rule pruned (twig) '((stub) (cut-branch)))
(test-equal "a cut at once" '((stem) (branch (stub)) (leaf)) (grown 1 (pruned)))
(define-l-system bounded (diary) (day) #:until (lambda (plant) (> (l-system-length plant) 3)))
(test-equal "growth ends when a condition holds" 3 (l-system-generation (step-l-system-times 9 (bounded))))

;;; Rows and totals

(define (columns names . arguments)
  (reverse (apply l-system-fold-rows (lambda (row rows) (cons (map (lambda (name) (assq-ref row name)) names) rows))
                  '() arguments)))

(define-fields internode (length 1) (label "=1+1, \"x\""))
(define-l-system sprig () (thickness 0.2) (internode #:length 2) (branch (turn 90) (internode) (foliage 2)) (apex))
(define-rule sprig (apex) '((internode) (apex)))
(define-rule sprig (foliage size) `((foliage ,(1+ size))))
(define-interpretation-rule sprig (internode #:length) `((draw-forward ,length)))
(define-interpretation-rule sprig (foliage size) `((draw-organ ,square ,size)))

(test-near "a row's place in the tree, and its size"
           `((2 #f #f 0 internode 0 2 0.2 0 ,(* 0.02 pi) 2) (4 2 + 1 internode 0 1 0.2 0 ,(* 0.01 pi) 1)
             (5 4 < 1 foliage -1 0 0 4 0 #f))
           (columns '(id parent edge order module x length diameter area volume field.length) (sprig)))
(test-near "ids last through the steps" '((0 5 4) (1 5 9) (2 5 16))
           (columns '(step id area) (sprig) #:steps 2 #:every-step? #t #:modules '(foliage)))
(test-refused "an unknown module" "no module folage.*foliage" (columns '() (sprig) #:modules '(folage)))

(define (saved file) (save-table (sprig) file #:steps 1) (read-file file))
(test-match "a text stays text in CSV" ",2,\"'=1\\+1, \"\"x\"\"\"\n" (saved "t.csv"))
(test-match "and in JSON" "^.\"step\":1,\"id\":2,\"parent\":null,.*\"label\":\"=1\\+1, \\\\u0022x" (saved "t.jsonl"))
(test-match "an MTG" "label_\tSTRING\n.*/P2\n\\^/N2\t\t1\t2.*\n\t\\+N4\t1.*\n\t\\^<N5\t1.*\n\\^<N7\t\t1" (saved "t.mtg"))
(test-equal "any notation" "module,p1\nF,2\nF,3"
            (printed (linden "table --parameters 1" (write-file "m.l" "axiom: F(2)[+F(3)]") "| cut -d, -f 6,14")))

(define (totals names . modules)
  (let ((all (l-system-totals (cons 'shape modules)))) (map (lambda (name) (assq-ref all name)) names)))

(test-near "a cone" (list 3 pi) (totals '(length volume) '(thickness 2) '(taper-forward 3 0)))
(test-near "a prism" '(8)
           (totals '(volume) `(smooth-stems ,(make-section '((-1 -1) (1 -1) (1 1) (-1 1)))) '(thickness 2) '(draw-forward 2)))
(test-near "sheets, stretched and in groups" (list (+ pi 6 4))
           (totals '(area) '(disc 2) `(draw-organ ,square 2 3) `(draw-organ ,(system->organ `((draw-organ ,square))) 2)))
(test-near "an organ's own area" 1 (organ-area square))
(test-near "the hull of three edges of a box" '(2 5 4 #(1 1 1))
           (totals '(height crown-width hull-volume stems-by-order)
                   '(branch (turn 90) (draw-forward 3)) '(branch (branch (pitch 90) (draw-forward 4))) '(draw-forward 2)))
(seed! 1)
(test-near "and of many stems on a ball" (list 2 (* 4/3 pi))
           (apply totals '(crown-width hull-volume)
                  (map (lambda (_) `(branch (turtle-heading ,(random:normal) ,(random:normal) ,(random:normal)) (draw-forward 1)))
                       (iota 30000)))
           0.01)

;;; Experiments

(script '(define long 1) '(define wide 1) '(define-l-system rod () (thickness ,wide) (draw-forward ,long)))
(define sweep "table m.scm --sweep long=1..2 --sweep wide=0.1..0.3:0.2 --seed 4..5")
(test-equal "a sweep has every combination, in order"
  "length,diameter,seed,long,wide 1,0.1,4,1,0.1 1,0.1,5,1,0.1 1,0.3,4,1,0.3 1,0.3,5,1,0.3 2,0.1,4,2,0.1"
  (printed (linden sweep "| cut -d, -f 10,11,14- | sed -n 1,6p | xargs")))
(test-equal "its parts join into the whole" (printed (linden sweep))
            (printed (shell "for i in 1 2 3; do linden" sweep "--part $i/3 -o p$i.csv; done;"
                            "awk 'NR == 1 || FNR > 1' p?.csv")))
(test-match "info has a line for each" "\"sweep\": .\"long\": 3., \"seed\": 0.*\"length\": 3.0"
            (printed (linden "info m.scm --json --sweep long=2,3 | tail -n 1")))
(test-equal "and render a file" "m-2.svg m-3.svg" (printed (linden "render m.scm --sweep long=2,3 --format svg; echo m-*")))
(for-each (match-lambda ((flags pattern) (test-match flags pattern (errors (linden flags "m.scm")))))
          '(("table --sweep lung=1,2" "did you mean long") ("info --sweep long=1..9999 --seed 1..9999" "over the limit")
            ("render --sweep long=1,2 -o a.svg" "needs .long.") ("table --part 3/2" "I from 1 to N")))

(define (column . lines) (csv-column (canonicalize-path (apply write-file "w.csv" lines)) "rain"))
(test-equal "a plain column" #(1 2.5) (column "day,rain" "1,1" "2,2.5"))
(test-equal "one from a spreadsheet" #(1234.5 -2)
            (column "\ufeffWeather;;\r" "\r" "day;\"Rain (mm)\";note\r" "1;1.234,5;\"wet;\nvery\"\r" "2;\u22122;\r" ";;\r"))
(test-refused "a missing column" "w.csv:1:1: there is no column rain; the file has day, sun" (column "day,sun" "1,2"))
(test-refused "a gap" "w.csv:3:1: .*#:missing" (column "day,rain" "1,2" "2,NA"))
(test-refused "a number that could be either" "w.csv:2:1: 1.234 could be" (column "day;rain" "1;1.234"))

;;; Weight.  These beams are 1 long and 0.02 thick.

(define rigidity (/ (* 1e10 pi (expt 0.02 4)) 64))
(define weight (* 9.81 800 pi 0.01 0.01))
(define-l-system beam () (turn -90) (thickness 0.02) ,@(make-list pieces `(draw-forward ,(/ pieces)))
  (hang-mass ,load) (query-position 0 0 0)
  #:parameters ((pieces 10) (load 0) (modulus 1e10)) #:stiffness modulus)
(define (tip plant) (cdr (last (modules plant))))

(for-each (lambda (count)
            (test-near "a cantilever sags as beam theory says" 1
                       (/ (second (tip (beam #:pieces count))) (/ weight -8 rigidity)) 0.002))
          '(1 4 100))
(test-near "and under a load at its tip" 1
           (/ (second (tip (beam #:load 0.2))) (- (/ weight -8 rigidity) (/ (* 0.2 9.81) 3 rigidity))) 0.002)
;; Bisshopp and Drucker's elastica, where the load times the length squared is twice the rigidity.
(test-near "a large bend" '(0.8394 -0.4935 0) (tip (beam #:pieces 40 #:modulus 1e13 #:load (/ (* 2000 rigidity) 9.81))) 0.003)
(test-near "a limp stem hangs straight down" '(0 -1 0) (tip (beam #:pieces 100 #:modulus 1)) 0.02)
(test-near "the picture has the bend" (tip (beam)) (take (drop (last (segments (beam) #f)) 3) 3))

(define-l-system bough () (turn -90) ,@(make-list 10 '(wood 0.02)) (hang-mass 1) (query-position 0 0 0)
  #:parameters ((sets? #t)) #:stiffness 1e10 #:density 1e-6 #:bend-sets? sets?)
(define-rule bough (wood wide) `((wood ,(* wide (expt 2 1/4)))))
(define-rule bough (hang-mass mass) '())
(define-interpretation-rule bough (wood wide) `((thickness ,wide) (draw-forward 0.1)))
(test-near "wood that doubles the rigidity keeps half of the bend" '(1/2 0)
           (map (lambda (plant) (/ (second (tip (step-l-system plant))) (second (tip plant))))
                (list (bough) (bough #:sets? #f)))
           0.002)

(write-file "long.l" "axiom: F" "steps: 18" "F -> FF")
(test-match "info says how to get a large model's totals" "totals: add --totals" (printed (linden "info long.l")))
(test-match "and then gives them" "stem length 262144" (printed (linden "info long.l --totals")))

(finish)
