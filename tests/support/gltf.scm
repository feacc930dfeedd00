;;; glTF files, as Node.js, the Khronos validator and three.js see them.

(define-module (support gltf)
  #:use-module (srfi srfi-1)
  #:use-module (support harness)
  #:export (needing-gltf needing-three gltf validated seen-in-three))

(define-syntax-rule (needing-gltf body ...)
  (needing ("node -e 'require(\"gltf-validator\")'") body ...))

(define-syntax-rule (needing-three body ...)
  (needing ("chromium" "node -e 'require(\"playwright-core\"), require.resolve(\"three\")'") body ...))

(define (gltf file expression)
  "Return what the JavaScript EXPRESSION makes of g, the JSON in FILE."
  (write-file "look.js" (string-append "const b = require('fs').readFileSync('" file "');")
              "const g = JSON.parse(b.subarray(20, 20 + b.readUInt32LE(12)));"
              (string-append "console.log(String(" expression "));"))
  (printed (shell "node look.js")))

(define (validated file)
  "Return the numbers of errors and warnings in FILE, and what they are."
  (printed (shell "node" (source-file "tests/support/validate-gltf.js") file)))

(define (seen-in-three . files)
  "Return for each of FILES a list of three views: the share that is covered, and its red, green and blue."
  (map (lambda (line)
         (unfold null? (lambda (rest) (take rest 4)) cddddr (map string->number (string-tokenize line))))
       (string-split (printed (apply shell "node" (source-file "tests/support/three.js") files)) #\newline)))
