;;; The points at which a dialect may depart from the textbook's notation.

(define-module (linden reader textbook quirks)
  #:export (quirks quirk))

;; An association list, which is empty for the textbook.
;;
;;   plain-text       takes a text and its locator, and returns it with spaces for its comments
;;   literal?         macros, productions and brackets are taken to the letter
;;   infix, prefix    operators, as a formula's dialect lists them
;;   functions        likewise; these come before the textbook's own
;;   read-name        reads a module's name from a scanner
;;   unknown-name     takes a name and its location, and returns a symbol for it
;;   lasting-symbol   takes a name that is assigned and whether its old value is needed, and returns
;;                    the symbol of a variable that outlasts the production, or #f
;;   stored           takes a parameter's expression and the symbols that hold others' parameters
;;                    unchanged, and returns the expression for what the word is to hold
;;   on-string        is told of each string, with a scanner over the text before it
;;   received         takes a pattern, and returns statements to run on its parameters
(define quirks (make-parameter '()))

(define* (quirk key #:optional default)
  "Return the quirk KEY of the dialect being read, or else DEFAULT."
  (or (assq-ref (quirks) key) default))
