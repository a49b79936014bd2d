"""Background work on the event loop, in slices short enough not to be felt while typing."""

import asyncio
import os
import time
from collections.abc import Coroutine, Iterable
from typing import Any

from lsprotocol import types

from xdm_lsp.server.rpc import Connection, log

_SLICE_SECONDS = 0.004
_held: set[asyncio.Task[Any]] = set()


def spawn(work: Coroutine[Any, Any, Any]) -> asyncio.Task[Any]:
    """The task is held until it ends, and its failure is logged."""

    def ended(task: asyncio.Task[Any]) -> None:
        _held.discard(task)
        if not task.cancelled() and task.exception():
            log.error("background work failed", exc_info=task.exception())

    task = asyncio.ensure_future(work)
    _held.add(task)
    task.add_done_callback(ended)
    return task


async def in_slices(steps: Iterable[object], progress: "Progress | None" = None) -> None:
    deadline = time.monotonic() + _SLICE_SECONDS
    for count, _ in enumerate(steps):
        if time.monotonic() > deadline:
            if progress:
                progress.report(f"{count} files")
            # A real pause, so that whatever has arrived is handled in full first.
            await asyncio.sleep(0.0005)
            deadline = time.monotonic() + _SLICE_SECONDS


class Progress:
    """A progress bar in the editor. The work does not wait for the editor to agree to it."""

    def __init__(self, connection: Connection, title: str, *, wanted: bool) -> None:
        self._connection = connection
        self._token = os.urandom(8).hex()
        self._title = title
        self._shown = self._ended = False
        self._next_report = 0.0
        if wanted:
            params = types.WorkDoneProgressCreateParams(self._token)
            connection.request(types.WINDOW_WORK_DONE_PROGRESS_CREATE, params).add_done_callback(self._begin)

    def _begin(self, _: object) -> None:
        self._shown = True
        self._send({"kind": "begin", "title": self._title})
        if self._ended:
            self._send({"kind": "end"})

    def _send(self, value: dict[str, str]) -> None:
        if self._shown:
            self._connection.notify(types.PROGRESS, {"token": self._token, "value": value})

    def report(self, message: str) -> None:
        if time.monotonic() > self._next_report and not self._ended:
            self._next_report = time.monotonic() + 0.2
            self._send({"kind": "report", "message": message})

    def __enter__(self) -> "Progress":
        return self

    def __exit__(self, *_: object) -> None:
        self._ended = True
        self._send({"kind": "end"})
