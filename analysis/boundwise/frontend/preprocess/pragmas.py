"""The pragmas that change what a program means, and the state that they keep. Others are ignored."""

from __future__ import annotations

from dataclasses import dataclass, replace

from boundwise.frontend import limits
from boundwise.frontend.preprocess.macros import Macro
from boundwise.frontend.preprocess.tokens import (
    NAME,
    PACK,
    STRING,
    UNROLL,
    PackedBrace,
    PreprocessorError,
    Refusal,
    Token,
    lex,
)

_ALIGNMENTS = ("0", "1", "2", "4", "8", "16")


@dataclass(frozen=True, slots=True)
class Pragmas:
    """`pack` is the largest alignment of a member, or 0; `once` holds the identities of files."""

    pack: int = 0
    pushed_packs: tuple[tuple[str, int], ...] = ()
    pushed_macros: tuple[tuple[str, Macro | None], ...] = ()
    once: frozenset[str] = frozenset()
    weak: tuple[tuple[Token, ...], ...] = ()
    """The declarations that `#pragma weak` stands for."""

    def after_weak(self, tokens: list[Token]) -> Pragmas:
        words = [token.value for token in tokens[1:]]
        if (
            words[1:2] not in ([], ["="])
            or len(words) not in (1, 3)
            or tokens[1].kind is not NAME
            or tokens[-1].kind is not NAME
        ):
            raise PreprocessorError(tokens[0], "write this pragma as 'weak NAME' or 'weak NAME = OTHER'")
        alias = f', alias("{words[-1]}")' if len(words) == 3 else ""
        text = f" extern __typeof__({words[-1]}) {words[0]} __attribute__((weak{alias}));"
        declaration = tuple(tokens[1].replaced(each.kind, each.value) for each in lex(text, tokens[1].piece))
        return replace(self, weak=(*self.weak, declaration))

    def after_pack(self, tokens: list[Token]) -> Pragmas:
        words = [token.value for token in tokens[1:] if token.value not in ("(", ",", ")")]
        state = self if words else replace(self, pack=0)
        name = next((word for word in words[1:] if word.isidentifier()), "")
        if words[:1] == ["push"]:
            _require_room(len(self.pushed_packs), tokens[0])
            state = replace(self, pushed_packs=(*self.pushed_packs, (name, self.pack)))
        elif words[:1] == ["pop"] and self.pushed_packs:
            named = [at for at, (pushed, _) in enumerate(self.pushed_packs) if name and pushed == name]
            at = named[-1] if named else len(self.pushed_packs) - 1
            state = replace(self, pack=self.pushed_packs[at][1], pushed_packs=self.pushed_packs[:at])
        return replace(state, pack=int(words[-1])) if words and words[-1] in _ALIGNMENTS else state

    def after_macro_pragma(self, tokens: list[Token], macros: dict[str, Macro]) -> Pragmas:
        """Carries out `push_macro` or `pop_macro`; the latter changes `macros`."""
        if len(tokens) < 3 or tokens[2].kind is not STRING:
            raise PreprocessorError(tokens[0], f'write this pragma as {tokens[0].value}("NAME")')
        name = tokens[2].value[1:-1]
        pushed = self.pushed_macros
        if tokens[0].value == "push_macro":
            _require_room(len(pushed), tokens[0])
            return replace(self, pushed_macros=(*pushed, (name, macros.get(name))))
        for at in reversed(range(len(pushed))):
            saved_name, macro = pushed[at]
            if saved_name == name:
                macros.pop(name, None)
                if macro is not None:
                    macros[name] = macro
                return replace(self, pushed_macros=pushed[:at] + pushed[at + 1 :])
        return self


def _require_room(pushed: int, pragma: Token) -> None:
    if pushed >= limits.PRAGMA_DEPTH:
        raise Refusal(pragma, f"this pragma is pushed over {limits.PRAGMA_DEPTH} deep; pop it after use")


def unroll_marker(tokens: list[Token]) -> Token:
    """The token that stands for `#pragma boundwise ...`."""
    words = [token.value for token in tokens[1:] if token.value not in ("(", ")")]
    if len(words) != 2 or words[0] != "unroll" or not words[1].isdecimal() or len(words[1]) > 9:
        raise PreprocessorError(tokens[0], "write this pragma as '#pragma boundwise unroll COUNT'")
    return tokens[0].replaced(UNROLL, words[1])


def mark_packed(tokens: list[Token], pack: int) -> list[Token]:
    """Applies the `PACK` tokens that `_Pragma` left, starting from `pack`, to the records that follow."""
    marked = []
    for token in tokens:
        if token.kind is PACK:
            pack = int(token.value)
        else:
            marked.append(PackedBrace(token, pack) if pack and token.value == "}" else token)
    return marked
