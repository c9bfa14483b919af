"""A quick look at a C file without preprocessing it. What it finds are leads, never facts."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from boundwise.source.files import Files, SourceError, split_lines

_COMMENT_OR_LITERAL = re.compile(
    r"""(//(?:[^\n\\]|\\.)*+|/\*.*?(?:\*/|\Z))|\\.|"(?:[^"\n\\]|\\.)*+"|'(?:[^'\n\\]|\\.)*+'""",
    re.DOTALL,
)
_INCLUDE = re.compile(r'^[ \t]*#[ \t]*include[ \t]*(?:"([^"\n]+)"|<([^>\n]+)>)', re.MULTILINE)
_DEFINITION = re.compile(r"\b(\w++)\s*+\((?:[^(){};]++|\([^(){};]*+\))*+\)\s*+\{")
_STATIC = re.compile(r"\bstatic\b[^;{}#]*\Z")
_SPECIFIERS_LENGTH = 200


class Include(NamedTuple):
    name: str
    quoted: bool


def plain_text(files: Files, path: str) -> str:
    """The text with plain line ends, or nothing if the file cannot be read."""
    try:
        return "\n".join(split_lines(files.read(path)))
    except SourceError:
        return ""


def comments(text: str) -> Iterator[re.Match[str]]:
    return (match for match in _COMMENT_OR_LITERAL.finditer(text) if match[1])


def without_comments(text: str) -> str:
    """Line numbers stay as they are."""
    return _COMMENT_OR_LITERAL.sub(lambda m: " " + "\n" * m[1].count("\n") if m[1] else m[0], text)


def includes(files: Files, path: str) -> list[Include]:
    """Every `#include`, whatever condition it is under."""
    text = plain_text(files, path)
    end = text.find("\n", text.rfind("include") + 1)
    found = _INCLUDE.findall(without_comments(text[:end] if end >= 0 else text))
    return [Include(quoted or angled, bool(quoted)) for quoted, angled in found]


def exported_functions(files: Files, path: str) -> frozenset[str]:
    """The names that seem to be defined without `static`."""
    text = _COMMENT_OR_LITERAL.sub(" ", plain_text(files, path))
    return frozenset(
        match[1]
        for match in _DEFINITION.finditer(text)
        if not _STATIC.search(text, max(match.start() - _SPECIFIERS_LENGTH, 0), match.start())
    )
