"""The macros that a GNU C compiler would predefine, worked out from the target alone."""

from typing import NamedTuple

from boundwise.ir.target import Target

Macros = dict[str, str]

_LINUX = "__ELF__ __gnu_linux__ __linux __linux__ __unix __unix__"
_WINDOWS = "_WIN32 _WIN64 __WIN32 __WIN32__ __WIN64 __WIN64__ __WINNT __WINNT__ __MINGW32__ __MINGW64__"
_PLATFORMS = {
    "x86-64": f"__amd64 __amd64__ __x86_64 __x86_64__ {_LINUX}",
    "i386": f"__i386 __i386__ _ILP32 __ILP32__ {_LINUX}",
    "aarch64": f"__aarch64__ __AARCH64EL__ {_LINUX}",
    "arm32": "__arm__ __ARMEL__ __ARM_EABI__ __ELF__",
    "win64": f"__amd64 __amd64__ __x86_64 __x86_64__ {_WINDOWS}",
    "msp430": "__MSP430__ __ELF__",
}
# The strict standards leave these names to the program.
_UNRESERVED = {
    "x86-64": "linux unix",
    "i386": "i386 linux unix",
    "aarch64": "linux unix",
    "win64": "WIN32 WIN64 WINNT",
}
_CONVENTIONS = ("cdecl", "fastcall", "stdcall", "thiscall")

_VERSIONS = {
    "89": None, "90": None, "99": "199901L", "9x": "199901L", "11": "201112L", "1x": "201112L",
    "17": "201710L", "18": "201710L", "2x": "202311L", "23": "202311L",
}  # fmt: skip

STANDARDS = tuple(dialect + year for dialect in ("c", "gnu") for year in _VERSIONS)

_FIXED = {
    "__STDC__": "1", "__STDC_HOSTED__": "1", "__STDC_UTF_16__": "1", "__STDC_UTF_32__": "1",
    "__GNUC__": "12", "__GNUC_MINOR__": "2", "__GNUC_PATCHLEVEL__": "0", "__VERSION__": '"12.2.0"',
    "__CHAR_BIT__": "8", "__FLT_RADIX__": "2", "__FLT_EVAL_METHOD__": "0", "__FINITE_MATH_ONLY__": "0",
    "__ORDER_LITTLE_ENDIAN__": "1234", "__ORDER_BIG_ENDIAN__": "4321", "__ORDER_PDP_ENDIAN__": "3412",
    "__BYTE_ORDER__": "__ORDER_LITTLE_ENDIAN__", "__FLOAT_WORD_ORDER__": "__ORDER_LITTLE_ENDIAN__",
    "__ATOMIC_RELAXED": "0", "__ATOMIC_CONSUME": "1", "__ATOMIC_ACQUIRE": "2", "__ATOMIC_RELEASE": "3",
    "__ATOMIC_ACQ_REL": "4", "__ATOMIC_SEQ_CST": "5", "__NO_INLINE__": "1",
    "__USER_LABEL_PREFIX__": "", "__REGISTER_PREFIX__": "",
}  # fmt: skip

_MAX_EXPONENTS = {24: 128, 53: 1024, 64: 16384, 113: 16384}
_LOG10_2 = 0.30102999566398120


class _Integer(NamedTuple):
    name: str
    size: int
    signed: bool
    suffix: str

    @property
    def highest(self) -> int:
        return (1 << (8 * self.size - self.signed)) - 1


def predefined_macros(target: Target, standard: str) -> Macros:
    """Maps each name, with any parameters, to its body."""
    macros = _FIXED | dict.fromkeys(_PLATFORMS.get(target.name, "").split(), "1")
    version = _VERSIONS.get(standard[-2:], "201710L")
    macros["__GNUC_STDC_INLINE__" if version else "__GNUC_GNU_INLINE__"] = "1"
    if version:
        macros["__STDC_VERSION__"] = version
    if standard.startswith("gnu"):
        macros |= dict.fromkeys(_UNRESERVED.get(target.name, "").split(), "1")
    else:
        macros["__STRICT_ANSI__"] = "1"
    if target.microsoft_layout:
        macros |= {f"__{name}": f"__attribute__((__{name}__))" for name in _CONVENTIONS}
    if target.long_size == target.pointer_size == 8:
        macros["_LP64"] = macros["__LP64__"] = "1"
    if target.pointer_size == 8:
        macros["__SIZEOF_INT128__"] = "16"
    if not target.wchar_signed:
        macros["__WCHAR_UNSIGNED__"] = "1"
    macros["__BIGGEST_ALIGNMENT__"] = str(target.malloc_align)
    return macros | layout_macros(target) | _integer_macros(target) | _float_macros(target)


def layout_macros(target: Target) -> Macros:
    """The macros by which a compiler shows that it lays data out as the target does."""
    sizes = {
        "SHORT": 2, "INT": target.int_size, "LONG": target.long_size, "LONG_LONG": 8,
        "POINTER": target.pointer_size, "SIZE_T": target.pointer_size, "PTRDIFF_T": target.pointer_size,
        "WCHAR_T": target.wchar_size, "FLOAT": 4, "DOUBLE": target.double.size,
        "LONG_DOUBLE": target.long_double.size,
    }  # fmt: skip
    macros = {f"__SIZEOF_{name}__": str(size) for name, size in sizes.items()}
    macros["__LDBL_MANT_DIG__"] = str(target.long_double.precision)
    macros["__BYTE_ORDER__"] = "__ORDER_LITTLE_ENDIAN__"
    macros[_PLATFORMS.get(target.name, "__STDC__").split()[0]] = "1"
    return macros


def _integer(target: Target, rank: str, signed: bool) -> _Integer:
    size = {"char": 1, "short": 2, "int": target.int_size, "long": target.long_size, "long long": 8}[rank]
    suffix = {"long": "L", "long long": "LL"}.get(rank, "")
    if not signed and size >= target.int_size:
        suffix = "U" + suffix
    prefix = "unsigned " if not signed else "signed " if rank == "char" else ""
    return _Integer(prefix + rank, size, signed, suffix)


def _sized(target: Target, size: int, signed: bool) -> _Integer:
    candidates = (_integer(target, rank, signed) for rank in ("char", "int", "short", "long", "long long"))
    return next(candidate for candidate in candidates if candidate.size == size)


def _fast_size(target: Target, size: int) -> int:
    """glibc makes the fast types but the byte a word wide, newlib at least an int, and MinGW no wider."""
    if _LINUX in _PLATFORMS.get(target.name, ""):
        return max(size, target.long_size) if size > 1 else 1
    return size if target.microsoft_layout else max(size, target.int_size)


def _integer_macros(target: Target) -> Macros:
    wint_size = 2 if target.microsoft_layout else target.int_size
    named = {
        "SIZE": _sized(target, target.pointer_size, False),
        "PTRDIFF": _sized(target, target.pointer_size, True),
        "WCHAR": _sized(target, target.wchar_size, target.wchar_signed),
        "WINT": _sized(target, wint_size, False),
        "SIG_ATOMIC": _integer(target, "int", True),
        "CHAR16": _sized(target, 2, False),
        "CHAR32": _sized(target, 4, False),
    }
    macros = {"__SIZEOF_WINT_T__": str(wint_size)}
    for prefix, signed in (("INT", True), ("UINT", False)):
        named[f"{prefix}PTR"] = _sized(target, target.pointer_size, signed)
        named[f"{prefix}MAX"] = _sized(target, 8, signed)
        for size in (1, 2, 4, 8):
            named[f"{prefix}{8 * size}"] = named[f"{prefix}_LEAST{8 * size}"] = _sized(target, size, signed)
            named[f"{prefix}_FAST{8 * size}"] = _sized(target, _fast_size(target, size), signed)
        for width in ("8", "16", "32", "64", "MAX"):
            suffix = named[prefix + width].suffix
            macros[f"__{prefix}{width}_C(c)"] = f"c ## {suffix}" if suffix else "c"
    macros |= {f"__{name}_TYPE__": integer.name for name, integer in named.items()}
    ranks = {"SCHAR": "char", "SHRT": "short", "INT": "int", "LONG": "long", "LONG_LONG": "long long"}
    named |= {name: _integer(target, rank, True) for name, rank in ranks.items()}
    for name, integer in named.items():
        macros[f"__{name}_MAX__"] = f"{integer.highest:#x}{integer.suffix}"
        macros[f"__{name}_WIDTH__"] = str(8 * integer.size)
    for name in ("WCHAR", "WINT", "SIG_ATOMIC"):
        integer = named[name]
        macros[f"__{name}_MIN__"] = f"(-__{name}_MAX__ - 1)" if integer.signed else "0" + integer.suffix
    return macros


def _float_macros(target: Target) -> Macros:
    macros: Macros = {}
    for name, suffix, precision in (
        ("FLT", "F", 24),
        ("DBL", "", target.double.precision),
        ("LDBL", "L", target.long_double.precision),
    ):
        top = _MAX_EXPONENTS[precision]
        values = {
            "MANT_DIG": precision,
            "DIG": int((precision - 1) * _LOG10_2),
            "DECIMAL_DIG": int(precision * _LOG10_2) + 2,
            "MAX_EXP": top,
            "MIN_EXP": f"({3 - top})",
            "MAX_10_EXP": int(top * _LOG10_2),
            "MIN_10_EXP": f"({int((2 - top) * _LOG10_2)})",
            "MAX": f"{(1 << precision) - 1:#x}p{top - precision}{suffix}",
            "MIN": f"0x1p{2 - top}{suffix}",
            "EPSILON": f"0x1p{1 - precision}{suffix}",
            "DENORM_MIN": f"0x1p{3 - top - precision}{suffix}",
            "HAS_DENORM": 1,
            "HAS_INFINITY": 1,
            "HAS_QUIET_NAN": 1,
        }
        macros |= {f"__{name}_{key}__": str(value) for key, value in values.items()}
    macros["__DECIMAL_DIG__"] = macros["__LDBL_DECIMAL_DIG__"]
    return macros
