"""Small seeded slips in C source, of the kinds that make a correct program fail."""

import random
import re

_REPLACEMENTS = {
    "<": ("<=",), "<=": ("<",), ">": (">=",), ">=": (">",), "==": ("!=",), "!=": ("==",),
    "+": ("-",), "-": ("+",), "++": ("--",), "--": ("++",), "&&": ("||",), "||": ("&&",),
    "/": ("*", "%"), "%": ("/",), ">>": ("<<",), "+=": ("-=", "="), "break": ("continue",),
    "int": ("short", "unsigned"), "size_t": ("int",), "unsigned": ("signed",),
}  # fmt: skip
_TOKEN = re.compile(
    r"""/\*.*?\*/|//[^\n]*|"(?:\\.|[^"\\])*"|'(?:\\.|[^'\\])*'|^(?:\#\s*include|extern)[^\n]*"""
    r"""|[\w.]+|->|<<=?|>>=?|\+\+|--|&&|\|\||[-+*/%<>=!]=?""",
    re.S | re.M,
)
_SIMPLE_STATEMENT = re.compile(r"^ +(?!return)(?:[*\w.>\[\]-]+ [-+|]?= |\w+\(|\w+\+\+)[^{}\n]*;$", re.M)


def mutate(source, seed, slips=1):
    """The result may no longer compile."""
    draw = random.Random(seed)
    for _ in range(slips):
        source = _slip(source, draw)
    return source


def _slip(source, draw):
    edits = [(found.span(), ";") for found in _SIMPLE_STATEMENT.finditer(source)]
    for token in _TOKEN.finditer(source):
        text = token[0]
        if text.isdigit() and (text == "0" or not text.startswith("0")):
            edits.append((token.span(), str(abs(int(text) + draw.choice((-1, 1))))))
        elif text in _REPLACEMENTS:
            edits.append((token.span(), draw.choice(_REPLACEMENTS[text])))
    if not edits:
        return source
    (start, end), replacement = draw.choice(edits)
    return source[:start] + replacement + source[end:]
