"""What a unit starts from: the compiler's predefined macros and include folders, or our own."""

import os
from functools import cache
from typing import NamedTuple

from boundwise.frontend.options import UnitOptions
from boundwise.frontend.predefined import Macros, layout_macros, predefined_macros
from boundwise.ir.target import Target
from boundwise.source.cache_folder import key_of, load_entry, store_entry

BUNDLED_HEADERS = os.path.join(os.path.dirname(os.path.abspath(__file__)), "headers")

_FORMAT = 1
_CACHE_BYTES = 4 << 20
_PATIENCE_SECONDS = 20
_SEARCH_VARIABLES = ("CPATH", "C_INCLUDE_PATH", "SDKROOT", "GCC_EXEC_PREFIX")
_USUAL_COMPILERS = ("cc", "gcc", "clang")

# These swap library functions for inline and checking variants, which would hide them from the models.
_UNWANTED = ("_FORTIFY_SOURCE", "__OPTIMIZE__", "__OPTIMIZE_SIZE__", "__BLOCKS__", "__CHAR_UNSIGNED__")


class Environment(NamedTuple):
    """`predefined` holds `#define` lines. `compiler` is the one that answered, if any did."""

    predefined: str
    system_folders: tuple[str, ...]
    compiler: str | None = None


class _Answer(NamedTuple):
    macros: Macros
    folders: tuple[str, ...]


def environment(options: UnitOptions) -> Environment:
    """Runs the compiler at most once for each standard, and remembers its answer on disk."""
    return _environment(_locate(options.compiler), options.target, options.standard)


@cache
def _environment(compiler: str | None, target: Target, standard: str) -> Environment:
    answer = _answer_for(compiler, target, standard) if compiler else None
    if answer is None:
        compiler, answer = None, _Answer(predefined_macros(target, standard), (BUNDLED_HEADERS,))
    macros = {name: body for name, body in answer.macros.items() if name not in _UNWANTED}
    # Otherwise glibc turns isdigit() and its kin into table look-ups, which say nothing of the character.
    macros["__NO_CTYPE"] = "1"
    # The front end sees positions as tokens only, so these two builtins are macros.
    macros["__builtin_LINE()"] = "__LINE__"
    macros["__builtin_FILE()"] = "((const char *)__FILE__)"
    if not target.char_signed:
        macros["__CHAR_UNSIGNED__"] = "1"
    lines = "".join(f"#define {name} {macros[name]}\n" for name in sorted(macros))
    return Environment(lines, answer.folders, compiler)


def _locate(compiler: str | None) -> str | None:
    """Relative folders of PATH are passed over: they would run a program from the workspace."""
    if compiler is None:
        return None
    if os.path.dirname(compiler):
        candidates = [os.path.abspath(compiler)]
    else:
        names = _USUAL_COMPILERS if compiler == "cc" else (compiler,)
        folders = [folder for folder in os.get_exec_path() if os.path.isabs(folder)]
        candidates = [os.path.join(folder, name) for name in names for folder in folders]
    endings = ("", ".exe") if os.name == "nt" else ("",)
    paths = (candidate + ending for candidate in candidates for ending in endings)
    return next((path for path in paths if os.path.isfile(path) and os.access(path, os.X_OK)), None)


def _answer_for(compiler: str, target: Target, standard: str) -> _Answer | None:
    """None unless the compiler has a C library for the target."""
    # Compilers from before 2024 know C23 by its working name only, and later ones still take that.
    flags = ["-std=" + standard.replace("23", "2x")]
    if target.name == "i386":
        flags.append("-m32")
    answer = _remembered(compiler, flags)
    if answer is None or ("_WIN32" in answer.macros) != target.microsoft_layout:
        return None
    return answer if layout_macros(target).items() <= answer.macros.items() else None


def _remembered(compiler: str, flags: list[str]) -> _Answer | None:
    status = os.stat(compiler)
    identity = (compiler, os.path.realpath(compiler), status.st_size, status.st_mtime_ns)
    key = key_of(_FORMAT, identity, flags, [os.environ.get(name) for name in _SEARCH_VARIABLES])
    match load_entry("compilers", key):
        case [dict(macros), list(folders)] if all(map(os.path.isdir, folders)):
            return _Answer(macros, tuple(folders))
    # A refusal is not remembered: installing the missing library must take effect.
    answer = _ask(compiler, flags)
    if answer is not None:
        store_entry("compilers", key, answer, limit=_CACHE_BYTES)
    return answer


def _ask(compiler: str, flags: list[str]) -> _Answer | None:
    if _preprocess([compiler, *flags], "#include <errno.h>\n#include <stdio.h>\n") is None:
        return None
    output = _preprocess([compiler, *flags, "-dM", "-v"], "")
    if output is None:
        return None
    definitions, log = output
    words = (line.split(" ", 2) for line in definitions.splitlines() if line.startswith("#define "))
    macros = {name: "".join(body) for _, name, *body in words}
    listing = log.partition("#include <...> search starts here:")[2].partition("End of search list.")[0]
    lines = (line.strip() for line in listing.splitlines())
    folders = tuple(os.path.normpath(line) for line in lines if os.path.isabs(line) and os.path.isdir(line))
    return _Answer(macros, folders) if folders else None


def _preprocess(command: list[str], text: str) -> tuple[str, str] | None:
    import subprocess

    try:
        done = subprocess.run(
            [*command, "-E", "-x", "c", "-"],
            input=text.encode(),
            capture_output=True,
            timeout=_PATIENCE_SECONDS,
            env=os.environ | {"LC_ALL": "C"},
            check=True,
        )
    except (OSError, subprocess.SubprocessError):
        return None
    return os.fsdecode(done.stdout), os.fsdecode(done.stderr)
