"""Reads source files in the encodings that people save them in; an unsaved buffer wins over the disk."""

from __future__ import annotations

import codecs
import os
import re
import stat
import time
from collections.abc import Hashable
from contextlib import suppress

MAX_FILE_BYTES = 16 << 20

_SETTLED_NANOSECONDS = 2_000_000_000

_BYTE_ORDER_MARKS = (
    (codecs.BOM_UTF32_LE, "utf-32"),
    (codecs.BOM_UTF32_BE, "utf-32"),
    (codecs.BOM_UTF16_LE, "utf-16"),
    (codecs.BOM_UTF16_BE, "utf-16"),
)
# A form feed ends a line for str.splitlines, but neither for editors nor for compilers.
LINE_END = re.compile(r"\r\n|\r|\n")
RAW_BYTES = re.compile("[\udc80-\udcff]+")
"""In the text that `Files.read_raw` gives, bytes of Windows-1252 or Latin-1: one character for each."""


class SourceError(Exception):
    """A file cannot be read as text. The message is meant for users."""


def split_lines(text: str) -> list[str]:
    """The lines without their ends. As in an editor, a final line end is followed by an empty line."""
    return LINE_END.split(text) if "\r" in text else text.split("\n")


def is_settled(changed_ns: int) -> bool:
    """File systems keep coarse times: what changed just now could change again, and keep its time."""
    return time.time_ns() - changed_ns > _SETTLED_NANOSECONDS


def readable(text: str) -> str:
    """With the characters that its `RAW_BYTES` stand for."""
    if text.isascii():
        return text
    return RAW_BYTES.sub(lambda found: _decode_legacy(found[0].encode("ascii", "surrogateescape")), text)


def decode(data: bytes, raw: bool = False) -> str | None:
    """The text without its byte-order mark, or None if `data` is binary."""
    encoding = _wide_encoding(data)
    if encoding is not None:
        text = data.decode(encoding, errors="replace")
    else:
        data = data.removeprefix(codecs.BOM_UTF8)
        try:
            text = data.decode("utf-8")
        except UnicodeDecodeError:
            # One pasted byte must not change what the other lines hold.
            text = "".join([_decode_line(line, raw) for line in data.splitlines(keepends=True)])
    return None if "\0" in text else text


def _wide_encoding(data: bytes) -> str | None:
    for mark, encoding in _BYTE_ORDER_MARKS:
        if data.startswith(mark):
            return encoding
    # Without a mark, UTF-16 shows as mostly ASCII with every other byte zero.
    even, odd = data[0:512:2], data[1:512:2]
    if odd.count(0) * 2 > len(odd) and 0 not in even:
        return "utf-16-le"
    if even.count(0) * 2 > len(even) and 0 not in odd:
        return "utf-16-be"
    return None


def _decode_line(line: bytes, raw: bool) -> str:
    with suppress(UnicodeDecodeError):
        return line.decode("utf-8")
    return line.decode("ascii", "surrogateescape") if raw else _decode_legacy(line)


def _decode_legacy(data: bytes) -> str:
    with suppress(UnicodeDecodeError):
        return data.decode("cp1252")
    return data.decode("latin-1")


def _as_saved_over(text: str, path: str) -> str:
    """An editor keeps a file's encoding, so a buffer has raw bytes if its file has some."""
    try:
        saved = decode(_read_bytes(path), raw=True) or ""
    except SourceError:
        return text
    if not RAW_BYTES.search(saved):
        return text
    lines = {readable(line): line for line in split_lines(saved)}
    return re.sub(r"[^\r\n]+", lambda found: lines.get(found[0]) or _encode_legacy(found[0]), text)


def _encode_legacy(line: str) -> str:
    for encoding in ("cp1252", "latin-1"):
        with suppress(UnicodeEncodeError):
            return line.encode(encoding).decode("ascii", "surrogateescape")
    return line


def _read_bytes(path: str) -> bytes:
    try:
        status = os.stat(path)
        if stat.S_ISDIR(status.st_mode):
            raise SourceError(f"'{path}' is a folder, not a file")
        if not stat.S_ISREG(status.st_mode):
            raise SourceError(f"'{path}' is a device, pipe or socket, not a regular file")
        with open(path, "rb") as file:
            data = file.read(min(status.st_size, MAX_FILE_BYTES) + 1)
    except (OSError, ValueError) as error:
        raise SourceError(f"cannot read '{path}': {getattr(error, 'strerror', None) or error}") from None
    _check_size(path, len(data))
    return data


def _check_size(path: str, size: int) -> None:
    if size > MAX_FILE_BYTES:
        raise SourceError(f"'{path}' is larger than the limit of {MAX_FILE_BYTES >> 20} MB; split it")


class Files:
    """The text of files as the user sees it. Any spelling of a path finds its buffer."""

    def __init__(self) -> None:
        self._buffers: dict[str, str] = {}
        self._real_paths: dict[str, str] = {}

    def set_buffer(self, path: str, text: str) -> None:
        self._buffers[self.identity(path)] = text.removeprefix("\ufeff")

    def drop_buffer(self, path: str) -> None:
        self._buffers.pop(self.identity(path), None)

    def identity(self, path: str) -> str:
        """The same string for all spellings of a path."""
        absolute = path if os.path.isabs(path) else os.path.join(os.getcwd(), path)
        real = self._real_paths.get(absolute)
        if real is None:
            real = absolute if "\0" in absolute else os.path.normcase(os.path.realpath(absolute))
            self._real_paths[absolute] = real
        return real

    def read(self, path: str) -> str:
        """The decoded text, with its line ends as they are. Raises `SourceError`."""
        return self._read(path, False)

    def read_raw(self, path: str) -> str:
        """The same with `RAW_BYTES`, which a compiler copies into narrow strings as they are."""
        return self._read(path, True)

    def _read(self, path: str, raw: bool) -> str:
        text = self._buffer(path)
        if text is None:
            text = decode(_read_bytes(path), raw)
        else:
            _check_size(path, len(text))
            text = _as_saved_over(text, path) if raw and not text.isascii() else text
        if text is None or "\0" in text:
            raise SourceError(f"'{path}' is a binary file, not text")
        return text

    def stamp(self, path: str) -> Hashable | None:
        """A value that changes whenever the content does, or None if there is no such file."""
        text = self._buffer(path)
        if text is None:
            return self._saved_stamp(path)
        return len(text), hash(text), text.isascii() or self._saved_stamp(path)

    def _saved_stamp(self, path: str) -> Hashable | None:
        try:
            status = os.stat(path)
        except (OSError, ValueError):
            return None
        if stat.S_ISDIR(status.st_mode):
            return None
        stamp = (status.st_ino, status.st_size, status.st_mtime_ns, status.st_ctime_ns)
        if is_settled(max(status.st_mtime_ns, status.st_ctime_ns)):
            return stamp
        try:
            return stamp, hash(_read_bytes(path))
        except SourceError:
            return stamp

    def _buffer(self, path: str) -> str | None:
        return self._buffers.get(self.identity(path)) if self._buffers else None
