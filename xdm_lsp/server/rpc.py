"""pygls's transport and dispatch, set up so that every request gets an answer and no failure a popup."""

import asyncio
import inspect
import json
import logging
import os
import sys
import threading
from collections.abc import Callable, Iterator
from concurrent.futures import Future
from contextlib import contextmanager, suppress
from functools import partial
from typing import Any

from attrs import asdict
from cattrs import Converter
from lsprotocol import types
from lsprotocol.converters import get_converter
from pygls.exceptions import JsonRpcException
from pygls.io_ import StdoutWriter, run_async
from pygls.protocol import JsonRPCNotification, JsonRPCProtocol, JsonRPCRequestMessage, JsonRPCResponseMessage
from pygls.server import JsonRPCServer

from xdm_lsp.errors import RefusalError

log = logging.getLogger("xdm_lsp")
_LONGEST_HEADER = 2**20
_CHUNK = 2**16
_INVALID_PARAMS = types.ErrorCodes.InvalidParams


class _Protocol(JsonRPCProtocol):
    """Leaves params as they came. pygls would drop a request whose params do not fit, and mangle `$ref` keys."""

    def structure_message(self, data: dict[str, Any]) -> Any:
        if data.get("jsonrpc") != self.VERSION or not isinstance(data.get("id", 0), int | str):
            return data
        method, params = data.get("method"), data.get("params")
        if method is None:
            return JsonRPCResponseMessage(data.get("id", ""), self.VERSION, data.get("result"))
        if "id" in data:
            return JsonRPCRequestMessage(data["id"], str(method), self.VERSION, params)
        if method == types.CANCEL_REQUEST and isinstance(params, dict):
            params = types.CancelParams(params.get("id", ""))
        return JsonRPCNotification(str(method), self.VERSION, params)

    def handle_message(self, message: Any) -> None:
        """A notification, such as each keystroke, needs none of the futures that pygls would make for it."""
        if type(message) is JsonRPCNotification and (handler := self.fm.features.get(message.method)):
            with suppress(JsonRpcException):  # already logged, and there is nobody to answer
                handler(message.params)
        else:
            super().handle_message(message)


class Connection:
    def __init__(self) -> None:
        self._converter: Converter = get_converter()
        # What we send is plain data already, which need not be walked a second time.
        for envelope in (JsonRPCNotification, JsonRPCResponseMessage):
            self._converter.register_unstructure_hook(envelope, partial(asdict, recurse=False))
        self._protocol = JsonRPCServer(_Protocol, lambda: self._converter).protocol
        self.gate: Callable[[str], None] = lambda method: None
        """Raises for a message that may not be handled now."""

    def on(self, method: str, handler: Callable[[Any], Any], *, typed: bool = True) -> None:
        """A `typed` handler gets the params class that lsprotocol has for the method."""
        params_type: Any = types.METHOD_TO_TYPES[method][2] if typed else None

        def start(raw: Any) -> Any:
            self.gate(method)
            try:
                params = self._converter.structure(raw, params_type) if params_type else raw
            except Exception as error:
                log.warning("invalid params for %s: %s", method, error)
                raise JsonRpcException(f"invalid params for {method}", _INVALID_PARAMS) from None
            return handler(params)

        def call(raw: Any) -> Any:
            with _failures(method):
                return self._sendable(start(raw))

        async def call_async(raw: Any) -> Any:
            with _failures(method):
                return self._sendable(await start(raw))

        self._protocol.fm.features[method] = call_async if inspect.iscoroutinefunction(handler) else call

    def plain(self, value: Any) -> Any:
        return self._converter.unstructure(value)

    def _sendable(self, result: Any) -> Any:
        """Fails here, where the request can still be answered, and not in pygls's writer."""
        result = self.plain(result)
        json.dumps(result, allow_nan=False)
        return result

    def notify(self, method: str, params: Any) -> None:
        self._protocol.notify(method, self.plain(params))

    def request(self, method: str, params: Any = None) -> Future[Any]:
        """An error from the client comes as a result of None."""
        return self._protocol.send_request(method, self.plain(params))

    def show(self, message: str, kind: types.MessageType = types.MessageType.Warning) -> None:
        # Editors make links, even to their commands, of Markdown in a message.
        self.notify(
            types.WINDOW_SHOW_MESSAGE, types.ShowMessageParams(kind, "xdm-lsp: " + message.replace("](", "] ("))
        )

    async def run(self) -> None:
        """Until standard input ends. Whatever else writes to standard output goes to the log instead."""
        output = os.fdopen(os.dup(sys.stdout.fileno()), "wb")
        os.dup2(sys.stderr.fileno(), sys.stdout.fileno())
        self._protocol.set_writer(StdoutWriter(output))
        reader = asyncio.StreamReader(_LONGEST_HEADER)
        _feed(reader, sys.stdin.fileno())
        try:
            await run_async(threading.Event(), reader, self._protocol, log)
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


@contextmanager
def _failures(method: str) -> Iterator[None]:
    try:
        yield
    except JsonRpcException:
        raise
    except RefusalError as error:
        raise JsonRpcException(str(error), types.LSPErrorCodes.RequestFailed) from None
    except Exception as error:
        log.exception("%s failed", method)
        raise JsonRpcException(f"{method} failed: {error!r}", types.ErrorCodes.InternalError) from None
