"""Pieces of messages, in the user's own words."""

from __future__ import annotations

import re

from boundwise.ir import nodes as ir
from boundwise.numeric.floats import FloatRange
from boundwise.numeric.interval import Range

_ATOM = re.compile(r"-?[\w.]+(?:(?:->|\.)\w+|\[[^\[\]]*\])*")


def text_of(expr: ir.Expr, texts: list[str]) -> str:
    """The expression's source text, or nothing if it has none."""
    if isinstance(expr, ir.IntConst):
        return str(expr.value)
    if isinstance(expr, ir.LocalAddress):
        return expr.local.label
    if isinstance(expr, ir.GlobalAddress):
        name = re.split(r"[:.]", expr.name)[-1]
        return name if name.isidentifier() else ""
    if isinstance(expr, ir.Read) and expr.temp.label:
        return expr.temp.label
    if isinstance(expr, ir.Member):
        base = expr.base
        outer = text_of(base, texts)
        by_value = isinstance(base, ir.LocalAddress | ir.GlobalAddress | ir.Member)
        return outer and f"{operand(outer)}{'.' if by_value else '->'}{expr.field.name}"
    text = text_at(getattr(expr, "site", ir.NO_SITE), texts)
    return text_of(expr.operand, texts) if isinstance(expr, ir.Convert) and not text.startswith("(") else text


def text_at(site: int, texts: list[str]) -> str:
    """A static initialiser belongs to no function, and so has no texts."""
    return texts[site] if 0 <= site < len(texts) else ""


def operand(text: str) -> str:
    """The text, safe to use as an operand of any operator."""
    return text if _ATOM.fullmatch(text) else f"({text})"


def compared(text: str) -> str:
    """The text, safe to use as an operand of a comparison."""
    return f"({text})" if re.search(r"[?&|^=,<]|(?<!-)>", text) else text


def quoted(text: str, otherwise: str) -> str:
    return f"'{text}'" if text else otherwise


def values_of(values: Range | FloatRange) -> str:
    """Such as "is 3" or "is in [0, 9]"."""
    if isinstance(values, FloatRange):
        if values.low > values.high:
            return "is NaN"
        ends = (
            f"is {values.low!r}" if values.low == values.high else f"is in [{values.low!r}, {values.high!r}]"
        )
        return ends + (" or NaN" if values.nan else "")
    if values.low == values.high:
        return f"is {values.low}"
    if values.high - values.low == values.stride:
        return f"is {values.low} or {values.high}"
    steps = f", in steps of {values.stride}" if values.stride > 1 else ""
    return f"is in [{values.low}, {values.high}]{steps}"


def count_of(values: Range, unit: str) -> str:
    if values.low == values.high:
        return f"{values.low} {unit}{'' if values.low == 1 else 's'}"
    if values.high >= 1 << 31:
        return f"{values.low} or more {unit}s"
    return f"{values.low} to {values.high} {unit}s"
