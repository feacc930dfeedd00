;;; What a script needs that was converted from a model in cpfg's notation.  This module is public,
;;; and loading it defines the class cpfg-symbols.

(define-module (linden cpfg)
  #:use-module (linden compile primitives)
  #:use-module (linden cpfg chance)
  #:use-module (linden cpfg environments)
  #:use-module (linden cpfg numbers)
  #:use-module (linden cpfg printf)
  #:use-module (linden cpfg scene)
  #:use-module (linden cpfg spline)
  #:use-module (linden cpfg sub-systems)
  #:use-module (linden cpfg surfaces)
  #:use-module (linden cpfg turtle)
  #:re-export (single-float cpfg-divide cpfg-remainder cpfg-real cpfg-array cpfg-index cpfg-turn
               cpfg-restart! cpfg-srand cpfg-ran cpfg-nran cpfg-bran cpfg-biran cpfg-apart
               cpfg-interpret
               cpfg-function cpfg-func cpfg-curve cpfg-curve-at cpfg-contour
               cpfg-environment cpfg-printf cpfg-scene cpfg-sub-systems cpfg-surface cpfg-texture))
