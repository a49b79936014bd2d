"""A language server and linter for XDM schemas. Every module is internal; the interface is `xdm-lsp`."""

__version__ = "0.2.0"


def __getattr__(name: str) -> object:
    """`RecordChecker` is imported when it is asked for, so that no command pays for it."""
    if name != "RecordChecker":
        raise AttributeError(f"module 'xdm_lsp' has no attribute {name!r}")
    from importlib import import_module

    return import_module("xdm_lsp.checker").RecordChecker
