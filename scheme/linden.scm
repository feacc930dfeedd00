;;; Linden: L-systems that grow fast.  This module is the public interface.

(define-module (linden)
  #:use-module (linden base error)
  #:use-module (linden base limits)
  #:use-module (linden base macro)
  #:use-module (linden model define-class)
  #:use-module (linden model define-rule)
  #:use-module (linden model inspect)
  #:use-module (linden model stream)
  #:use-module (linden model symbols)
  #:use-module (linden model system)
  #:use-module (linden model turtle)
  #:use-module (linden output save)
  #:use-module (linden output scene)
  #:use-module (linden reader load)
  #:use-module (linden rule choice)
  #:re-export (;; Definitions
               define-l-system define-picture define-rule define-render-rule
               define-decomposition-rule define-interpretation-rule define-native
               context sum-context probability choose random-uniform random-normal
               sin-degrees cos-degrees tan-degrees asin-degrees acos-degrees atan-degrees
               real-expt

               ;; Systems
               step-l-system step-l-system-times render-l-system save-l-system
               l-system? l-system->list list->l-system l-system-length l-system-class
               l-system-generation l-system-steps l-system-fold l-system-with-class
               load-l-system string->l-system picture-systems
               l-system-threads l-system-max-modules l-system-native? l-system-strict?

               ;; The turtle
               define-state get-state set-state render-target transform-matrix rotation-matrix
               turn pitch roll turn-around roll-horizontal move move-forward
               draw-forward taper-forward draw-tapering arc curve thickness grow scale color tropism
               turtle-position turtle-heading turtle-up sphere disc blade
               draw-organ use-material smooth-stems
               begin-polygon vertex end-polygon draw-edge move-edge begin-fill close-path
               repaint-path end-fill
               save-turtle restore-turtle turtle-home transform pen-to line-to

               ;; Scenes
               make-scene scene? scene-add! scene-primitives scene-bounds scene-mesh

               ;; At the REPL
               list-rules trace-step))

;; A script that needs none of these starts sooner.
(export-lazily (linden organ file) load-organ)
(export-lazily (linden organ function) smooth-function)
(export-lazily (linden organ leaf) leaf-outline)
(export-lazily (linden organ material) make-material material?)
(export-lazily (linden organ organ) organ? outline-organ patch-organ system->organ make-section)
(export-lazily (linden output terminal) show)
(export-lazily (linden world world) make-world)
