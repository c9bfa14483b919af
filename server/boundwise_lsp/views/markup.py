"""Builds a hover as Markdown or as plain text. Whatever is passed in is shown as it is, never as markup."""

from __future__ import annotations

import re
from collections.abc import Iterable

# Only what Markdown would act on, since terminal editors show the backslashes.
_SPECIAL = re.compile(
    r"""[`~$] | \\(?![A-Za-z]) | (?<![ ])\* | \*(?![ ]) | (?<![A-Za-z0-9])_ | _(?![A-Za-z0-9])
    | <(?![ ]|<?=?[ ]) | &(?=[\w#]) | (?<=\])[(:] | :(?=//) | (?<=www)\. | ^[-+=>#] | (?<=^\d)[.)]""",
    re.VERBOSE,
)
_QUOTED = re.compile(r"(?<!\w)'([^']+)'(?!\w)")


class Markup:
    def __init__(self, markdown: bool) -> None:
        self._markdown = markdown
        self._blocks: list[str] = []

    def __str__(self) -> str:
        return ("\n\n" if self._markdown else "\n").join(self._blocks)

    def code(self, text: str) -> str:
        if not self._markdown:
            return text
        fence, padding = _fence(text, 1), " " if "`" in text else ""
        return f"{fence}{padding}{text}{padding}{fence}"

    def prose(self, text: str) -> str:
        """The analyzer quotes source text, and that is set as code."""
        if not self._markdown:
            return text
        parts = _QUOTED.split(text)
        return "".join(
            self.code(part) if n % 2 else _SPECIAL.sub(r"\\\g<0>", part) for n, part in enumerate(parts)
        )

    def strong(self, text: str) -> str:
        return f"**{self.prose(text)}**" if self._markdown else text

    def paragraph(self, *pieces: str) -> None:
        """`pieces` come from `code`, `prose` and `strong`."""
        self._blocks.append(" ".join(piece for piece in pieces if piece))

    def listing(self, lines: Iterable[str]) -> None:
        if self._markdown:
            body = "\n".join(lines)
            self._blocks.append(f"{_fence(body, 3)}c\n{body}\n{_fence(body, 3)}")
        else:
            self._blocks.extend(f"  {line}" for line in lines)


def _fence(text: str, shortest: int) -> str:
    return "`" * max([shortest, *(len(run) + 1 for run in re.findall(r"`+", text))])
