; The code of an `@example` is coloured as code.
((code) @injection.content
  (#set! injection.language "rat"))
