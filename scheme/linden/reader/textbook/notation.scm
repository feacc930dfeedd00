;;; The points inside words, formulas and statements at which a notation for .l files may differ.
;;; The textbook's is in (linden reader textbook book), and cpfg's in (linden reader cpfg quirks).

(define-module (linden reader textbook notation)
  #:use-module (srfi srfi-9 gnu)
  #:export (current-notation make-notation notation-read-name notation-dialect
            notation-skip-statement notation-lasting-symbol with-variables))

(define-immutable-record-type <notation>
  (make-notation read-name dialect skip-statement lasting-symbol)
  notation?
  ;; Reads a module's name from a scanner.
  (read-name notation-read-name)
  ;; Takes a scanner and a scope, and returns the dialect of formulas there.
  (dialect notation-dialect)
  ;; Takes a scanner at a statement that assigns nothing.  Passes over it and returns true, or
  ;; refuses it, or returns #f to have it read as a formula.
  (skip-statement notation-skip-statement)
  ;; Takes a new name that is assigned, and whether its old value is needed.  Returns the symbol of
  ;; a variable that outlasts the production, or #f for a local one.
  (lasting-symbol notation-lasting-symbol))

(define current-notation (make-parameter #f))

(define (with-variables notation dialect lasting-symbol)
  "Return NOTATION with another DIALECT and LASTING-SYMBOL."
  (set-fields notation ((notation-dialect) dialect) ((notation-lasting-symbol) lasting-symbol)))
