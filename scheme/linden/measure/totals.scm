;;; What a whole plant amounts to.

(define-module (linden measure totals)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (linden base core)
  #:use-module (linden model stream)
  #:use-module (linden measure scene)
  #:export (l-system-totals totals-of))

(define (totals-of measured)
  "Return the association list of totals in what %bounds has MEASURED."
  (match (or measured '(((0 0 0) (0 0 0)) #f (0.0 0.0 0.0 0.0 0.0)))
    ((((_ bottom _) (_ top _)) _ (length area volume width hull . orders))
     `((height . ,(- top bottom)) (crown-width . ,width) (hull-volume . ,hull)
       (length . ,length) (volume . ,volume) (area . ,area)
       (stems-by-order . ,(list->vector (map car orders)))
       (length-by-order . ,(list->vector (map cdr orders)))))))

(define* (l-system-totals system #:key steps seed)
  "Return an association list of the totals of SYSTEM, a picture or a scene: its height, crown-width and
hull-volume; the length and volume of its stems; the area of its sheets; and the vectors stems-by-order and
length-by-order.  STEPS and SEED are as save-l-system takes them."
  (call-with-subject
   system steps seed
   (lambda (subject steps)
     (totals-of (%bounds (if (scene? subject)
                             (scene-parts subject)
                             (map-in-order (lambda (stream) (stream->part stream (%next-key)))
                                           (grow-subject subject steps)))
                         #t)))))
