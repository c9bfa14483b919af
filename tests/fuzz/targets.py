"""What a fuzzer may feed with any bytes. Each function raises only if it has found a fault."""

import functools
import json
import re
from pathlib import Path

from boundwise.checker.certificate import Rejected, read_certificate
from boundwise.checker.verify import Checker
from boundwise.frontend.features import supports
from boundwise.frontend.host import Environment
from boundwise.frontend.loader import Frontend
from boundwise.frontend.options import UnitOptions
from boundwise.frontend.preprocess.preprocessor import Preprocessor
from boundwise.frontend.preprocess.scanner import Scanner
from boundwise.frontend.preprocess.tokens import Refusal
from boundwise.ir.validator import validate
from boundwise.source.files import Files, SourceError, decode, split_lines

CERTIFIED = Path(__file__).resolve().parent.parent / "formats" / "v1" / "sum.c"
STANDARDS = ("gnu17", "c99", "gnu23")
_WORDS = """#define #undef #if #ifdef #elif #else #endif #include #line #pragma defined _Pragma ## ... "a.h"
    __VA_ARGS__ __VA_OPT__( __LINE__ __COUNTER__ __has_include( pack(push,1) push_macro("A") ??= ??/ ??( %:
    /* */ // u8" L' 0x1p 1e999 0x7fffffffffffffff -1 [0] [] {} (void) void struct union enum typedef static
    extern const volatile float _Bool __int128 sizeof typeof _Generic( _Alignas( _Atomic auto goto case ({ })
    __attribute__(( asm( __builtin_expect( &&x [1 ... 2] : , = * & ; int long""".split()  # noqa: SIM905


class _Buffers(Files):
    """Hides the disk, so that a made-up `#include` reads nothing of this machine."""

    def __init__(self, text):
        super().__init__()
        self.set_buffer("main.c", text)
        self.set_buffer("a.h", "#pragma once\n#define TWICE(x) ((x) + (x))\ntypedef unsigned word;\n")

    def stamp(self, path):
        return super().stamp(path) if path in ("main.c", "a.h") else None


def _options(data):
    standard = STANDARDS[len(data) % len(STANDARDS)]
    return UnitOptions(standard=standard, trigraphs=standard == "c99", compiler=None)


def _tokens_after_each(texts, options):
    """What one preprocessor makes of the last text, after it has read the others."""
    files = _Buffers("")
    scanner = Scanner(files)
    reader = Preprocessor(scanner, options, Environment("", ()), supports)
    for text in texts:
        files.set_buffer("main.c", text)
        scanner.refresh()
        try:
            tokens = [(t.kind, t.value, t.span()) for run in reader.run("main.c") for t in run.tokens]
        except (Refusal, SourceError):
            tokens = []
    return tokens


def preprocessor(data):
    """Tokens lie inside the file, and an earlier version of the file leaves no trace."""
    text = decode(data) or ""
    tokens = _tokens_after_each([text], _options(data))
    lines = split_lines(text.removeprefix("\ufeff"))
    for _, _, span in tokens:
        assert span.file != "main.c" or span.column <= len(lines[span.line - 1]) + 1
    earlier = text[: len(text) // 3] + text[len(text) // 2 :]
    assert _tokens_after_each([earlier, text], _options(data)) == tokens


def front_end(data):
    """The IR is valid, and no problem is an internal error."""
    program = Frontend(_Buffers(decode(data) or "")).load([("main.c", _options(data))])
    faults = [message for _, message in program.problems if message.startswith("internal error")]
    faults += [line.partition(": ")[2] for line in validate(program)]
    assert not faults, faults[0].removeprefix("internal error in boundwise")


@functools.cache
def _certified_program():
    return Frontend(_Buffers(CERTIFIED.read_text())).load([("main.c", UnitOptions(compiler=None))])


def certificate(data):
    """Whether it is accepted. If so, it does not cover the access that fails."""
    program = _certified_program()
    try:
        established = Checker(program, read_certificate(data)).verify().established
    except Rejected:
        return False
    for name, site, kind in established:
        assert (program.functions[name].code.texts[site], kind.value) != ("table[8]", "out-of-bounds")
    return True


def mutate_words(data, draw):
    """Puts in one word, or swaps one, which keeps much more of the text C than a change of bytes does."""
    words = re.findall(rb"\w+|\s+|.", data, re.DOTALL) or [b""]
    at, word = draw.randrange(len(words)), draw.choice((draw.choice(words), draw.choice(_WORDS).encode()))
    words[at : at + draw.randrange(2)] = [word + b" " * draw.randrange(2)]
    return b"".join(words)


def mutate_json(data, draw):
    """Changes one value, since few changes of bytes leave JSON that gets past the reader."""
    top = json.loads(data)
    places = []
    pending = [top]
    for parent in pending:
        for key in parent if isinstance(parent, dict) else range(len(parent)):
            places.append((parent, key))
            pending += [parent[key]] if isinstance(parent[key], dict | list) else []
    (parent, key), (other, other_key) = draw.choice(places), draw.choice(places)
    old = parent[key]
    if draw.random() < 0.2:
        del parent[key]
    elif type(old) is int and draw.random() < 0.8:
        parent[key] = draw.choice((old + 1, old - 1, -old, 0, draw.randrange(40), 1 << draw.randrange(9000)))
    elif type(old) is type(other[other_key]) is dict:
        parent[key] = json.loads(json.dumps(old | other[other_key]))
    elif isinstance(parent, list) and draw.random() < 0.5:
        parent.insert(key, old)
    else:
        parent[key] = json.loads(json.dumps(other[other_key]))
    return json.dumps(top).encode()


TARGETS = {target.__name__: target for target in (preprocessor, front_end, certificate)}
