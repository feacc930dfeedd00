;;; A cpfg model of our own that has every kind of side file.

(define-module (support cpfg)
  #:use-module (ice-9 binary-ports)
  #:use-module (rnrs bytevectors)
  #:use-module (srfi srfi-1)
  #:use-module (support harness)
  #:export (write-bytes sgi-bytes write-side-files write-garden))

(define (write-bytes name bytes)
  "Write the list BYTES to the file NAME.  Return NAME."
  (call-with-output-file name (lambda (port) (put-bytevector port (u8-list->bytevector bytes)))
    #:binary #t)
  name)

(define (sgi-bytes runs? . color)
  "Return an SGI picture of two pixels by two in COLOR, perhaps stored in RUNS?."
  (define (padded bytes) (append bytes (make-list (- 512 (length bytes)) 0)))
  (define (long n) (list 0 0 (quotient n 256) (remainder n 256)))
  (define rows (append-map (lambda (level) (list level level)) color))
  (append (padded `(1 218 ,(if runs? 1 0) 1 0 3 0 2 0 2 0 3))
          (if runs?
              (append (append-map long (iota 6 560 3)) (append-map long (make-list 6 3))
                      (append-map (lambda (level) (list 2 level 0)) rows))
              (append-map (lambda (level) (list level level)) rows))))

(define (write-side-files)
  "Write side files here.  Entry I of the map is (I, 255 - I, 0), the functions are 1 - x and 2x,
the curve is 3 long, and the surface is a rectangle 1 wide and 2 long."
  (write-bytes "ramp.map" (append-map (lambda (i) (list i (- 255 i) 0)) (iota 256)))
  (write-bytes "paints.mat" '(0 0 0 0 0 0 0 0 0 0 255 0 0 0 0  2 0 0 0 0 153 102 51 0 0 0 0 0 0 0))
  (write-bytes "red.rgb" (sgi-bytes #t 255 0 0))
  (write-file "fall.func" "range: 0.0 1.0" "points: 4" "0 1" "0.25 0.75" "0.75 0.25" "1 0")
  (write-file "all.fset" "funcgalleryver 1 1" "items: 1" "fver 1 1" "name: Rise" "samples: 50"
              "flip: off" "points: 4" "0 0" "0.25 0.5" "0.75 1.5" "1 2")
  (write-file "path.con" "version: 1.4" "points: 4" "range: 0.0 1.0" "dimension: 4" "type: bezier"
              "0 0 0 1" "1 0 0 1" "2 0 0 1" "3 0 0 1")
  (write-file "flat.con" "cver 1 3" "name: flat" "points: 2 6" "type: or" "samples: 8"
              "-1 0 0 3" "1 0 0 3")
  (apply write-file "leaf.s" "-1 1 0 4 0 0" "CONTACT POINT X: 0 Y: 0 Z: 0"
         "END POINT X: 0 Y: 4 Z: 0"
         "HEADING X: 0 Y: 1 Z: 0" "UP X: 0 Y: 0 Z: -1" "SIZE: 2" "blade"
         "TOP COLOR: 0 DIFFUSE: 0 BOTTOM COLOR: 0 DIFFUSE: 0" "AL: ~ A: ~ AR: ~" "L: ~ R: ~"
         "BL: ~ B: ~ BR: ~"
         (map (lambda (y) (simple-format #f "-1 ~a 0 -0.5 ~a 0 0.5 ~a 0 1 ~a 0" y y y y))
              '(0 1 3 4)))
  (write-file "yard.gls" "pushmatrix" "translate 5 0 0" "box 1 2 3" "popmatrix" "sphere 0.5")
  (write-file "room.e" "executable: honda81 -e room.e room.spec"
              "turtle position: P:%.4f %.4f %.4f")
  (write-file "room.spec" "radius: 1.5" "3d case: on"))

(define (write-garden)
  "Write garden.l here, with the side files that it uses.  Return the names of those that are text."
  (write-side-files)
  (write-file "sizes.h" "#define STEPS 3")
  (write-file "specifications" "garden.l" "show:" "\tcpfg -m ramp.map -e room.e garden.l yard.v")
  (write-file "yard.v" "angle increment: 30" "initial color: 40" "initial line width: 0.1 shaded"
              "line width increment: 0.01" "viewpoint: 4,3,20" "view reference point: 0,2,0"
              "projection: perspective" "viewing angle: 40" "scale factor: 0.9"
              "render mode: shaded"
              "function: fall.func 20" "function set: all.fset" "curve: path.con"
              "contour: 1 flat.con"
              "surface: l leaf.s 0.5" "texture: F: red.rgb" "background scene: yard.gls"
              "tropism: T: 0 -1 0 E: 0.1 S: 0.05" "tropism direction: 0,1,0"
              "initial elasticity: 0.1")
  (write-file "garden.l" "#include \"sizes.h\"" "Lsystem: 1" "Define: { array a[2] = {1, 2}; }"
              "Start: {i = 0; while (i < 2) {a[i] = a[i] * func(1, 0.5); i = i + 1;}}"
              "derivation length: STEPS" "consider: ABE?[]" "Axiom: @Tx(1)F@Tx(0)?E(1)A(0)"
              "?E(v)A(n) : v > 0 --> F(a[n % 2])[+;~l][-B(n)]/(90 + ran(9))!?E(1)A(n + 1)"
              "A(n) < B(m) > ] --> @O(0.2)" "homomorphism"
              "B(n) --> @#(1)@Gsf(curveX(1, 0.5))@Gc+f(func(Rise, n / 3))@Ge{.f+f+f}" "endlsystem")
  '("garden.l" "sizes.h" "specifications" "yard.v" "fall.func" "all.fset" "path.con" "flat.con"
    "leaf.s"
    "yard.gls" "room.e" "room.spec"))
