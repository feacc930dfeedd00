;;; The species of the herbarium.  Each is a script, which is loaded when its class is first needed.

(define-module (linden herbarium)
  #:use-module (linden base config)
  #:use-module (linden reader load)
  #:use-module (linden rule names)
  #:export (oak birch maple willow poplar spruce pine palm apple
            rose tulip sunflower dandelion fern cactus wheat maize))

(define (species name documentation)
  "Return a procedure that stands for the constructor of the species NAME."
  (let* ((loaded #f)
         ;; Two threads that ask at once must get one class.
         (model (lambda ()
                  (with-classes-locked
                   (unless loaded
                     (set! loaded (load-model (simple-format #f "~a/~a.scm" (herbarium-directory) name))))
                   loaded)))
         (constructor (lambda parameters (apply (cdr (model)) parameters))))
    (set-procedure-properties! constructor `((name . ,name) (documentation . ,documentation)))
    (declare-constructor! constructor (lambda () (car (model))))
    constructor))

(define-syntax-rule (define-species (name latin) ...)
  (begin
    (define name
      (species 'name (simple-format #f "Return a seedling of ~a.  Keywords give its parameters." latin)))
    ...))

(define-species
  (oak "Quercus robur") (birch "Betula pendula") (maple "Acer rubrum") (willow "Salix babylonica")
  (poplar "Populus nigra 'Italica'") (spruce "Picea abies") (pine "Pinus sylvestris")
  (palm "Cocos nucifera") (apple "Malus domestica") (rose "a hybrid tea rose") (tulip "Tulipa gesneriana")
  (sunflower "Helianthus annuus") (dandelion "Taraxacum officinale") (fern "Dryopteris filix-mas")
  (cactus "Carnegiea gigantea") (wheat "Triticum aestivum") (maize "Zea mays"))
