"""Certificates as data, and the strict reader of their JSON form."""

from __future__ import annotations

import hashlib
import json
from typing import Any, NamedTuple, TypeVar

from boundwise.checker.graph import CheckKey
from boundwise.checker.linear import Form, Refutation, Use
from boundwise.ir.checks import Kind
from boundwise.ir.program import Program

FORMAT = "boundwise-certificate"
VERSION = 1
# Sums grow with each step, so without these a small certificate could take any time and memory.
_MOST_STEPS = 32
_MOST_BITS = 2048

_T = TypeVar("_T")


class Rejected(Exception):
    """The certificate is malformed, or does not prove what it claims."""


class Claims(NamedTuple):
    """One function's invariants by point, the rules that its proofs use, and the checks that they cover."""

    invariants: dict[int, list[Form]]
    rules: frozenset[int]
    checks: frozenset[CheckKey]


class Order(NamedTuple):
    """The witness that allocation is bounded: a rank for each function, and for each of its nodes."""

    functions: dict[str, int]
    nodes: dict[str, list[int]]


class Certificate(NamedTuple):
    """`proofs` follow the order in which the checker derives the obligations."""

    digest: str
    entries: list[str]
    disciplines: frozenset[str]
    functions: dict[str, Claims]
    proofs: list[Refutation]
    allocation: Order | None


def digest_of(program: Program) -> str:
    """Tells a stale certificate from a wrong one. Soundness does not rest on it."""
    functions = [
        (name, function.code.digest) for name, function in program.functions.items() if function.code
    ]
    data = [(name, item.digest) for name, item in program.globals.items()]
    return hashlib.sha256(repr((program.target.name, sorted(functions), sorted(data))).encode()).hexdigest()


def read_certificate(text: str | bytes) -> Certificate:
    try:
        top = _as(dict, json.loads(text))
        if top.get("format") != FORMAT:
            raise Rejected("this is not a boundwise certificate")
        if _as(int, top["version"]) != VERSION:
            raise Rejected(
                f"the certificate has version {top['version']}; this checker reads version {VERSION}"
            )
        return Certificate(
            _as(str, top["program"]),
            _list(str, top["entries"]),
            frozenset(_list(str, top["disciplines"])),
            {name: _claims(_as(dict, item)) for name, item in _as(dict, top["functions"]).items()},
            [_proof(proof) for proof in _list(list, top["proofs"])],
            None if top["allocation"] is None else _order(_as(dict, top["allocation"])),
        )
    except KeyError as error:
        raise Rejected(f"malformed certificate: {error} is missing") from None
    except (ValueError, RecursionError) as error:
        raise Rejected(f"malformed or truncated certificate: {error}") from None


def _as(kind: type[_T], value: Any) -> _T:
    if type(value) is not kind:
        raise ValueError(f"expected {kind.__name__}, found {json.dumps(value)[:40]}")
    if isinstance(value, int) and value.bit_length() > _MOST_BITS:
        raise ValueError(f"a number has over {_MOST_BITS} bits")
    return value


def _list(kind: type[_T], value: Any) -> list[_T]:
    return [_as(kind, item) for item in _as(list, value)]


def _proof(steps: list[Any]) -> Refutation:
    if len(steps) > _MOST_STEPS:
        raise ValueError(f"a proof has over {_MOST_STEPS} steps")
    return [_step(step) for step in steps]


def _step(value: Any) -> list[Use]:
    numbers = _list(int, value)
    if len(numbers) % 2:
        raise ValueError("a fact in a proof has no multiplier")
    return list(map(Use, numbers[::2], numbers[1::2]))


def _form(value: dict[str, Any]) -> Form:
    if any("'" in name for name in value):
        raise ValueError("a variable's name has a quote in it")
    terms = {name: factor for name, factor in value.items() if _as(int, factor) and name}
    return Form(terms, value.get("", 0))


def _claims(value: dict[str, Any]) -> Claims:
    points = _as(dict, value["invariants"]).items()
    return Claims(
        {int(point): [_form(fact) for fact in _list(dict, facts)] for point, facts in points},
        frozenset(_list(int, value["rules"])),
        frozenset((_as(int, site), Kind(_as(str, kind))) for site, kind in _list(list, value["checks"])),
    )


def _order(value: dict[str, Any]) -> Order:
    functions = {name: _as(int, rank) for name, rank in _as(dict, value["functions"]).items()}
    return Order(functions, {name: _list(int, ranks) for name, ranks in _as(dict, value["nodes"]).items()})
