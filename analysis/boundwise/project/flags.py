"""Picks out of a compiler's arguments those that change what the source means."""

from __future__ import annotations

import os
import re
from collections.abc import Iterable, Iterator
from dataclasses import dataclass, field

from boundwise.frontend.options import is_c23
from boundwise.frontend.predefined import STANDARDS
from boundwise.project.commands import split_command
from boundwise.project.documents import read_document
from boundwise.project.paths import resolved
from boundwise.project.settings import SettingsError

_MAX_RESPONSE_FILES = 64

_SWITCHES = {
    "-fwrapv": ("wrapv", True), "-fno-wrapv": ("wrapv", False), "-fno-strict-overflow": ("wrapv", True),
    "-fstrict-overflow": ("wrapv", False), "-ftrapv": ("wrapv", False),
    "-funsigned-char": ("char_signed", False), "-fno-signed-char": ("char_signed", False),
    "-fsigned-char": ("char_signed", True), "-fno-unsigned-char": ("char_signed", True),
    "-fshort-enums": ("short_enums", True), "-fno-short-enums": ("short_enums", False),
    "-fshort-wchar": ("short_wchar", True), "-fno-short-wchar": ("short_wchar", False),
    "-m32": ("narrow", True), "-m64": ("narrow", False), "-ansi": ("standard", "c89"),
    "-trigraphs": ("trigraphs", True), "-ftrigraphs": ("trigraphs", True),
    "-fno-trigraphs": ("trigraphs", False), "-fms-extensions": ("ms_extensions", True),
    "-fplan9-extensions": ("ms_extensions", True), "-fno-ms-extensions": ("ms_extensions", False),
}  # fmt: skip

_LONG_NAMES = {
    "--include-directory": "-I", "--define-macro": "-D", "--undefine-macro": "-U", "--include": "-include",
    "--std": "-std=", "--target": "-target", "--sysroot": "-isysroot",
}  # fmt: skip

_MICROSOFT_NAMES = {
    "I": "-I", "D": "-D", "U": "-U", "FI": "-include", "external:I": "-isystem", "imsvc": "-isystem",
    "std:": "-std=", "J": "-funsigned-char", "Zc:trigraphs": "-trigraphs", "Zp": "-fpack-struct=",
}  # fmt: skip

# The longer of two names that start alike comes first.
_WITH_VALUE = re.compile(
    r"(-include-pch|-isysroot|-isystem-after|-isystem|-idirafter|-iquote|-include|-imacros|-target|-std="
    r"|-[IDU]|-(?:o|x|MF|MT|MQ|Xlinker|Xassembler|mllvm|arch)$)(.*)",
    re.DOTALL,
)
_CHARSET = re.compile(r"-f(input|exec)-charset=(.*)")
_MACROS = {
    "-pthread": ("_REENTRANT", "1"),
    "-ffreestanding": ("__STDC_HOSTED__", "0"),
    "-fhosted": ("__STDC_HOSTED__", "1"),
}
_UNMODELLED = {
    "data may be laid out otherwise": re.compile(
        r"-(fpack-struct|mbig-endian|EB|mx32|m16|mlong-double-|m(96|128)bit-long-double|malign-double"
        r"|f(unsigned|no-signed)-bitf|m(no-)?ms-bitfields|mabi=(ilp32|apcs-gnu|atpcs)|mlarge$"
        r"|mstructure-size-boundary|fsso-struct|fwide-exec-charset).*"
    ),
    "floating results may differ": re.compile(
        r"-(ffast-math|Ofast|ffinite-math-only|funsafe-math-optimizations|fsingle-precision-constant|mfpmath=387)"
    ),
    "its pragmas are ignored, and the code is taken to run in one thread": re.compile(
        r"-fopen(mp(=.*)?|acc)"
    ),
}


@dataclass(slots=True)
class Flags:
    """Paths are absolute. `unmodelled` has the flags whose effect we do not follow, with that effect."""

    include_folders: list[str] = field(default_factory=list)
    quote_folders: list[str] = field(default_factory=list)
    system_folders: list[str] = field(default_factory=list)
    macros: list[tuple[str, str | None]] = field(default_factory=list)
    forced_includes: list[str] = field(default_factory=list)
    unmodelled: dict[str, str] = field(default_factory=dict)
    response_files: list[str] = field(default_factory=list)
    standard: str = "gnu17"
    trigraphs: bool | None = None
    triple: str | None = None
    narrow: bool | None = None
    wrapv: bool = False
    char_signed: bool | None = None
    short_enums: bool | None = None
    short_wchar: bool = False
    ms_extensions: bool = False
    input_charset: str = "utf8"
    exec_charset: str = "utf8"

    def add(self, arguments: Iterable[str], folder: str, *, microsoft: bool = False) -> None:
        """Lays arguments, written in `folder`, over the earlier ones: their folders are searched first."""
        earlier = (self.include_folders, self.quote_folders, self.system_folders)
        self.include_folders, self.quote_folders, self.system_folders = [], [], []
        if microsoft:
            self.trigraphs = False  # Its /std: does not turn them on.
        words = _plain_words(self._expanded(arguments, folder), microsoft)
        for word in words:
            if word in _SWITCHES:
                setattr(self, *_SWITCHES[word])
            elif word in _MACROS:
                self.macros.append(_MACROS[word])
            elif match := _CHARSET.fullmatch(word):
                setattr(self, match[1] + "_charset", match[2].lower().replace("-", ""))
            elif match := _WITH_VALUE.fullmatch(word):
                self._take(match[1], match[2] or next(words, ""), folder)
            else:
                self.unmodelled.update(
                    (word, effect) for effect, flag in _UNMODELLED.items() if flag.fullmatch(word)
                )
        self.include_folders += earlier[0]
        self.quote_folders += earlier[1]
        self.system_folders += earlier[2]

    def replaces_trigraphs(self) -> bool:
        """As in gcc, a strict standard before C23 has them."""
        strict = self.standard.startswith("c") and not is_c23(self.standard)
        return strict if self.trigraphs is None else self.trigraphs

    def converts_to_utf8(self) -> bool:
        return self.input_charset != self.exec_charset == "utf8"

    def _take(self, flag: str, value: str, folder: str) -> None:
        if not value:
            raise SettingsError(f"the flag '{flag}' needs a value")
        match flag:
            case "-I":
                self.include_folders.append(resolved(folder, value))
            case "-iquote":
                self.quote_folders.append(resolved(folder, value))
            case "-isystem" | "-isystem-after" | "-idirafter":
                self.system_folders.append(resolved(folder, value))
            case "-include" | "-imacros":
                path = resolved(folder, value)
                self.forced_includes.append(path if os.path.exists(path) else value)
            # Fortified headers wrap library calls in builtins, which would hide them from the models.
            case "-D" if not value.startswith("_FORTIFY_SOURCE"):
                name, equals, body = value.partition("=")
                self.macros.append((name, body if equals else "1"))
            case "-U":
                self.macros.append((value, None))
            case "-std=":
                self.standard = standard_named(value) or self.standard
            case "-target":
                self.triple = value

    def _expanded(self, arguments: Iterable[str], folder: str) -> Iterator[str]:
        for argument in arguments:
            if not argument.startswith("@"):
                yield argument
                continue
            path = resolved(folder, argument[1:])
            self.response_files.append(path)
            if len(self.response_files) > _MAX_RESPONSE_FILES:
                raise SettingsError(f"the response file '{path}' names itself, or too many others")
            text = read_document(path)
            try:
                inner = split_command(text)
            except ValueError as error:
                raise SettingsError(f"the response file '{path}' {error}") from None
            yield from self._expanded(inner, folder)


def standard_named(name: str) -> str | None:
    """The usual name of a C standard, or None if it is not one."""
    name = re.sub(r"^iso9899:(?:199409|\d\d(\d\d))$", lambda match: "c" + (match[1] or "90"), name)
    name = {"clatest": "c23", "c24": "c23", "c2y": "c23", "gnu2y": "gnu23"}.get(name, name)
    return name if name in STANDARDS else None


def _plain_words(words: Iterable[str], microsoft: bool) -> Iterator[str]:
    """Rewrites the other spellings of a flag to gcc's short one."""
    for word in words:
        name, _, value = word.partition("=")
        if word.startswith("-Wp,"):
            yield from word.split(",")[1:]
        elif name in _LONG_NAMES:
            yield _LONG_NAMES[name] + value
        elif microsoft and (match := re.match(f"[-/]({'|'.join(_MICROSOFT_NAMES)})", word)):
            yield _MICROSOFT_NAMES[match[1]] + word[match.end() :]
        elif word not in ("-Xclang", "-Xpreprocessor"):
            yield word
