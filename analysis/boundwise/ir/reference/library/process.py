"""What the C library keeps between calls: streams, files in memory, errno and exit handlers."""

from __future__ import annotations

from dataclasses import dataclass

from boundwise.ir.program import Function
from boundwise.ir.reference.inputs import Inputs
from boundwise.ir.reference.outcome import unsupported
from boundwise.ir.reference.storage import NULL, Block, Memory, Pointer, static_bytes

_FILE_SIZE = 256


@dataclass(slots=True)
class Stream:
    content: bytearray
    position: int = 0
    at_end: bool = False

    def read(self, size: int) -> bytes:
        data = bytes(self.content[self.position : self.position + size])
        self.position += len(data)
        self.at_end |= len(data) < size
        return data

    def write(self, data: bytes) -> None:
        self.content[self.position : self.position + len(data)] = data
        self.position += len(data)


class Process:
    def __init__(self, memory: Memory, inputs: Inputs) -> None:
        self._memory = memory
        self._streams: dict[Block, Stream] = {}
        self.errno = static_bytes(bytes(memory.target.int_size), "errno", memory.target.int_size)
        self.files: dict[bytes, bytearray] = {}
        self.exit_handlers: list[Function] = []
        self.next_token = NULL
        self.stdin = Stream(bytearray(inputs.standard_input()))
        self.stdout = Stream(bytearray())
        self.standard_streams = {
            "stdin": self.open(self.stdin),
            "stdout": self.open(self.stdout),
            "stderr": self.open(Stream(bytearray())),
        }

    @property
    def output(self) -> bytes:
        return bytes(self.stdout.content)

    def open(self, stream: Stream) -> Pointer:
        handle = static_bytes(bytes(_FILE_SIZE), "a stream", self._memory.target.malloc_align)
        self._streams[handle[0]] = stream
        return handle

    def stream(self, handle: Pointer) -> Stream:
        self._memory.check(handle, 1)
        if handle[0] not in self._streams:
            raise unsupported("a FILE that the library did not open")
        return self._streams[handle[0]]
