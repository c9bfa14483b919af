"""A small report with one of everything, and the source that it points at."""

from boundwise.ir.checks import Kind, Verdict
from boundwise.report.excerpts import Sources
from boundwise.report.results import (
    Check,
    FunctionSummary,
    LoopInvariant,
    Observation,
    Related,
    Report,
    Resources,
)
from boundwise.source.span import Problem, Span

SOURCE = """\
/* </script><script>document.title = "é"</script> &lt; */
static char slots[16];
static void put(int head, char byte) {
    slots[head + 1] = byte;
}
void fill(char *v, int n) {
    for (int i = 0; i < n; i++)
        put(i & 15, v[i] / n);
    malloc(1);
    if (0) n = 1;
}
int broken(
"""


def at(line, text, source=SOURCE, file="ring.c"):
    column = source.split("\n")[line - 1].index(text) + 1
    return Span(file, line, column, line, column + len(text))


def sources(text=SOURCE):
    return Sources(lambda _: text)


ALARM = Check(
    at(4, "slots[head + 1]"),
    "put",
    Kind.OUT_OF_BOUNDS,
    Verdict.ALARM,
    "index may be past the end of 'slots'",
    notes=("'head + 1' is in [1, 16]; 'slots' has 16 elements",),
    calls=(Related(at(8, "put(i & 15, v[i] / n)"), "reached from fill()"),),
    related=(Related(at(2, "slots"), "'slots' is declared"),),
    guard=("head < 15",),
)
BOUNDS = Resources(True, 1, 48)
REPORT = Report(
    checks=(
        ALARM,
        Check(at(4, "head + 1"), "put", Kind.SIGNED_OVERFLOW, Verdict.PROVED, "head <= 15"),
        Check(at(8, "v[i]"), "fill", Kind.OUT_OF_BOUNDS, Verdict.CONDITIONAL, "i < n </script><b>"),
        Check(
            at(8, "v[i] / n"), "fill", Kind.DIVISION_BY_ZERO, Verdict.ALARM, "n {0}", suppressed="trust me"
        ),
        Check(at(9, "malloc(1)"), "fill", Kind.MEMORY_LEAK, Verdict.ERROR, "the block is lost"),
    ),
    loops=(
        LoopInvariant(at(7, "for (int i = 0; i < n; i++)"), "fill", ("0 <= i", "i <= n"), ("0 <= i <= n",)),
    ),
    functions=(
        FunctionSummary(at(3, "put"), Span("ring.c", 3, 1, 5, 2), "put", False, True),
        FunctionSummary(
            at(6, "fill"), Span("ring.c", 6, 1, 11, 2), "fill", True, True, ("n <= \\length(v)",), (), BOUNDS
        ),
    ),
    resources=BOUNDS,
    assumptions=("parameters do not overlap",),
    problems=(Problem(at(12, "("), "expected ')'"),),
    unreachable=(at(10, "n = 1;"),),
    observations=(Observation(at(4, "head"), "head", "is in [0, 15]"),),
    sources=("ring.c",),
)
