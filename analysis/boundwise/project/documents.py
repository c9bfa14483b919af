"""Reads the files that configure a project, with errors that say where they are wrong."""

import json
import os

from boundwise.project.settings import SettingsError
from boundwise.source.files import decode, split_lines
from boundwise.source.span import Span

_MAX_BYTES = 512 << 20


def error_at(path: str, line: int, message: str) -> SettingsError:
    return SettingsError(message, Span(path, line, 1, line + 1, 1))


def read_document(path: str) -> str:
    """The text with plain line ends. Compile databases outgrow the limit on source files."""
    try:
        size = os.path.getsize(path)
        if not os.path.isfile(path):
            raise SettingsError(f"'{path}' is not a regular file")
        if size > _MAX_BYTES:
            raise SettingsError(f"'{path}' is larger than the limit of {_MAX_BYTES >> 20} MB")
        with open(path, "rb") as file:
            text = decode(file.read())
    except OSError as error:
        raise SettingsError(f"cannot read '{path}': {error.strerror}") from None
    if text is None:
        raise SettingsError(f"'{path}' is a binary file, not text")
    return "\n".join(split_lines(text)) if "\r" in text else text


def read_json(path: str) -> object:
    text = read_document(path)
    if not text.strip():
        raise SettingsError(f"'{path}' is empty; make it again, or delete it")
    try:
        return json.loads(text)
    except json.JSONDecodeError as error:
        raise error_at(path, error.lineno, f"not valid JSON at column {error.colno}: {error.msg}") from None
    except (RecursionError, ValueError):
        raise error_at(path, 1, "not usable as JSON: it nests too deeply or holds a huge number") from None
