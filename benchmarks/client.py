"""A minimal blocking LSP client over stdio. It sends whatever it is told to, valid or not."""

import json
import os
import select
import subprocess
import sys
import time
from collections.abc import Callable, Sequence
from pathlib import Path
from typing import IO, Any, Self

Message = dict[str, Any]
XDM_LSP = (sys.executable, "-m", "xdm_lsp", "--stdio")
ACTIONS: Message = {"codeAction": {"codeActionLiteralSupport": {"codeActionKind": {"valueSet": []}}}}
PULL = {"textDocument": {"diagnostic": {}, **ACTIONS}, "workspace": {"diagnostics": {"refreshSupport": True}}}


class Client:
    def __init__(self, command: Sequence[str] = XDM_LSP, log: IO[bytes] | None = None) -> None:
        self.process = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, stderr=log)
        self.inbox: list[Message] = []
        """What has come and was not waited for."""
        self.answers: dict[str, Callable[[Any], Any]] = {}
        """How to answer the server's requests, by method. Any other gets null."""
        self.refused: set[str] = set()
        """The methods that it answers with an error."""
        self.patience = 60.0
        """How many seconds to wait for a message."""
        self._pending = b""
        self._last_id = 0

    def __enter__(self) -> Self:
        return self

    def __exit__(self, *_: object) -> None:
        self.process.kill()
        with self.process:
            pass

    def send(self, *messages: Message) -> None:
        """All in one write."""
        assert self.process.stdin
        bodies = [json.dumps({"jsonrpc": "2.0", **message}).encode() for message in messages]
        self.process.stdin.write(b"".join(b"Content-Length: %d\r\n\r\n%s" % (len(body), body) for body in bodies))
        self.process.stdin.flush()

    def notify(self, method: str, params: Any) -> None:
        self.send({"method": method, "params": params})

    def ask(self, method: str, params: Any, *before: Message) -> Message:
        """The whole response. `before` goes out in the same write."""
        number = self._last_id = self._last_id + 1
        self.send(*before, {"id": number, "method": method, "params": params})
        return self.wait(lambda message: message.get("id") == number and "method" not in message)

    def request(self, method: str, params: Any, *before: Message) -> Any:
        response = self.ask(method, params, *before)
        if "error" in response:
            raise RuntimeError(response["error"]["message"])
        return response.get("result")

    def initialize(self, root: Path | None, capabilities: Message, **more: Any) -> Any:
        params = {"processId": os.getpid(), "rootUri": root and root.as_uri(), "capabilities": capabilities, **more}
        result = self.request("initialize", params)
        self.notify("initialized", {})
        return result

    def open(self, uri: str, text: str) -> None:
        self.notify(
            "textDocument/didOpen", {"textDocument": {"uri": uri, "languageId": "json", "version": 0, "text": text}}
        )

    def diagnostics(self, uri: str, *before: Message) -> list[Message]:
        items: list[Message] = self.request("textDocument/diagnostic", {"textDocument": {"uri": uri}}, *before)["items"]
        return items

    def command(self, name: str, *arguments: Any) -> Any:
        return self.request("workspace/executeCommand", {"command": name, "arguments": arguments})

    def wait(self, wanted: Callable[[Message], object], seconds: float | None = None) -> Message:
        deadline = time.monotonic() + (seconds or self.patience)
        found = next((message for message in self.inbox if wanted(message)), None)
        while found is None:
            self.inbox.append(message := self._read(deadline))
            if "id" in message and "method" in message:
                self._answer(message)
            found = message if wanted(message) else None
        self.inbox.remove(found)
        return found

    def _answer(self, request: Message) -> None:
        answer = self.answers.get(request["method"])
        if request["method"] in self.refused:
            self.send({"id": request["id"], "error": {"code": -32603, "message": "refused"}})
        else:
            self.send({"id": request["id"], "result": answer and answer(request.get("params"))})

    def _read(self, deadline: float) -> Message:
        assert self.process.stdout
        while True:
            head, complete, rest = self._pending.partition(b"\r\n\r\n")
            length = int(head.split(b"Content-Length: ")[1].split(b"\r\n")[0]) if complete else 0
            if complete and len(rest) >= length:
                self._pending = rest[length:]
                message: Message = json.loads(rest[:length])
                return message
            left = max(deadline - time.monotonic(), 0)
            # Windows cannot select on a pipe, so there it waits without a limit.
            if sys.platform != "win32" and not select.select([self.process.stdout], [], [], left)[0]:
                raise TimeoutError("the server did not send what was awaited")
            if not (chunk := os.read(self.process.stdout.fileno(), 2**22)):
                raise EOFError("the server has ended")
            self._pending += chunk


def position(text: str, offset: int, encoding: str = "utf-16") -> Message:
    """Worked out here, and not by the server's code, so that it can be checked against."""
    before = text[:offset].replace("\r\n", "\n").replace("\r", "\n")
    unit = {"utf-8": 1, "utf-16": 2, "utf-32": 4}[encoding]
    line = before.rpartition("\n")[2].encode(encoding + "-le" * (unit > 1))
    return {"line": before.count("\n"), "character": len(line) // unit}


def change(uri: str, version: int, start: Message, end: Message, text: str) -> Message:
    changes = [{"range": {"start": start, "end": end}, "text": text}]
    return {
        "method": "textDocument/didChange",
        "params": {"textDocument": {"uri": uri, "version": version}, "contentChanges": changes},
    }
