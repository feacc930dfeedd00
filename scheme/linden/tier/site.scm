;;; A site is a clause of a lambda in interpreted code, with a count of its calls.

(define-module (linden tier site)
  #:use-module (srfi srfi-9)
  #:export (make-form form-module form-box form-box! form-known form-know! form-sites
            make-site site-form site-clause site-free site-outer site-count set-site-count!
            site-code set-site-code! site-procedure set-site-procedure!))

;; What is known of the variables of one top-level form.  SITES has the sites of the top-level
;; procedures of its MODULE, by name.
(define-record-type <form>
  (%make-form module sites boxed known)
  form?
  (module form-module)
  (sites form-sites)
  (boxed form-boxed)
  (known form-known-table))

(define (make-form module sites) (%make-form module sites (make-hash-table) (make-hash-table)))

(define (form-box form id)
  "If the interpreted code keeps the variable ID in a box, which compiled code can share, return
the id of that box."
  (hashq-ref (form-boxed form) id))

(define (form-box! form id)
  (hashq-set! (form-boxed form) id (gensym "box")))

(define (form-known form id)
  "Return the lambda that the variable ID always holds, or #f."
  (hashq-ref (form-known-table form) id))

(define (form-know! form id node) (hashq-set! (form-known-table form) id node))

(define-record-type <site>
  (make-site form clause free outer count)
  site?
  (form site-form)
  (clause site-clause)                  ; a lambda-case, as it was expanded
  (free site-free)                      ; the outer variables that it needs
  (outer site-outer)                    ; the site that it is inside, or #f
  (count site-count set-site-count!)
  (code site-code set-site-code!)       ; takes the free variables, and then the clause's own
  (procedure site-procedure set-site-procedure!)) ; for a top-level definition
