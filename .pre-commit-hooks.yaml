- id: boundwise
  name: boundwise
  description: Report run-time errors that the changed C files may have.
  entry: boundwise check --each
  language: python
  files: \.c$
  # One process gets all the files, and spreads them over the processors itself.
  require_serial: true
