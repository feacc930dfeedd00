;;; usage: guile texinfo.scm README.md
;;; Prints the manual as Texinfo.  The README is the first chapter, and the pages that its last table lists
;;; are the others.  This knows only the Markdown that they use, and leaves out their pictures.

(use-modules (ice-9 match) (ice-9 regex) (ice-9 textual-ports) (srfi srfi-1))

;; Regular expressions pass through the locale's encoding.
(or (false-if-exception (setlocale LC_ALL "C.UTF-8")) (setlocale LC_ALL ""))

;;; Reading.  A page is a list of blocks: (heading LEVEL TEXT), (code LINE ...), (table ROW ...),
;;; (items TEXT ...) and (paragraph TEXT).

(define (starting prefix) (lambda (line) (string-prefix? prefix line)))

(define (cells line) (map string-trim-both (cdr (drop-right (string-split line #\|) 1))))

(define (items lines)
  (fold-right (lambda (line rest)
                (match (cons (string-prefix? "- " line) rest)
                  ((#t tail . items) (cons* "" (string-append (substring line 2) tail) items))
                  ((#f tail . items) (cons (string-append " " (string-trim line) tail) items))))
              '("") lines))

(define (read-blocks lines)
  (define (until-blank make)
    (call-with-values (lambda () (break string-null? lines))
      (lambda (own rest) (cons (make own) (read-blocks rest)))))
  (match lines
    (() '())
    (((or "" (? (starting "![")) (? (starting "<img"))) . rest) (read-blocks rest))
    (((? (starting "```") fence) . rest)
     (call-with-values (lambda () (break (starting "```") rest))
       (lambda (code rest)
         (append (match (string-tokenize fence) ((_ file) `((paragraph ,(string-append "`" file "`:")))) (_ '()))
                 `((code ,@code))
                 (read-blocks (cdr rest))))))
    (((? (starting "#") line) . rest)
     (let ((level (string-index line #\space)))
       (cons `(heading ,level ,(substring line (1+ level))) (read-blocks rest))))
    (((? (starting "|")) . _) (until-blank (match-lambda ((head _ . rows) `(table ,@(map cells (cons head rows)))))))
    (((? (starting "- ")) . _) (until-blank (lambda (own) `(items ,@(cdr (items own))))))
    (_ (until-blank (lambda (own) `(paragraph ,(string-join own)))))))

(define (read-text file) (call-with-input-file file get-string-all #:encoding "UTF-8"))
(define (read-page file) (cons (basename file) (read-blocks (string-split (read-text file) #\newline))))

(define link "\\[([^]]+)\\]\\(([^)]+)\\)")
(define (links-in text)
  (map (lambda (found) (cons (match:substring found 1) (match:substring found 2))) (list-matches link text)))

(define readme (cadr (command-line)))
(define (beside name) (in-vicinity (dirname readme) name))

;; Each is its file's name, and then its blocks.  Info has an index of its own kind.
(define pages
  (match (read-page readme)
    ((name _ blocks ... ('heading _ _) ('paragraph _) ('table _ (contents . _) ...))
     (cons `(,name (heading 1 "Overview") ,@blocks)
           (map (compose read-page beside) (delete "docs/index.md" (map cdr (append-map links-in contents))))))))

;;; Nodes

(define (anchor heading)
  (string-map (lambda (c) (if (char=? c #\space) #\- c))
              (string-filter (char-set-adjoin char-set:letter+digit #\space #\-) (string-downcase heading))))

(define (headings page) (filter-map (match-lambda (('heading _ text) text) (_ #f)) (cdr page)))

(define (node-name page heading)
  "A node's name must be unlike the others, and has no comma or colon."
  (string-delete (char-set #\, #\: #\.)
                 (if (or (equal? heading (car (headings page)))
                         (= 1 (count (lambda (other) (string=? other heading)) (append-map headings pages))))
                     heading
                     (string-append heading " in " (car (headings page))))))

(define (linked-node page target)
  (match (string-split target #\#)
    (((= basename "index.md")) "Index")
    ((file . place)
     (let ((page (if (string-null? file) page (assoc (basename file) pages))))
       (node-name page (or (find (lambda (heading) (or (null? place) (equal? (anchor heading) (car place)))) (headings page))
                           (error "this link leads nowhere:" target)))))))

;; Pairs of a name, in backquotes, and its node.
(define index
  (map (match-lambda ((name . target) (cons name (linked-node #f target))))
       (filter (compose (starting "`") car) (links-in (read-text (beside "docs/index.md"))))))

;;; Writing

(define (escaped text) (regexp-substitute/global #f "[@{}]" text 'pre "@" 0 'post))

(define (inline page text)
  (define (markup found)
    (define (part number) (match:substring found number))
    (cond ((part 1) (string-append "@code{" (escaped (part 1)) "}"))
          ((part 2) (string-append (inline page (part 2)) " (@pxref{" (linked-node page (part 3)) "})"))
          ((part 4) (string-append "@emph{" (inline page (part 4)) "}"))
          ((part 5) (string-append "@code{" (part 5) "|}"))
          (else (escaped (part 0)))))
  ;; In a table, a bar is written as an entity.
  (regexp-substitute/global #f (string-append "`([^`]+)`|" link "|\\*+([^*]+)\\*+|<code>(-?)&#124;</code>|[@{}]")
                            text 'pre markup 'post))

(define (say . parts) (for-each display parts) (newline))

(define (write-table rows)
  "Two columns are a list of terms, since a terminal is narrow."
  (match rows
    (((one other) . rest)
     (say "@table @asis")
     (for-each (match-lambda ((term meaning) (say "@item " term "\n" meaning)))
               (if (string-null? other) (cons (list (string-append "@strong{" one "}") "") rest) rest))
     (say "@end table"))
    ((head . _)
     (let ((widths (apply map (lambda column (sqrt (+ 0.0 (apply max 1 (map string-length column))))) rows)))
       (say "@multitable @columnfractions "
            (string-join (map (lambda (width) (number->string (/ (floor (/ (* 90 width) (apply + widths))) 100))) widths))))
     (for-each (lambda (row) (say (if (eq? row head) "@headitem " "@item ") (string-join row " @tab "))) rows)
     (say "@end multitable"))))

(define (write-block page block)
  (define (text markdown) (inline page markdown))
  (match block
    (('heading level heading)
     (say "@node " (node-name page heading))
     (say (list-ref '("@chapter " "@section " "@subsection ") (1- level)) (text heading))
     (for-each (match-lambda
                 ((name . node) (when (string=? node (node-name page heading)) (say "@findex " (string-trim-both name #\`)))))
               index))
    (('code . lines) (say "@example\n" (escaped (string-join lines "\n")) "\n@end example"))
    (('items . items) (say "@itemize") (for-each (lambda (item) (say "@item\n" (text item))) items) (say "@end itemize"))
    (('table . rows) (write-table (map (lambda (row) (map text row)) rows)))
    (('paragraph paragraph) (say (text paragraph))))
  (newline))

(set-port-encoding! (current-output-port) "UTF-8")
(say "\\input texinfo
@setfilename linden.info
@documentencoding UTF-8
@settitle Linden
@dircategory The Algorithmic Language Scheme
@direntry
* Linden: (linden).     Growing plants and fractals from L-systems.
@end direntry
@node Top
@top Linden
")
(for-each (lambda (page) (for-each (lambda (block) (write-block page block)) (cdr page))) pages)
(say "@node Index\n@unnumbered Index\n@printindex fn\n@bye")
