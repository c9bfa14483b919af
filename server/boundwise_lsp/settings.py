"""The editor's settings: those of the server itself, and those that it hands on to the analyzer."""

from __future__ import annotations

import json
import re
from collections.abc import Mapping
from dataclasses import dataclass, fields
from typing import Any

SECTION = "boundwise"
_CLIENT_KEYS = frozenset({"server_path", "trace"})
_DISPLAYS = ("hover", "inlay", "diagnostic")


@dataclass(frozen=True, slots=True)
class EditorSettings:
    """`analysis` holds all other keys, as JSON; the analyzer validates them as it does boundwise.toml."""

    analyze_while_typing: bool = False
    show_invariants: str = "hover"
    show_proofs: str = "hover"
    code_lens: bool = True
    fade_unreachable: bool = True
    certify: bool = True
    timeout: float = 60
    analysis: str = "{}"

    @property
    def lists_bounds(self) -> bool:
        return self.show_proofs != "hover"


def read_settings(section: object) -> tuple[EditorSettings, list[str]]:
    """Keys may be camelCase or snake_case. A wrong value is left at its default, with a complaint."""
    if not isinstance(section, Mapping):
        return EditorSettings(), []
    if isinstance(section.get(SECTION), Mapping):
        return read_settings(section[SECTION])
    defaults = {field.name: field.default for field in fields(EditorSettings) if field.name != "analysis"}
    own: dict[str, Any] = {}
    analysis: dict[str, object] = {}
    complaints = []
    for written, value in section.items():
        key = re.sub(r"(?<=[a-z])(?=[A-Z])|-", "_", written).lower()
        # Editors send empty values for what is not set, and that must leave boundwise.toml in charge.
        if key in _CLIENT_KEYS or value in (None, "", [], {}):
            continue
        if key not in defaults:
            analysis[key] = value
        elif wanted := _expectation(defaults[key], value):
            complaints.append(f"the setting '{written}' must be {wanted}, not {json.dumps(value)}")
        else:
            own[key] = value
    return EditorSettings(**own, analysis=json.dumps(analysis, sort_keys=True)), complaints


def _expectation(default: object, value: object) -> str | None:
    if isinstance(default, bool):
        return None if isinstance(value, bool) else "true or false"
    if isinstance(default, str):
        return None if value in _DISPLAYS else "one of " + ", ".join(_DISPLAYS)
    valid = isinstance(value, int | float) and not isinstance(value, bool) and value > 0
    return None if valid else "a positive number of seconds"
