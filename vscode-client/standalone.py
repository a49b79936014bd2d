"""Starts the self-contained server. With --probe it only loads native code, to show that this machine can run it."""

import gc
import multiprocessing
import os
import sys
from importlib import import_module


def restore_environment() -> None:
    """Child processes must find the user's libraries, not those that PyInstaller brought."""
    if sys.platform == "win32":
        import ctypes

        os.add_dll_directory(os.path.dirname(__file__))
        ctypes.windll.kernel32.SetDllDirectoryW(None)
    elif sys.platform == "linux":
        os.environ.pop("LD_LIBRARY_PATH", None)
        if original := os.environ.pop("LD_LIBRARY_PATH_ORIG", None):
            os.environ["LD_LIBRARY_PATH"] = original
    # Without these, a worker process sets up its own library path instead of counting on ours.
    for name in [name for name in os.environ if name.startswith("_PYI_")]:
        del os.environ[name]


def main() -> int:
    restore_environment()
    multiprocessing.freeze_support()
    if sys.argv[1:] == ["--probe"]:
        for name in ("regex", "rpds", "truststore"):
            import_module(name)
        return 0
    gc.disable()  # Imports leave nothing to collect.
    from xdm_lsp.cli.main import main as run

    gc.freeze()
    gc.enable()
    return run()


if __name__ == "__main__":
    sys.exit(main())
