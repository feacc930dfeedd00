;;; Linden: L-systems that grow fast.  This module is the public interface.

(define-module (linden)
  #:use-module (linden base error)
  #:use-module (linden base limits)
  #:use-module (linden live open)
  #:use-module (linden measure csv)
  #:use-module (linden measure table)
  #:use-module (linden measure totals)
  #:use-module (linden model define-class)
  #:use-module (linden model define-rule)
  #:use-module (linden model inspect)
  #:use-module (linden model stream)
  #:use-module (linden model symbols)
  #:use-module (linden model system)
  #:use-module (linden model turtle)
  #:use-module (linden organ file)
  #:use-module (linden organ function)
  #:use-module (linden organ leaf)
  #:use-module (linden organ material)
  #:use-module (linden organ organ)
  #:use-module (linden organ solid)
  #:use-module (linden output save)
  #:use-module (linden measure scene)
  #:use-module (linden output terminal)
  #:use-module (linden reader load)
  #:use-module (linden rule choice)
  #:use-module (linden rule fields)
  #:use-module (linden world sun)
  #:use-module (linden world world)
  #:re-export (;; Definitions
               define-l-system define-picture define-rule define-render-rule
               define-decomposition-rule define-interpretation-rule define-native
               define-fields this-module current-step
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

               ;; Organs and worlds
               organ? outline-organ patch-organ system->organ load-organ leaf-outline make-section
               profile-organ cover-organ make-limb-form
               make-material material? smooth-function make-world sun-position

               ;; Measuring
               organ-area l-system-totals l-system-fold-rows save-table csv-column
               ;; Scenes
               make-scene scene? scene-add! scene-primitives scene-bounds scene-mesh

               ;; At the REPL
               show live-view list-rules remove-rule! trace-step))
