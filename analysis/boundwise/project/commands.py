"""Splits a command line into its words, without running a shell."""

import re

_POSIX_PIECE = r"""'([^']*)'|"((?:[^"\\]|\\.)*+)"|\\(.)|([^\s'"\\]+)"""
_WINDOWS_PIECE = r'(\\*)"|(\s+)|(\\+|[^\s"\\]+)'


def split_command(command: str, windows: bool | None = None) -> list[str]:
    """Follows Windows' rules, where a backslash parts folders, if the command has a drive letter in it.

    Raises `ValueError` if a quote is left open.
    """
    if windows is None:
        windows = re.search(r'(?:^|[\s"=]|[-/][A-Z]{1,2})[A-Za-z]:\\', command) is not None
    return _split_windows(command) if windows else _split_posix(command)


def _split_posix(command: str) -> list[str]:
    words = []
    command = re.sub(r"\\\r?\n", "", command)
    for match in re.finditer(rf"((?:{_POSIX_PIECE})++)|\S", command, re.DOTALL):
        if match[1] is None:
            raise ValueError("has a quote that is not closed" if match[0] != "\\" else "ends in a backslash")
        pieces = re.findall(_POSIX_PIECE, match[1], re.DOTALL)
        words.append("".join(a + re.sub(r'\\([\\"$`])', r"\1", b) + c + d for a, b, c, d in pieces))
    return words


def _split_windows(command: str) -> list[str]:
    words, quoted = [""], False
    for match in re.finditer(_WINDOWS_PIECE, command):
        slashes, space, _ = match.groups()
        if slashes is not None:
            escaped = len(slashes) % 2 == 1
            words[-1] += slashes[: len(slashes) // 2] + '"' * escaped
            quoted ^= not escaped
        elif space and not quoted:
            words.append("")
        else:
            words[-1] += match[0]
    if quoted:
        raise ValueError("has a quote that is not closed")
    return [word for word in words if word]
