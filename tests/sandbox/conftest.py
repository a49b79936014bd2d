import pytest

from tests.sandbox.standin import StandIn
from tests.support import INTEGER, LIBRARY, STRING, field_group, identity, schema, write


@pytest.fixture
def platform(folder, monkeypatch):
    """A sandbox named dev, with two schemas, and an empty project."""
    server = StandIn()
    server.bodies = [
        field_group("Loyalty", mail=STRING, points=INTEGER),
        field_group("Shop", visits=INTEGER, city=STRING),
        schema("Members", "Loyalty"),
        schema("Visitors", "Shop"),
        identity("Members", "/_acme/mail") | {"@id": "d1"},
    ]
    for name, value in server.environment.items():
        monkeypatch.setenv(name, value)
    monkeypatch.delenv("AEP_ACCESS_TOKEN", raising=False)
    monkeypatch.setenv("XDM_LSP_LIBRARY", str(write(folder.parent / "library", LIBRARY)))
    yield server
    server.shutdown()
    server.server_close()


@pytest.fixture
def pull(platform, run):
    return lambda *more: run("pull", "--sandbox", "dev", *more)
