from contextlib import ExitStack

import pytest

from benchmarks.client import Client


@pytest.fixture
def start(folder):
    """Starts a server on the project folder. No test may leave a traceback in its log."""
    log = folder.parent / "server.log"
    with ExitStack() as stack:

        def start(capabilities=None, **params):
            client = stack.enter_context(Client(log=stack.enter_context(log.open("ab"))))
            client.offers = client.initialize(folder, capabilities or {}, **params)["capabilities"]
            return client

        yield start
    assert "Traceback" not in log.read_text()
