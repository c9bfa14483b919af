"""Lays out small projects in the current folder, which the `here` fixture makes a new one."""

import json
from pathlib import Path

import pytest

from boundwise.project.configuration import Configuration
from boundwise.project.file_memo import FileMemo
from boundwise.project.settings import Settings
from boundwise.source.files import Files

FAULTY = "int table[4];\nint get(int i) {\n    return table[i];\n}\n"
SAFE = "int table[4];\nint get(int i) {\n    return table[i & 3];\n}\n"


@pytest.fixture(autouse=True)
def here(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    return tmp_path


def write(files):
    """A value that is neither text nor bytes is written as JSON."""
    for name, content in files.items():
        path = Path(name)
        path.parent.mkdir(parents=True, exist_ok=True)
        content = content if isinstance(content, str | bytes) else json.dumps(content)
        path.write_bytes(content.encode() if isinstance(content, str) else content)


def database(commands, directory="."):
    return [{"directory": directory, "file": file, "command": command} for file, command in commands.items()]


def configuration(**settings):
    return Configuration(Settings(**settings), FileMemo(Files()))


def unit(path, **settings):
    return configuration(**settings).unit(path)


def open_checks(report):
    """(file, line, kind) of what is neither closed nor suppressed."""
    return [
        (check.span.file, check.span.line, check.kind.value)
        for check in report.checks
        if check.verdict.value in ("alarm", "error", "unanalyzed") and check.suppressed is None
    ]
