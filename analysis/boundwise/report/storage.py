"""Turns a whole report into JSON values and back, guided by the annotations of the result classes."""

from collections.abc import Callable
from dataclasses import fields
from enum import Enum
from functools import cache
from types import NoneType
from typing import Any, get_args, get_origin, get_type_hints

from boundwise.report.results import Report


def to_plain(report: Report) -> list[object]:
    """Tuples stay as they are, since JSON writes them as lists."""
    checks = [check._replace(kind=check.kind.value, verdict=check.verdict.value) for check in report.checks]  # type: ignore[arg-type]
    return [checks if field.name == "checks" else getattr(report, field.name) for field in fields(report)]


def from_plain(plain: object) -> Report | None:
    """None unless every value has the shape and the type that its place calls for."""
    try:
        report: Report = _reader(Report)(plain)
    except (TypeError, ValueError):
        return None
    return report


@cache
def _reader(annotation: Any) -> Callable[[Any], Any]:
    arguments = get_args(annotation)
    if get_origin(annotation) is tuple:
        item = _reader(arguments[0])
        return lambda value: tuple(map(item, _exactly(list, value)))
    if NoneType in arguments:
        present = _reader(arguments[0])
        return lambda value: None if value is None else present(value)
    if annotation in (str, int, bool):
        return lambda value: _exactly(annotation, value)
    if issubclass(annotation, Enum):
        return lambda value: annotation(value)
    readers = [_reader(hint) for hint in get_type_hints(annotation).values()]
    return lambda value: annotation(
        *[read(x) for read, x in zip(readers, _exactly(list, value), strict=True)]
    )


def _exactly(expected: type, value: object) -> Any:
    if type(value) is not expected:
        raise TypeError(expected)
    return value
