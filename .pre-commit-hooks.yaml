- id: xdm-lsp
  name: xdm-lsp check
  description: Checks XDM schemas, descriptors and records.
  entry: xdm-lsp check
  language: python
  files: (\.json|\.jsonl|\.ndjson|(^|/)xdm-lsp\.toml)$
  # A change to one file can break another, so the whole project is checked.
  pass_filenames: false
