"""Runs the directives of one translation unit, and reuses what the last run made of unchanged text.

`_history` is a hash of every directive that has changed the state so far. Two runs with the same
history are in the same state, so a piece of text or a whole header gives the same tokens in both.
"""

from __future__ import annotations

import os
import re
from collections.abc import Callable
from dataclasses import replace
from functools import partial
from typing import NamedTuple

from boundwise.frontend import limits
from boundwise.frontend.host import Environment
from boundwise.frontend.options import UnitOptions, is_c23
from boundwise.frontend.preprocess import conditions, pragmas
from boundwise.frontend.preprocess.expander import CLANG_QUESTIONS, Expander
from boundwise.frontend.preprocess.includes import Header, HeaderName, SearchPath, header_name
from boundwise.frontend.preprocess.macros import Macro
from boundwise.frontend.preprocess.scanner import ALTERNATIVES, OPENERS, TEXT, Scan, Scanner
from boundwise.frontend.preprocess.substitution import escape
from boundwise.frontend.preprocess.tokens import (
    NAME,
    NUMBER,
    PACK,
    STRING,
    Piece,
    PreprocessorError,
    Refusal,
    Token,
    lex,
    spell,
    weight,
)
from boundwise.source.files import SourceError

COMMAND_LINE = "<command line>"

_MACRO_NAME = re.compile(r"[ \t]*#[ \t]*\w+[ \t]+([A-Za-z_]\w*)[ \t\n(]", re.ASCII)
_IGNORED_DIRECTIVES = frozenset({"", "warning", "ident", "sccs", "assert", "unassert"})
# Each holds a copy of all macros.
_REMEMBERED_INCLUSIONS = 300
# Fixed, so that results do not depend on the day.
_MOMENTS = {"__DATE__": "Jan  1 1970", "__TIME__": "00:00:00", "__TIMESTAMP__": "Thu Jan  1 00:00:00 1970"}


class Run:
    """The tokens that one piece of text expands to."""

    __slots__ = ("system", "tokens")

    def __init__(self, tokens: list[Token], system: bool) -> None:
        self.tokens = tokens
        self.system = system


class _Inclusion(NamedTuple):
    """What including a header did, and the files that this rested on (None for one that was missing)."""

    runs: list[Run]
    looked_at: dict[str, Scan | None]
    macros: dict[str, Macro]
    pragmas: pragmas.Pragmas
    counter: int
    history: int
    work: int


class _Cursor:
    """How far a file has been read. `conditionals` holds the opening directive of each open branch."""

    def __init__(self, header: Header, scan: Scan) -> None:
        self.header = header
        self.scan = scan
        self.index = 0
        self.conditionals: list[Piece] = []
        self.line_shift = 0
        self.presumed_name = header.path


class Preprocessor(Expander):
    """`supports` answers `__has_builtin` and `__has_attribute`, given the operator and the name."""

    def __init__(
        self, scanner: Scanner, options: UnitOptions, host: Environment, supports: Callable[[str, str], bool]
    ) -> None:
        super().__init__()
        self._scanner = scanner
        self._options = options
        self._supports = supports
        self._search = SearchPath(options, host.system_folders)
        self._pragmas = pragmas.Pragmas()
        self._counter = self._history = self._includes = 0
        self._reusable = True
        self._cursors: list[_Cursor] = []
        self._runs: list[Run] = []
        self._looked_at: dict[str, Scan | None] = {}
        self._texts: dict[tuple[Piece, int, bool], tuple[Run, int]] = {}
        self._old_texts = self._texts
        self._inclusions: dict[tuple[Header, int], _Inclusion] = {}
        self._old_inclusions = self._inclusions
        self._read(Header(COMMAND_LINE, True), Scan(COMMAND_LINE, host.predefined))
        if "__clang__" in self.macros:
            self.macros |= {name: Macro(None) for name in CLANG_QUESTIONS}
        self._predefined = self.macros
        self._command_line = Scan(COMMAND_LINE, _command_line_directives(options))

    def run(self, path: str) -> list[Run]:
        """The unit's tokens. Raises `SourceError` and `Refusal`."""
        self.macros = dict(self._predefined)
        self._pragmas = pragmas.Pragmas()
        self._counter = self._history = self._includes = self.work = 0
        self._cursors, self._runs, self._looked_at = [], [], {}
        self._old_texts, self._texts = self._texts, {}
        self._old_inclusions, self._inclusions = self._inclusions, {}
        scan = self._looked_at[path] = self._scan(path)
        self._main_path = path
        self._read(Header(COMMAND_LINE), self._command_line)
        self._read(Header(path), scan)
        # The pragma may come before the declaration, or have none; as system text it is read only if used.
        self._runs += [Run(list(declaration), True) for declaration in self._pragmas.weak]
        return self._runs

    def sources(self) -> list[str]:
        """The files that the last run read."""
        return [name for name, found in self._looked_at.items() if found is not None]

    def _scan(self, path: str) -> Scan:
        return self._scanner.scan(path, self._options.trigraphs)

    def _read(self, header: Header, scan: Scan) -> None:
        cursor = _Cursor(header, scan)
        self._cursors.append(cursor)
        while (piece := self._next_text(cursor)) is not None:
            self._emit_text(piece, cursor)
        for opening in cursor.conditionals:
            self._fail(PreprocessorError(_whole(opening), "this conditional has no '#endif'"))
        self._cursors.pop()

    def _fail(self, error: PreprocessorError) -> None:
        self._runs.append(Run([error.token], False))

    def _next_text(self, cursor: _Cursor) -> Piece | None:
        """Runs the directives up to the next piece of text."""
        pieces, kinds = cursor.scan.pieces, cursor.scan.kinds
        while cursor.index < len(pieces):
            piece, kind = pieces[cursor.index], kinds[cursor.index]
            cursor.index += 1
            if kind == TEXT:
                return piece
            self._count(piece)
            try:
                self._directive(kind, piece, cursor)
            except PreprocessorError as error:
                self._fail(error)
        return None

    def _count(self, directive: Piece) -> None:
        """Even a header that yields no token takes work. The next `spend` tests the limit."""
        self.work += 1 + len(directive.text) // limits.CHARACTERS_PER_TOKEN

    def _emit_text(self, piece: Piece, cursor: _Cursor) -> None:
        key = (piece, self._history, cursor.header.system)
        known = self._old_texts.get(key)
        if known is None:
            before, pack = self.work, self._pragmas
            self._reusable = True
            tokens = self.expand(piece.tokens(), partial(self._more_text, cursor))
            if pack.pack or not self._reusable:
                tokens = pragmas.mark_packed(tokens, pack.pack)
            self.spend(weight(piece.tokens()), _start(piece))
            known = Run(tokens, cursor.header.system), self.work - before
            if self._reusable:
                self._texts[key] = known
        else:
            self._texts[key] = known
            self.spend(known[1], _start(piece))
        self._runs.append(known[0])

    def _more_text(self, cursor: _Cursor, open_parentheses: int) -> list[Token] | None:
        """Lets a macro call run on into the next piece, unless it would swallow the rest of the file."""
        self._reusable = False
        scan = cursor.scan
        if open_parentheses == 0:
            goes_on = scan.kinds[cursor.index : cursor.index + 1] == [TEXT]
            goes_on = goes_on and scan.pieces[cursor.index].text.lstrip().startswith("(")
        else:
            goes_on = self._closes(scan, cursor.index, open_parentheses)
        piece = self._next_text(cursor) if goes_on else None
        self._reusable = False
        return None if piece is None else piece.tokens()

    def _closes(self, scan: Scan, start: int, depth: int) -> bool:
        """Whether the text from `start` on closes `depth` parentheses before any `#include`."""
        for index in range(start, len(scan.pieces)):
            piece, kind = scan.pieces[index], scan.kinds[index]
            if kind.startswith(("include", "import")):
                break
            tokens = piece.tokens() if kind == TEXT else []
            self.spend(1 + len(tokens), _start(piece))
            for token in tokens:
                depth += (token.value == "(") - (token.value == ")")
                if depth == 0:
                    return True
        return False

    def _directive(self, kind: str, piece: Piece, cursor: _Cursor) -> None:
        if kind == "define":
            name = _macro_name(piece)
            macro = Macro(piece)
            if not cursor.header.system:
                self.spend(len(macro.definition().body), _start(piece))
            self.macros[name] = macro
            self._record(piece.text)
        elif kind in OPENERS:
            cursor.conditionals.append(piece)
            self._choose_branch(cursor)
        elif kind == "endif" or kind in ALTERNATIVES:
            if not cursor.conditionals:
                raise PreprocessorError(_whole(piece), f"this '#{kind}' has no '#if'")
            if kind == "endif":
                cursor.conditionals.pop()
            else:
                _skip_branch(cursor, cursor.index - 1)
        elif kind == "undef":
            self.macros.pop(_macro_name(piece), None)
            self._record(piece.text)
        elif kind in ("include", "include_next", "import"):
            self._include(kind, piece)
        elif kind == "pragma":
            marker = self._pragma(piece.tokens()[2:])
            if marker is not None and marker.kind is not PACK:
                self._runs.append(Run([marker], cursor.header.system))
        elif kind == "line" or kind.isdecimal():
            self._set_line(piece, cursor, self.expand(piece.tokens()[2 if kind == "line" else 1 :]))
        elif kind == "error":
            raise PreprocessorError(_whole(piece), spell(piece.tokens()))
        elif kind == "embed":
            raise PreprocessorError(_whole(piece), "'#embed' is not supported; write the bytes as a list")
        elif kind not in _IGNORED_DIRECTIVES:
            raise PreprocessorError(_whole(piece), f"'#{kind}' is not a preprocessor directive")

    def _record(self, change: str) -> None:
        self._history = hash((self._history, change))

    def _choose_branch(self, cursor: _Cursor) -> None:
        """Moves from just after an `#if` into the first branch that holds, or to the `#endif`."""
        scan = cursor.scan
        while not self._holds(scan.kinds[cursor.index - 1], scan.pieces[cursor.index - 1]):
            _skip_branch(cursor, cursor.index - 1)
            if cursor.index == len(scan.kinds) or scan.kinds[cursor.index] == "endif":
                return
            self._count(scan.pieces[cursor.index])
            cursor.index += 1

    def _holds(self, kind: str, piece: Piece) -> bool:
        try:
            if kind == "else":
                return True
            if kind.endswith("def"):
                return (_macro_name(piece) in self.macros) != kind.endswith("ndef")
            tokens = piece.tokens()
            expanded = self.expand(tokens[2:], condition=True)
            self.spend(len(tokens), tokens[0])
            return conditions.holds(tokens[1], expanded, self._options.target, is_c23(self._options.standard))
        except PreprocessorError as error:
            self._fail(error)
            return False

    def _set_line(self, piece: Piece, cursor: _Cursor, operands: list[Token]) -> None:
        if not operands or not operands[0].value.isdecimal() or len(operands[0].value) > 10:
            raise PreprocessorError(_whole(piece), "'#line' needs a line number")
        cursor.line_shift = int(operands[0].value) - _whole(piece).span().end_line - 1
        if len(operands) > 1 and operands[1].kind is STRING:
            cursor.presumed_name = operands[1].value[1:-1].replace("\\\\", "\\")

    def _find(self, where: Token, operands: list[Token], next_one: bool) -> tuple[HeaderName, Header | None]:
        if operands and operands[0].kind is NAME:
            operands = self.expand(operands)
        wanted = header_name(where, operands)
        for header in self._search.candidates(wanted, self._cursors[-1].header, next_one):
            if self._scanner.exists(header.path):
                try:
                    self._looked_at[header.path] = self._scan(header.path)
                except SourceError as error:
                    self._looked_at[header.path] = None
                    raise PreprocessorError(where, str(error)) from None
                return wanted, header
            self._looked_at[header.path] = None
        return wanted, None

    def _include(self, kind: str, piece: Piece) -> None:
        where = _whole(piece)
        wanted, header = self._find(where, piece.tokens()[2:], kind == "include_next")
        if header is None:
            raise PreprocessorError(
                where, f"cannot find '{wanted.name}'; name its folder with -I, or give a compile database"
            )
        self._includes += 1
        self.spend(1, where)
        if len(self._cursors) > limits.INCLUDE_DEPTH:
            raise Refusal(
                where, f"includes are nested over {limits.INCLUDE_DEPTH} deep; add an include guard"
            )
        if self._includes > limits.INCLUDES_PER_UNIT:
            raise Refusal(
                where, f"this unit has over {limits.INCLUDES_PER_UNIT:,} includes; add include guards"
            )
        if self._pragmas.once and self._scanner.files.identity(header.path) in self._pragmas.once:
            return
        if kind == "import":
            self._include_once(header.path)
        if len(self._cursors) > 1 or len(self._inclusions) >= _REMEMBERED_INCLUSIONS:
            self._read(header, self._scan(header.path))
        else:
            self._include_outermost(header, where)

    def _include_outermost(self, header: Header, where: Token) -> None:
        key = (header, self._history)
        known = self._old_inclusions.get(key)
        if known is not None and all(self._unchanged(*entry) for entry in known.looked_at.items()):
            self._runs += known.runs
            self.macros = dict(known.macros)
            self._pragmas, self._counter, self._history = known.pragmas, known.counter, known.history
            self.spend(known.work, where)
        else:
            scan = self._scan(header.path)
            outer, first, before = self._looked_at, len(self._runs), self.work
            self._looked_at = {header.path: scan}
            try:
                self._read(header, scan)
                state = dict(self.macros), self._pragmas, self._counter, self._history
                known = _Inclusion(self._runs[first:], self._looked_at, *state, self.work - before)
            finally:
                self._looked_at = outer | self._looked_at
        self._looked_at.update(known.looked_at)
        self._inclusions[key] = known

    def _unchanged(self, path: str, scan: Scan | None) -> bool:
        if scan is None:
            return not self._scanner.exists(path)
        try:
            return self._scan(path) is scan
        except SourceError:
            return False

    def _include_once(self, path: str) -> None:
        self._pragmas = replace(self._pragmas, once=self._pragmas.once | {self._scanner.files.identity(path)})
        self._record("once " + path)

    def _pragma(self, tokens: list[Token]) -> Token | None:
        """Carries out a pragma, and returns the token that stands for it, if one does."""
        name = tokens[0].value if tokens else ""
        if name == "boundwise":
            return pragmas.unroll_marker(tokens[:1] + self.expand(tokens[1:]))
        if name == "scalar_storage_order":
            raise PreprocessorError(tokens[0], f"'{name}' is not supported; swap the bytes in code")
        if name == "once":
            self._include_once(self._cursors[-1].header.path)
        elif name == "pack":
            self._pragmas = self._pragmas.after_pack(tokens)
            self._record(spell(tokens))
            return tokens[0].replaced(PACK, str(self._pragmas.pack))
        elif name == "weak":
            self._pragmas = self._pragmas.after_weak(tokens)
            self._record(spell(tokens))
        elif name in ("push_macro", "pop_macro"):
            self._pragmas = self._pragmas.after_macro_pragma(tokens, self.macros)
            self._record(spell(tokens))
        return None

    def compute(self, place: Token, operand: list[Token]) -> list[Token]:
        name = place.value
        if name == "_Pragma":
            return self._pragma_operator(place, self.expand_argument(operand))
        value = self._computed_value(place, operand)
        if isinstance(value, str):
            return [place.replaced(STRING, f'"{escape(value)}"')]
        return [place.replaced(NUMBER, str(int(value)))]

    def _pragma_operator(self, place: Token, operand: list[Token]) -> list[Token]:
        if len(operand) != 1 or operand[0].kind is not STRING:
            raise PreprocessorError(place, "'_Pragma' needs one string in its parentheses")
        text = re.sub(r'\\([\\"])', r"\1", operand[0].value.partition('"')[2][:-1])
        history = self._history
        marker = self._pragma([place.replaced(token.kind, token.value) for token in lex(text, place.piece)])
        self._reusable &= self._history == history
        return [] if marker is None else [marker]

    def _computed_value(self, place: Token, operand: list[Token]) -> int | str:
        name, cursor = place.value, self._cursors[-1]
        if name in CLANG_QUESTIONS:
            return 0
        if name in _MOMENTS:
            return _MOMENTS[name]
        if name.startswith("__has_") and not name.startswith("__has_include"):
            return self._supports(name, operand[-1].value if operand else "")
        # The rest depend on more than the history.
        self._reusable = False
        if name == "__LINE__":
            return place.span().line + cursor.line_shift
        if name == "__COUNTER__":
            self._counter += 1
            self._record(name)
            return self._counter - 1
        if name == "__INCLUDE_LEVEL__":
            return len(self._cursors) - 1
        if name == "__BASE_FILE__":
            return self._main_path
        if name.startswith("__FILE"):
            return cursor.presumed_name if name == "__FILE__" else os.path.basename(cursor.presumed_name)
        return self._find(place, operand, name == "__has_include_next")[1] is not None


def _command_line_directives(options: UnitOptions) -> str:
    lines = [f"#undef {name}" if body is None else f"#define {name} {body}" for name, body in options.macros]
    lines += [f'#include "{path}"' for path in options.forced_includes]
    return "".join(line.replace("\n", " ") + "\n" for line in lines)


def _start(piece: Piece) -> Token:
    return Token(NAME, "", 0, piece, 0, 0)


def _whole(directive: Piece) -> Token:
    tokens = directive.tokens()
    return Token(NAME, "#", 0, directive, tokens[0].start, tokens[-1].end)


def _macro_name(directive: Piece) -> str:
    found = _MACRO_NAME.match(directive.text)
    if found is not None:
        return found[1]
    tokens = directive.tokens()
    if len(tokens) < 3 or tokens[2].kind is not NAME:
        raise PreprocessorError(_whole(directive), "this directive needs the name of a macro")
    return tokens[2].value


def _skip_branch(cursor: _Cursor, directive: int) -> None:
    cursor.index = cursor.scan.branches.get(directive, len(cursor.scan.pieces))
