"""A language server and linter for XDM schemas. Every module is internal; the interface is `xdm-lsp`."""

__version__ = "0.1.0"
