"""The model as pages to read: the editor's preview, and the static site."""
