"""The options that say how files are compiled, shared by every command that reads C."""

from __future__ import annotations

import argparse
import os
from collections.abc import Sequence
from typing import TYPE_CHECKING, Any

from boundwise.ir.target import TARGETS
from boundwise.project.flags import standard_named
from boundwise.project.settings import KEYS, Settings, SettingsError

if TYPE_CHECKING:
    from boundwise.project.session import Session

_VALUE_FLAGS = (
    ("-I", "FOLDER", "look for headers in FOLDER"),
    ("-D", "NAME[=BODY]", "define a macro"),
    ("-U", "NAME", "undefine a macro"),
    ("-include", "FILE", "read FILE first"),
    ("-isystem", "FOLDER", "look for system headers in FOLDER"),
    ("-iquote", "FOLDER", 'look for "quoted" headers in FOLDER'),
    ("-std", "STANDARD", "c89 to c23, or gnu89 to gnu23 (default: gnu17)"),
)
_SWITCHES = (
    ("-fwrapv", "signed arithmetic wraps around"),
    ("-fsigned-char", "plain char is signed"),
    ("-funsigned-char", "plain char is unsigned"),
    ("-fshort-enums", "an enum takes as few bytes as it can"),
    ("-trigraphs", "replace trigraphs, as -std=c89 to c17 do"),
    ("-m32", "the same as --target i386, on x86"),
)


class _CompilerFlag(argparse.Action):
    """Collects flags in the order given, since a later -D or -U overrides an earlier one."""

    def __call__(
        self, parser: argparse.ArgumentParser, namespace: argparse.Namespace, values: Any, *_: Any
    ) -> None:
        flag = self.option_strings[0]
        if flag == "-std" and standard_named(values) is None:
            parser.error(f"'{values}' is not a C standard; try c99, c11, gnu17 or c23")
        words = [flag] if self.nargs == 0 else [f"{flag}={values}"] if flag == "-std" else [flag, values]
        namespace.flags = (*namespace.flags, *words)


def add_compile_arguments(parser: argparse.ArgumentParser) -> None:
    group = parser.add_argument_group("how the files are compiled")
    shared: dict[str, Any] = {"action": _CompilerFlag, "dest": "flags", "default": ()}
    for flag, metavar, purpose in _VALUE_FLAGS:
        group.add_argument(flag, metavar=metavar, help=purpose, **shared)
    for flag, purpose in _SWITCHES:
        group.add_argument(flag, nargs=0, help=purpose, **shared)
    group.add_argument("-p", dest="build_dir", metavar="BUILD_DIR", help="where compile_commands.json is")
    group.add_argument(
        "--target", help=f"{', '.join(TARGETS)}, or a compiler's triple (default: this machine)"
    )
    group.add_argument("--compiler", help="ask this compiler for its headers and macros; 'none' uses our own")
    group.add_argument(
        "--allow-compiler", action="store_true", default=None, help="run the compiler that the project names"
    )


def separate_values(words: Sequence[str]) -> list[str]:
    """Splits `-isystemFOLDER` in two: argparse joins a value only to a flag of one letter."""
    result = []
    for word in words:
        flag = next((f for f, _, _ in _VALUE_FLAGS if f.startswith("-i") and word.startswith(f)), word)
        result += [word] if word == flag or word[len(flag)] == "=" else [flag, word[len(flag) :]]
    return result


def settings_from(arguments: argparse.Namespace, **more: Any) -> Settings:
    """Any option whose `dest` is the name of a setting sets it."""
    values = {key: value for key in KEYS if (value := getattr(arguments, key, None)) is not None}
    if values.get("compiler", "none") != "none":
        values["allow_compiler"] = True
    try:
        return Settings(**(values | more), folder=os.curdir)
    except SettingsError as error:
        option = "--entry" if error.key == "entries" else "--" + str(error.key).replace("_", "-")
        raise SettingsError(error.message.replace(f"'{error.key}'", option, 1)) from None


def session_from(arguments: argparse.Namespace) -> Session:
    from boundwise.project.session import Session

    return Session(settings_from(arguments), cache=not getattr(arguments, "no_cache", False))
