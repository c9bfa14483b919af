"""The preprocessor gives the tokens that `gcc -E` gives."""

import subprocess

import pytest

import support
from boundwise.frontend.features import supports
from boundwise.frontend.host import environment
from boundwise.frontend.options import UnitOptions
from boundwise.frontend.preprocess.preprocessor import Preprocessor
from boundwise.frontend.preprocess.scanner import Scanner
from boundwise.frontend.preprocess.tokens import Piece
from boundwise.source.files import Files
from frontend.loading import clean

SAMPLES = {
    "rescanning": """
        #define x 3
        #define f(a) f(x * (a))
        #undef x
        #define x 2
        #define g f
        #define z z[0]
        #define h g(~
        #define m(a) a(w)
        #define w 0,1
        #define t(a) a
        f(y+1) + f(f(z)) % t(t(g)(0) + t)(1); g(x+(3,4)-w) | h 5) & m(f)^m(m);
        #define left(a) a*right
        #define right(a) left(a)
        left(2)(9) t
        (7)
    """,
    "deferring": """
        #define EMPTY()
        #define DEFER(f) f EMPTY()
        #define AGAIN(...) __VA_ARGS__
        #define SELF() NEXT
        #define NEXT(n) n DEFER(SELF)()(n + 1)
        AGAIN(AGAIN(NEXT(0)))
    """,
    "quoting": r"""
        #define S(x) #x
        #define XS(x) S(x)
        #define NOTHING
        #define PAIR(a, b) a b
        S(  a  +   "b\n" '\'' /* c */ d ) S() XS(__LINE__) XS(a NOTHING+b) XS(PAIR(1,2)) XS(-PAIR(,x)) S(a
        b) XS((NOTHING)) XS(PAIR(x,)y)
    """,
    "pasting": """
        #define CAT(a, b) a ## b
        #define CAT3(a, b, c) a ## b ## c
        #define HASHES # ## #
        #define AB done
        #define A no
        CAT(A, B) CAT(,) CAT(1, e) CAT(<, <=) CAT3(1,,3) CAT3(,,) CAT3(,4,5) CAT(L, "s") CAT(x y, z w)
        x HASHES
    """,
    "variadic": """
        #define LOG(format, ...) print(format, ## __VA_ARGS__)
        #define NAMED(first, rest...) call(first , ##rest) #rest
        #define ONLY(...) only(0, ## __VA_ARGS__)
        #define OPT(a, ...) f(a __VA_OPT__(, a ## a) __VA_ARGS__) #__VA_OPT__(a b) x ## __VA_OPT__(y)
        #define NONE
        LOG(a) LOG(a,) LOG(a, b, c) LOG(a, LOG(b)) NAMED(1) NAMED(1, 2, 3)
        ONLY() ONLY(1) OPT(p) OPT(p, NONE) OPT(p, q)
    """,
    "conditions": r"""
        #define HAS(x) defined x
        #define ONE 1
        #define IS_ONE defined(ONE)
        #if -1 < 0u || (2 || 1 / 0) != 1
        wrong
        #elif 'a' == 97 && '\377' < 0 && (1 ? -1 : 0u) > 0 && -7 / 2 == -3 && -7 % 2 == -1 && ~0 >> 70 == -1
        right
        #else
        #error don't
        #endif
        #if IS_ONE && !unknown && 0x7fffffffffffffff + 1u > 0 && 010 == 8 && 0b11 == 3
        yes
        #endif
        #if 0
        # if garbage (
        # else
        it's skipped
        # endif
        #elifdef ONE
        one
        #endif
        #if __has_include(<stddef.h>) && !__has_include("absent.h") && __has_builtin(__builtin_expect)
        found
        #endif
    """,
    "directives in arguments": """
        #define ID(...) [__VA_ARGS__]
        ID(a,
        #ifdef ID
        b
        #else
        c
        #endif
        )
        ID(void f() {\n}\nvoid g() {\n}\n)
    """,
    "spelling": 'in\\\nt x; // comment \\\n still\n/\\\n* c *\\\n/ "a\\\nb//" \'"\' 1e+5 0x1p-2 1.2.3 a$b\n'
    "%:define D(a) <:a:> <%%>\n# /* a\n b */ def\\\nine E \\\n 5\nD(E) na\xefve \\u00e9t __LINE__\n",
    "trigraphs": r"""
        ??=define AT(a, i) a??(i??) ??/
            ??!??! ??-a ??' 1
        ??=define JOIN(a, b) a ??=??= b
        ??< AT(v, 1) JOIN(x, y) "what??!" "???=" "??/" /* " "??/??/" '??/'' '??'' ??> ?? ( // ??/
        hidden
        __LINE__
    """,
    "ignored trigraphs": '"what??!" ??( // ??/\nshown\n',
    "state": """
        #define X 1
        #pragma push_macro("X")
        #undef X
        X
        _Pragma("pop_macro(\\"X\\")")
        X __COUNTER__ __COUNTER__ __INCLUDE_LEVEL__
        #line 100 "other.c"
        __LINE__ __FILE__
    """,
    "headers": """
        #define NAME <limits.h>
        #include NAME
        #include "once.h"
        #include "./once.h"
        #include <layer.h>
        #define _GNU_SOURCE
        #include <math.h>
        #include <pthread.h>
        #include <stdio.h>
        INT_MAX FROM_FLAG(2) isnan(x)
    """,
}
HEADERS = {
    "once.h": "#pragma once\nonce __FILE_NAME__",
    "first/layer.h": "first\n#if __has_include_next(<layer.h>)\n#include_next <layer.h>\n#endif\n",
    "second/layer.h": "second\n",
}


@pytest.mark.parametrize("name", SAMPLES)
def test_tokens_equal_those_of_gcc(name, tmp_path):
    gcc = support.require("gcc")
    for path, text in {**HEADERS, "main.c": SAMPLES[name]}.items():
        (tmp_path / path).parent.mkdir(exist_ok=True)
        (tmp_path / path).write_text(text, encoding="utf-8")
    main, folders = str(tmp_path / "main.c"), (str(tmp_path / "first"), str(tmp_path / "second"))
    trigraphs = name == "trigraphs"
    flags = [
        "-std=gnu17",
        *["-trigraphs"] * trigraphs,
        "-U_FORTIFY_SOURCE",
        "-DFROM_FLAG(x)=x+1",
        *("-I" + folder for folder in folders),
    ]
    output = subprocess.run(
        [gcc, "-E", "-P", *flags, main], capture_output=True, text=True, check=True
    ).stdout
    text = "\n".join(line for line in output.splitlines() if not line.startswith("#pragma"))
    options = UnitOptions(
        include_folders=folders, macros=(("FROM_FLAG(x)", "x+1"),), trigraphs=trigraphs, compiler=gcc
    )
    runs = Preprocessor(Scanner(Files()), options, environment(options), supports).run(main)
    assert [token.value for run in runs for token in run.tokens] == [
        t.value for t in Piece("", 1, text).tokens()
    ]


def test_trigraphs_keep_their_columns():
    function = clean("int f(int *v) ??< return v??(1??) ??! 2; ??>", trigraphs=True).functions["f"]
    columns = {
        text: (span.column, span.end_column)
        for text, span in zip(function.code.texts, function.spans, strict=True)
    }
    assert (columns["v[1]"], columns["v[1] | 2"]) == ((26, 34), (26, 40))


def test_a_universal_name_is_never_punctuation():
    assert [token.value for token in Piece("", 1, r"\u002b \ud800 \u00e9").tokens()] == [
        r"\u002b",
        r"\ud800",
        "é",
    ]
