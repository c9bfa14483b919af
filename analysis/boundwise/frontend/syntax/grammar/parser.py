"""Parses one top-level item."""

from __future__ import annotations

from collections.abc import Callable

from boundwise.frontend.errors import ItemError
from boundwise.frontend.syntax.grammar.cursor import END
from boundwise.frontend.syntax.grammar.statements import Statements
from boundwise.frontend.syntax.items import Item
from boundwise.frontend.syntax.nodes import Node, Parsed


class _ItemParser(Statements):
    def declaration(self) -> list[Node]:
        # Assembly at file scope defines things that C sees only through declarations.
        if self._peek_type() in ("SEMI", "ASM", END):
            return []
        return self.finish(self._parse_declaration())

    def function(self, with_body: bool) -> list[Node]:
        definition = self.function_head()
        if with_body:
            mark = self.at
            definition.body = self._parse_compound_statement(new_scope=False)
            definition.body.coord = self.since(mark)
        return self.finish([definition])

    def finish(self, nodes: list[Node]) -> list[Node]:
        if self._peek_type() != END:
            self.expected("'{'" if self.lexemes[self.at - 1].value != "}" else "a declaration")
        return nodes


def parse(item: Item, is_type: Callable[[str], bool], with_body: bool) -> Parsed:
    """Raises `ItemError`. Without the body, a function's head is read even if the rest is damaged."""
    whole = with_body or item.body is None
    if whole and item.damage is not None:
        raise ItemError(item.damage.where, item.damage.message)
    if item.body == 0:
        raise ItemError((0, 0), "this block belongs to no function; is there a stray ';' before it?")
    parser = _ItemParser(item.tokens if whole else item.tokens[: item.body], item.outline.keywords, is_type)
    nodes = parser.declaration() if item.body is None else parser.function(with_body)
    return Parsed(nodes, parser.addressed)
