"""Declarations with attributes in any position, implicit `int`, and names that hide a typedef."""

from __future__ import annotations

from typing import Any

from pycparser import c_ast

from boundwise.frontend.errors import ItemError, Range
from boundwise.frontend.preprocess.tokens import PackedBrace
from boundwise.frontend.syntax import keywords as kinds
from boundwise.frontend.syntax.grammar.expressions import Expressions
from boundwise.frontend.syntax.nodes import PACKING, Attribute, Node

Specifiers = dict[str, list[Any]]

_WITH_ARGUMENTS = frozenset({"aligned", "align", "alias", "cleanup", "mode", "section", "weakref"})
_UNSUPPORTED = {
    "_BITINT": "'_BitInt' is not supported; use a standard integer type",
    "_COMPLEX": "complex numbers are not supported; use a struct of two floating numbers",
    **{f"_DECIMAL{bits}": "decimal floating types are not supported; use 'double'" for bits in (32, 64, 128)},
}


class Declarations(Expressions):
    def _parse_attribute_specifier_sequence(self) -> list[Attribute]:
        attributes: list[Attribute] = []
        while self.lexemes[self.at].type == kinds.ATTRIBUTE:
            first = self._advance()
            standard = first.value == "["
            doubled = standard or self.source[first.index].value != "__declspec"
            for _ in range(doubled + (not standard)):
                self._expect("LBRACKET" if standard else "LPAREN")
            closing = "RBRACKET" if standard else "RPAREN"
            while self._peek_type() != closing:
                if not self._accept("COMMA"):
                    attributes.append(self._attribute())
            for _ in range(1 + doubled):
                self._expect(closing)
        return attributes

    def skip_attributes(self) -> None:
        """For looking ahead. Parsing them twice would double the work at each level of nesting."""
        while self._peek_type() == kinds.ATTRIBUTE:
            first = self._peek()
            self.at += first.value != "["
            self.skip_group()

    def _attribute(self) -> Attribute:
        mark = self.at
        if self._peek_type(2) == "COLON":
            self._advance()
            self._expect("COLON")
            self._expect("COLON")
        if not self._peek().value.isidentifier():
            self.expected("the name of an attribute")
        name = self._advance().value.strip("_").lower()
        arguments: list[Node] = []
        if name in _WITH_ARGUMENTS and self._accept("LPAREN"):
            if self._peek_type() != "RPAREN":
                named = name == "mode"
                arguments = [self._member_name()] if named else self._parse_argument_expression_list().exprs
            self._expect("RPAREN")
        elif self._peek_type() == "LPAREN":
            self.skip_group()
        return Attribute(name, arguments, self.since(mark))

    def _parse_specifiers(self, *, allow_storage_and_function: bool) -> tuple[Specifiers | None, bool, Range]:
        mark = self.at
        spec = self._specifiers()
        return spec if self.at > mark else None, True, self.since(mark)

    def _specifiers(self) -> Specifiers:
        """Where no type is named, it is `int`."""
        mark = self.at
        spec: Specifiers = {
            key: [] for key in ("qual", "storage", "type", "function", "alignment", "type_attributes")
        }
        types = spec["type"]
        while (kind := self._peek_type()) in kinds.SPECIFIERS and not (kind == "TYPEID" and types):
            if kind == kinds.ATTRIBUTE:
                spec["type_attributes"] += self._parse_attribute_specifier_sequence()
            elif kind == "_ALIGNAS":
                alignment = self._parse_alignment_specifier()
                spec["type_attributes"].append(Attribute("alignas", [alignment.alignment], alignment.coord))
            elif kind == "_ATOMIC" and self._peek_type(2) == "LPAREN":
                spec["qual"].append("_Atomic")
                types.append(self._parse_typeof_specifier())
            elif kind in kinds.QUALIFIERS:
                spec["qual"].append(self._advance().value)
            elif kind in kinds.STORAGE_CLASSES:
                spec["storage"].append(self._advance().value)
            elif kind in kinds.FUNCTION_SPECIFIERS:
                spec["function"].append(self._advance().value)
            else:
                types.append(self._type_specifier(kind))
        if not types:
            inferred = self.is_c23 and ("auto" in spec["storage"] or "constexpr" in spec["storage"])
            where = self.since(mark)
            types.append(c_ast.InferredType(where) if inferred else c_ast.IdentifierType(["int"], where))
        return spec

    def _type_specifier(self, kind: str) -> Node:
        where = self._tok_coord(self._peek())
        if kind in kinds.TAGGED_TYPES:
            is_enum = kind == "ENUM"
            node = self._parse_enum_specifier() if is_enum else self._parse_struct_or_union_specifier()
            last = self.source[self.lexemes[self.at - 1].index]
            if isinstance(last, PackedBrace):
                node.attributes += [
                    Attribute(PACKING, [c_ast.Constant("number", str(last.pack), where)], where)
                ]
            if last.value == "}" and self._peek().value != "[":
                node.attributes += self._parse_attribute_specifier_sequence()
            return node
        if kind in _UNSUPPORTED:
            raise ItemError(where, _UNSUPPORTED[kind])
        if kind in kinds.TYPE_OPERATORS:
            return self._parse_typeof_specifier()
        name = self._advance().value
        return c_ast.InferredType(where) if kind == "__AUTO_TYPE" else c_ast.IdentifierType([name], where)

    def _parse_enumerator(self) -> Node:
        self._peek().type = "ID" if self._peek_type() == "TYPEID" else self._peek_type()
        return super()._parse_enumerator()

    def _parse_struct_declaration(self) -> list[Node] | None:
        if self._peek_type() in ("SEMI", "_STATIC_ASSERT"):
            return None if self._accept("SEMI") else [self._parse_static_assert()]
        spec = self._parse_specifier_qualifier_list()
        bare = self._peek_type() == "SEMI"
        members = [self._bare(spec)] if bare else self._parse_struct_declarator_list()
        if self._peek_type() != "RBRACE":
            self._expect("SEMI")
        return members if bare else [self._declaration_of(spec, **member) for member in members]

    def _parse_struct_declarator(self) -> dict[str, Node]:
        declarator = self._declarator(named=self._peek_type() != "COLON")
        width = self._parse_constant_expression() if self._accept("COLON") else None
        self._add_attributes(declarator)
        return {"declarator": declarator, "width": width}

    def _parse_parameter_declaration(self) -> Node:
        spec, _, _ = self._parse_declaration_specifiers()
        declarator = self._declarator(named=None)
        self._add_attributes(declarator)
        return self._declaration_of(spec, declarator)

    def _parse_abstract_declarator_opt(self) -> Node:
        return self._declarator(named=False)

    def _declarator(self, named: bool | None) -> Node:
        """With None, the name is optional."""
        attributes = self._parse_attribute_specifier_sequence()
        pointer = None
        while self._accept("TIMES"):
            pointer = c_ast.PtrDecl([], pointer, self.since(self.at - 1))
            while self._peek_type() in kinds.QUALIFIERS or self._peek_type() == kinds.ATTRIBUTE:
                pointer.quals += self._parse_type_qualifier_list()
                attributes += self._parse_attribute_specifier_sequence()
        mark = self.at
        if self._peek_type() == "LPAREN" and (named or self._starts_inner_declarator()):
            self.at += 1
            node = self._declarator(named)
            self._expect("RPAREN")
        else:
            has_name = named or (named is None and self._peek_type() in ("ID", "TYPEID"))
            node = c_ast.TypeDecl(self.name() if has_name else None, None, None, None, self.since(mark))
        node.attributes += attributes + self._parse_attribute_specifier_sequence()
        node = self._parse_decl_suffixes(node)
        return node if pointer is None else self._type_modify_decl(node, pointer)

    def _starts_inner_declarator(self) -> bool:
        """Tells `(*)` and `(x)` from a list of parameters."""
        mark = self.at
        self.at += 1
        self.skip_attributes()
        inner = self._peek_type() in ("TIMES", "LPAREN", "LBRACKET", "ID")
        self.at = mark
        return inner

    def _parse_array_decl(self, base_decl: Node) -> Node:
        mark = self.at
        self.at += 1
        qualifiers = []
        while self._peek_type() == "STATIC" or self._peek_type() in kinds.QUALIFIERS:
            qualifiers.append(self._advance().value)
        if self._peek_type() == "TIMES" and self._peek_type(2) == "RBRACKET":
            self.at += 1
            qualifiers.append("*")
        length = None if self._peek_type() == "RBRACKET" else self._parse_assignment_expression()
        self._expect("RBRACKET")
        node = c_ast.ArrayDecl(None, length, qualifiers, self.since(mark))
        node.attributes = self._parse_attribute_specifier_sequence()
        return node

    def _add_attributes(self, declarator: Node) -> None:
        """Reads what may follow a declarator. The name that it has in assembly does not matter."""
        while self._peek_type() in ("ASM", kinds.ATTRIBUTE):
            if self._accept("ASM"):
                self.skip_group()
            declarator.attributes += self._parse_attribute_specifier_sequence()

    def _declaration_of(self, spec: Specifiers, declarator: Node, width: Node | None = None) -> Node:
        """A `Decl`, also for a typedef. Its range is that of the name."""
        core = declarator
        while not isinstance(core, c_ast.TypeDecl):
            core = core.type
        node = c_ast.Decl(None, spec["qual"], [], spec["storage"], spec["function"], declarator, None, width)
        node.coord = core.coord
        return self._attach_type_attributes(self._fix_decl_name_type(node, spec["type"]), spec)

    def _bare(self, spec: Specifiers) -> Node:
        return self._declaration_of(spec, c_ast.TypeDecl(None, None, None, None, spec["type"][0].coord))

    def _parse_declaration(self) -> list[Node]:
        if self._peek_type() == "_STATIC_ASSERT":
            return [self._parse_static_assert()]
        spec = self._specifiers()
        if self._accept("SEMI"):
            return [self._bare(spec)]
        return self._rest_of_declaration(spec, self._declared(spec))

    def _declared(self, spec: Specifiers) -> Node:
        declarator = self._declarator(named=True)
        self._add_attributes(declarator)
        node = self._declaration_of(spec, declarator)
        if "typedef" in node.storage:
            self._add_typedef_name(node.name, None)
        else:
            self._add_identifier(node.name, None)
        return node

    def _rest_of_declaration(self, spec: Specifiers, first: Node) -> list[Node]:
        nodes = [first]
        while True:
            if self._accept("EQUALS"):
                nodes[-1].init = self._parse_initializer()
            if not self._accept("COMMA"):
                break
            nodes.append(self._declared(spec))
        if self._peek_type() == "LBRACE" and isinstance(first.type, c_ast.FuncDecl):
            raise ItemError(first.coord, "nested functions are not supported; move this one to file scope")
        self._expect("SEMI")
        return nodes

    def function_head(self) -> Node:
        """A `FuncDef` with no body yet. It leaves the scope of the parameters open."""
        declaration = self._declared(self._specifiers())
        if not isinstance(declaration.type, c_ast.FuncDecl) or "typedef" in declaration.storage:
            self.expected("';'")
        self._push_scope()
        for parameter in declaration.type.args.params if declaration.type.args else ():
            if getattr(parameter, "name", None):
                self._add_identifier(parameter.name, None)
        return c_ast.FuncDef(declaration, self._parse_declaration_list(), None, declaration.coord)
