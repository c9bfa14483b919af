"""The types that gcc knows for library functions and builtins that a program has not declared."""

from __future__ import annotations

from functools import cache

from boundwise.frontend.errors import ItemError, Range
from boundwise.frontend.lower.basics import Basics
from boundwise.frontend.lower.context import Context
from boundwise.frontend.lower.entities import Symbol
from boundwise.frontend.lower.types import CType, Function

BUILTIN = "__builtin_"

_LIBRARY = {
    "void *(size_t)": "malloc alloca",
    "void *(size_t, size_t)": "calloc aligned_alloc",
    "void *(void *, size_t)": "realloc",
    "void (void *)": "free",
    "void (int)": "exit _exit _Exit",
    "void ()": "abort",
    "void *(void *, const void *, size_t)": "memcpy memmove mempcpy",
    "void *(void *, int, size_t)": "memset",
    "void *(const void *, int, size_t)": "memchr",
    "int (const void *, const void *, size_t)": "memcmp bcmp",
    "void (void *, size_t)": "bzero",
    "void (const void *, void *, size_t)": "bcopy",
    "size_t (const char *)": "strlen",
    "size_t (const char *, size_t)": "strnlen",
    "size_t (const char *, const char *)": "strspn strcspn",
    "char *(char *, const char *)": "strcpy strcat stpcpy",
    "char *(char *, const char *, size_t)": "strncpy strncat stpncpy",
    "char *(const char *)": "strdup",
    "char *(const char *, size_t)": "strndup",
    "char *(const char *, int)": "strchr strrchr",
    "char *(const char *, const char *)": "strstr strpbrk",
    "int (const char *, const char *)": "strcmp strcasecmp",
    "int (const char *, const char *, size_t)": "strncmp strncasecmp",
    "int (const char *)": "puts",
    "int (const char *, ...)": "printf scanf",
    "int (char *, const char *, ...)": "sprintf",
    "int (const char *, const char *, ...)": "sscanf",
    "int (void *, const char *, ...)": "fprintf fscanf",
    "int (char *, size_t, const char *, ...)": "snprintf",
    "int (const char *, void *)": "vprintf fputs",
    "int (void *, const char *, void *)": "vfprintf",
    "int (char *, const char *, void *)": "vsprintf",
    "int (char *, size_t, const char *, void *)": "vsnprintf",
    "int (int, void *)": "fputc putc",
    "size_t (const void *, size_t, size_t, void *)": "fwrite",
    "int (int)": """abs putchar tolower toupper isalnum isalpha isblank iscntrl isdigit isgraph islower
        isprint ispunct isspace isupper isxdigit""",
    "long (long)": "labs",
    "long long (long long)": "llabs",
}
# Each also exists for float and long double, with `f` and `l` after its name.
_MATHEMATICS = {
    "real (real)": """acos asin atan cos sin tan cosh sinh tanh acosh asinh atanh exp exp2 expm1 log log2
        log10 log1p logb sqrt cbrt fabs ceil floor round trunc rint nearbyint erf erfc tgamma lgamma""",
    "real (real, real)": "atan2 pow fmod hypot fmin fmax fdim copysign remainder nextafter",
    "real (real, real, real)": "fma",
    "real (real, int)": "ldexp scalbn",
    "real (real, int *)": "frexp",
    "real (real, real *)": "modf",
    "long (real)": "lround lrint",
    "long long (real)": "llround llrint",
}
_BUILTINS = {
    "int (unsigned int)": "clz ctz popcount parity",
    "int (unsigned long)": "clzl ctzl popcountl parityl",
    "int (unsigned long long)": "clzll ctzll popcountll parityll",
    "int (int)": "ffs clrsb",
    "int (long)": "ffsl clrsbl",
    "int (long long)": "ffsll clrsbll",
    "uint16_t (uint16_t)": "bswap16",
    "uint32_t (uint32_t)": "bswap32",
    "uint64_t (uint64_t)": "bswap64",
    "void ()": "trap unreachable",
    "void *(size_t)": "alloca",
    "void *(unsigned int)": "return_address frame_address",
    "void *()": "va_start",
    "void *(void **)": "va_arg",
    "void *(void *)": "va_copy",
    "int (double)": "signbit",
    "int (float)": "signbitf",
    "int (long double)": "signbitl",
}
_NEVER_RETURNING = frozenset(
    {"exit", "_exit", "_Exit", "abort", "__builtin_trap", "__builtin_unreachable"},
)


@cache
def _signatures() -> dict[str, str]:
    table = {name: text for text, names in _LIBRARY.items() for name in names.split()}
    table |= {BUILTIN + name: text for text, names in _BUILTINS.items() for name in names.split()}
    for suffix, real in (("", "double"), ("f", "float"), ("l", "long double")):
        for text, names in _MATHEMATICS.items():
            table |= {name + suffix: text.replace("real", real) for name in names.split()}
    return table


def is_known(name: str) -> bool:
    return name in _signatures() or name.removeprefix(BUILTIN) in _signatures()


def _type(basics: Basics, text: str) -> CType:
    text = text.strip()
    if text.endswith("*"):
        return basics.pointer(_type(basics, text[:-1]))
    if text.startswith("const "):
        return _type(basics, text.removeprefix("const ")).qualified(True, False)
    if text.startswith("uint"):
        return basics.of_size(int(text[4:-2]) // 8, False)
    return basics.size if text == "size_t" else basics.named[text]


def _function_type(basics: Basics, text: str) -> Function:
    result, _, rest = text[:-1].partition("(")
    parameters = [_type(basics, part) for part in rest.split(", ") if part not in ("", "...")]
    return Function(_type(basics, result), parameters, rest.endswith("..."))


def _declare(cx: Context, name: str, where: Range, linked_as: str = "") -> Symbol:
    text = _signatures().get(name)
    type = _function_type(cx.basics, text) if text else Function(cx.basics.integer, None)
    attributes = frozenset({"noreturn"} if name in _NEVER_RETURNING else ())
    symbol = Symbol(type, linked_as or name, name, where, attributes=attributes)
    cx.externs.setdefault(symbol.name, symbol)
    return symbol


def builtin(cx: Context, name: str, where: Range) -> Symbol | None:
    """The function that `name` stands for, if it is a builtin that is called like any function."""
    if not name.startswith(BUILTIN):
        return None
    if name in _signatures():
        return _declare(cx, name, where)
    plain = name.removeprefix(BUILTIN)
    declared = cx.outside.find(plain, where)
    if cx.outside.has_body(plain) and plain in _signatures():
        # The program's own function of that name often just calls the builtin.
        return _declare(cx, plain, where, name)
    if isinstance(declared, Symbol) and isinstance(declared.type, Function):
        return declared
    return _declare(cx, plain, where) if plain in _signatures() else None


def implicit(cx: Context, name: str, where: Range) -> Symbol:
    """The declaration that a call of an undeclared name makes."""
    if not name.startswith((BUILTIN, "__atomic_", "__sync_")):
        return _declare(cx, name, where)
    symbol = builtin(cx, name, where)
    if symbol is None:
        raise ItemError(where, f"the builtin '{name}' is not supported; declare it, or replace it with -D")
    return symbol
