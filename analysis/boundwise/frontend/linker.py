"""Joins units into one program, as `cc` would, with all that their definitions refer to."""

from __future__ import annotations

from dataclasses import replace

from boundwise.frontend.lower import types
from boundwise.frontend.unit import Entry, Strength, Unit
from boundwise.ir.program import Function, Global
from boundwise.source.span import Problem


class Linker:
    def __init__(self, units: list[Unit]) -> None:
        self.functions: dict[str, Function] = {}
        self.globals: dict[str, Global] = {}
        self.problems: list[Problem] = []
        self._chosen: dict[str, tuple[Unit, Entry]] = {}
        self._aliases: dict[str, str] = {}
        for unit in units:
            for entry in unit.definitions(self.problems):
                self._offer(unit, entry)
            self._aliases |= unit.aliases()
        for target in sorted(self._chosen.keys() & set(self._aliases.values())):
            # Others can reach it under the alias, even if it is `static`.
            unit, entry = self._chosen[target]
            self._chosen[target] = unit, replace(entry, entity=replace(entry.entity, exported=True))
        pending = list(self._chosen.values())
        for unit, entry in pending:
            self._add(entry)
            for name in entry.source.references if entry.source else ():
                if name not in self._chosen and name not in self.globals:
                    self._chosen[name] = unit, self._follow_alias(unit.referred(name, entry))
                    pending.append(self._chosen[name])
                self._check_kind(unit, name, entry)

    def _check_kind(self, unit: Unit, name: str, user: Entry) -> None:
        """What is a function in one place may be used as an object in another, or the other way round."""
        if user.source is None or name not in self._chosen:
            return
        used_as_function = isinstance(user.source.externs[name].type, types.Function)
        if used_as_function != isinstance(self._chosen[name][1].entity, Function):
            stand_in = unit.as_used(name, user)
            message = (
                f"'{stand_in.entity.label}' is both a function and an object; make its declarations agree"
            )
            self._add(replace(stand_in, problem=Problem(stand_in.entity.span, message)))

    def _offer(self, unit: Unit, entry: Entry) -> None:
        entity = entry.entity
        _, rival = self._chosen.get(entity.name, (unit, None))
        if entry.problem is not None:
            self.problems.append(entry.problem)
        if rival is None or _claim(entry) > _claim(rival):
            self._chosen[entity.name] = unit, entry
        if rival is None:
            return
        if type(rival.entity) is not type(entity) or rival.strength == entry.strength == Strength.STRONG:
            first = rival.entity.span
            advice = "remove one, or make them 'static'" if entity.exported else "remove one"
            message = f"'{entity.label}' is defined here and at {first.file}:{first.line}; {advice}"
            self.problems.append(Problem(entity.span, message))

    def _follow_alias(self, entry: Entry) -> Entry:
        """Another unit knows an alias only as a declared name."""
        entity = entry.entity
        _, target = self._chosen.get(self._aliases.get(entity.name, ""), (None, None))
        if target is None or entry.strength != Strength.DECLARED:
            return entry
        if isinstance(target.entity, Function):
            return Entry(replace(target.entity, name=entity.name, exported=True), Strength.STRONG)
        message = f"'{entity.label}' is an alias in another unit, which is not supported; use its target"
        return replace(entry, problem=Problem(entity.span, message))

    def _add(self, entry: Entry) -> None:
        entity = entry.entity
        if isinstance(entity, Function):
            self.functions[entity.name] = entity
        else:
            self.globals[entity.name] = entity
        for part in entry.parts:
            self.globals.setdefault(part.name, part)
        if entry.problem is not None:
            self.problems.append(entry.problem)


def _claim(entry: Entry) -> tuple[Strength, int]:
    """Of tentative definitions, the largest is linked."""
    return entry.strength, entry.entity.type.size if entry.strength == Strength.TENTATIVE else 0
