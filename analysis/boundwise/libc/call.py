"""What a model of a library function may ask and do. Arguments are named by their position."""

from __future__ import annotations

from collections.abc import Callable
from typing import Protocol

from boundwise.ir.checks import Kind
from boundwise.ir.target import Target
from boundwise.ir.types import Scalar
from boundwise.memory.block import Fill, Storage
from boundwise.memory.slots import ANY_BYTE
from boundwise.memory.state import State
from boundwise.memory.values import Number, Plain, Pointer
from boundwise.numeric.floats import FloatRange
from boundwise.numeric.linear import Form


class Call(Protocol):
    """One call, in one state. Each access makes its checks, and a failure is reported at the call."""

    state: State
    target: Target
    name: str
    arguments: list[Plain]
    types: list[Scalar]
    result_type: Scalar | None
    result: Plain | None
    """Any value of the result type, until a model sets it."""

    def with_real_types(self, model: Model) -> None:
        """Applies it to the integers as the library sees them, however the program declares the function."""

    def ignores_result(self) -> bool: ...

    def integer(self, index: int) -> Form: ...

    def real(self, index: int) -> FloatRange: ...

    def pointer(self, index: int) -> Pointer: ...

    def between(self, low: Number, high: Number) -> Form:
        """A new value between the two."""

    def minimum(self, left: Form, right: Form) -> Form: ...

    def may_be_null(self, index: int) -> bool:
        """Allows the argument to be null, and says whether it can be anything else."""

    def reads(self, index: int, size: Form, initialised: bool = True) -> None: ...

    def writes(self, index: int, size: Form, byte: Number | None = None, at: Form = 0) -> None: ...

    def may_write(self, index: int, size: Form, byte: Number = ANY_BYTE) -> None:
        """Writes up to `size` bytes."""

    def needs_room(self, index: int, size: Form) -> None:
        """Checks as `may_write` does, and writes nothing."""

    def prints(self, index: int, size: Form, at: Form = 0, terminated: bool = True) -> None:
        """Writes `size` bytes, which must not overlap the other strings that the call has read.

        If they are `terminated`, the last of them is zero.
        """

    def copies(
        self, to: int, source: int, size: Form, at: Form = 0, overlap: bool = False, terminated: bool = False
    ) -> None: ...

    def may_copy(self, to: int, source: int, size: Form) -> None: ...

    def moves(self, index: int, size: Form) -> None:
        """Returns a new heap block with the contents of the argument, if any, which is freed."""

    def stores(self, index: int, value: Plain, type: Scalar) -> None: ...

    def loads(self, index: int, type: Scalar) -> Plain: ...

    def string(self, index: int, limit: Form | None = None) -> Form:
        """Reads a string, or at most `limit` bytes of one, and gives its length."""

    def literals(self, index: int) -> list[bytes] | None:
        """The strings that the argument may be, if they are all literals."""

    def ends_string(self, index: int, nonzero: Form, nul: Form, at: Form = 0) -> None:
        """From `at` on, `nonzero` bytes are not zero, and the byte `nul` further on is."""

    def handle(self, index: int) -> None:
        """The argument must be an open stream, or the like."""

    def allocate(
        self, size: Form, fill: Fill, storage: Storage, may_fail: bool, align: int = 0
    ) -> Pointer: ...

    def free(self, index: int, storage: Storage = Storage.HEAP) -> None: ...

    def kept(self, name: str, size: int, offset: int = 0, holding: Pointer | None = None) -> Pointer:
        """An object of the library's own, which holds anything unless it is `holding` a pointer."""

    def calls_back(
        self, index: int, arguments: Callable[[Call], list[Plain]], then: Model | None = None
    ) -> None:
        """Calls the function any number of times, doing `then` after each."""

    def starts(self, function: Pointer, arguments: list[Plain]) -> None:
        """The function may run at any later time."""

    def runs_exit_handlers(self) -> None: ...

    def require(self, form: Form, kind: Kind, message: str) -> None: ...

    def fail(self, kind: Kind, message: str, certain: bool) -> None: ...

    def assumes(self, assumption: str) -> None: ...

    def fork(self) -> Call:
        """Another way for the call to end, from the state as it is now."""

    def stop(self) -> None:
        """This way does not return."""

    def frame(self) -> Pointer:
        """A pointer to something that lives as long as the calling function runs."""

    def leaves_unchecked(self, assumption: str) -> None:
        """The call makes an access that cannot be followed, so that none of its checks is called proved."""

    def throw(self, value: Form) -> None: ...

    def variadic_arguments(self) -> Pointer: ...

    def restarts_arguments(self) -> bool:
        """Whether the calling function may run `va_start` more than once."""

    def may_test_argument(self) -> bool:
        """Whether the variadic argument that this call fetches may come to be compared with null."""

    def holder(self, pointer: Pointer) -> Pointer:
        """A place that holds the pointer until the next call of this kind."""


Model = Callable[[Call], object]
