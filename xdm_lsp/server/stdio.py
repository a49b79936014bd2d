"""Serves on standard input and output, with pygls's framing.

pygls's own `start_io` reads each line on a thread, so work starts between the edits of a burst, and it lets a stray
`print` into the protocol. See tests/server/test_pygls_faults.py.
"""

import asyncio
import os
import sys
import threading

from pygls.io_ import StdoutWriter, run_async
from pygls.protocol import JsonRPCProtocol

from xdm_lsp.server.log import log

_LONGEST_HEADER = 2**20
_CHUNK = 2**16


async def serve_stdio(protocol: JsonRPCProtocol) -> None:
    """Until standard input ends. Whatever else writes to standard output goes to the log instead."""
    output = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
    os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
    protocol.set_writer(StdoutWriter(output))
    reader = asyncio.StreamReader(_LONGEST_HEADER)
    _feed(reader, sys.stdin.fileno())
    try:
        await run_async(threading.Event(), reader, protocol, log)
    except (asyncio.IncompleteReadError, ValueError) as error:
        log.error("the input is not the language server protocol, or was cut short: %s", error)


def _feed(reader: asyncio.StreamReader, descriptor: int) -> None:
    """Hands over all that has arrived at once, so a burst of edits is applied before any analysis starts."""
    loop = asyncio.get_running_loop()

    def read() -> bytes:
        try:
            return os.read(descriptor, _CHUNK)
        except OSError:
            return b""

    def readable() -> None:
        if data := read():
            reader.feed_data(data)
        else:
            loop.remove_reader(descriptor)
            reader.feed_eof()

    def pump() -> None:
        while data := read():
            loop.call_soon_threadsafe(reader.feed_data, data)
        loop.call_soon_threadsafe(reader.feed_eof)

    try:
        loop.add_reader(descriptor, readable)
    except (NotImplementedError, OSError):  # Windows cannot wait on a pipe, nor Linux on a plain file.
        threading.Thread(target=pump, daemon=True).start()
