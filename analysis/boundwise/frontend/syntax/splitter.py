"""Cuts a unit's tokens into top-level items, so that a fault in one leaves the others readable.

Where braces do not balance, the layout decides: what starts in the first column starts an item.
"""

from __future__ import annotations

from typing import NamedTuple

from boundwise.frontend.errors import ItemError
from boundwise.frontend.preprocess.preprocessor import Run
from boundwise.frontend.preprocess.tokens import ERROR, IN_FIRST_COLUMN, NAME, Token
from boundwise.frontend.syntax import keywords as kinds
from boundwise.frontend.syntax.items import Item
from boundwise.frontend.syntax.keywords import Keyword
from boundwise.frontend.syntax.outline import Reader, after_group

_STARTS_HEAD = kinds.BASIC_TYPES | kinds.TAGGED_TYPES | {"STATIC", "EXTERN", "INLINE"}
_LONGEST_HEAD = 400
_MOST_SPECIFIERS = 20


class _Cut(NamedTuple):
    """`body` and `damage` count from `start`."""

    start: int
    end: int
    body: int | None = None
    damage: ItemError | None = None


class Splitter:
    """An item whose tokens are the very same as in the last call is the same object."""

    def __init__(self, keywords: dict[str, Keyword]) -> None:
        self._keywords = keywords
        self._groups: dict[Run, tuple[list[Run], list[Item]]] = {}
        self._items: list[Item] = []

    def split(self, runs: list[Run]) -> list[Item]:
        runs = [run for run in runs if run.tokens]
        old_groups, self._groups = self._groups, {}
        old_items = {item.tokens[0]: item for item in self._items}
        items: list[Item] = []
        at = 0
        while at < len(runs):
            group = old_groups.get(runs[at])
            if group is None or group[0] != runs[at : at + len(group[0])]:
                group = self._split_group(runs, at, old_items)
            # What ends the unit may be unfinished, and would go on if more were added.
            if at + len(group[0]) < len(runs):
                self._groups[runs[at]] = group
            items += group[1]
            at += len(group[0])
        self._items = items
        return items

    def _split_group(
        self, runs: list[Run], first: int, old: dict[Token, Item]
    ) -> tuple[list[Run], list[Item]]:
        """Takes runs until the last item is complete."""
        tokens: list[Token] = []
        in_system: list[bool] = []
        balance = tried = 0
        for last in range(first, len(runs)):
            run = runs[last]
            values = [token.value for token in run.tokens]
            balance += values.count("{") - values.count("}")
            tokens += run.tokens
            in_system += [run.system] * len(values)
            final = last == len(runs) - 1
            may_end = values[-1] in (";", "}") or run.tokens[-1].kind is ERROR
            # Trying again only after growth keeps hopeless input linear.
            if final or (may_end and balance <= 0 and len(tokens) >= tried * 1.1):
                cutter = _Cutter(tokens, self._keywords)
                if cutter.cut() or final:
                    break
                tried = len(tokens) if len(tokens) > 10_000 else 0
        items = []
        for cut in cutter.cuts:
            own = tokens[cut.start : cut.end]
            item = old.get(own[0])
            system = all(in_system[cut.start : cut.end])
            if item is None or item.damage or cut.damage or (item.tokens, item.system) != (own, system):
                item = Item(own, cut.body, system, self._keywords, cut.damage)
            items.append(item)
        return runs[first : last + 1], items


class _Cutter(Reader):
    def __init__(self, tokens: list[Token], keywords: dict[str, Keyword]) -> None:
        super().__init__(tokens, keywords)
        self.cuts: list[_Cut] = []
        self._finished = True
        self._brace_ends = self._match_braces()

    def cut(self) -> bool:
        """Whether the last item is complete."""
        at = 0
        while at < len(self.tokens):
            self._finished = True
            self.cuts.append(self._stray_brace(at) if self.value(at) == "}" else self._item(at))
            at = self.cuts[-1].end
        return self._finished

    def _item(self, start: int) -> _Cut:
        tokens = self.tokens
        if tokens[start].kind is ERROR:
            return _Cut(start, start + 1, None, ItemError((0, 0), tokens[start].value))
        initialised = old_style = False
        record_body = -1
        at = start
        while at < len(tokens):
            token = tokens[at]
            value = token.value
            if token.kind is NAME:
                if token.space == IN_FIRST_COLUMN and at > start and self._interrupts(at):
                    return _Cut(start, at)
                if value in ("struct", "union", "enum"):
                    record_body = self.tagged_type(at)[1]
            elif value == ";" and not old_style:
                return _Cut(start, at + 1)
            elif value == "}":
                return _Cut(start, at)
            elif value == "=":
                initialised, old_style = True, False
            elif value == "(" and not initialised:
                old_style = old_style or self._starts_old_style_head(at)
            elif value == "{":
                body = None if initialised or at == record_body else at - start
                end, closed = self._after_braces(at)
                if not closed:
                    where = (at - start, at - start)
                    return _Cut(
                        start, end, body, ItemError(where, "a '{' from here on lacks its '}'; add it")
                    )
                if body is not None:
                    return _Cut(start, end, body)
                at = end - 1
            at += 1
        self._finished = False
        return _Cut(start, at)

    def _match_braces(self) -> dict[int, tuple[int, bool]]:
        """For each `{`, the index after its `}`; or, if it has none, where it ends at the latest."""
        ends: dict[int, tuple[int, bool]] = {}
        unclosed: list[int] = []
        for at, token in enumerate(self.tokens):
            if token.value == "{":
                unclosed.append(at)
            elif not unclosed:
                continue
            elif token.value == "}":
                ends[unclosed.pop()] = at + 1, True
            elif token.space == IN_FIRST_COLUMN and token.kind is NAME and self._starts_definition(at):
                ends |= dict.fromkeys(unclosed, (at, False))
                unclosed.clear()
        return ends | dict.fromkeys(unclosed, (len(self.tokens), False))

    def _after_braces(self, opening: int) -> tuple[int, bool]:
        """Where the braces end, and whether they are closed there."""
        tokens = self.tokens
        end, closed = self._brace_ends[opening]
        if closed:
            return end, True
        for at in range(opening + 1, end):
            if tokens[at].space == IN_FIRST_COLUMN:
                if self.value(at) == "}":
                    return at + 1, False
                if self.keyword(at) in _STARTS_HEAD or self.keyword(at) == "TYPEDEF":
                    return at, False
        return end, False

    def _stray_brace(self, at: int) -> _Cut:
        """Indented items before a stray brace are the rest of a function that seemed to end early."""
        keep = len(self.cuts)
        while keep and self._is_indented_and_whole(self.cuts[keep - 1]):
            keep -= 1
        start, body = at, None
        if keep and self.cuts[keep - 1].body is not None:
            start, body = self.cuts[keep - 1].start, self.cuts[keep - 1].body
            del self.cuts[keep - 1 :]
        return _Cut(
            start,
            at + 1,
            body,
            ItemError((at - start, at - start), "this '}' has no '{'; remove or match it"),
        )

    def _is_indented_and_whole(self, cut: _Cut) -> bool:
        return cut.damage is None and self.tokens[cut.start].space != IN_FIRST_COLUMN

    def _interrupts(self, at: int) -> bool:
        """Whether a function starts here although the item before it has not ended."""
        before = at - 1
        if self.value(before) == ")":
            # Parentheses after a keyword are an attribute or a `typeof`, which can start a head.
            depth = 1
            while depth and at - before < _LONGEST_HEAD:
                before -= 1
                depth += (self.value(before) == ")") - (self.value(before) == "(")
            if self.keyword(before - 1):
                return False
        elif self.keyword(before) or self.value(before) == "]":
            return False
        elif self.value(before) in ("}", "*") or self.is_identifier(before):
            return self.keyword(at) in _STARTS_HEAD and self._starts_definition(at)
        return self._starts_definition(at)

    def _starts_definition(self, at: int) -> bool:
        """Whether these tokens read `type name(...) {`, which nothing inside a function does."""
        words = 0
        while self.value(at) == "*" or self.is_identifier(at) or self.keyword(at) in kinds.SPECIFIERS:
            if words > _MOST_SPECIFIERS:
                return False
            words += self.value(at) != "*"
            at = max(at + 1, self.after_attributes(at))
        if words < 2 or self.value(at) != "(" or not self.is_identifier(at - 1):
            return False
        head = self.tokens[at : at + _LONGEST_HEAD]
        return self.value(at + after_group(head, 0)) == "{"

    def _starts_old_style_head(self, opening: int) -> bool:
        """Whether this is the `(a, b)` of `f(a, b) int a;`."""
        names = set()
        at = opening
        while self.is_identifier(at + 1) and self.value(at + 2) in (",", ")"):
            names.add(self.value(at + 1))
            at += 2
            if self.value(at) == ")":
                break
        if self.value(at) != ")" or not self.is_identifier(opening - 1):
            return False
        at += 1
        while self.value(at) in ("(", ")", "["):
            at = at + 1 if self.value(at) == ")" else after_group(self.tokens, at)
        if not (self.is_identifier(at) or self.keyword(at) in kinds.SPECIFIERS - {kinds.ATTRIBUTE}):
            return False
        following = (token.value for token in self.tokens[at + 1 : at + _LONGEST_HEAD])
        return next((value for value in following if value in names or value in (";", "{")), "") in names
