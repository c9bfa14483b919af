"""Which functions may call which, and so what each one depends on and can touch."""

from __future__ import annotations

from collections.abc import Callable, Iterable, Mapping

from boundwise.interpreter.facts import Facts, uncast
from boundwise.ir import nodes as ir
from boundwise.ir.components import components
from boundwise.ir.program import Function, Program
from boundwise.ir.types import ArrayType, FunctionType, PointerType, RecordType, Type, VoidType
from boundwise.ir.walk import all_expressions
from boundwise.libc.io import STARTERS, UNRESERVED
from boundwise.libc.models import model_of
from boundwise.libc.stdlib import EXITS

_FUNCTIONS_PER_BUDGET = 96
_FREEING = frozenset(
    {"free", "realloc", "reallocarray", "getline", "getdelim", "fclose", "pclose", "closedir"}
)


def reached_from(roots: list[str], edges: Mapping[str, list[str]]) -> list[str]:
    seen = set(roots)
    pending = list(roots)
    while pending:
        fresh = [name for name in edges[pending.pop()] if name not in seen]
        seen.update(fresh)
        pending += fresh
    return sorted(seen)


def may_lead_to_function(type: Type, seen: set[int], through_void: bool = True) -> bool:
    if isinstance(type, PointerType):
        is_void = through_void and isinstance(type.target, VoidType)
        return (
            is_void
            or isinstance(type.target, FunctionType)
            or may_lead_to_function(type.target, seen, through_void)
        )
    if isinstance(type, ArrayType):
        return may_lead_to_function(type.element, seen, through_void)
    if isinstance(type, RecordType) and id(type) not in seen:
        seen.add(id(type))
        return any(may_lead_to_function(field.type, seen, through_void) for field in type.fields)
    return False


def has_model(function: Function) -> bool:
    """A library's own inline definition gives way to the model, which reports faults at the call."""
    is_outside = function.in_system_header or (function.code is None and function.broken is None)
    if function.label in UNRESERVED and not function.in_system_header:
        return False
    return is_outside and model_of(function.label) is not None


class Reachable:
    """What a function and all that it may call have in common.

    `globals` are the variables that they mention. Unknown code that they run `calls_back` only in a program
    that takes some function's address.
    """

    def __init__(self) -> None:
        self.globals: list[str] = []
        self.fields: set[str] = set()
        self.null_tested_fields: set[str] = set()
        self.runs_unknown_code = False
        self.calls_back = False
        self.truncates = False
        self.compared: set[str] = set()
        self.multiplies = False
        self.jumps = False
        self.frees = False
        self.splits_tokens = False
        self.functions: set[str] = set()

    @property
    def size(self) -> int:
        return len(self.functions)

    @property
    def budgets(self) -> int:
        """How many budgets the analysis may spend: a large tree of calls is not dear for being large."""
        return 1 << (self.size // _FUNCTIONS_PER_BUDGET).bit_length()


class CallGraph:
    """`cycles` gives each recursive function the first name in its cycle.

    `handlers` may run at any time, and `shared` are the variables that they race with others for.
    `handed` are the functions that unknown code may come by, and `at_exit` those that `exit` may call.
    `wide` adds to the `edges` the calls that unknown code may make, for each function that `runs_unknown`
    code. Its `components` come with callees first.
    """

    def __init__(
        self,
        program: Program,
        facts: Mapping[str, Facts],
        pure: frozenset[str],
        block_name: Callable[[str], str],
    ) -> None:
        self.program = program
        self.facts = facts
        self._pure = pure
        self.block_name = block_name
        self.taken = self._taken()
        self.handlers = [name for name in facts if "interrupt" in program.functions[name].attributes]
        self.at_exit = [name for name in facts if "destructor" in program.functions[name].attributes]
        self.handed: dict[str, None] = {}
        self.runs_unknown: set[str] = set()
        self.edges = {name: self._callees(name) for name in program.functions}
        if self.taken and self._leaks_functions():
            self.handed.update(dict.fromkeys(self.taken))
        self.at_exit = sorted(set(self.at_exit))
        self.edges.update(
            {
                name: self.at_exit
                for name, each in program.functions.items()
                if each.label in EXITS and has_model(each)
            }
        )
        self.cycles = {
            name: members[0]
            for members in map(sorted, components(self.edges))
            for name in members
            if len(members) > 1 or name in self.edges[name]
        }
        self.wide = {
            name: [*callees, *(self.handed if name in self.runs_unknown else ())]
            for name, callees in self.edges.items()
        }
        self.reachable: dict[str, Reachable] = {}
        self.components = [sorted(members) for members in components(self.wide)]
        for members in self.components:
            self._close(members)
        self.exposed = {
            name for each in facts.values() for name in each.exposed
        } | self.exposed_by_initialisers()
        self.shared = self._shared()
        self.handlers_free = any(self.reachable[name].frees for name in self.handlers)
        self.aimed = self._aimed()
        buffers = {name for each in facts.values() for name in each.jump_buffers}
        self.buffer_escapes = any(
            name == "" or name in self.exposed or program.globals[name].exported for name in buffers
        )
        self.handler_jumps = self._may_call_longjmp(self.handlers)
        tested = {name for each in facts.values() for name in each.tested}
        self.modes = frozenset(tested.difference(*[each.computed for each in facts.values()]))

    def _shared(self) -> set[str]:
        """Unknown code may write any variable that is not `static`, also where a handler runs it."""
        variables = self.program.globals
        public = {name for name, each in variables.items() if each.exported and not each.readonly}
        reached = [self.reachable[handler] for handler in self.handlers]
        named = {name for each in reached for name in self.with_referred(each.globals)}
        if any(each.runs_unknown_code for each in reached):
            named |= public
        return named & (self.exposed | public)

    def _aimed(self) -> dict[str, list[str]]:
        """For each variable, the others whose address the file itself puts in it."""
        found: dict[str, list[str]] = {}
        for name, variable in self.program.globals.items():
            if any(isinstance(each.value.type, PointerType) for each in variable.initial or ()):
                found[name] = self.with_referred([name])[1:]
        for facts in self.facts.values():
            for name, target in facts.aims:
                found.setdefault(name, []).extend(self.with_referred([target]))
        return found

    def _initial_expressions(self) -> Iterable[ir.Expr]:
        for each in self.program.globals.values():
            for initial in each.initial or ():
                if not isinstance(initial.value, ir.IntConst | ir.FloatConst):
                    yield from all_expressions(initial.value)

    def exposed_by_initialisers(self) -> set[str]:
        return {expr.name for expr in self._initial_expressions() if isinstance(expr, ir.GlobalAddress)}

    def _taken(self) -> list[str]:
        names = {expr.name for expr in self._initial_expressions() if isinstance(expr, ir.FunctionAddress)}
        return sorted(names.union(*[each.taken for each in self.facts.values()]))

    def _may_call_longjmp(self, roots: list[str]) -> bool:
        reached = reached_from(roots, self.edges)
        return any(name.endswith("longjmp") and name not in self.facts for name in reached)

    def with_referred(self, names: list[str]) -> list[str]:
        """The variables, and those that their initial values lead to."""
        found = dict.fromkeys(names)
        pending = list(names)
        for name in pending:
            for initial in self.program.globals[name].initial or ():
                if not isinstance(initial.value, ir.IntConst | ir.FloatConst):
                    for expr in all_expressions(initial.value):
                        if isinstance(expr, ir.GlobalAddress) and expr.name not in found:
                            found[expr.name] = None
                            pending.append(expr.name)
        return [name for name in found if self.block_name(name).endswith(name)]

    def candidates(self, count: int) -> list[str]:
        """The functions that a call through a pointer, with so many arguments, may run."""
        found = []
        for name in self.taken:
            function = self.program.functions[name]
            wanted = None if function.code is None else len(function.code.parameters)
            if wanted is None or wanted == count or (function.type.variadic and wanted < count):
                found.append(name)
        return found

    def _callbacks(self, call: ir.Call) -> list[str]:
        """The functions that the arguments may lead to."""
        found: list[str] = []
        for argument in call.arguments:
            bare = uncast(argument)
            if isinstance(bare, ir.FunctionAddress):
                found.append(bare.name)
            elif not isinstance(bare, ir.Null | ir.Convert) and may_lead_to_function(bare.type, set()):
                return self.taken
        return found

    def _leaks_functions(self) -> bool:
        """Whether unknown code may come by a function otherwise than through an argument.

        That takes an address as an integer, a variable that is defined elsewhere, or some result.
        """
        functions = self.program.functions
        conversions = [expr for each in self.facts.values() for expr in each.conversions]
        conversions += [expr for expr in self._initial_expressions() if isinstance(expr, ir.Convert)]
        types: list[Type] = [type for expr in conversions for type in (expr.type, expr.operand.type)]
        types += [each.type for each in self.program.globals.values() if each.initial is None]
        types += [
            each.type.result
            for name, each in functions.items()
            if name in self.handed or self.is_unknown(each)
        ]
        return any(may_lead_to_function(type, set(), False) for type in types)

    def is_unknown(self, function: Function) -> bool:
        harmless = function.label in self._pure or not {"pure", "const"}.isdisjoint(function.attributes)
        return function.name not in self.facts and not has_model(function) and not harmless

    def _callees(self, name: str) -> list[str]:
        facts = self.facts.get(name)
        if facts is None:
            return []
        if facts.clobbers:
            self.runs_unknown.add(name)
        callees: dict[str, None] = {}
        for call in facts.calls:
            direct = isinstance(call.callee, ir.FunctionAddress)
            targets = (
                [call.callee.name]
                if isinstance(call.callee, ir.FunctionAddress)
                else self.candidates(len(call.arguments))
            )
            callees.update(dict.fromkeys(targets))
            functions = [self.program.functions[target] for target in targets if target not in self.facts]
            if not direct or any(map(self.is_unknown, functions)):
                self.runs_unknown.add(name)
                self.handed.update(dict.fromkeys(self._callbacks(call)))
            for function in functions:
                if function.label in ("atexit", "at_quick_exit"):
                    self.at_exit += self._callbacks(call)
                elif function.label in STARTERS or function.label in ("qsort", "bsearch"):
                    last = call.arguments[-1:] if function.label not in STARTERS else call.arguments
                    callbacks = self._callbacks(
                        ir.Call(None, call.callee, last, call.signature, call.site, [])
                    )
                    callees.update(dict.fromkeys(callbacks))
                    compare = uncast(last[0]) if last and function.label not in STARTERS else None
                    if compare and not (
                        isinstance(compare, ir.FunctionAddress) and compare.name in self.facts
                    ):
                        self.runs_unknown.add(name)
                    self.handlers += callbacks if function.label in STARTERS else []
        return list(callees)

    def _tested_by_callees(self, facts: Facts) -> set[str]:
        """The fields that are passed to a function which compares them with null."""
        found: set[str] = set()
        for call in facts.calls:
            name = call.callee.name if isinstance(call.callee, ir.FunctionAddress) else ""
            code = self.program.functions[name].code if name in self.facts else None
            for temp, argument in zip(code.parameters if code else (), call.arguments, strict=False):
                if temp.label in self.facts[name].null_tested:
                    found.update(facts.fields_behind(uncast(argument)))
        return found

    def _close(self, members: list[str]) -> None:
        result = Reachable()
        below = {
            id(found): found
            for name in members
            for callee in self.wide[name]
            if (found := self.reachable.get(callee))
        }
        names: set[str] = set()
        for name in members:
            facts, function = self.facts.get(name), self.program.functions[name]
            result.runs_unknown_code |= name in self.runs_unknown
            result.jumps |= facts is None and (
                "setjmp" in function.label or function.label.endswith("longjmp")
            )
            result.frees |= facts is None and function.label in _FREEING
            result.splits_tokens |= function.label == "strtok"
            if facts is not None:
                names.update(facts.globals)
                result.fields |= facts.fields
                result.null_tested_fields |= facts.null_tested_fields | self._tested_by_callees(facts)
                result.truncates |= facts.truncates
                result.multiplies |= facts.multiplies
                result.compared |= facts.compared
            elif function.broken is not None:
                names.update(self.program.globals)
        for each in below.values():
            names.update(each.globals)
            result.fields |= each.fields
            result.null_tested_fields |= each.null_tested_fields
            result.runs_unknown_code |= each.runs_unknown_code
            result.truncates |= each.truncates
            result.jumps |= each.jumps
            result.frees |= each.frees
            result.multiplies |= each.multiplies
            result.compared |= each.compared
            result.splits_tokens |= each.splits_tokens
        result.calls_back = result.runs_unknown_code and bool(self.taken)
        result.globals = sorted(name for name in names if self.block_name(name).endswith(name))
        result.functions = {name for name in members if name in self.facts}.union(
            *[each.functions for each in below.values()]
        )
        self.reachable.update(dict.fromkeys(members, result))
