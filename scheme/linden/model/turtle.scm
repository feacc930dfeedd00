;;; The turtle, and the state that follows a system's branches.

(define-module (linden model turtle)
  #:use-module (ice-9 match)
  #:use-module (ice-9 threads)
  #:use-module (srfi srfi-4)
  #:use-module (linden base color)
  #:use-module (linden base core)
  #:use-module (linden base error)
  #:use-module (linden base limits)
  #:use-module (linden base spelling)
  #:use-module (linden compile assembler)
  #:use-module (linden compile source)
  #:use-module (linden model define-rule)
  #:use-module (linden rule names)
  #:export (define-state get-state set-state state-number
            render-target transform-matrix rotation-matrix
            turn pitch roll turn-around roll-horizontal move move-forward
            draw-forward taper-forward arc curve thickness grow scale color tropism
            turtle-position turtle-heading turtle-up sphere disc blade draw-organ use-material
            smooth-stems
            begin-polygon vertex end-polygon begin-fill close-path repaint-path end-fill
            save-turtle restore-turtle turtle-home transform pen-to line-to
            draw-edge move-edge draw-tapering))

;; Importing (linden base limits) installs a hook that commands call.

(define render-target (make-parameter #f))
(set-object-property! render-target 'documentation
                      "A parameter: what render rules draw to.  render-l-system sets it and returns it.")

(define (noted-command! name opcode procedure arguments)
  (add! notes `(command ,name ,@(map (const #f) arguments)))
  (command! opcode procedure arguments))

(%set-hook! 'refuse
            (lambda (call problem)
              (linden-error "~s: ~a~a" call problem
                            (match call
                              (((or 'color 'end-fill) name . _)
                               (if (->color name) "" (color-guess name)))
                              (_ "")))))

(define-syntax-rule (define-command (name opcode) (formals ...) documentation extra-clause ...)
  ;; Each of FORMALS is a way to call the procedure, and to write the module.
  (begin
    (define name
      (let ((number (command-number 'opcode)))
        (define name
          (case-lambda documentation
            extra-clause ...
            (formals (%command 'name number (list . formals))) ...))
        name))
    (declare-meaning! name (lambda arguments
                             (and (memv (length arguments) (map length '(formals ...)))
                                  (noted-command! 'name 'opcode name arguments))))
    (define-built-in-rule name formals ...)))

(define-command (turn turn) ((degrees))
  "(turn DEGREES)  Rotate about the turtle's z axis: to the left, in the plane.")

(define-command (pitch pitch) ((degrees))
  "(pitch DEGREES)  Rotate about the turtle's x axis: towards the viewer, at the start.")

(define-command (roll roll) ((degrees))
  "(roll DEGREES)  Rotate about the turtle's heading, which is its y axis.")

(define-command (turn-around turn-around) (())
  "(turn-around)  Turn by 180 degrees.")

(define-command (roll-horizontal roll-horizontal) (())
  "(roll-horizontal)  Roll until the turtle's x axis is level and its z axis points up.")

(define-command (move move-by) ((x y z))
  "(move X Y Z)  Move along the turtle's own axes, without drawing.")

(define-command (move-forward move-forward) ((distance))
  "(move-forward DISTANCE)  Move along the heading, without drawing.")

(define-command (draw-forward draw-forward) ((distance))
  "(draw-forward DISTANCE)  Draw a stem of diameter (thickness), or a hairline if that is 0.")

(define-command (taper-forward taper) ((distance end-thickness))
  "(taper-forward DISTANCE END-THICKNESS)  Draw a stem that changes to a new thickness.")

(define-command (draw-tapering draw-tapering) ((distance))
  "(draw-tapering DISTANCE)

Draw a stem that ends with the thickness in force when the turtle next moves or branches.")

(define-command (arc arc) ((radius degrees))
  "(arc RADIUS DEGREES)  Draw part of a circle, to the left if DEGREES is positive.")

(define-command (curve curve) ((x1 y1 x2 y2 x y) (x1 y1 z1 x2 y2 z2 x y z))
  "(curve X1 Y1 X2 Y2 X Y) or (curve X1 Y1 Z1 X2 Y2 Z2 X Y Z)

Draw a cubic Bézier curve, given in the turtle's axes, and end up facing along it.")

(define-command (thickness thickness) (() (diameter))
  "(thickness [DIAMETER])  Set the diameter of stems, or return it.")

(define-command (grow grow) ((factor))
  "(grow FACTOR)  Multiply the thickness by FACTOR.")

(define-command (scale scale) ((factor))
  "(scale FACTOR)  Multiply all later lengths and diameters by FACTOR.")

(define-command (color paint) ((name) (name alpha) (red green blue) (red green blue alpha))
  "(color NAME [ALPHA]) or (color RED GREEN BLUE [ALPHA])

Set the color.  NAME is a CSS name or \"#rrggbb\"; the numbers go from 0 to 1.")

(define-command (tropism tropism) ((x y z elasticity))
  "(tropism X Y Z ELASTICITY)

After each stem, bend the heading H towards T = (X Y Z) by ELASTICITY |H x T| radians.")

(define-command (turtle-position position) ((axis) (x y z))
  "(turtle-position), (turtle-position AXIS) or (turtle-position X Y Z)

Return the position as a list, return its coordinate 0, 1 or 2, or jump to a new one."
  (() (map turtle-position '(0 1 2))))

(define-command (turtle-heading heading) ((axis) (x y z))
  "(turtle-heading), (turtle-heading AXIS) or (turtle-heading X Y Z)

Return the heading as a list, return its coordinate 0, 1 or 2, or swing to a new one."
  (() (map turtle-heading '(0 1 2))))

(define-command (turtle-up up) ((axis) (x y z))
  "(turtle-up), (turtle-up AXIS) or (turtle-up X Y Z)

Return the z axis as a list, return its coordinate 0, 1 or 2, or roll it towards a direction."
  (() (map turtle-up '(0 1 2))))

(define-command (sphere draw-sphere) (() (diameter))
  "(sphere [DIAMETER])  Draw a sphere about the turtle, by default as wide as a stem.")

(define-command (disc draw-disc) (() (diameter))
  "(disc [DIAMETER])  Draw a disc about the turtle, in the plane that it turns in.")

(define-command (blade draw-blade)
  ((long wide) (long wide curl) (long wide curl fold) (long wide curl fold widest))
  "(blade LENGTH WIDTH [CURL [FOLD [WIDEST]]])

Draw a leaf or petal along the heading, without moving.  Its midrib pitches by CURL
degrees, its halves rise by FOLD degrees, and it is widest at WIDEST (0.42) of its length.")

(define-command (draw-organ draw-organ) ((organ) (organ size) (organ long wide)
                                         (organ long wide deep))
  "(draw-organ ORGAN [SIZE]) or (draw-organ ORGAN LENGTH WIDTH [DEPTH])

Draw ORGAN in the turtle's axes, without moving.  The numbers multiply its own size.  If there
are three, a negative one mirrors it.")

(define-command (use-material use-material) ((material))
  "(use-material MATERIAL)  Give what is drawn from now on MATERIAL, or none if it is #f.")

(define-command (smooth-stems smooth-stems) (() (section))
  "(smooth-stems [SECTION])

Draw stems as smooth curves through the turtle's points: round, or with SECTION, from make-section.
It may also be a form from make-limb-form.  #f goes back to straight ones.")

(define-command (begin-polygon begin-polygon) (())
  "(begin-polygon)  Start a polygon, putting aside any that is open.")

(define-command (vertex vertex) (())
  "(vertex)  Add the turtle's position to the open polygon.")

(define-command (end-polygon end-polygon) (())
  "(end-polygon)  Fill the open polygon in the current color.")

(define-command (draw-edge draw-edge) ((distance))
  "(draw-edge DISTANCE)  Like draw-forward, and an edge of the open polygon if there is one.")

(define-command (move-edge move-edge) ((distance))
  "(move-edge DISTANCE)  Like move-forward, and an edge of the open polygon if there is one.")

(define-command (begin-fill begin-fill) (())
  "(begin-fill)  Start an outline made of the stems drawn from now on.")

(define-command (close-path close-path) (())
  "(close-path)  Within a fill, draw back to where the current run of stems began.")

(define-command (repaint-path repaint) (())
  "(repaint-path)  Within a fill, give the stems so far the current color and thickness.")

(define-command (end-fill end-fill) (() (name) (top bottom))
  "(end-fill [COLOR [BOTTOM-COLOR]])  Fill the outline, beneath its stems; with two colors, shade it.")

(define-command (save-turtle save) (())
  "(save-turtle)  Remember the turtle and all state, as the start of a branch does.")

(define-command (restore-turtle restore) (())
  "(restore-turtle)  Go back to the last turtle saved in this branch.")

(define-command (turtle-home home) (())
  "(turtle-home)  Put the turtle back at the origin, facing up, and leave the pen where it is.")

(define-command (transform transform) ((a b c d x y))
  "(transform A B C D X Y)

Give the turtle the new axes (A B) and (C D) and the new origin (X Y), all in its
old axes, and leave the pen where it is.")

(define-command (pen-to pen-to) ((x y))
  "(pen-to X Y)  Start the next line from this point in the turtle's axes.")

(define-command (line-to line-to) ((x y))
  "(line-to X Y)  Draw from the pen to this point in the turtle's axes; the turtle stays.")

(declare-source! turtle-position (source-of (lambda () (map turtle-position '(0 1 2)))))
(declare-source! turtle-heading (source-of (lambda () (map turtle-heading '(0 1 2)))))
(declare-source! turtle-up (source-of (lambda () (map turtle-up '(0 1 2)))))

(define (transform-matrix)
  "Return the turtle's place and axes: a fresh column-major f32vector of 16 elements."
  (%matrix #t))

(define (rotation-matrix)
  "Return the turtle's axes alone, in the form of transform-matrix."
  (%matrix #f))

(define state-numbers '())
(define lock (make-mutex))

(define (state-number name)
  "Return the number of the state variable NAME, or #f."
  (assq-ref state-numbers name))

(define (known-state-number name)
  (or (state-number name)
      (linden-error "there is no state variable ~s~a" name
                    (match (did-you-mean name (map car state-numbers))
                      ("" "; make one with define-state")
                      (guess guess)))))

(define (define-state name default)
  "Make a state variable called NAME, a symbol, that is DEFAULT at the start of each
pass.  What a rule sets it to lasts until the end of the module's branch."
  (unless (symbol? name)
    (linden-error "a state variable's name must be a quoted symbol, not ~s" name))
  (if (memq name '(thickness transform-matrix rotation-matrix))
      (set-state name default)
      (with-mutex lock
        (let ((number (or (state-number name) (length state-numbers))))
          (%declare-state! number default)
          (unless (state-number name)
            (set! state-numbers (acons name number state-numbers))
            (note-definition!))))))

(define get-number (command-number 'get))
(define set-number (command-number 'set))

(define (get-state name)
  "Return the value of the state variable NAME."
  (case name
    ((thickness) (thickness))
    ((transform-matrix) (transform-matrix))
    ((rotation-matrix) (rotation-matrix))
    (else (%command 'get-state get-number (list (known-state-number name))))))

(define (set-state name value)
  "Set the state variable NAME to VALUE.  Outside a rule, this sets its default."
  (case name
    ((thickness) (thickness value))
    ((transform-matrix rotation-matrix)
     (unless (and (f32vector? value) (= (f32vector-length value) 16))
       (linden-error "~a must be an f32vector of 16 elements, not ~s" name value))
     (%set-matrix! (eq? name 'transform-matrix) value))
    (else (%command 'set-state set-number (list (known-state-number name) value)))))

(define (state-access procedure command count)
  (match-lambda*
    (((? known? (= known-datum name)) . value)
     (and (= (length value) count)
          (cond ((eq? name 'thickness) (noted-command! 'thickness 'thickness thickness value))
                ((state-number name)
                 => (lambda (number)
                      (command! command (lambda (_ . value) (apply procedure name value))
                                (cons (known number) value))))
                (else #f))))
    (_ #f)))

(declare-meaning! get-state (state-access get-state 'get 0))
(declare-meaning! set-state (state-access set-state 'set 1))
