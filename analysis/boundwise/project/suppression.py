"""Reads `// boundwise: ignore[kind] reason` comments."""

import re
from typing import NamedTuple

from boundwise.ir.checks import Kind, Verdict
from boundwise.project.outline import comments, plain_text, without_comments
from boundwise.project.settings import suggestion
from boundwise.report.kinds import category
from boundwise.report.results import Check
from boundwise.source.files import Files
from boundwise.source.span import Problem, Span

_OPENING = re.compile(r"/[/*][/*!\s]*boundwise\s*:\s*ignore\b")
_REST = re.compile(r"\s*\[([^\]\n]*)\](.*?)(?:\*/)?\Z", re.DOTALL)
_NAMES = (*(kind.value for kind in Kind), Verdict.UNANALYZED.value)


class Suppressions(NamedTuple):
    """`reasons` is keyed by line and by `category`. `problems` are the comments that make no sense."""

    reasons: dict[tuple[int, str], str]
    problems: list[Problem]

    def reason_for(self, check: Check) -> str | None:
        name = category(check)
        return self.reasons.get((check.span.line, name)) or self.reasons.get((check.span.end_line, name))


def read_suppressions(files: Files, path: str) -> Suppressions:
    """A comment applies to its own line, or if that has no code, to the next line that has some."""
    found = Suppressions({}, [])
    text = plain_text(files, path)
    if "boundwise" not in text:
        return found
    code = without_comments(text).split("\n")
    for comment in comments(text):
        opening = _OPENING.match(comment[0])
        if opening is None:
            continue
        line = text.count("\n", 0, comment.start()) + 1
        column = comment.start() - text.rfind("\n", 0, comment.start())
        span = Span(path, line, column, line, column + len(comment[0].partition("\n")[0]))
        rest = _REST.match(comment[0], opening.end())
        if rest is None or not rest[1].strip():
            found.problems.append(Problem(span, "say what to ignore: // boundwise: ignore[kind] reason"))
            continue
        target = next((n for n in range(line, len(code) + 1) if code[n - 1].strip()), line)
        for name in rest[1].replace(",", " ").split():
            if name in _NAMES:
                found.reasons[target, name] = " ".join(rest[2].split()).lstrip(":- ") or "no reason given"
            else:
                message = f"'{name}' is not a kind of check; {suggestion(name, _NAMES)}"
                found.problems.append(Problem(span, message))
    return found
