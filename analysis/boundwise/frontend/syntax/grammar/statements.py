"""Statements with their full ranges, read without recursion along `else if` and runs of labels."""

from __future__ import annotations

from pycparser import c_ast

from boundwise.frontend.errors import ItemError
from boundwise.frontend.syntax import nodes
from boundwise.frontend.syntax.grammar.declarations import Declarations
from boundwise.frontend.syntax.keywords import ATTRIBUTE
from boundwise.frontend.syntax.nodes import Node


class Statements(Declarations):
    """An expression statement is an `ExprList` of one, whose range takes in the semicolon."""

    def _parse_block_item_list(self) -> list[Node]:
        items = []
        while self._peek_type() != "RBRACE":
            items.append(self._parse_block_item())
        return items

    def _parse_block_item(self) -> Node:
        mark = self.at
        if self._accept("__LABEL__"):
            names = self._names()
            self._expect("SEMI")
            return nodes.LocalLabels(names, self.since(mark))
        if self._declaration_follows():
            return c_ast.DeclList(self._parse_declaration(), self.since(mark))
        return self._parse_statement()

    def _declaration_follows(self) -> bool:
        mark = self.at
        self.skip_attributes()
        follows = self._starts_declaration() or self._peek_type() == "_STATIC_ASSERT"
        follows = follows and not self._mark_follows()
        self.at = mark
        return follows

    def _mark_follows(self) -> bool:
        kind = self._peek_type()
        return kind in ("CASE", "DEFAULT") or (kind in ("ID", "TYPEID") and self._peek_type(2) == "COLON")

    def _names(self) -> list[str]:
        names = [self.name()]
        while self._accept("COMMA"):
            names.append(self.name())
        return names

    def _parse_statement(self) -> Node:
        if self._peek_type() == ATTRIBUTE:
            self._parse_attribute_specifier_sequence()
        mark = self.at
        kind = self._peek_type()
        if self._mark_follows():
            return self._marked()
        if kind == "IF":
            return self._if_chain()
        if kind in ("WHILE", "DO", "FOR", "UNROLL"):
            return self._repetition()
        if kind == "ASM":
            return self._asm()
        if kind == "GOTO":
            return self._goto()
        if kind == "LBRACE":
            node = self._parse_compound_statement()
        elif kind in ("BREAK", "CONTINUE", "RETURN"):
            node = self._parse_jump_statement()
        elif self._accept("SWITCH"):
            node = c_ast.Switch(self._condition(), self._parse_statement())
        elif self._accept("SEMI"):
            node = c_ast.EmptyStatement()
        else:
            node = c_ast.ExprList([self._parse_expression()])
            self._expect("SEMI")
        node.coord = self.since(mark)
        return node

    def _condition(self) -> Node:
        self._expect("LPAREN")
        condition = self._parse_expression()
        self._expect("RPAREN")
        return condition

    def _marked(self) -> nodes.Marked:
        start = self.at
        marks = []
        while self._mark_follows():
            mark = self.at
            first = self._advance()
            low, high = self.constant_range() if first.type == "CASE" else (None, None)
            self._expect("COLON")
            name = first.value if first.type in ("ID", "TYPEID") else None
            marks.append(nodes.Mark(name, low, high, self.since(mark)))
        # Since C23 a label may also stand before a declaration, or end its block.
        alone = self._peek_type() == "RBRACE" or self._declaration_follows()
        return nodes.Marked(marks, None if alone else self._parse_statement(), self.since(start))

    def _if_chain(self) -> nodes.IfChain:
        mark = self.at
        branches = []
        while True:
            start = self._advance().index
            branches.append(nodes.Branch(self._condition(), self._parse_statement(), start))
            if not self._accept("ELSE"):
                return nodes.IfChain(branches, None, self.since(mark))
            if self._peek_type() != "IF":
                return nodes.IfChain(branches, self._parse_statement(), self.since(mark))

    def _repetition(self) -> nodes.Repetition:
        pragma = self._accept("UNROLL")
        if pragma and self._peek_type() not in ("WHILE", "DO", "FOR"):
            raise ItemError(
                self._tok_coord(pragma), "'#pragma boundwise unroll' must come just before a loop"
            )
        mark = self.at
        loop = self._parse_iteration_statement()
        end, self.at = self.at, mark + 1
        if not isinstance(loop, c_ast.DoWhile):
            self.skip_group()
        header, self.at = self.since(mark), end
        return nodes.Repetition(loop, header, int(pragma.value) if pragma else None, self.since(mark))

    def _goto(self) -> Node:
        mark = self.at
        self.at += 1
        computed = self._accept("TIMES")
        target = self._parse_expression() if computed else self.name()
        self._expect("SEMI")
        return (nodes.ComputedGoto if computed else c_ast.Goto)(target, self.since(mark))

    def _asm(self) -> nodes.Asm:
        mark = self.at
        self.at += 1
        while self._peek_type() in ("VOLATILE", "INLINE", "GOTO"):
            self.at += 1
        self._expect("LPAREN")
        text = self._text()
        basic = self._peek_type() == "RPAREN" and bool(text.strip())
        outputs, inputs = self._asm_operands(), self._asm_operands()
        clobbers = []
        if self._accept("COLON"):
            while self._peek_type() == "STRING_LITERAL":
                clobbers.append(self._text())
                self._accept("COMMA")
        labels = self._names() if self._accept("COLON") else []
        self._expect("RPAREN")
        self._expect("SEMI")
        return nodes.Asm(basic, outputs, inputs, clobbers, labels, self.since(mark))

    def _asm_operands(self) -> list[nodes.AsmOperand]:
        operands = []
        if self._accept("COLON"):
            while self._peek_type() in ("STRING_LITERAL", "LBRACKET"):
                if self._peek_type() == "LBRACKET":
                    self.skip_group()
                operands.append(nodes.AsmOperand(self._text(), self._condition()))
                self._accept("COMMA")
        return operands

    def _text(self) -> str:
        return "".join(part[1:-1] for part in self._parse_unified_string_literal().parts)
