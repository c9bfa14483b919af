"""The program's objects of static storage, as blocks in their initial state."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Set

from boundwise.ir import nodes as ir
from boundwise.ir.program import Global, Program
from boundwise.ir.types import ArrayType, PointerType, RecordType, Type
from boundwise.libc.io import STREAMS
from boundwise.libc.strings import SAVED_TOKEN
from boundwise.memory.block import Block, Cell, Fill, Shape, Storage, Text
from boundwise.memory.layout import UNTYPED, layout_of
from boundwise.memory.slots import integer_slot, slot_of, stored_slot
from boundwise.memory.state import GLOBAL, State
from boundwise.memory.values import CONSTANT, Plain, Pointer
from boundwise.memory.writing import cut_out
from boundwise.numeric.floats import float_constant
from boundwise.numeric.interval import Range
from boundwise.numeric.product import Numbers, Supply

_STREAM = CONSTANT + "stream"


def is_numeric(variable: Global) -> bool:
    return all(isinstance(each.value, ir.IntConst | ir.FloatConst) for each in variable.initial or ())


def _is_open_ended(type: Type) -> bool:
    """Whether a definition elsewhere may be larger than the type says."""
    if isinstance(type, RecordType) and type.fields and _is_open_ended(type.fields[-1].type):
        return True
    return type.size == 0 and isinstance(type, ArrayType | RecordType)


class Objects:
    """`constants` and `texts` outlive a program, because memoised summaries name them."""

    def __init__(self) -> None:
        self.constants = {_STREAM: Block(Shape(Storage.STATIC, UNTYPED, 16, shared=True), 512, Fill.UNKNOWN)}
        self.texts: dict[str, bytes] = {}
        self._numeric: dict[str, Block] = {}
        self._addresses: dict[str, Pointer] = {}

    def open(self, program: Program) -> None:
        self._program = program
        self._addresses = {}
        digests = {variable.digest for variable in program.globals.values()}
        self._numeric = {digest: block for digest, block in self._numeric.items() if digest in digests}

    def block_name(self, name: str) -> str:
        return self.address(name).targets[0]

    def address(self, name: str) -> Pointer:
        pointer = self._addresses.get(name)
        if pointer is None:
            variable = self._program.globals[name]
            key = GLOBAL + name
            if variable.text is not None or (
                variable.readonly and variable.initial is not None and is_numeric(variable)
            ):
                key = f"{CONSTANT}{variable.digest} {self._program.target.name}#"
                if key not in self.constants:
                    self.constants[key] = self._block(variable, None)
                    self._note_text(key, variable)
            pointer = self._addresses[name] = Pointer((key,))
        return pointer

    def _note_text(self, key: str, variable: Global) -> None:
        type, block = variable.type, self.constants[key]
        if isinstance(type, ArrayType) and type.element.size == 1 and type.size < 1 << 16:
            values = [block.cells.get(8 * at, (None, 0))[1] for at in range(type.size)]
            text = self.texts[key] = bytes([value % 256 if isinstance(value, int) else 0 for value in values])
            if 0 in text:
                self.constants[key] = block.holding(block.cells, {}, {0: Text(text.index(0), text.index(0))})

    def _block(self, variable: Global, evaluate: Callable[[ir.Expr], Plain] | None) -> Block:
        type = variable.type
        shape = Shape(Storage.STATIC, layout_of(type), variable.align, variable.readonly)
        if variable.text is not None:
            slot = integer_slot(8, self._program.target.char_signed)
            low = -128 * self._program.target.char_signed
            letters: dict[int, Cell] = {
                8 * at: (slot, (byte - low) % 256 + low) for at, byte in enumerate(variable.text)
            }
            return Block(shape, type.size, Fill.ZERO, letters)
        if variable.initial is None:
            if variable.name in STREAMS and isinstance(type, PointerType):
                return Block(
                    shape._replace(readonly=True),
                    type.size,
                    Fill.ZERO,
                    {0: (slot_of(type), Pointer((_STREAM,)))},
                )
            is_open = _is_open_ended(type)
            least = type.element.size if isinstance(type, ArrayType) else max(type.size, 1)
            shape = shape._replace(handed=not variable.readonly)
            return Block(shape, Range(least, 1 << 62) if is_open else type.size, Fill.UNKNOWN)
        cells: dict[int, Cell] = {}
        end = 0
        for offset, expr, bits in variable.initial:
            slot = stored_slot(expr.type, bits)
            value: Plain
            if isinstance(expr, ir.IntConst) and slot.integers is not None:
                value = (expr.value - slot.integers.low) % (1 << slot.width) + slot.integers.low
            elif isinstance(expr, ir.FloatConst):
                value = float_constant(expr.value, expr.exact)
            else:
                value = evaluate(expr) if evaluate else slot.anything
            position = 8 * offset + slot.shift
            if position < end:
                cut_out(State(Numbers(Supply(0), False), {}), cells, position, position + slot.width)
            cells[position] = (slot, value)
            end = max(end, position + slot.width)
        return Block(shape, max(type.size, (end + 7) // 8), Fill.ZERO, cells)

    def install(
        self, state: State, names: Iterable[str], evaluate: Callable[[ir.Expr], Plain], shared: Set[str]
    ) -> None:
        """Adds the variables to the state. Unknown code can reach those that are not `static`."""
        variables = [self._program.globals[name] for name in names if self.block_name(name)[0] == GLOBAL]
        for variable in variables:
            if not is_numeric(variable) or variable.initial is None:
                block = self._block(variable, None if variable.initial is None else evaluate)
            elif variable.digest in self._numeric:
                block = self._numeric[variable.digest]
            else:
                block = self._numeric[variable.digest] = self._block(variable, None)
            state.blocks[GLOBAL + variable.name] = block
        pointer = self._program.target.pointer()
        state.blocks[SAVED_TOKEN] = Block(
            Shape(Storage.STATIC, layout_of(pointer), pointer.align), pointer.size, Fill.ZERO
        )
        state.escape([GLOBAL + variable.name for variable in variables if variable.exported])
        state.share([GLOBAL + name for name in sorted(shared) if GLOBAL + name in state.blocks])
