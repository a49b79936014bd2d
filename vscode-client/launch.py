"""Starts the bundled server, or runs a command. With --probe it only says why this interpreter cannot, if it cannot.

Any Python 3 must be able to parse this file, so that an old one can say that it is too old.
"""

import os
import platform
import sys
import sysconfig
import warnings

OLDEST = (3, 11)


def main() -> int:
    version = ".".join(map(str, sys.version_info[:2]))
    if sys.version_info < OLDEST:
        print("it is Python " + version)
        return 3
    system = sysconfig.get_platform()
    # A universal build on macOS does not say which half is running. On Windows, the machine may be emulated.
    machine = system.rpartition("-")[2] if system.startswith("win") else platform.machine()
    processor = {"amd64": "x64", "x86_64": "x64", "aarch64": "arm64"}.get(machine, machine)
    server = os.path.join(os.path.dirname(os.path.abspath(__file__)), "server")
    build = "-".join([system.partition("-")[0], processor, version])
    sys.path[:0] = [os.path.join(server, name) for name in ("common", build, build.rpartition("-")[0])]
    if "--probe" in sys.argv:
        try:
            __import__("rpds")
        except ImportError:
            print("the extension has no build for it (" + build + ")")
            return 3
        return 0
    from xdm_lsp.cli.main import main as run

    # requests misses charset-normalizer, which is left out. The platform answers in UTF-8.
    warnings.filterwarnings("ignore", "Unable to find acceptable character detection")
    return run(sys.argv[1:] or ["--stdio"])


if __name__ == "__main__":
    sys.exit(main())
