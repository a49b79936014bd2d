"""A few toy handlers, on pygls's plain LanguageServer or on ours: `python -m tests.server.toy_server plain|ours`."""

import asyncio
import sys
import time

from lsprotocol import types
from pygls.lsp.server import LanguageServer

from xdm_lsp.server.app import XdmServer
from xdm_lsp.server.buffers import Buffer

OURS = sys.argv[1] == "ours"
server = XdmServer() if OURS else LanguageServer("plain", "1")
buffers, events = {}, []


@server.feature(types.TEXT_DOCUMENT_DID_OPEN)
def opened(params):
    buffers[params.text_document.uri] = Buffer(params.text_document)


@server.feature(types.TEXT_DOCUMENT_DID_CHANGE)
def changed(params):
    buffers[params.text_document.uri].change(1, params.content_changes, "utf-16")
    events.append("edit")
    asyncio.get_running_loop().call_soon(events.append, "work")


@server.feature(types.TEXT_DOCUMENT_DIAGNOSTIC)
def diagnostics(params):
    return {"kind": "full", "items": []}


@server.feature(types.TEXT_DOCUMENT_CODE_ACTION, types.CodeActionOptions(["quickfix"]))
def actions(params):
    return []


@server.feature(types.EXIT)
def end(params):
    if OURS:
        server.exit()


@server.feature("toy/text")
def text(uri):
    return buffers[uri].text if OURS else server.workspace.get_text_document(uri).source


@server.feature("toy/events")
def seen(params):
    return events


@server.feature("toy/futures")
def futures(params):
    return len(server.protocol._request_futures)


@server.feature("toy/unsendable")
def unsendable(params):
    return object()


@server.feature("toy/fail")
def fail(params):
    raise ValueError


@server.feature("toy/print")
def stray(params):
    print("Content-Length: 1", end="\r\n\r\n", flush=True)


@server.feature("toy/block")
def block(params):
    asyncio.get_running_loop().run_in_executor(None, time.sleep, 60)


@server.feature("toy/ask")
async def ask(params):
    await server.workspace_apply_edit_async(types.ApplyWorkspaceEditParams(types.WorkspaceEdit()))


@server.command("toy.greet")
async def greet(ls, name: str = "world"):
    return name


server.start_io()
