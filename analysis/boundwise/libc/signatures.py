"""The numbers that library functions really take and return, whatever a program declares."""

from __future__ import annotations

from functools import cache

from boundwise.ir.target import Target
from boundwise.ir.types import FloatType, IntType

# The result, then the parameters. A dot is a pointer, or a type that varies or that no contract reads.
_OUTLINES = {
    ".z": "malloc alloca __builtin_alloca",
    ".zz": "calloc aligned_alloc memalign",
    "i.zz": "posix_memalign",
    "..z": "realloc bzero explicit_bzero strndup fmemopen",
    "..zz": "reallocarray qsort",
    "...zz": "bsearch",
    "...z": "memcpy mempcpy memmove bcopy strncpy strncat setbuffer",
    "..iz": "memset memchr memrchr",
    "..i": "strchr strrchr index rindex fgets fgets_unlocked longjmp _longjmp siglongjmp __builtin_longjmp",
    "...i": "strtol strtoll strtoul strtoull strtoimax strtoumax",
    "z": "strlen strspn strcspn",
    "z.z": "strnlen strftime",
    "z..z": "strlcpy",
    "z.zz": "fread fwrite",
    "s": "getline getdelim",
    "s..z": "read pread write pwrite send",
    "s..zi": "recv",
    "i..z": "memcmp bcmp strncmp strncasecmp",
    "i.z": "snprintf vsnprintf",
    "i..iz": "setvbuf",
    "ii": """abs ffs putchar putchar_unlocked putc fputc putc_unlocked ungetc tolower toupper isalnum isalpha
        isblank iscntrl isdigit isgraph islower isprint ispunct isspace isupper isxdigit""",
    "il": "ffsl",
    "iq": "ffsll",
    "ll": "labs",
    "qq": "llabs imaxabs",
    "l": "random lrand48 ftell",
    "i": """sprintf vsprintf scanf fscanf sscanf puts fputs fputs_unlocked getchar getchar_unlocked getc fgetc
        getc_unlocked fflush fileno remove unlink rmdir chdir mkdir access chmod rename link symlink open
        creat close fsync ftruncate kill raise usleep listen shutdown dup dup2 socket fork vfork isatty stat
        lstat fstat tcgetattr tcsetattr clock_gettime pipe ioctl fcntl nanosleep sigaction sigemptyset
        sigfillset sigaddset sigdelset rand""",
}
_SIGNATURES = {name: outline for outline, names in _OUTLINES.items() for name in names.split()}


@cache
def signature_of(name: str, target: Target) -> tuple[IntType | None, ...]:
    """The result and the first parameters, with None for each that is taken as it is declared."""
    types = {
        "i": target.integer("int", target.int_size, True),
        "l": target.integer("long", target.long_size, True),
        "q": target.integer("long long", 8, True),
        "s": target.integer("ssize_t", target.pointer_size, True),
        "z": target.integer("size_t", target.pointer_size, False),
    }
    return tuple(types.get(letter) for letter in _SIGNATURES.get(name, "."))


def is_real_for(suffix: str, type: FloatType, target: Target) -> bool:
    """Whether it is the floating type of the maths functions whose names end in `suffix`."""
    precisions = {"f": 24, "": target.double.precision, "l": target.long_double.precision}
    return type.precision == precisions[suffix]
