"""Calls a library's entries with random arguments that meet the reported requirements."""

import random

from boundwise.ir.reference import Inputs, Machine
from boundwise.ir.reference.scalars import storer
from boundwise.ir.reference.storage import NULL, Block, Storage, advance
from boundwise.ir.spelling import spell_type
from boundwise.ir.types import ArrayType, FunctionType, PointerType, RecordType, VoidType
from oracles.formulas import Unreadable
from oracles.soundness import STEP_LIMIT, Audit
from oracles.valuation import Valuation

_CALLS_PER_RUN = 6
_TRIES_PER_CALL = 8
_DEEPEST_DATA = 4


class _Unmet(Exception):
    """The arguments do not meet the requirements."""


def audit_callers(program, report, runs):
    audit = _CallerAudit(program, report)
    entries = {summary.span for summary in report.functions if summary.entry}
    functions = [f for f in program.functions.values() if f.span in entries and f.exported and f.code]
    functions = [each for each in functions if not _takes_further_arguments(each, program)]
    if _assumes(report, "a jump buffer that comes from elsewhere"):
        # These callers have no frame that could call setjmp.
        return audit
    fewest = 1 if _assumes(report, "a pointer that a module keeps") else 0
    for seed in range(runs if functions else 0):
        machine = Machine(program, Inputs(seed, hostile=seed % 2 == 1), STEP_LIMIT, audit)
        caller = _Caller(machine, seed, fewest)
        audit.conclude(caller.run(functions), whole_program=False)
    return audit


def _takes_further_arguments(function, program):
    """Nothing says which ones a variadic entry wants, nor one that takes a `va_list`, which is a `void *`."""
    has_list = any(spell_type(temp.type) == "void *" for temp in function.code.parameters)
    return function.type.variadic or (has_list and "__builtin_va_arg" in program.functions)


def _assumes(report, start):
    return any(each.startswith(start) for each in report.assumptions)


class _CallerAudit(Audit):
    def entered(self, function, variables):
        if len(self.machine.calls) == 1:
            valuation = Valuation(self.machine, function, variables)
            requires = self.summaries[function.span].requires
            try:
                met = all(valuation.holds(formula) for formula in requires)
            except Unreadable as error:
                self.refute("unreadable formula", function.span, f"{requires}: {error}")
                met = False
            if not met:
                raise _Unmet
            self.tally[f"calls of {function.label}"] += 1
        super().entered(function, variables)


class _Caller:
    """As the analysis assumes, each pointer gets an object of its own, and a struct is there in full."""

    def __init__(self, machine, seed, fewest):
        self._machine = machine
        self._fewest = fewest
        self._random = random.Random(seed)

    def run(self, functions):
        def calls():
            for _ in range(_CALLS_PER_RUN):
                self._call(self._random.choice(functions))

        return self._machine.execute(calls)

    def _call(self, function):
        for _ in range(_TRIES_PER_CALL):
            arguments = [self._value(parameter.type, 0) for parameter in function.code.parameters]
            try:
                self._machine.routine(function).call(arguments)
                return
            except _Unmet:
                continue

    def _value(self, type, depth):
        if not isinstance(type, PointerType):
            return self._machine.any_value(type)
        draw, target = self._random, type.target
        if isinstance(target, FunctionType) or draw.random() < (0.05 + depth / _DEEPEST_DATA):
            return NULL
        if isinstance(target, VoidType):
            target = self._machine.program.target.integer("unsigned char", 1, False)
        count = draw.choice(
            (1, 1, 1, 2, 5) if isinstance(target, RecordType) else (self._fewest, 1, 2, 3, 4, 5, 8, 9, 17, 40)
        )
        block = Block(Storage.HEAP, count * target.size, self._machine.program.target.malloc_align)
        self._fill(ArrayType(target, count, block.size, target.align), (block, 0, None), depth + 1)
        return (block, 0, None)

    def _fill(self, type, pointer, depth, bits=None):
        if isinstance(type, ArrayType):
            for index in range(type.length or 0):
                self._fill(type.element, advance(pointer, index * type.element.size), depth)
            if type.element.size == 1 and type.length and self._random.random() < 0.7:
                self._machine.memory.write(advance(pointer, self._random.randrange(type.length)), b"\0")
        elif isinstance(type, RecordType):
            self._machine.memory.write(pointer, bytes(type.size))
            for field in type.fields:
                self._fill(field.type, advance(pointer, field.offset), depth, field.bits)
        else:
            storer(self._machine.memory, type, bits=bits)(pointer, self._value(type, depth))
