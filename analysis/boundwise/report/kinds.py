"""What each kind of check means, and how much an open one matters."""

from typing import Literal, NamedTuple

from boundwise.ir.checks import OPEN_VERDICTS, RESOURCE_KINDS, Kind, Verdict
from boundwise.report.results import Check

Severity = Literal["error", "warning", "information"]


class Description(NamedTuple):
    """`cwe` is the nearest entry of the Common Weakness Enumeration."""

    title: str
    cwe: int
    meaning: str
    example: str
    remedy: str


DESCRIPTIONS = {
    Kind.OUT_OF_BOUNDS: Description(
        "Access outside an object",
        119,
        "A read or write, or a library call on its behalf, touches memory outside the object that its "
        "pointer came from. Leaving an array that is a struct field or a row counts too, a trailing "
        "flexible array aside, and so does a variable-length array whose length is not positive.",
        "int v[4] = {0};\nfor (int i = 0; i <= 4; i++)\n    v[i] = i;",
        "Compare the index with the length, at both ends, before the access.",
    ),
    Kind.NULL_DEREFERENCE: Description(
        "Use of a null pointer",
        476,
        "A null pointer is read or written through, or handed to a library function that needs an object. "
        "Allocation may always fail, so its result counts as null until it is tested.",
        "int *p = malloc(sizeof *p);\n*p = 1;\nfree(p);",
        "Test the pointer before its first use.",
    ),
    Kind.DANGLING_POINTER: Description(
        "Use of an object after its lifetime",
        416,
        "A pointer is used after its block was freed, or after the scope of its variable ended.",
        "int *p;\n{\n    int x = 1;\n    p = &x;\n}\n*p = 2;",
        "Move the last use before the end of the lifetime, or give the object a longer one.",
    ),
    Kind.INVALID_FREE: Description(
        "Invalid free",
        763,
        "The pointer given to free or realloc is neither null nor the start of a live heap block: "
        "it was freed already, points into the middle of a block, or was never allocated.",
        "char *p = malloc(8);\nfree(p);\nfree(p);",
        "Free each block once, through the pointer that the allocation returned.",
    ),
    Kind.UNINITIALIZED: Description(
        "Read of an uninitialised value",
        457,
        "A variable or a piece of memory is read before anything was stored there, or a caller uses the "
        "result of a function that returned none. Copying a whole struct with unset members is allowed.",
        "int x;\nif (rand() > 5)\n    x = 1;\nreturn x;",
        "Give it a value on every path, most simply where it is declared.",
    ),
    Kind.DIVISION_BY_ZERO: Description(
        "Division by zero",
        369,
        "The right operand of an integer / or % is zero. Floating division by zero is defined, "
        "and gives an infinity or NaN.",
        "return 100 / (rand() % 10);",
        "Test the divisor first.",
    ),
    Kind.SIGNED_OVERFLOW: Description(
        "Signed overflow",
        190,
        "The result of signed arithmetic does not fit its type. Unsigned wrap-around and narrowing "
        "conversions are defined, and so is signed wrap-around under -fwrapv.",
        "int n = rand();\nreturn n * 4;",
        "Limit the operands first, or compute in a wider or an unsigned type.",
    ),
    Kind.INVALID_SHIFT: Description(
        "Invalid shift",
        1335,
        "A shift count is negative or not below the width of the promoted left operand, or a negative "
        "number is shifted left.",
        "return 1u << (rand() % 40);",
        "Limit or mask the count, and shift unsigned values.",
    ),
    Kind.FLOAT_CONVERSION: Description(
        "Floating value that does not fit an integer",
        681,
        "A floating value is converted to an integer type that cannot hold its whole part. "
        "NaN and the infinities fit no integer type.",
        "double d = rand() * 1e6;\nreturn (int)d;",
        "Compare with both limits first, in a way that NaN fails: if (d >= low && d <= high).",
    ),
    Kind.MISALIGNED: Description(
        "Misaligned access",
        758,
        "An access goes through an address that is not a multiple of the alignment of its type.",
        "int words[2] = {0};\nreturn *(int *)((char *)words + 1);",
        "Copy the bytes with memcpy, or align the storage with _Alignas.",
    ),
    Kind.INVALID_POINTER_OPERATION: Description(
        "Invalid pointer operation",
        469,
        "Pointers into different objects are subtracted, or ordered with <, <=, > or >=.",
        "int a[2], b[2];\nreturn &a[1] - &b[0];",
        "Work with indexes into one array, or convert both pointers to uintptr_t first.",
    ),
    Kind.INVALID_CALL: Description(
        "Invalid call",
        628,
        "A call goes through a pointer that is not a function of a compatible type, or its arguments "
        "break a rule of the library function that it calls.",
        "int (*f)(int, int) = (int (*)(int, int))rand;\nreturn f(1, 2);",
        "Make the declaration, the pointer and the arguments agree with the definition.",
    ),
    Kind.READONLY_WRITE: Description(
        "Write to read-only memory",
        758,
        "A write goes to a string literal, or to an object that was defined const.",
        "char *s = \"text\";\ns[0] = 'T';",
        'Write to a copy, such as char s[] = "text".',
    ),
    Kind.ASSERTION: Description(
        "Failing assertion",
        617,
        "The condition of an assert is false. After the check the condition is taken as a fact. "
        "Under NDEBUG an assert is neither a check nor a fact.",
        "int n = rand() % 10;\nassert(n < 9);",
        "Mend the code or the claim. If the claim is right but out of reach, try --effort deep.",
    ),
    Kind.MEMORY_LEAK: Description(
        "Memory leak",
        401,
        "The last pointer to a live heap block is lost. This is information, unless fail_on lists it.",
        "char *p = malloc(8);\np = malloc(16);\nfree(p);",
        "Free the block on every path, or keep a pointer to it.",
    ),
    Kind.UNBOUNDED_ALLOCATION: Description(
        "Unbounded allocation",
        770,
        "A loop or a recursion can repeat an allocation with no known limit on what stays live. "
        "This is information, unless fail_on lists it. A breach of heap_budget or stack_budget has this "
        "kind too, and always fails.",
        "void **list = NULL;\nwhile (rand()) {\n    void **node = malloc(sizeof *node);\n"
        "    if (!node)\n        break;\n    *node = list;\n    list = node;\n}",
        "Bound the number of rounds, or free the block in the round that made it.",
    ),
}

# The reasons for a suppression that no comment gave.
BY_BASELINE = "in the baseline"
BY_SETTING = "switched off in the settings"

_MILD_KINDS = frozenset({Kind.ASSERTION, Kind.SIGNED_OVERFLOW})


def explanation(kind: Kind) -> str:
    """Plain text that also reads as Markdown."""
    description = DESCRIPTIONS[kind]
    example = "\n".join("    " + line for line in description.example.split("\n"))
    return f"{description.title}. {description.meaning}\n\n{example}\n\n{description.remedy}"


def category(check: Check) -> str:
    """The name that silences a check. Silencing a kind must not hide that code went unanalyzed."""
    return check.verdict.value if check.verdict is Verdict.UNANALYZED else check.kind.value


def is_open(check: Check) -> bool:
    return check.verdict in OPEN_VERDICTS and check.suppressed is None


def fails(check: Check) -> bool:
    """Whether the check makes a run end with status 1."""
    return is_open(check) and (check.enforced or check.kind not in RESOURCE_KINDS)


def severity(check: Check) -> Severity | None:
    """How an editor shows the check, or None if it is closed or suppressed."""
    if not is_open(check):
        return None
    if not fails(check) or check.verdict is Verdict.UNANALYZED:
        return "information"
    if check.verdict is Verdict.ERROR:
        return "error"
    return "information" if check.kind in _MILD_KINDS else "warning"
