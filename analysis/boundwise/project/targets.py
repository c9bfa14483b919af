"""The names by which people and compilers refer to targets."""

import os
import re
import sys

from boundwise.ir.target import TARGETS

_ALIASES = {
    "amd64": "x86-64", "x64": "x86-64", "linux64": "x86-64", "lp64": "x86-64",
    "x86": "i386", "ia32": "i386", "linux32": "i386", "ilp32": "i386",
    "windows": "win64", "mingw64": "win64", "llp64": "win64",
    "16-bit": "msp430", "16bit": "msp430", "mcu16": "msp430",
}  # fmt: skip

# Triples that are left out, such as Apple's arm64 and 32-bit Windows, lay data out in yet other ways.
_WINDOWS = r".*(windows|mingw|msvc|w64)"
_PATTERNS = (
    (rf"(x86-64|amd64)-{_WINDOWS}.*", "win64"),
    (r"(x86-64|amd64)(?!.*(x32|cygwin))(-.*)?", "x86-64"),
    (rf"i[3-6]86(?!{_WINDOWS}|.*apple)(-.*)?", "i386"),
    (rf"(aarch64|arm64)(?!{_WINDOWS}|.*apple|-be|.*ilp32)(-.*)?", "aarch64"),
    (rf"(arm|thumb)(32|hf|el|v\d[\w.]*(?<!eb))?(?!{_WINDOWS})(-.*)?|cortex-[mr]\d*\+?", "arm32"),
    (r"msp430(-.*)?", "msp430"),
)


def target_named(name: str) -> str | None:
    """The key in `TARGETS` for one of our names, an alias, or a compiler's triple."""
    name = name.strip().lower().replace("_", "-")
    if name in TARGETS or name in _ALIASES:
        return _ALIASES.get(name, name)
    return next((target for pattern, target in _PATTERNS if re.fullmatch(pattern, name)), None)


def triple_of(compiler: str) -> str | None:
    """What the name of a compiler, such as arm-none-eabi-gcc, says about its target."""
    name = program_name(compiler)
    if name in ("cl", "clang-cl"):
        return "x86_64-windows-msvc"
    match = re.fullmatch(r"(.+-.+|avr|msp430)-(gcc|cc|clang)(-[\d.]+)?(-posix|-win32)?", name)
    return match[1] if match else None


def is_microsoft(triple: str) -> bool:
    """Whether it asks for the types of Microsoft's compiler rather than MinGW's."""
    return re.search(r"-(msvc[\d.]*|windows)$", triple.lower()) is not None


def program_name(command: str) -> str:
    return re.split(r"[/\\]", command)[-1].lower().removesuffix(".exe")


def host_target() -> str:
    if sys.platform == "win32":
        return "win64"
    return (sys.platform == "linux" and target_named(os.uname().machine)) or "x86-64"
