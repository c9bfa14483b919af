"""No claim is on show for code that has changed, whenever and wherever the change comes."""

import os
import time

import pytest

from boundwise_lsp.text import Text
from boundwise_lsp.worker.messages import Overview
from boundwise_lsp.workspace import Document, Results, Workspace
from server.editor import RICH, Editor

SLOTS = '#include "size.h"\nint slots[SIZE];\nint main(void) { return slots[5]; }\n'
PROOF, ALARM = [("in-bounds", "slots[5]")], [("out-of-bounds", "slots[5]")]


@pytest.fixture
def header(tmp_path):
    path = tmp_path / "size.h"
    path.write_text("#define SIZE 8\n")
    return path


@pytest.mark.parametrize("change", ["edit and save at once", "header on disk"])
def test_proofs_are_withdrawn_before_the_analysis_starts(tmp_path, header, change):
    options = {"certify": False, "showProofs": "diagnostic"}
    with Editor(capabilities=RICH, options=options) as editor:
        file = editor.open(tmp_path / "slots.c", SLOTS)
        assert file.flagged() == PROOF
        if change == "header on disk":
            header.write_text("#define SIZE 4\n")
            editor.notify(
                "workspace/didChangeWatchedFiles", {"changes": [{"uri": header.as_uri(), "type": 2}]}
            )
        else:
            file.replace("[SIZE]", "[4]")
            file.save(wait=False)
        file.wait("running")
        assert file.flagged() == []
        file.wait()
        assert file.flagged() == ALARM


@pytest.mark.parametrize("change", ["none", "on disk", "in a buffer"])
def test_a_header_that_changes_during_the_first_analysis_retires_it(tmp_path, header, change):
    workspace = Workspace()
    document = workspace.documents["c"] = Document("c", str(tmp_path / "slots.c"), 0, Text(SLOTS))
    if change == "in a buffer":
        workspace.documents["h"] = Document("h", str(header), 0, Text(header.read_text()))
    before, begun_ns = workspace.inputs(document), time.time_ns()
    time.sleep(0.05)  # The clock of the file system is coarse.
    if change == "on disk":
        header.write_text("#define SIZE 4\n")
    elif change == "in a buffer":
        workspace.documents["h"].text = Text("#define SIZE 4\n")
    sources = (document.path, os.path.join(tmp_path, ".", "size.h"))
    settled = workspace.settle(before, sources, begun_ns)
    document.results = Results(document.text, Overview(sources=sources), settled)
    assert workspace.is_current(document) == (change == "none")


def test_a_header_from_the_future_costs_one_more_analysis(plain, tmp_path, header):
    os.utime(header, (time.time() + 3600,) * 2)
    plain.open(tmp_path / "slots.c", SLOTS)
    states = [status["state"] for status in plain.sent("boundwise/status")]
    assert states == ["running", "stale", "running", "done"]


def test_a_header_that_keeps_its_size_and_time_is_seen_to_change(plain, tmp_path, header):
    file = plain.open(tmp_path / "slots.c", SLOTS)
    assert "In bounds" in file.hover("|slots[5]")
    status = header.stat()
    header.write_text("#define SIZE 4\n")
    os.utime(header, ns=(status.st_atime_ns, status.st_mtime_ns))
    assert "In bounds" not in file.hover("|slots[5]")


def test_a_file_that_is_open_under_two_names_is_analysed_as_each_shows_it(plain, tmp_path, header):
    file = plain.open(tmp_path / "slots.c", SLOTS.replace("[SIZE]", "[4]"))
    (tmp_path / "link.c").symlink_to(file.path)
    link = plain.open(tmp_path / "link.c")
    link.replace("[4]", "[8]")
    for opened, expected in ((link, []), (file, ALARM)):
        plain.command("boundwise.analyze", opened.uri)
        opened.wait()
        assert opened.flagged() == expected
