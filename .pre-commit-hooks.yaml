- id: xdm-lsp
  name: xdm-lsp check
  description: Checks XDM schemas, descriptors and records.
  entry: xdm-lsp check
  language: python
  # A change to one file can break another, and so can a deletion, for which pre-commit passes no name.
  always_run: true
  pass_filenames: false
