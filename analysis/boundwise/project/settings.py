"""What the user may set, from flags, the editor or boundwise.toml, and how each value is validated."""

from __future__ import annotations

import re
from collections.abc import Callable, Iterable, Mapping
from dataclasses import dataclass, fields, replace
from typing import Any

from boundwise.interpreter.options import Effort
from boundwise.ir.checks import RESOURCE_KINDS, Kind
from boundwise.ir.target import TARGETS
from boundwise.project.commands import split_command
from boundwise.project.targets import target_named
from boundwise.source.span import Span


class SettingsError(ValueError):
    """A setting, a compile database or a baseline is wrong. `span` says where, if it is in a file."""

    def __init__(self, message: str, span: Span | None = None, key: str | None = None) -> None:
        super().__init__(f"{span.file}:{span.line}: {message}" if span else message)
        self.message = message
        self.span = span
        self.key = key


@dataclass(frozen=True, slots=True)
class Settings:
    """A field that is None or empty is left to boundwise.toml, and then to its default.

    The last three are not keys of the file. `observe` records values for hovers. `workspace` lists the
    root folders of projects. Relative paths start at `folder`, else at the workspace folder that holds
    the analysed file, else at the current folder.
    """

    flags: tuple[str, ...] = ()
    entries: tuple[str, ...] = ()
    target: str | None = None
    effort: Effort | None = None
    uncalled: bool | None = None
    disable: tuple[Kind, ...] = ()
    pure: tuple[str, ...] = ()
    build_dir: str | None = None
    compiler: str | None = None
    allow_compiler: bool | None = None
    follow_units: int | None = None
    exclude: tuple[str, ...] = ()
    baseline: str | None = None
    fail_on: tuple[Kind, ...] = ()
    heap_budget: int | None = None
    stack_budget: int | None = None
    observe: bool = False
    workspace: tuple[str, ...] = ()
    folder: str | None = None

    def __post_init__(self) -> None:
        # Validating here lets callers write Settings(effort="deep", flags=["-DX"]).
        for key, read in _READERS.items():
            value = getattr(self, key)
            if value is None or value == ():
                continue
            try:
                object.__setattr__(self, key, read(value))
            except ValueError as error:
                raise SettingsError(f"'{key}' {error}", key=key) from None

    @staticmethod
    def from_mapping(mapping: Mapping[str, object]) -> Settings:
        """Takes the keys of boundwise.toml, with `-` or `_` between words. A value of None is not set."""
        values: dict[str, Any] = {}
        for written, value in mapping.items():
            key = str(written).replace("-", "_")
            if key not in _READERS:
                raise SettingsError(f"'{written}' is not a setting; {suggestion(key, _READERS)}", key=key)
            if value is not None:
                values[key] = value
        return Settings(**values)

    def over(self, lower: Settings) -> Settings:
        """These settings, with `lower` filling the gaps. Lists add up, but for `entries`."""
        values: dict[str, Any] = {}
        for field in fields(self):
            mine, theirs = getattr(self, field.name), getattr(lower, field.name)
            if isinstance(mine, tuple):
                values[field.name] = mine if mine and field.name == "entries" else (*theirs, *mine)
            elif mine is None:
                values[field.name] = theirs
        return replace(self, **values)


def suggestion(wrong: str, choices: Iterable[str]) -> str:
    from difflib import get_close_matches

    names = list(choices)
    close = get_close_matches(wrong.lower(), names, 1)
    return f"did you mean '{close[0]}'?" if close else "the choices are " + ", ".join(names)


def _text(value: object) -> str:
    if not isinstance(value, str) or "\0" in value:
        raise ValueError(f"must be a string, not {value!r}")
    return value


def _texts(value: object) -> tuple[str, ...]:
    if not isinstance(value, list | tuple) or not all(isinstance(item, str) for item in value):
        raise ValueError(f'must be a list of strings, such as ["a", "b"], not {value!r}')
    return tuple(map(_text, value))


def _flags(value: object) -> tuple[str, ...]:
    return tuple(split_command(_text(value))) if isinstance(value, str) else _texts(value)


def _functions(value: object) -> tuple[str, ...]:
    names = _texts(value)
    for name in names:
        if not name.replace("$", "_").isidentifier():
            raise ValueError(f"must list names of functions, and '{name}' is not one")
    return names


def _switch(value: object) -> bool:
    if not isinstance(value, bool):
        raise ValueError(f"must be true or false, not {value!r}")
    return value


def _count(value: object) -> int:
    if type(value) is not int or value < 0:
        raise ValueError(f"must be a whole number from 0 up, not {value!r}")
    return value


def _size(value: object) -> int:
    if type(value) is int and value >= 0:
        return value
    match = re.fullmatch(r"(\d{1,20}) ?(?:([kmg])(?:ib)?|b)?", str(value).strip().lower())
    if match is None:
        raise ValueError(f'must be a number of bytes, such as 4096, "4 KiB" or "2M", not {value!r}')
    return int(match[1]) << 10 * " kmg".index(match[2] or " ")


def _choice(value: object, choices: list[str]) -> str:
    if _text(value) not in choices:
        raise ValueError(f"cannot be '{value}'; {suggestion(str(value), choices)}")
    return str(value)


def _target(value: object) -> str:
    return target_named(_text(value)) or _choice(value, list(TARGETS))


def _effort(value: object) -> Effort:
    return value if isinstance(value, Effort) else Effort(_choice(value, [effort.value for effort in Effort]))


def _kinds(allowed: Iterable[Kind]) -> Callable[[object], tuple[Kind, ...]]:
    choices = sorted(kind.value for kind in allowed)

    def read(value: object) -> tuple[Kind, ...]:
        if isinstance(value, list | tuple):
            value = [item.value if isinstance(item, Kind) else item for item in value]
        return tuple(Kind(_choice(name, choices)) for name in _texts(value))

    return read


_READERS: dict[str, Callable[[object], object]] = {
    "flags": _flags,
    "entries": _functions,
    "target": _target,
    "effort": _effort,
    "uncalled": _switch,
    "disable": _kinds(Kind),
    "pure": _functions,
    "build_dir": _text,
    "compiler": _text,
    "allow_compiler": _switch,
    "follow_units": _count,
    "exclude": _texts,
    "baseline": _text,
    "fail_on": _kinds(RESOURCE_KINDS),
    "heap_budget": _size,
    "stack_budget": _size,
}

KEYS = tuple(_READERS)
