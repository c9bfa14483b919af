"""Expressions with their full ranges, and GNU C's additions to them and to initialisers."""

from __future__ import annotations

from pycparser import c_ast

from boundwise.frontend.errors import ItemError
from boundwise.frontend.operators import PRECEDENCE
from boundwise.frontend.syntax.grammar.cursor import Cursor
from boundwise.frontend.syntax.keywords import SPECIFIERS
from boundwise.frontend.syntax.nodes import IndexRange, LabelAddress, Node, StatementExpression, Strings

_ASSIGNMENTS = frozenset({"=", "+=", "-=", "*=", "/=", "%=", "&=", "|=", "^=", "<<=", ">>="})
_PREFIXES = frozenset({"PLUSPLUS", "MINUSMINUS", "AND", "TIMES", "PLUS", "MINUS", "NOT", "LNOT"})
_CONSTANTS = {"INT_CONST_DEC": "number", "CHAR_CONST": "char", "BOOL_CONST": "bool", "NULLPTR": "nullptr"}
_TAKING_TYPES = frozenset({"__builtin_va_arg", "__builtin_offsetof", "__builtin_types_compatible_p"})


class Expressions(Cursor):
    """The range of an expression in parentheses leaves them out."""

    def _parse_expression_opt(self) -> Node | None:
        return None if self._peek_type() in ("SEMI", "RPAREN") else self._parse_expression()

    def _parse_expression(self) -> Node:
        mark = self.at
        parts = [self._parse_assignment_expression()]
        while self._accept("COMMA"):
            parts.append(self._parse_assignment_expression())
        return parts[0] if len(parts) == 1 else c_ast.ExprList(parts, self.since(mark))

    def _parse_assignment_expression(self) -> Node:
        mark = self.at
        target = self._parse_conditional_expression()
        op = self.lexemes[self.at].value
        if op not in _ASSIGNMENTS:
            return target
        self.at += 1
        return c_ast.Assignment(op, target, self._parse_assignment_expression(), self.since(mark))

    def _parse_conditional_expression(self) -> Node:
        mark = self.at
        condition = self._binary(0)
        if self.lexemes[self.at].type != "CONDOP":
            return condition
        self.at += 1
        then = None if self._peek_type() == "COLON" else self._parse_expression()
        self._expect("COLON")
        return c_ast.TernaryOp(condition, then, self._parse_conditional_expression(), self.since(mark))

    def _binary(self, weakest: int) -> Node:
        mark = self.at
        left = self._parse_cast_expression()
        while True:
            op = self.lexemes[self.at].value
            level = PRECEDENCE.get(op, -1)
            if level < weakest:
                return left
            self.at += 1
            left = c_ast.BinaryOp(op, left, self._binary(level + 1), self.since(mark))

    def _parse_cast_expression(self) -> Node:
        mark = self.at
        first = self.lexemes[mark]
        kind = first.type
        if kind == "ID" and first.value not in _TAKING_TYPES:
            self.at += 1
            return self._suffixes(c_ast.ID(first.value, (first.index, first.index)), mark)
        if kind in _PREFIXES:
            self.at += 1
            operand = self._parse_cast_expression()
            if kind == "AND":
                self._note_address(operand)
            return c_ast.UnaryOp(first.value, operand, self.since(mark))
        if self._starts_type_in_parentheses():
            operand = self._type_or_compound_literal()
            if not isinstance(operand, c_ast.Typename):
                return operand
            return c_ast.Cast(operand, self._parse_cast_expression(), self.since(mark))
        if kind in ("SIZEOF", "_ALIGNOF"):
            self.at += 1
            typed = self._starts_type_in_parentheses()
            operand = self._type_or_compound_literal() if typed else self._parse_cast_expression()
            return c_ast.UnaryOp(first.value, operand, self.since(mark))
        return self._suffixes(self._parse_primary_expression(), mark)

    def _note_address(self, operand: Node) -> None:
        if isinstance(operand, c_ast.ID):
            self.addressed.add(operand.name)
        elif isinstance(operand, c_ast.GenericSelection):
            for association in operand.associations:
                self._note_address(association.expr)
        elif isinstance(operand, c_ast.FuncCall):
            for argument in operand.args:
                self._note_address(argument)

    def _starts_type_in_parentheses(self) -> bool:
        return self.lexemes[self.at].type == "LPAREN" and self.lexemes[self.at + 1].type in SPECIFIERS

    def _type_or_compound_literal(self) -> Node:
        mark = self.at
        self.at += 1
        storage = []
        while self._peek_type() in ("STATIC", "CONSTEXPR", "REGISTER", "_THREAD_LOCAL"):
            storage.append(self._advance().value)
        type = self._parse_type_name()
        self._expect("RPAREN")
        if self._peek_type() != "LBRACE":
            return type
        literal = c_ast.CompoundLiteral(type, self._parse_initializer(), storage, self.since(mark))
        return self._suffixes(literal, mark)

    def _parse_type_name(self) -> Node:
        mark = self.at
        type = super()._parse_type_name()
        type.coord = self.since(mark)
        return type

    def _suffixes(self, node: Node, mark: int) -> Node:
        while True:
            lexeme = self.lexemes[self.at]
            kind = lexeme.type
            if kind == "LBRACKET":
                self.at += 1
                index = self._parse_expression()
                self._expect("RBRACKET")
                node = c_ast.ArrayRef(node, index, self.since(mark))
            elif kind == "LPAREN":
                self.at += 1
                empty = self._peek_type() == "RPAREN"
                arguments = [] if empty else self._parse_argument_expression_list().exprs
                self._expect("RPAREN")
                node = c_ast.FuncCall(node, arguments, self.since(mark))
            elif kind in ("PERIOD", "ARROW"):
                self.at += 1
                node = c_ast.StructRef(node, lexeme.value, self._member_name(), self.since(mark))
            elif kind in ("PLUSPLUS", "MINUSMINUS"):
                self.at += 1
                node = c_ast.UnaryOp("p" + lexeme.value, node, self.since(mark))
            else:
                return node

    def _member_name(self) -> Node:
        mark = self.at
        return c_ast.ID(self.name(), self.since(mark))

    def _parse_primary_expression(self) -> Node:
        mark = self.at
        first = self.lexemes[mark]
        if first.type in _CONSTANTS:
            self.at += 1
            return c_ast.Constant(_CONSTANTS[first.type], first.value, (first.index, first.index))
        if first.type == "STRING_LITERAL":
            return self._parse_unified_string_literal()
        if first.type == "_GENERIC":
            node = self._parse_generic_selection()
            node.coord = self.since(mark)
            return node
        if first.type == "ID":
            return self._builtin_taking_types()
        if self._accept("LAND"):
            return LabelAddress(self.name(), self.since(mark))
        if not self._accept("LPAREN"):
            self.expected("an expression")
        is_block = self._peek_type() == "LBRACE"
        node = self._parse_compound_statement() if is_block else self._parse_expression()
        self._expect("RPAREN")
        return StatementExpression(node, self.since(mark)) if is_block else node

    def _builtin_taking_types(self) -> Node:
        mark = self.at
        callee = self._member_name()
        self._expect("LPAREN")
        is_va_arg = callee.name == "__builtin_va_arg"
        first = self._parse_assignment_expression() if is_va_arg else self._parse_type_name()
        self._note_address(first)
        self._expect("COMMA")
        is_offset = callee.name == "__builtin_offsetof"
        second = self._suffixes(self._member_name(), self.at - 1) if is_offset else self._parse_type_name()
        self._expect("RPAREN")
        return c_ast.FuncCall(callee, [first, second], self.since(mark))

    def _parse_unified_string_literal(self) -> Strings:
        mark = self.at
        parts = []
        while self._peek_type() == "STRING_LITERAL":
            parts.append(self._advance().value)
        return Strings(parts, self.since(mark)) if parts else self.expected("a string")

    def _parse_initializer(self) -> Node:
        mark = self.at
        if self.lexemes[mark].type != "LBRACE":
            return self._parse_assignment_expression()
        node = super()._parse_initializer()
        node.coord = self.since(mark)
        return node

    def _parse_initializer_item(self) -> Node:
        mark = self.at
        kind = self.lexemes[mark].type
        if kind in ("LBRACKET", "PERIOD"):
            designators = self._parse_designator_list()
            self._accept("EQUALS")
        elif kind in ("ID", "TYPEID") and self._peek_type(2) == "COLON":
            designators = [self._member_name()]
            self.at += 1
        else:
            return self._parse_initializer()
        return c_ast.NamedInitializer(designators, self._parse_initializer(), self.since(mark))

    def _parse_designator(self) -> Node:
        mark = self.at
        if self._advance().type == "PERIOD":
            return self._member_name()
        low, high = self.constant_range()
        self._expect("RBRACKET")
        return IndexRange(low, high, self.since(mark))

    def constant_range(self) -> tuple[Node, Node | None]:
        first = self._peek()
        if first.type == "INT_CONST_DEC" and "..." in first.value:
            raise ItemError(self._tok_coord(first), "a range needs spaces around its '...'")
        low = self._parse_constant_expression()
        return low, self._parse_constant_expression() if self._accept("ELLIPSIS") else None
