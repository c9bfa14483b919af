import os
import re
import subprocess
import sys
from pathlib import Path

import pytest

import support
from boundwise import Session, Settings
from boundwise.frontend.host import BUNDLED_HEADERS, environment
from boundwise.frontend.options import UnitOptions
from boundwise.ir.target import TARGETS
from frontend.loading import clean
from project.scratch import write

HEADERS = sorted(path.relative_to(BUNDLED_HEADERS).as_posix() for path in Path(BUNDLED_HEADERS).rglob("*.h"))
EVERYTHING = "".join(f"#include <{name}>\n" for name in HEADERS)

# What holds by definition, on any target.
LAWS = """
#define SAME(a, b) _Generic((a), __typeof__(b): 1, default: 0)
#define WIDTH(N) \\
    _Static_assert(sizeof(int##N##_t) * 8 == N && sizeof(int_fast##N##_t) * 8 >= N, "size"); \\
    _Static_assert(UINT##N##_MAX == (uint##N##_t)-1 && INT##N##_MAX == UINT##N##_MAX / 2, "max"); \\
    _Static_assert(INT##N##_MIN + 1 == -INT##N##_MAX, "min"); \\
    _Static_assert(SAME(UINT##N##_MAX, +(uint##N##_t)0) && SAME(INT##N##_C(1), +(int##N##_t)0), "type");
WIDTH(8) WIDTH(16) WIDTH(32) WIDTH(64)
_Static_assert(SAME((size_t)0, sizeof 0) && SAME((ptrdiff_t)0, (char *)0 - (char *)0), "size_t");
_Static_assert(sizeof(wchar_t) == sizeof L'a' && SAME((char32_t)0, U'a'), "wide characters");
_Static_assert(SIZE_MAX == (size_t)-1 && sizeof(intptr_t) == sizeof(void *), "pointers");
_Static_assert(UINT_MAX == -1u && ULONG_MAX == -1ul && USHRT_MAX == (unsigned short)-1, "limits");
_Static_assert((CHAR_MIN < 0) == ((char)-1 < 0) && (WCHAR_MIN < 0) == ((wchar_t)-1 < 0), "signs");
_Static_assert(_Alignof(max_align_t) >= _Alignof(long double), "alignment");
"""


def gcc(text, *flags):
    command = [support.require("gcc"), *flags, "-x", "c", "-"]
    done = subprocess.run(command, input=text, capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
    return done.stdout


def bundled_flags(target="x86-64"):
    write({"predefined.h": environment(UnitOptions(target=TARGETS[target], compiler=None)).predefined})
    return ["-undef", "-nostdinc", "-isystem", BUNDLED_HEADERS, "-include", "predefined.h"]


@pytest.mark.parametrize("target", TARGETS)
def test_our_front_end_reads_the_headers_and_their_laws_hold(target):
    write({"all.c": EVERYTHING + LAWS + "int main(void) { return errno + (int)strlen(PRId64); }\n"})
    session = Session(Settings(target=target, compiler="none"))
    assert session.program(["all.c"]).problems == []
    session.set_buffer("all.c", EVERYTHING + '_Static_assert(INT_MAX == 1, "no");\n')
    assert len(session.program(["all.c"]).problems) == 1


@pytest.mark.parametrize("compiler", [None, "none"])
def test_generic_mathematics_picks_by_type(compiler):
    write({"a.c": "#include <tgmath.h>\nint f(float x) { return sqrt(x) + pow(x, 2) + fmax(x, 1.0L); }\n"})
    assert set(Session(Settings(compiler=compiler)).program("a.c").functions) == {
        "f",
        "sqrtf",
        "pow",
        "fmaxl",
    }


needs_x86_64 = pytest.mark.skipif(
    sys.platform != "linux" or os.uname().machine != "x86_64", reason="compares with gcc and glibc on x86-64"
)


@needs_x86_64
def test_gcc_accepts_each_header_alone():
    write({f"{number}.c": f"#include <{name}>\n" for number, name in enumerate(HEADERS)})
    gcc("", "-fsyntax-only", *bundled_flags(), *(f"{number}.c" for number in range(len(HEADERS))))


@needs_x86_64
@pytest.mark.parametrize(("target", "flag"), [("x86-64", "-m64"), ("i386", "-m32")])
def test_gcc_agrees_with_the_laws_and_the_formats(target, flag):
    widths = [f"{sort}{n}" for sort in ("", "LEAST", "FAST") for n in (8, 16, 32, 64)] + ["MAX", "PTR"]
    uses = ""
    for width in widths:
        name = f"int{'_' * (width[0] in 'LF')}{width.lower()}_t"
        uses += f'{{ {name} x; scanf("%" SCNd{width}, &x); printf("%" PRIx{width}, (u{name})x); }}\n'
    text = f"{EVERYTHING}{LAWS}void formats(void) {{ {uses} }}"
    gcc(text, flag, "-fsyntax-only", "-Werror=format", *bundled_flags(target))


@needs_x86_64
def test_constants_equal_glibcs():
    sources = "".join(Path(BUNDLED_HEADERS, name).read_text() for name in HEADERS)
    numeric = r"^#define ([A-Z]\w+|_SC\w+) (?:[(\d]|__\w+__$)"
    # These are pointers or calls, or are deliberately not glibc's.
    others = r"NULL|SIG_(DFL|IGN|ERR)|MAP_FAILED|FE_DFL_ENV|MB_CUR_MAX|TMP_MAX|ATOMIC.*"
    names = sorted({n for n in re.findall(numeric, sources, re.MULTILINE) if not re.fullmatch(others, n)})
    lines = (f'#ifdef {n}\nprintf("{n} %La\\n", (long double){n});\n#endif\n' for n in names)
    includes = "".join(f"#include <{name}>\n" for name in HEADERS if not name.startswith("boundwise/"))
    outputs = []
    body = "".join(lines)
    for flags in ([], bundled_flags()):
        gcc(f"{includes}int main(void) {{\n{body}}}", "-c", "-o", "constants.o", *flags)
        subprocess.run([support.require("gcc"), "-o", "constants", "constants.o"], check=True)
        outputs.append(subprocess.run(["./constants"], capture_output=True, text=True).stdout.splitlines())
    assert len(outputs[0]) > 400
    # glibc makes a few of them enumerators, which #ifdef does not see.
    assert set(outputs[0]) - set(outputs[1]) == set()


def spy_compiler(name):
    write({name: f'#!/bin/sh\necho run >> "{os.getcwd()}/runs"\nexec {support.require("gcc")} "$@"\n'})
    os.chmod(name, 0o755)


def runs_after_checking(*flags, **environ):
    command = [sys.executable, "-m", "boundwise", "ir", "a.c", *flags]
    subprocess.run(command, check=True, capture_output=True, env=os.environ | environ)
    return len(Path("runs").read_text().split()) if os.path.exists("runs") else 0


@needs_x86_64
def test_a_projects_compiler_runs_only_if_allowed_and_then_once():
    spy_compiler("cc")
    write({"a.c": "int x;", "compile_commands.json": [{"directory": ".", "file": "a.c", "command": "./cc"}]})
    assert runs_after_checking(PATH=f".:{os.environ['PATH']}") == 0
    asked = runs_after_checking("--allow-compiler")
    assert asked > 0
    assert runs_after_checking("--allow-compiler") == asked
    os.utime("cc", (1, 1))
    assert runs_after_checking("--allow-compiler") == 2 * asked


@needs_x86_64
def test_the_compiler_serves_only_its_own_target():
    support.require("gcc")
    assert BUNDLED_HEADERS not in environment(UnitOptions()).system_folders
    assert "#define __STDC_VERSION__ 199901L\n" in environment(UnitOptions(standard="c99")).predefined
    assert environment(UnitOptions(compiler="no-such-compiler")).system_folders == (BUNDLED_HEADERS,)
    for name in ("aarch64", "win64"):
        assert environment(UnitOptions(target=TARGETS[name])).system_folders == (BUNDLED_HEADERS,)


@pytest.mark.parametrize(
    ("target", "facts"),
    [
        ("msp430", "(char)-1 > 0 && sizeof L'a' == 4 && (wchar_t)-1 < 0 && sizeof(int_fast8_t) == 2"),
        ("arm32", "(char)-1 > 0 && sizeof(long double) == 8 && sizeof(int_fast8_t) == 4"),
        ("win64", "sizeof(long double) == 16 && LDBL_MANT_DIG == 64 && sizeof(int_fast16_t) == 2 && WIN32"),
    ],
)
def test_other_targets_have_the_types_of_their_gcc(target, facts):
    text = f'#include <float.h>\n#include <stddef.h>\n#include <stdint.h>\n_Static_assert({facts}, "");'
    clean(text, target=TARGETS[target], compiler=None)
