"""Turns C source into IR, into a native run by gcc, and seeds into Csmith programs."""

import subprocess
from pathlib import Path

from boundwise.frontend.loader import Frontend
from boundwise.frontend.options import UnitOptions
from boundwise.ir.target import TARGETS
from boundwise.source.files import Files
from support import missing, require

PROGRAMS = Path(__file__).parent / "programs"
LIBRARIES = Path(__file__).parent / "libraries"

# The part of Csmith's run-time header that its programs use, with a checksum that is quick to interpret.
_CSMITH_RUNTIME = """\
#include <float.h>
#include <limits.h>
#include <math.h>
#include <stdint.h>
#include <stdio.h>
#include <string.h>
#define STATIC static
#define FUNC_NAME(x) (safe_##x)
#define LOG_INDEX
#define LOG_EXEC
#define UNDEFINED(x) (x)
#include "safe_math.h"
static uint32_t crc32_context;
static void platform_main_begin(void) {}
static void crc32_gentab(void) {}
static void transparent_crc(uint64_t value, const char *name, int print)
{
    crc32_context = crc32_context * 31 + (uint32_t)(value ^ value >> 32);
}
static void platform_main_end(uint32_t checksum, int print) { printf("%x\\n", checksum); }
"""
# Each limit for even seeds, and for odd ones.
_CSMITH_LIMITS = {
    "funcs": (3, 5),
    "block-depth": (3, 4),
    "block-size": (3, 4),
    "expr-complexity": (4, 6),
    "array-dim": (2, 3),
    "array-len-per-dim": (4, 5),
    "struct-fields": (4, 6),
}


class Loader:
    """Loads sources from memory, and keeps the parsed headers from one to the next."""

    def __init__(self):
        self._files = Files()
        self._frontend = Frontend(self._files)

    def load(self, source, folders=(), target="x86-64"):
        path = str(PROGRAMS / "subject.c")
        self._files.set_buffer(path, source)
        return self._frontend.load([(path, UnitOptions(TARGETS[target], system_folders=tuple(folders)))])


def compile_natively(source, folder, folders=()):
    """The path of the executable."""
    executable = Path(folder) / "native"
    command = [require("gcc"), "-w", *(f"-I{f}" for f in folders), "-xc", "-", "-o", executable, "-lm"]
    built = subprocess.run(command, input=source, text=True, capture_output=True)
    assert built.returncode == 0, built.stderr
    return executable


def run_natively(source, folder, folders=()):
    """The exit status and the output."""
    done = subprocess.run([compile_natively(source, folder, folders)], capture_output=True, timeout=60)
    return done.returncode, done.stdout


def csmith_folder():
    prefix = Path(require("csmith")).resolve().parent.parent
    headers = sorted(prefix.glob("include/csmith*/safe_math.h"))
    return str(headers[0].parent) if headers else missing("Csmith's run-time library")


def csmith(seed, folder):
    """Csmith leaves a file of its own in `folder`."""
    sizes = [
        part for name, limits in _CSMITH_LIMITS.items() for part in (f"--max-{name}", str(limits[seed % 2]))
    ]
    command = [require("csmith"), "--seed", str(seed), "--no-argc", "--concise", *sizes]
    source = subprocess.run(command, cwd=folder, capture_output=True, text=True, check=True).stdout
    return source.replace('#include "csmith.h"', _CSMITH_RUNTIME)
