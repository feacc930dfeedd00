;;; The procedures of the C extension.  Their arguments are trusted, so nothing
;;; here is exported from (linden).

(define-module (linden base core)
  #:use-module (linden base config)
  #:export (%set-hook! %next-key %seeded-state %current-random-state %displace-random-state!
            %memory-in-use %fail-allocation! %shrink-limits!
            %open-for-reading %file-status %processor-quota %available-memory %limit-heap!
            %alone? %end-with-parent!
            %system? %system-class %system-generation %system-length %sensed-key %reclass
            %list->system %system->list %step %settle %has-query? %can-stream?
            %make-grammar %grammar-stale? %application %pass-number
            %draw %restart-draws! %match %absorb
            %instructions %commands %effects %types %phases %engine-names %make-rule
            %formats %rays-cast %most-budgets %sway-seconds %looks %shadings %projections %stem-styles
            %command %declare-state! %matrix %set-matrix!
            %count %check-forecast %fold %print
            %asset-kind %asset-description %outline-mesh %patch-mesh %card-mesh %cut-mesh %remap-mesh
            %stand-meshes %read-picture %has-clear-parts? %mask-picture %read-obj
            %turned-mesh %inflate-mesh %surface-places %barks
            %mesh-organ %group-organ %make-section %make-limb-form %make-material
            %scatter %make-world %world-lighting %absorbed-light %most-wavebands
            %sense %map-neighbours %identities %current-step %put-bytes %write-whole %own-columns %table-formats %organ-area
            %call-with-stage %stage-camera %draw-stage %pick %paint %predecessor
            %inherit-ids %inherit-bends %bend-by-weight %read-rows %system-depth
            %save %check-writable %bounds %play %primitives %mesh))

(eval-when (expand load eval)
  ;; In a fresh Guile, these symbols outgrow a table of the collector's, which would set it off.
  (dynamic-wind gc-disable (lambda () (load-extension (extension-file) "linden_init")) gc-enable))
