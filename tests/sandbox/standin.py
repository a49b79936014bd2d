"""A stand-in for the platform on loopback.

`python -m tests.sandbox.standin` serves a large sandbox named dev, and prints the variables that lead to it.
"""

import json
import threading
from http.server import BaseHTTPRequestHandler, ThreadingHTTPServer
from urllib.parse import parse_qsl, unquote, urlsplit

from tests.support import INTEGER, STRING, acme, data_type, field_group, identity, ref, schema
from xdm_lsp.model.ids import ADHOC, PROFILE, RECORD

SECRET = "a-secret-of-the-stand-in"
_REGISTRY = "/data/foundation/schemaregistry/"
_PAGE = 300


class StandIn(ThreadingHTTPServer):
    daemon_threads = True

    def __init__(self):
        super().__init__(("127.0.0.1", 0), _Handler)
        self.bodies = []
        self.datasets = []
        """The id of each one's schema. None forbids reading them."""
        self.seen = []
        """The method and path of each request."""
        self.surprises = {}
        """By the number of a request: the (status, body, headers) that it gets, or "expire" for the token."""
        self.repeats_cursor = False
        self.tokens = 0
        self._valid = set()
        self.url = f"http://127.0.0.1:{self.server_port}"
        self.environment = {
            "AEP_BASE_URL": self.url,
            "AEP_TOKEN_URL": self.url + "/ims/token/v3",
            "AEP_CLIENT_ID": "client",
            "AEP_CLIENT_SECRET": SECRET,
            "AEP_ORG_ID": "org@AdobeOrg",
        }
        threading.Thread(target=self.serve_forever, args=(0.01,), daemon=True).start()

    def handle_error(self, request, client_address):
        """A client that was killed leaves a broken connection."""

    def answer(self, method, target, headers, form):
        url = urlsplit(target)
        surprise = self.surprises.get(len(self.seen))
        self.seen.append((method, url.path))
        if surprise == "expire":
            self._valid.clear()
        elif surprise:
            return surprise
        if method == "POST" and url.path.startswith("/ims/token/"):
            return self._new_token(form)
        if headers["Authorization"] not in self._valid:
            return 401, {"error_code": "401013", "message": "The token has expired"}
        if headers["x-api-key"] != "client":
            return 403, {"error_code": "403003", "message": "Unknown key"}
        if headers["x-gw-ims-org-id"] != "org@AdobeOrg":
            return 403, {"error_code": "403025", "message": "Unknown organisation"}
        if headers["x-sandbox-name"] != "dev":
            return 404, {"title": "No such sandbox", "status": 404}
        return (
            self._read(unquote(url.path), headers["Accept"], dict(parse_qsl(url.query)))
            if method == "GET"
            else (405, {})
        )

    def _new_token(self, form):
        if (form.get("grant_type"), form.get("client_secret")) != ("client_credentials", SECRET):
            return 400, {"error": f"invalid_client {form.get('client_secret')}"}
        self.tokens += 1
        self._valid.add(f"Bearer token-{self.tokens}")
        return 200, {"access_token": f"token-{self.tokens}", "token_type": "bearer", "expires_in": 86399}

    def _read(self, path, accept, query):
        if path == "/data/foundation/catalog/dataSets":
            if self.datasets is None:
                return 403, {"title": "Not allowed"}
            start, limit = int(query.get("start", 0)), min(int(query.get("limit", 20)), 100)
            rows = list(enumerate(self.datasets))[start : start + limit]
            return 200, {f"{number:024x}": {"schemaRef": {"id": identifier}} for number, identifier in rows}
        container, kind, name = [*path.removeprefix(_REGISTRY).split("/", 2), "", ""][:3]
        if container == "stats":
            return 200, {"tenantId": "acme", "imsOrg": "org@AdobeOrg"}
        kind = kind.replace("fieldgroups", "mixins")
        rows = [self._stored(body) for body in self.bodies if container == "tenant" and _kind_of(body) == kind]
        if name:
            found = [row for row in rows if name in (row.get("$id"), row.get("@id"), row.get("meta:altId"))]
            return (200, found[0]) if found else (404, {"title": "Not found"})
        if "version=" in accept or "vnd.adobe.x" not in accept or (kind == "descriptors" and "adobe.xdm" not in accept):
            return 400, {"title": "Accept header invalid"}
        if kind == "descriptors" and "-v2" not in accept:
            return 200, {name: [row for row in rows if row["@type"] == name] for name in {row["@type"] for row in rows}}
        return 200, self._page(rows, query)

    def _page(self, rows, query):
        order = query.get("orderby") or ("@id" if rows and "@id" in rows[0] else "$id")
        start = "" if self.repeats_cursor else query.get("start", "")
        rest = [] if start == "0" else sorted((row for row in rows if row[order] > start), key=lambda row: row[order])
        cursor = rest[_PAGE - 1][order] if len(rest) > _PAGE else "again" if self.repeats_cursor else None
        links = {"next": cursor and {"href": "https://elsewhere.invalid/next"}}
        return {
            "results": rest[:_PAGE],
            "_page": {"orderby": order, "next": cursor, "count": len(rest[:_PAGE])},
            "_links": links,
        }

    def _stored(self, body):
        """With keys and an order that differ from one request to the next."""
        now = len(self.seen)
        more = {
            "imsOrg": "org@AdobeOrg",
            "meta:containerId": "tenant",
            "meta:sandboxId": str(now),
            "version": f"1.{now}",
        }
        if "@id" in body:
            more |= {"created": now, "updated": now, "updatedUser": "someone"}
        else:
            more["meta:altId"] = "_" + body["$id"].partition(".com/")[2].replace("/", ".")
            more |= {
                "meta:resourceType": _kind_of(body),
                "meta:tenantNamespace": "_acme",
                "meta:registryMetadata": {"eTag": now},
            }
        if _kind_of(body) == "schemas" and "meta:extends" not in body:
            included = [entry["$ref"] for entry in body["allOf"]]
            more |= {"meta:class": included[0], "meta:extends": [*included, RECORD][:: 1 if now % 2 else -1]}
        return dict(list((body | more).items())[:: 1 if now % 2 else -1])


def _kind_of(body):
    return "descriptors" if "@id" in body else body["$id"].split("/")[4]


class _Handler(BaseHTTPRequestHandler):
    def _answer(self):
        form = dict(parse_qsl(self.rfile.read(int(self.headers["Content-Length"] or 0)).decode()))
        status, body, headers = [*self.server.answer(self.command, self.path, self.headers, form), {}][:3]
        data = (body if isinstance(body, str) else json.dumps(body)).encode()
        self.send_response(status)
        for name, value in ({"Content-Length": len(data)} | headers).items():
            self.send_header(name, str(value))
        self.end_headers()
        self.wfile.write(data)

    do_GET = do_POST = do_PUT = do_PATCH = do_DELETE = _answer

    def log_message(self, *_):
        pass


def large_tenant():
    """700 resources and 1,000 descriptors, and an ad-hoc schema with one more."""
    bodies = [data_type(f"type{n}", code=STRING) for n in range(40)]
    bodies += [
        {"$id": acme("classes", f"class{n}"), "title": f"class{n}", "type": "object", "allOf": [ref(RECORD)]}
        for n in range(10)
    ]
    for n in range(325):
        fields = {
            f"mail{n}": STRING,
            f"code{n}": STRING,
            f"points{n}": INTEGER,
            f"card{n}": ref(acme("datatypes", f"type{n % 40}")),
        }
        bodies += [field_group(f"group{n}", **fields), schema(f"schema{n}", f"group{n}", of=PROFILE)]
        bodies += [
            identity(f"schema{n}", f"/_acme/mail{n}"),
            identity(f"schema{n}", f"/_acme/code{n}", **{"xdm:isPrimary": False, "xdm:namespace": "Phone"}),
        ]
    for n in range(350):
        place = {"xdm:sourceSchema": acme("schemas", f"schema{n % 325}"), "xdm:sourceVersion": 1}
        place["xdm:sourceProperty"] = f"/_acme/{'points' if n < 325 else 'code'}{n % 325}"
        bodies.append({"@type": "xdm:alternateDisplayInfo", **place, "xdm:title": {"en_us": "Shown"}})
    bodies += [schema("generated") | {"meta:extends": [ADHOC]}, identity("generated", "/_acme/x")]
    return [body if "$id" in body else body | {"@id": f"d{number:05}"} for number, body in enumerate(bodies)]


if __name__ == "__main__":
    server = StandIn()
    server.bodies, server.datasets = large_tenant(), [acme("schemas", "schema0")]
    print(json.dumps(server.environment), flush=True)
    threading.Event().wait()
