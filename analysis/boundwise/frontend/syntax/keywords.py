"""The keywords of each C dialect, and the punctuators, under pycparser's names for them."""

from functools import cache

from boundwise.frontend.options import UnitOptions, is_c23

Keyword = tuple[str, str]
"""A token type, and the spelling that stands for all of its synonyms."""

_UPPER_CASED = """auto break case char const continue default do double else enum extern float for goto if int
    long register return short signed sizeof static struct switch typedef union unsigned void while
    _Alignas _Alignof _Atomic _Bool _Complex _Generic _Noreturn _Static_assert _Thread_local _BitInt __int128
    volatile _Decimal32 _Decimal64 _Decimal128 __auto_type __extension__ __label__"""
_UNDERSCORED = ("const", "volatile", "signed", "inline", "restrict", "asm", "typeof", "typeof_unqual")
_SYNONYMS = {
    "__thread": "_Thread_local",
    "__complex__": "_Complex",
    "__complex": "_Complex",
}
_C23_SYNONYMS = {
    "alignas": "_Alignas",
    "alignof": "_Alignof",
    "bool": "_Bool",
    "static_assert": "_Static_assert",
    "thread_local": "_Thread_local",
}

_PUNCTUATORS = """( LPAREN ) RPAREN [ LBRACKET ] RBRACKET { LBRACE } RBRACE , COMMA . PERIOD ; SEMI : COLON
    ... ELLIPSIS -> ARROW ? CONDOP ++ PLUSPLUS -- MINUSMINUS + PLUS - MINUS * TIMES / DIVIDE % MOD | OR & AND
    ~ NOT ^ XOR << LSHIFT >> RSHIFT || LOR && LAND ! LNOT < LT > GT <= LE >= GE == EQ != NE = EQUALS
    *= TIMESEQUAL /= DIVEQUAL %= MODEQUAL += PLUSEQUAL -= MINUSEQUAL <<= LSHIFTEQUAL >>= RSHIFTEQUAL
    &= ANDEQUAL |= OREQUAL ^= XOREQUAL"""
PUNCTUATORS = dict(zip(_PUNCTUATORS.split()[::2], _PUNCTUATORS.split()[1::2], strict=True))

ATTRIBUTE = "ATTRIBUTE_BEGIN"
BASIC_TYPES = frozenset(
    {"VOID", "_BOOL", "CHAR", "SHORT", "INT", "LONG", "FLOAT", "DOUBLE", "SIGNED", "UNSIGNED", "__INT128"}
    | {"_COMPLEX", "_DECIMAL32", "_DECIMAL64", "_DECIMAL128"}
)
TAGGED_TYPES = frozenset({"STRUCT", "UNION", "ENUM"})
QUALIFIERS = frozenset({"CONST", "VOLATILE", "RESTRICT", "_ATOMIC"})
STORAGE_CLASSES = frozenset({"AUTO", "CONSTEXPR", "EXTERN", "REGISTER", "STATIC", "TYPEDEF", "_THREAD_LOCAL"})
FUNCTION_SPECIFIERS = frozenset({"INLINE", "_NORETURN"})
TYPE_OPERATORS = frozenset({"TYPEOF", "TYPEOF_UNQUAL", "_ATOMIC", "_BITINT"})
SPECIFIERS = (
    BASIC_TYPES | TAGGED_TYPES | QUALIFIERS | STORAGE_CLASSES | FUNCTION_SPECIFIERS | TYPE_OPERATORS
) | {"TYPEID", "_ALIGNAS", "__AUTO_TYPE", ATTRIBUTE}


def keywords(options: UnitOptions) -> dict[str, Keyword]:
    standard = options.standard
    return _keywords(standard.startswith("gnu"), standard[-2:] not in ("89", "90"), is_c23(standard))


@cache
def _keywords(gnu: bool, c99: bool, c23: bool) -> dict[str, Keyword]:
    table = {word: (word.upper(), word) for word in _UPPER_CASED.split()}
    for word in _UNDERSCORED:
        table[f"__{word}"] = table[f"__{word}__"] = (word.upper(), word)
    table["__attribute__"] = table["__attribute"] = table["__declspec"] = (ATTRIBUTE, "__attribute__")
    table["__alignof__"] = table["__alignof"] = ("_ALIGNOF", "__alignof__")
    plain = {
        "inline": gnu or c99,
        "restrict": c99,
        "asm": gnu,
        "typeof": gnu or c23,
        "typeof_unqual": c23,
        "constexpr": c23,
        "nullptr": c23,
    }
    table |= {word: (word.upper(), word) for word, present in plain.items() if present}
    if c23:
        table |= {word: ("BOOL_CONST", word) for word in ("true", "false")}
    return table | {word: table[same] for word, same in (_SYNONYMS | (_C23_SYNONYMS if c23 else {})).items()}
