"""The phrases that hovers, lenses and hints share."""

from __future__ import annotations

from typing import NamedTuple

from boundwise.ir.checks import Kind, Verdict
from boundwise.report.results import Check, LoopInvariant, Resources
from boundwise.report.totals import counted
from boundwise_lsp.worker.messages import Counts


class Claim(NamedTuple):
    """What a check of one kind shows if it is proved, and what it leaves open if not."""

    safe: str
    risk: str


CLAIMS = {
    Kind.OUT_OF_BOUNDS: Claim("in bounds", "May be out of bounds"),
    Kind.NULL_DEREFERENCE: Claim("not null", "May use a null pointer"),
    Kind.DANGLING_POINTER: Claim("not dangling", "May use a dangling pointer"),
    Kind.INVALID_FREE: Claim("valid to free", "May be invalid to free"),
    Kind.UNINITIALIZED: Claim("initialised", "May be uninitialised"),
    Kind.DIVISION_BY_ZERO: Claim("no division by zero", "May divide by zero"),
    Kind.SIGNED_OVERFLOW: Claim("no overflow", "May overflow"),
    Kind.INVALID_SHIFT: Claim("valid shift", "May be an invalid shift"),
    Kind.FLOAT_CONVERSION: Claim("conversion fits", "May not fit"),
    Kind.MISALIGNED: Claim("aligned", "May be misaligned"),
    Kind.INVALID_POINTER_OPERATION: Claim("same object", "May mix two objects"),
    Kind.INVALID_CALL: Claim("valid call", "May be an invalid call"),
    Kind.READONLY_WRITE: Claim("writable", "May be read-only"),
    Kind.ASSERTION: Claim("assertion holds", "May fail"),
    Kind.MEMORY_LEAK: Claim("no leak", "May leak"),
    Kind.UNBOUNDED_ALLOCATION: Claim("bounded allocation", "May allocate without bound"),
}


def capitalized(phrase: str) -> str:
    return phrase[:1].upper() + phrase[1:]


def proof_parts(check: Check) -> tuple[str, str]:
    """The claim and its reason, such as "In bounds:" and "0 <= i < n", or "In bounds" and "if n <= 8"."""
    claim = capitalized(CLAIMS[check.kind].safe)
    if check.message.startswith("holds if "):
        return claim, check.message.removeprefix("holds ")
    condition = " under the contract" if check.verdict is Verdict.CONDITIONAL else ""
    return claim + condition + (":" if check.message else ""), check.message


def proof(check: Check) -> str:
    return " ".join(proof_parts(check))


def invariant(loop: LoopInvariant) -> str:
    return ", ".join(loop.chained)


def tally(counts: Counts) -> str:
    """Such as "12 of 14 checks proved (3 under the contract), 2 alarms"."""
    total, conditional = sum(counts.values()), counts.get("conditional", 0)
    proved = counts.get("proved", 0) + conditional
    if not total:
        return "nothing to check"
    head = counted(total, "check") if proved == total else f"{proved:,} of {counted(total, 'check')}"
    parts = (
        [f"{head} proved" + (f" ({conditional:,} under the contract)" if conditional else "")]
        if proved
        else []
    )
    parts += [counted(counts[verdict], verdict) for verdict in ("error", "alarm") if verdict in counts]
    parts += [
        f"{counts[other]:,} {other}"
        for other in ("unanalyzed", "unreachable", "suppressed")
        if other in counts
    ]
    return ", ".join(parts)


def memory(resources: Resources) -> list[str]:
    """A function that allocates nothing is the usual case, and goes without saying."""
    stack, heap = resources.stack_bytes, resources.heap_bytes
    parts = ["no stack bound" if stack is None else f"stack ≤ {counted(stack, 'byte')}"]
    if heap is None:
        parts.append("no heap bound" if resources.allocation_bounded else "unbounded allocation")
    elif heap:
        parts.append(f"heap ≤ {counted(heap, 'byte')}")
    return parts
