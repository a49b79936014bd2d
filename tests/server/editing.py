"""What an editor does, for the server's tests."""

from tests.support import (
    acme,
    field_group,
    ref,
    text_of,
)

WATCHES = {"workspace": {"didChangeWatchedFiles": {"dynamicRegistration": True}}}


USER = field_group("g", a=ref(acme("datatypes", "t") + "#/properties/b"))


BAD = text_of({"xdm:a": {"type": "long"}})


START = {"line": 0, "character": 0}


def open_file(client, path):
    client.open(path.as_uri(), path.read_text("utf-8"))
    return path.as_uri()


def replace(client, uri, text, version=1):
    client.notify(
        "textDocument/didChange", {"textDocument": {"uri": uri, "version": version}, "contentChanges": [{"text": text}]}
    )


def published(client, uri, *codes):
    """Waits until the findings above a hint are these."""

    def wanted(message):
        params = message.get("params") or {}
        is_ours = message.get("method") == "textDocument/publishDiagnostics" and params["uri"] == uri
        return is_ours and tuple(d["code"] for d in params["diagnostics"] if d["severity"] < 4) == codes

    params = client.wait(wanted, 20)["params"]
    client.inbox.clear()
    return params


def touched(client, path):
    client.notify("workspace/didChangeWatchedFiles", {"changes": [{"uri": path.as_uri(), "type": 2}]})
