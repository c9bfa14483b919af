"""Lists the checks of a function, whether or not anything reaches them."""

from __future__ import annotations

from boundwise.interpreter.arithmetic import checks_overflow
from boundwise.interpreter.graph import Failed, Invoke, Node
from boundwise.interpreter.plan import Plan
from boundwise.interpreter.usage import node_expressions
from boundwise.ir import nodes as ir
from boundwise.ir.checks import Kind
from boundwise.ir.types import FloatType, IntType, PointerType

Site = tuple[int, Kind]


def _access_kinds(address: ir.Expr, align: int, writes: bool, reads: bool) -> list[Kind]:
    indexed = cast = False
    while isinstance(address, ir.Member | ir.Element | ir.Narrow | ir.Convert):
        if isinstance(address, ir.Convert) and not isinstance(address.operand.type, PointerType):
            break
        indexed, cast = indexed or isinstance(address, ir.Element), cast or isinstance(address, ir.Convert)
        address = address.operand if isinstance(address, ir.Convert) else address.base
    named = isinstance(address, ir.LocalAddress | ir.GlobalAddress)
    kinds = [] if named else [Kind.NULL_DEREFERENCE, Kind.DANGLING_POINTER]
    kinds += [Kind.OUT_OF_BOUNDS] * (indexed or cast or not named)
    kinds += [Kind.MISALIGNED] * (align > 1 and (cast or not named))
    kinds += [Kind.READONLY_WRITE] * (writes and (cast or not named))
    return kinds + [Kind.UNINITIALIZED] * (reads and not isinstance(address, ir.GlobalAddress))


def _operator_kinds(expr: ir.Binary) -> list[Kind]:
    if not isinstance(expr.type, IntType):
        return []
    constant = expr.right.value if isinstance(expr.right, ir.IntConst) else None
    overflows = checks_overflow(expr.op, expr.type, expr.wraps)
    if expr.op in (ir.Op.DIV, ir.Op.REM):
        return [Kind.DIVISION_BY_ZERO] * (not constant) + [Kind.SIGNED_OVERFLOW] * (
            overflows and constant in (None, -1)
        )
    is_shift = expr.op in (ir.Op.SHL, ir.Op.SHR)
    plain_count = constant is not None and 0 <= constant < 8 * expr.type.size
    return [Kind.INVALID_SHIFT] * (is_shift and (overflows or not plain_count)) + [
        Kind.SIGNED_OVERFLOW
    ] * overflows


def _expression_kinds(expr: ir.Expr, unset: set[str]) -> list[Kind]:
    if isinstance(expr, ir.Load):
        return _access_kinds(expr.address, expr.align, False, not expr.volatile)
    if isinstance(expr, ir.Binary):
        return _operator_kinds(expr)
    if isinstance(expr, ir.Read):
        return [Kind.UNINITIALIZED] * (expr.temp.name in unset)
    if isinstance(expr, ir.Negate):
        return [Kind.SIGNED_OVERFLOW] * (
            isinstance(expr.type, IntType) and expr.type.signed and not expr.wraps
        )
    if isinstance(expr, ir.Convert):
        return [Kind.FLOAT_CONVERSION] * (
            isinstance(expr.operand.type, FloatType) and isinstance(expr.type, IntType)
        )
    ordered = (
        isinstance(expr, ir.Compare)
        and isinstance(expr.left.type, PointerType)
        and expr.relation not in (ir.Relation.EQ, ir.Relation.NE)
    )
    return [Kind.INVALID_POINTER_OPERATION] * (ordered or isinstance(expr, ir.Difference))


def _statement_checks(node: Node) -> list[Site]:
    found: list[Site] = []
    for action in node.actions:
        if isinstance(action, ir.Store):
            kinds = [] if action.initial else _access_kinds(action.address, action.align, True, False)
            found += [(action.site, kind) for kind in kinds]
        elif isinstance(action, ir.Copy):
            found += [
                (action.source_site, kind)
                for kind in _access_kinds(action.source, action.align, False, False)
            ]
            found += [
                (action.site, kind)
                for kind in _access_kinds(action.target, action.align, not action.initial, False)
            ]
        elif isinstance(action, ir.Allocate):
            found.append((action.site, Kind.OUT_OF_BOUNDS))
    ending = node.ending
    if (
        isinstance(ending, Invoke)
        and isinstance(ending.call, ir.Call)
        and not isinstance(ending.call.callee, ir.FunctionAddress)
    ):
        found.append((ending.call.site, Kind.INVALID_CALL))
    return found


class Catalog:
    """`checks` lists the checks, and `nodes` says which nodes evaluate each site.

    `assertions` gives the node at which the test of each assertion starts.
    """

    def __init__(self, plan: Plan) -> None:
        self.checks: dict[Site, None] = {}
        self.nodes: dict[int, set[int]] = {}
        for node in plan.graph.nodes:
            found = _statement_checks(node)
            sites = [site for site, _ in found]
            for expr in node_expressions(node):
                site = getattr(expr, "site", ir.NO_SITE)
                if site >= 0:
                    kinds = _expression_kinds(expr, plan.unset)
                    found += [(site, kind) for kind in kinds]
                    sites.append(site)
            sites += [action.site for action in node.actions if isinstance(action, ir.Store | ir.Copy)]
            if isinstance(node.ending, Invoke):
                sites.append(node.ending.call.site)
            self.checks.update(dict.fromkeys([each for each in found if each[0] >= 0]))
            for site in sites:
                self.nodes.setdefault(site, set()).add(node.index)
        self.assertions = {
            node.ending.assertion.site: node.ending.start.index
            for node in plan.graph.nodes
            if isinstance(node.ending, Failed) and node.ending.assertion.site >= 0
        }
        self.checks.update(dict.fromkeys([(site, Kind.ASSERTION) for site in self.assertions]))

    def visits(self, site: int, kind: Kind, counts: dict[int, int]) -> int:
        nodes = (
            [self.assertions[site]]
            if kind is Kind.ASSERTION and site in self.assertions
            else self.nodes.get(site, ())
        )
        return sum(counts.get(node, 0) for node in nodes)
