"""Shrinks a C program while it keeps showing a fault."""

import re

_PARENTHESISED = re.compile(r"\((?:[^()]|\((?:[^()]|\([^()]*\))*\))*\)")


def _block_end(lines, start):
    depth = 0
    for index in range(start, len(lines)):
        depth += lines[index].count("{") - lines[index].count("}")
        if depth <= 0 and index > start:
            return index
    return start


def _without_lines(lines, index):
    """Ways to drop the line, or the statement that it starts."""
    line = lines[index].strip()
    if line.count("{") > line.count("}"):
        end = _block_end(lines, index)
        start = index - 1 if line == "{" and index else index
        yield lines[:start] + lines[end + 1 :]
        yield lines[:index] + lines[index + 1 : end] + lines[end + 1 :]
    elif line.count("{") == line.count("}"):
        if line.endswith(")"):
            yield lines[:index] + lines[index + 2 :]
        yield lines[:index] + lines[index + 1 :]


def _with_simpler_line(lines, index):
    line = lines[index]
    for start in (at for at, character in enumerate(line) if character == "("):
        found = _PARENTHESISED.match(line, start)
        if found and len(found[0]) > 12 and ";" not in found[0]:
            for simple in ("(0)", "(1)"):
                yield [*lines[:index], line[:start] + simple + line[found.end() :], *lines[index + 1 :]]


def reduce(source, still_fails):
    lines = source.splitlines()
    for shrink in (_without_lines, _without_lines, _with_simpler_line, _without_lines):
        for index in reversed(range(len(lines))):
            if index < len(lines):
                lines = next((c for c in shrink(lines, index) if still_fails("\n".join(c) + "\n")), lines)
    return "\n".join(lines) + "\n"
