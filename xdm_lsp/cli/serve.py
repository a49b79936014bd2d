"""`xdm-lsp serve`."""

import gc
from argparse import Namespace


def run(arguments: Namespace) -> int:
    gc.disable()
    from xdm_lsp.server.app import serve

    # The protocol's thousands of classes live for good, so no collection need look at them again.
    gc.freeze()
    gc.enable()
    return serve()
