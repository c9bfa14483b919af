"""The ways in which an operation can fail, and what may be concluded about it."""

from enum import Enum


class Kind(Enum):
    OUT_OF_BOUNDS = "out-of-bounds"
    NULL_DEREFERENCE = "null-dereference"
    DANGLING_POINTER = "dangling-pointer"
    INVALID_FREE = "invalid-free"
    UNINITIALIZED = "uninitialized"
    DIVISION_BY_ZERO = "division-by-zero"
    SIGNED_OVERFLOW = "signed-overflow"
    INVALID_SHIFT = "invalid-shift"
    FLOAT_CONVERSION = "float-conversion"
    MISALIGNED = "misaligned"
    INVALID_POINTER_OPERATION = "invalid-pointer-operation"
    INVALID_CALL = "invalid-call"
    READONLY_WRITE = "readonly-write"
    ASSERTION = "assertion"
    MEMORY_LEAK = "memory-leak"
    UNBOUNDED_ALLOCATION = "unbounded-allocation"

    # Members are compared by identity, and the default hash runs Python code.
    __hash__ = object.__hash__


class Verdict(Enum):
    PROVED = "proved"
    CONDITIONAL = "conditional"
    UNREACHABLE = "unreachable"
    ALARM = "alarm"
    ERROR = "error"
    UNANALYZED = "unanalyzed"


RESOURCE_KINDS = frozenset({Kind.MEMORY_LEAK, Kind.UNBOUNDED_ALLOCATION})
OPEN_VERDICTS = frozenset({Verdict.ALARM, Verdict.ERROR, Verdict.UNANALYZED})
