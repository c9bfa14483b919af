"""<string.h> and <strings.h>."""

from __future__ import annotations

import os

from boundwise.ir.checks import Kind
from boundwise.ir.reference.library.models import Context, Models
from boundwise.ir.reference.library.stdlib import malloc
from boundwise.ir.reference.outcome import Trap
from boundwise.ir.reference.storage import NOTHING, NULL, Pointer, advance, static_bytes, transfer

MODELS = Models()


def _found(start: Pointer, index: int) -> Pointer:
    return NULL if index < 0 else advance(start, index)


def _check_apart(target: Pointer, source: Pointer, size: int) -> None:
    if target[0] is source[0] and abs(target[1] - source[1]) < size:
        raise Trap(Kind.INVALID_CALL)


def _order(left: bytes, right: bytes) -> int:
    return (left > right) - (left < right)


@MODELS.define()
def memmove(c: Context, target: Pointer, source: Pointer, size: int) -> Pointer:
    c.memory.check(source, size)
    c.memory.check(target, size, writing=True)
    transfer(target, source, size)
    return target


@MODELS.define()
def memcpy(c: Context, target: Pointer, source: Pointer, size: int) -> Pointer:
    memmove(c, target, source, size)
    _check_apart(target, source, size)
    return target


@MODELS.define()
def mempcpy(c: Context, target: Pointer, source: Pointer, size: int) -> Pointer:
    return advance(memcpy(c, target, source, size), size)


@MODELS.define()
def memset(c: Context, target: Pointer, byte: int, size: int) -> Pointer:
    c.memory.check(target, size, writing=True)
    c.memory.write(target, bytes([byte & 0xFF]) * size)
    return target


@MODELS.define("bzero", "explicit_bzero")
def bzero(c: Context, target: Pointer, size: int) -> None:
    memset(c, target, 0, size)


@MODELS.define("memcmp", "bcmp")
def memcmp(c: Context, left: Pointer, right: Pointer, size: int) -> int:
    c.memory.check(left, size)
    c.memory.check(right, size)
    return _order(c.memory.read(left, size), c.memory.read(right, size))


@MODELS.define()
def memchr(c: Context, start: Pointer, byte: int, size: int) -> Pointer:
    skipped = len(c.memory.string(start, size, byte & 0xFF))
    return NULL if skipped == size else advance(start, skipped)


@MODELS.define()
def strlen(c: Context, text: Pointer) -> int:
    return len(c.memory.string(text))


@MODELS.define()
def strnlen(c: Context, text: Pointer, limit: int) -> int:
    return len(c.memory.string(text, limit))


@MODELS.define()
def stpcpy(c: Context, target: Pointer, source: Pointer) -> Pointer:
    text = c.memory.string(source)
    c.memory.write(target, text + b"\0")
    _check_apart(target, source, len(text) + 1)
    return advance(target, len(text))


@MODELS.define()
def strcpy(c: Context, target: Pointer, source: Pointer) -> Pointer:
    stpcpy(c, target, source)
    return target


@MODELS.define()
def strncpy(c: Context, target: Pointer, source: Pointer, size: int) -> Pointer:
    text = c.memory.string(source, size)
    c.memory.check(target, size, writing=True)
    c.memory.write(target, text.ljust(size, b"\0"))
    return target


@MODELS.define()
def strcat(c: Context, target: Pointer, source: Pointer) -> Pointer:
    stpcpy(c, advance(target, strlen(c, target)), source)
    return target


@MODELS.define()
def strncat(c: Context, target: Pointer, source: Pointer, limit: int) -> Pointer:
    c.memory.write(advance(target, strlen(c, target)), c.memory.string(source, limit) + b"\0")
    return target


@MODELS.define("strcmp", "strcoll")
def strcmp(c: Context, left: Pointer, right: Pointer) -> int:
    return _order(c.memory.string(left), c.memory.string(right))


@MODELS.define()
def strncmp(c: Context, left: Pointer, right: Pointer, limit: int) -> int:
    return _order(c.memory.string(left, limit), c.memory.string(right, limit))


@MODELS.define()
def strcasecmp(c: Context, left: Pointer, right: Pointer) -> int:
    return _order(c.memory.string(left).lower(), c.memory.string(right).lower())


@MODELS.define()
def strncasecmp(c: Context, left: Pointer, right: Pointer, limit: int) -> int:
    return _order(c.memory.string(left, limit).lower(), c.memory.string(right, limit).lower())


@MODELS.define("strchr", "index")
def strchr(c: Context, text: Pointer, byte: int) -> Pointer:
    return _found(text, (c.memory.string(text) + b"\0").find(byte & 0xFF))


@MODELS.define("strrchr", "rindex")
def strrchr(c: Context, text: Pointer, byte: int) -> Pointer:
    return _found(text, (c.memory.string(text) + b"\0").rfind(byte & 0xFF))


@MODELS.define()
def strstr(c: Context, text: Pointer, part: Pointer) -> Pointer:
    return _found(text, c.memory.string(text).find(c.memory.string(part)))


@MODELS.define()
def strspn(c: Context, text: Pointer, accepted: Pointer) -> int:
    data = c.memory.string(text)
    return len(data) - len(data.lstrip(c.memory.string(accepted)))


@MODELS.define()
def strcspn(c: Context, text: Pointer, rejected: Pointer) -> int:
    data, stops = c.memory.string(text), c.memory.string(rejected)
    return next((index for index, byte in enumerate(data) if byte in stops), len(data))


@MODELS.define()
def strpbrk(c: Context, text: Pointer, wanted: Pointer) -> Pointer:
    index = strcspn(c, text, wanted)
    return NULL if index == strlen(c, text) else advance(text, index)


@MODELS.define()
def strtok(c: Context, text: Pointer, separators: Pointer) -> Pointer:
    start = c.process.next_token if text[0] is NOTHING else text
    token = advance(start, strspn(c, start, separators))
    c.process.next_token = end = advance(token, strcspn(c, token, separators))
    if strlen(c, end):
        c.memory.write(end, b"\0")
        c.process.next_token = advance(end, 1)
    return NULL if end == token else token


def _duplicate(c: Context, text: bytes) -> Pointer:
    copy = malloc(c, len(text) + 1)
    if copy is not NULL:
        c.memory.write(copy, text + b"\0")
    return copy


@MODELS.define()
def strdup(c: Context, text: Pointer) -> Pointer:
    return _duplicate(c, c.memory.string(text))


@MODELS.define()
def strndup(c: Context, text: Pointer, limit: int) -> Pointer:
    return _duplicate(c, c.memory.string(text, limit))


@MODELS.define()
def strerror(c: Context, code: int) -> Pointer:
    return static_bytes(os.strerror(code).encode() + b"\0")
