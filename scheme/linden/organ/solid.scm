;;; Organs that are turned from a profile, and organs with things set over their surface.

(define-module (linden organ solid)
  #:use-module (ice-9 match)
  #:use-module (srfi srfi-1)
  #:use-module (srfi srfi-4)
  #:use-module (linden base core)
  #:use-module (linden base error)
  #:use-module (linden organ argument)
  #:use-module (linden organ organ)
  #:export (profile-organ cover-organ))

(define most-profile-points 256)
(define most-ridges 64)
(define most-places 10000)

(define (profile-organ profile . arguments)
  "(profile-organ PROFILE [#:lobes N] [#:ribs N] [#:depth 0.15] [#:material MATERIAL] [#:name NAME])

Return the organ that PROFILE makes when it is turned about the y axis.  PROFILE lists points
(RADIUS HEIGHT) from base to tip, for a smooth curve to pass through; one that is given twice is a
corner.  If it begins and ends at a radius of 0, the organ is a solid.  Lobes are round, as a
pumpkin's are, and ribs are sharp, as a cactus's.  DEPTH is that of the furrows between them."
  (let ((option (checked-keywords 'profile-organ arguments
                                  `((#:lobes #f ,(a-count most-ridges)) (#:ribs #f ,(a-count most-ridges))
                                    (#:depth 0.15 ,(a-number 0 0.9)) ,@organ-options))))
    (unless (and (list? profile) (<= 2 (length profile) most-profile-points) (every (point? 2) profile))
      (linden-error "profile-organ takes a list of from 2 points (RADIUS HEIGHT) to the limit of ~a, not ~s"
                    most-profile-points profile))
    (and=> (find (compose negative? car) profile)
           (lambda (point) (linden-error "profile-organ: the point ~s has a radius below 0" point)))
    (when (and (option #:lobes) (option #:ribs))
      (linden-error "profile-organ: give #:lobes or #:ribs, not both"))
    (when (or (every (compose zero? car) profile) (every (lambda (point) (every = point (car profile))) profile))
      (linden-error "profile-organ: the profile ~s makes no surface" profile))
    (%mesh-organ (option #:name)
                 (%turned-mesh (list->f64vector (append-map (lambda (point) `(,@point 0)) profile))
                               (or (option #:lobes) (option #:ribs) 0) (option #:depth) (option #:lobes))
                 #f (option #:material)
                 (not (or (equal? (first profile) (last profile)) (= 0 (car (first profile)) (car (last profile))))))))

(define (cover-organ organ thing count . arguments)
  "(cover-organ ORGAN THING COUNT [#:from 0] [#:to 1] [#:rows N] [#:bare? #f] [#:name NAME])

Return ORGAN with COUNT things set over its surface, in a spiral that gives each the same room, or
in so many rows from base to tip.  FROM and TO are shares of the way from base to tip.  THING is an
organ, a list of modules, or a procedure from that share to either.  Each points out from the
surface, with its z axis towards the tip.  If BARE?, ORGAN itself is left out."
  (define option
    (checked-keywords 'cover-organ arguments
                      `((#:from 0 ,(a-number 0 1)) (#:to 1 ,(a-number 0 1)) (#:rows 0 ,(a-count most-places))
                        (#:bare? #f ,a-flag) (#:name #f ,list))))
  (define (modules-at share)
    (match (if (procedure? thing) (thing share) thing)
      ((? organ? own) `((draw-organ ,own)))
      ((and modules (((? symbol?) . _) ...)) modules)
      (other (linden-error "cover-organ sets organs or lists of modules, not ~s" other))))
  (unless (organ? organ)
    (linden-error "cover-organ takes an organ to cover, not ~s" organ))
  (unless (and (exact-integer? count) (<= 1 count most-places))
    (linden-error "cover-organ takes a count from 1 to the limit of ~a, not ~s" most-places count))
  (unless (< (option #:from) (option #:to))
    (linden-error "cover-organ: #:from must be less than #:to"))
  (let ((places (or (%surface-places organ count (option #:rows) (option #:from) (option #:to))
                    (linden-error "cover-organ needs an organ that is one surface, but ~s is a group" organ))))
    (apply system->organ
           `(,@(if (option #:bare?) '() `((draw-organ ,organ)))
             ,@(map-in-order (match-lambda
                               ((point normal up share)
                                `(branch (turtle-position ,@point) (turtle-heading ,@normal) (turtle-up ,@up)
                                         ,@(modules-at share))))
                             places))
           #:seed 0 (if (option #:name) (list #:name (option #:name)) '()))))
