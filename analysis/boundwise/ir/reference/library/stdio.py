"""<stdio.h>, over files that exist in memory only.

A buffer must be as large as the call says it is, however little arrives, as with `_FORTIFY_SOURCE`.
"""

from __future__ import annotations

from boundwise.ir.reference.library.builtins import remaining_arguments
from boundwise.ir.reference.library.formats import render, scan
from boundwise.ir.reference.library.models import Context, Models
from boundwise.ir.reference.library.process import Stream
from boundwise.ir.reference.storage import NOTHING, NULL, Pointer

MODELS = Models()
EOF = -1


def _text(c: Context, format: Pointer, arguments: Pointer | None = None) -> bytes:
    """Renders the call's own extra arguments, or those of a `va_list`."""
    return render(
        c, c.memory.string(format), c.extra if arguments is None else remaining_arguments(c, arguments)
    )


def _put(stream: Stream, data: bytes) -> int:
    stream.write(data)
    return len(data)


def _put_in_buffer(c: Context, buffer: Pointer, size: int | None, text: bytes) -> int:
    if size != 0:
        c.memory.check(buffer, size or 0, writing=True)
        c.memory.write(buffer, (text if size is None else text[: size - 1]) + b"\0")
    return len(text)


@MODELS.define(variadic=True)
def printf(c: Context, format: Pointer) -> int:
    return _put(c.process.stdout, _text(c, format))


@MODELS.define(variadic=True)
def fprintf(c: Context, file: Pointer, format: Pointer) -> int:
    return _put(c.process.stream(file), _text(c, format))


@MODELS.define(variadic=True)
def sprintf(c: Context, buffer: Pointer, format: Pointer) -> int:
    return _put_in_buffer(c, buffer, None, _text(c, format))


@MODELS.define(variadic=True)
def snprintf(c: Context, buffer: Pointer, size: int, format: Pointer) -> int:
    return _put_in_buffer(c, buffer, size, _text(c, format))


@MODELS.define()
def vprintf(c: Context, format: Pointer, arguments: Pointer) -> int:
    return _put(c.process.stdout, _text(c, format, arguments))


@MODELS.define()
def vfprintf(c: Context, file: Pointer, format: Pointer, arguments: Pointer) -> int:
    return _put(c.process.stream(file), _text(c, format, arguments))


@MODELS.define()
def vsprintf(c: Context, buffer: Pointer, format: Pointer, arguments: Pointer) -> int:
    return _put_in_buffer(c, buffer, None, _text(c, format, arguments))


@MODELS.define()
def vsnprintf(c: Context, buffer: Pointer, size: int, format: Pointer, arguments: Pointer) -> int:
    return _put_in_buffer(c, buffer, size, _text(c, format, arguments))


@MODELS.define()
def puts(c: Context, text: Pointer) -> int:
    return _put(c.process.stdout, c.memory.string(text) + b"\n")


@MODELS.define()
def fputs(c: Context, text: Pointer, file: Pointer) -> int:
    return _put(c.process.stream(file), c.memory.string(text))


@MODELS.define("fputc", "putc")
def fputc(c: Context, byte: int, file: Pointer) -> int:
    c.process.stream(file).write(bytes([byte & 0xFF]))
    return byte & 0xFF


@MODELS.define()
def putchar(c: Context, byte: int) -> int:
    return fputc(c, byte, c.process.standard_streams["stdout"])


@MODELS.define()
def fwrite(c: Context, data: Pointer, size: int, count: int, file: Pointer) -> int:
    c.memory.check(data, size * count)
    block, offset, _ = data
    # Writing out a struct with its padding is no fault.
    c.process.stream(file).write(bytes(block.data[offset : offset + size * count]))
    return count if size else 0


@MODELS.define()
def perror(c: Context, text: Pointer) -> None:
    if text[0] is not NOTHING:
        c.memory.string(text)


@MODELS.define()
def fflush(c: Context, file: Pointer) -> int:
    if file[0] is not NOTHING:
        c.process.stream(file)
    return 0


@MODELS.define()
def fopen(c: Context, path: Pointer, mode: Pointer) -> Pointer:
    name, how = c.memory.string(path), c.memory.string(mode)[:1]
    files = c.process.files
    if c.machine.inputs.misfortune(0.1) or (how == b"r" and name not in files):
        return NULL
    if how == b"w" or name not in files:
        files[name] = bytearray()
    return c.process.open(Stream(files[name], len(files[name]) if how == b"a" else 0))


@MODELS.define()
def fclose(c: Context, file: Pointer) -> int:
    c.process.stream(file)
    file[0].reach = -1
    return 0


@MODELS.define()
def rewind(c: Context, file: Pointer) -> None:
    stream = c.process.stream(file)
    stream.position, stream.at_end = 0, False


@MODELS.define()
def ftell(c: Context, file: Pointer) -> int:
    return c.process.stream(file).position


@MODELS.define()
def feof(c: Context, file: Pointer) -> int:
    return int(c.process.stream(file).at_end)


@MODELS.define()
def ferror(c: Context, file: Pointer) -> int:
    c.process.stream(file)
    return 0


@MODELS.define("fgetc", "getc")
def fgetc(c: Context, file: Pointer) -> int:
    data = c.process.stream(file).read(1)
    return data[0] if data else EOF


@MODELS.define()
def getchar(c: Context) -> int:
    return fgetc(c, c.process.standard_streams["stdin"])


@MODELS.define()
def fgets(c: Context, buffer: Pointer, size: int, file: Pointer) -> Pointer:
    stream = c.process.stream(file)
    if size <= 0:
        return NULL
    c.memory.check(buffer, size, writing=True)
    newline = stream.content.find(b"\n", stream.position)
    line = stream.read(size - 1 if newline < 0 else min(size - 1, newline + 1 - stream.position))
    if not line and size > 1:
        return NULL
    c.memory.write(buffer, line + b"\0")
    return buffer


@MODELS.define()
def fread(c: Context, buffer: Pointer, size: int, count: int, file: Pointer) -> int:
    c.memory.check(buffer, size * count, writing=True)
    data = c.process.stream(file).read(size * count)
    c.memory.write(buffer, data)
    return len(data) // size if size else 0


@MODELS.define(variadic=True)
def sscanf(c: Context, text: Pointer, format: Pointer) -> int:
    return scan(c, c.memory.string(text), c.memory.string(format), c.extra)[0]


@MODELS.define(variadic=True)
def fscanf(c: Context, file: Pointer, format: Pointer) -> int:
    stream = c.process.stream(file)
    result, used = scan(c, bytes(stream.content[stream.position :]), c.memory.string(format), c.extra)
    stream.position += used
    return result


@MODELS.define(variadic=True)
def scanf(c: Context, format: Pointer) -> int:
    return fscanf(c, c.process.standard_streams["stdin"], format)
