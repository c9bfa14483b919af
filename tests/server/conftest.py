import pytest

from server.editor import RICH, Editor


@pytest.fixture(scope="session")
def _servers(private_cache):
    with Editor() as plain, Editor(capabilities=RICH) as rich:
        yield {"plain": plain, "rich": rich}


def _lend(editor):
    editor.received.clear()
    yield editor
    for uri in {status["uri"] for status in editor.sent("boundwise/status")}:
        editor.notify("textDocument/didClose", {"textDocument": {"uri": uri}})
    assert editor.sent("window/showMessage") == []


@pytest.fixture
def plain(_servers):
    """A shared server, whose editor announces no capabilities at all."""
    yield from _lend(_servers["plain"])


@pytest.fixture
def rich(_servers):
    """A shared server, whose editor can do much of what VS Code can."""
    yield from _lend(_servers["rich"])
