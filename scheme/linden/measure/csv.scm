;;; Columns of weather or measurements, from CSV files as spreadsheets save them.

(define-module (linden measure csv)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (linden base error)
  #:use-module (linden base spelling)
  #:use-module (linden base text)
  #:export (csv-column))

(define separators '(#\, #\; #\tab #\|))

;; What is written for a value that was not measured, in lower case.
(define gaps '("" "na" "n/a" "#n/a" "nan" "null" "-" "?" "–" "—"))

(define (split-records text separator file)
  "Return the records of TEXT, each its line's number and then its cells."
  (define end (string-length text))
  (define stops (char-set separator #\newline))
  (define (next-stop from) (or (string-index text stops from) end))
  (define (quoted from line)
    "Return the text from FROM up to its closing quote, and where that ends."
    (match (string-index text #\" from)
      (#f (linden-error-at (list file line 1) "this quoted cell is never closed"))
      ((? (lambda (at) (string-prefix? "\"\"" text 0 2 at)) at)
       (match (quoted (+ at 2) line)
         ((rest . after) (cons (string-append (substring text from (1+ at)) rest) after))))
      (at (cons (substring text from at) (1+ at)))))
  (let loop ((at 0) (line 1) (record '(1)) (records '()))
    (match-let* ((start (or (string-skip text #\space at) end))
                 ((cell . after) (if (string-prefix? "\"" text 0 1 start)
                                     (quoted (1+ start) line)
                                     (cons (substring text at (next-stop at)) at)))
                 (stop (next-stop after))
                 (line (+ line (string-count cell #\newline)))
                 (record (cons (string-trim-both cell) record)))
      (cond ((= stop end) (reverse (cons (reverse record) records)))
            ((char=? (string-ref text stop) separator) (loop (1+ stop) line record records))
            (else (loop (1+ stop) (1+ line) (list (1+ line)) (cons (reverse record) records)))))))

(define (filled record) (count (negate string-null?) (cdr record)))

(define (comment? record) (and (string-prefix? "#" (second record)) (not (string-prefix? "#N/A" (second record)))))

(define (records-of text separator file)
  (remove (lambda (record) (or (zero? (filled record)) (comment? record)))
          (split-records text separator file)))

(define (usual-width records)
  "Return the commonest number of cells in RECORDS, and how many have it."
  (let ((widths (map (lambda (record) (1- (length record))) records)))
    (fold (lambda (width best)
            (let ((times (count (lambda (other) (= other width)) widths)))
              (if (>= times (cdr best)) (cons width times) best)))
          '(1 . 0) (sort (delete-duplicates widths) <))))

(define (guess-separator text file)
  "The one that cuts the most of the first lines alike.  A comma comes last, as it may be a decimal one."
  (let ((sample (string-join (let ((lines (string-split text #\newline))) (take lines (min 50 (length lines)))) "\n")))
    (define (score separator)
      (match (usual-width (or (false-if-exception (records-of sample separator file)) '()))
        ((1 . _) 0)
        ((_ . times) (if (char=? separator #\,) (- times 1/2) times))))
    (reduce (lambda (a b) (if (> (score a) (score b)) a b)) #f (append (cdr separators) '(#\,)))))

(define (plain-name text)
  (string-downcase (string-filter char-set:letter+digit text)))

(define (column-place header name)
  "Where NAME is among the cells HEADER: as it is, or else whatever its case, spaces and unit."
  (define (without-unit text) (substring text 0 (or (string-index text (char-set #\( #\[)) (string-length text))))
  (any (lambda (spelling)
         (match (filter (lambda (i) (string=? (spelling (list-ref header i)) (spelling name))) (iota (length header)))
           (() #f)
           (places places)))
       (list identity plain-name (compose plain-name without-unit))))

(define (number-pattern point grouping)
  (make-regexp (string-append "^[-+]?(([0-9]+|[0-9]{1,3}([" grouping " '’][0-9]{3})+)([" point "][0-9]*)?|[" point "][0-9]+)"
                              "([eE][-+]?[0-9]{1,3})?$")))

(define (number-reader point grouping)
  (let ((pattern (delay (number-pattern point grouping))))
    (lambda (cell)
      (let ((text (string-map (lambda (c) (if (char=? c #\x2212) #\- c)) cell)))
        (and (regexp-exec (force pattern) text)
             (false-if-exception
              (string->number (string-map (lambda (c) (if (string-index point c) #\. c))
                                          (string-delete (string->char-set (string-append grouping " '’")) text)))))))))

(define with-point (number-reader "." ","))
(define with-comma (number-reader "," "."))

(define (choose-reader cells separator complain)
  "Return the reader for the decimal mark that the file's CELLS show."
  (define (only? this other) (any (lambda (cell) (and (this cell) (not (other cell)))) cells))
  (match (list (only? with-point with-comma) (only? with-comma with-point))
    ((#f #t) with-comma)
    ((#f #f) (cond ((char=? separator #\,) with-point)
                   (else (complain) with-point)))
    (_ with-point)))

(define* (csv-column file name #:key (missing *unspecified*))
  "Return a vector of the cells in the column NAME of the CSV FILE, which is sought beside the script.
They are numbers, unless most are not; then they are strings.  An empty cell or NA is an error, unless
MISSING gives the value for it."
  (let* ((file (beside-script file))
         (text (read-text file))
         (separator (guess-separator text file))
         (name (simple-format #f "~a" name))
         (records (records-of text separator file))
         (width (car (usual-width records)))
         ;; Titles and notes may come before the header, and after the last row.
         (fullest (fold max 0 (map filled records)))
         (from-header (or (find-tail (lambda (record) (and (> (* 2 (filled record)) fullest) (column-place (cdr record) name)))
                                     records)
                          (find-tail (lambda (record) (> (* 2 (filled record)) fullest)) records)
                          (linden-error-at (list file 1 1) "the file has no rows")))
         (header (cdar from-header))
         (rows (reverse (drop-while (lambda (row) (and (> fullest 1) (= (filled row) 1) (not (with-point (second row)))))
                                    (reverse (remove (lambda (row) (equal? (cdr row) header)) (cdr from-header))))))
         (place (match (column-place header name)
                  ((place) place)
                  (#f (linden-error-at (list file (caar from-header) 1) "there is no column ~a; the file has ~a~a" name
                                       (string-join header ", ") (did-you-mean name header)))
                  (_ (linden-error-at (list file (caar from-header) 1) "several columns are called ~a" name)))))
    (define (cell row) (if (< place (length (cdr row))) (list-ref (cdr row) place) ""))
    (define (gap? row) (member (string-downcase (cell row)) gaps))
    (define (refuse row . message) (apply linden-error-at (list file (car row) 1) message))
    (define (check-plain)
      (for-each (lambda (row)
                  (let ((one (with-point (cell row))) (other (with-comma (cell row))))
                    (when (and one other (not (= one other)))
                      (refuse row "~a could be ~a or ~a; save the file with no separators between thousands"
                              (cell row) one other))))
                rows))
    (when (null? rows) (refuse (car from-header) "there are no rows under this header"))
    (for-each (lambda (row)
                (when (any (negate string-null?) (drop (cdr row) (min (length (cdr row)) (max width (length header)))))
                  (refuse row "this row has more cells than the header; quote a cell that has ~s in it" (string separator))))
              rows)
    (let* ((read-number (choose-reader (append-map cdr rows) separator check-plain))
           (measured (remove gap? rows))
           (numeric? (>= (* 2 (count (compose read-number cell) measured)) (length measured))))
      (list->vector
       (map (lambda (row)
              (cond ((and (gap? row) (not (unspecified? missing))) missing)
                    ((not numeric?) (cell row))
                    ((gap? row) (refuse row "there is no value for ~a; give csv-column a #:missing value to stand for it" name))
                    ((read-number (cell row)))
                    (else (refuse row "~s in the column ~a is not a number" (cell row) name))))
            rows)))))
