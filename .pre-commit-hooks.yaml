- id: ratls-check
  name: ratls check
  description: Find faults in rat files.
  entry: ratls check --force-exclude
  language: python
  files: \.rat$
  require_serial: true

- id: ratls-format
  name: ratls format
  description: Format rat files.
  entry: ratls format --force-exclude
  language: python
  files: \.rat$
  require_serial: true
