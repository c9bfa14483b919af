"""Where assertions go, and when none may. The guards are given here, so only the front end is involved.

«…» marks the alarm, and ⟦…⟧ what the fix must insert. With no ⟦…⟧, no assertion may be offered.
"""

import re

import pytest

from boundwise.ir.checks import Kind, Verdict
from boundwise.project.session import Session
from boundwise.report.results import Check, LoopInvariant
from boundwise.source.span import Span
from boundwise_lsp.fixes.planner import Purpose
from boundwise_lsp.text import Text
from server.fixing import planner_for

PATH = "/project/layout.c"
PRELUDE = """\
#include <assert.h>
#include <limits.h>
#define MAX(x, y) ((x) > (y) ? (x) : (y))
#define WHEN(c, x) do { if (c) x; } while (0)
#define EACH(i, n) for (int i = 0; i < (n); i++)
#define AT(i) a[i]
#define NEXT_AT(i) a[(i) + 1]
#define SAFE_AT(i) (c ? a[i] : 0)
#define POP a[--g]
#define BUMP (k++)
#define BUMP_P (s->x += 1)
struct pair { int x, y; };
int a[8], g, next(void), use(int);
volatile int port;
int f(int k, int c, int *p, struct pair *s, unsigned char byte)
{
    c = next();
"""
SESSION = Session(cache=False)


def prepare(marked):
    """The text before and after the fix, and the span of each «…» in the order in which they close."""
    before, opened, ranges = "", [], []
    for character in re.sub(r"⟦.*?⟧", "", marked, flags=re.DOTALL):
        if character == "«":
            opened.append(len(before))
        elif character == "»":
            ranges.append((opened.pop(), len(before)))
        else:
            before += character
    text = Text(before)
    spans = [Span(PATH, *text.location(start), *text.location(end)) for start, end in ranges]
    return before, re.sub("[«»⟦⟧]", "", marked), spans


def plan(marked, guards):
    before, after, spans = prepare(marked)
    checks = [
        Check(
            span, "f", Kind.OUT_OF_BOUNDS, Verdict.ALARM, "", guard=tuple(filter(None, guard.split(" && ")))
        )
        for span, guard in zip(spans, guards, strict=True)
    ]
    assert SESSION.set_buffer(PATH, before) or SESSION.program([PATH]).problems == []
    return before, after, planner_for(SESSION, PATH, before, checks), checks


def expect(marked, guards, purpose=Purpose.ASSERT):
    before, after, planner, checks = plan(marked, guards)
    results = [fix.applied(before) for fix in planner.for_check(checks[-1]) if fix.purpose is purpose]
    assert results == ([after] if after != before else [])


def in_function(body):
    return f"{PRELUDE}    {body}\n    return 0;\n}}\n"


PLACED = [
    ("⟦assert(k < 8);\n    ⟧«a[k]» = 1;", "k < 8"),
    ("c++; ⟦assert(0 <= k && k < 8); ⟧c = «a[k]»;", "0 <= k && k < 8"),
    ("⟦assert(k < 8);\n    ⟧int x = «a[k]», y = x;", "k < 8"),
    ("⟦assert(k < 8);\n    ⟧if («a[k]» && c)\n        c++;", "k < 8"),
    ("⟦assert(k < 8);\n    ⟧for (int i = «a[k]»; i; i--) c++;", "k < 8"),
    ("⟦assert(k < 8);\n    ⟧«a[k]» = next();", "k < 8"),
    ("⟦assert(k < 8);\n    ⟧k = use(«a[k]»);", "k < 8"),
    ("⟦assert(c < INT_MAX);\n    ⟧«c += 1»;", "c < INT_MAX"),
    ("⟦assert((c != 1 || k != 2) && c != 0);\n    ⟧g = «k / c»;", "c != 1 || k != 2 && c != 0"),
    # Bare bodies and labels
    ("if (c)⟦ {⟧ // why\n        ⟦assert(k < 8);\n        ⟧«a[k]» = 1; // what⟦\n    }⟧", "k < 8"),
    ("if (c)⟦ {⟧ ⟦assert(k < 8); ⟧«a[k]» = 1;⟦ }⟧ else c++;", "k < 8"),
    ("if (c) c++;\n    else⟦ {⟧\n\t⟦assert(k < 8);\n\t⟧return «a[k]»;⟦\n    }⟧", "k < 8"),
    ("do⟦ {⟧ ⟦assert(k < 8); ⟧«a[k]»++;⟦ }⟧ while (c--);", "k < 8"),
    ("while (c--)⟦ {⟧ ⟦assert(k < 8); ⟧if («a[k]») g++; else { g--; }⟦ }⟧", "k < 8"),
    ("EACH(i, c)⟦ {⟧ ⟦assert(i < 8); ⟧«a[i]» = 0;⟦ }⟧", "i < 8"),
    ("again: ⟦assert(k < 8); ⟧«a[k]» = 1; if (c--) goto again;", "k < 8"),
    ("switch (c) { case 1: case (2): ⟦assert(k < 8); ⟧«a[k]» = 1; }", "k < 8"),
    ("if (c) inner: «a[⟦(assert(k < 8), ⟧k⟦)⟧]» = 1;", "k < 8"),
    ("if (c) c++; else if (⟦(assert(k < 8), ⟧«a[k]»⟦)⟧) c--;", "k < 8"),
    ("if (c)\n#ifdef X\n c++;\n#else\n «a[⟦(assert(k < 8), ⟧k⟦)⟧]» = 1;\n#endif", "k < 8"),
    ("#ifdef X\n c++;\n#endif\n    ⟦assert(k < 8);\n    ⟧«a[k]» = 1;", "k < 8"),
    ("#ifdef X\n if (c)\n#else\n c++;\n#endif\n «a[⟦(assert(k < 8), ⟧k⟦)⟧]» = 1;", "k < 8"),
    # Guards are kept
    ("if (c && ⟦(assert(k < 8), ⟧«a[k]»⟦)⟧ > 0) c++;", "k < 8"),
    ("g = c || ⟦(assert(k < 8), ⟧«a[k]»⟦)⟧;", "k < 8"),
    ("g = c ? 0 : ⟦(assert(k < 8), ⟧«a[k]»⟦)⟧;", "k < 8"),
    ("c && («a[⟦(assert(k < 8), ⟧k⟦)⟧]» = 1);", "k < 8"),
    ("c && («*⟦(assert(p != 0), ⟧p⟦)⟧» = 1);", "p != 0"),
    ("c && («⟦(assert(s != 0), ⟧s⟦)⟧->x» += 1);", "s != 0"),
    ("while (⟦(assert(k < 8), ⟧«a[k]»⟦)⟧) k++;", "k < 8"),
    ("do k++; while (⟦(assert(k < 8), ⟧«a[k]»⟦)⟧);", "k < 8"),
    ("for (; c; ⟦(assert(k < INT_MAX), ⟧«k++»⟦)⟧) c = next();", "k < INT_MAX"),
    # Earlier side effects
    ("k = next(), g = ⟦(assert(k < 8), ⟧«a[k]»⟦)⟧;", "k < 8"),
    ("use(k), g = ⟦(assert(k < 8), ⟧«a[k]»⟦)⟧;", "k < 8"),
    ("int i = next(), x = ⟦(assert(i < 8), ⟧«a[i]»⟦)⟧;", "i < 8"),
    ("c = next() + ⟦(assert(g < 8), ⟧«a[g]»⟦)⟧;", "g < 8"),
    ("c = «a[(k = next(), k)]»;", "k < 8"),
    # Side effects are never repeated
    ("⟦assert(k < 8);\n    ⟧«a[k++]» = 1;", "k++ < 8"),
    ("⟦assert(s->x < 8);\n    ⟧c = «a[s->x++]»;", "s->x++ < 8"),
    ("⟦assert(0 <= k - 1);\n    ⟧c = «a[--k]»;", "0 <= --k"),
    ("c = «a[--byte]»;", "--byte < 8"),
    ("c = «a[next()]»;", "next() < 8"),
    ("c = «a[k += 2]»;", "(k += 2) < 8"),
    ("c = «a[port]»;", "port < 8"),
    ("c = «a[(*p)++]»;", "(*p)++ < 8"),
    ("c = «p[k]»;", "k < \\length(p)"),
    # Macros
    ("⟦assert(k < 8);\n    ⟧c = MAX(«a[k]», 0);", "k < 8"),
    ("⟦assert(k < 8);\n    ⟧c = «AT(k)»;", "k < 8"),
    ("WHEN(c, «a[⟦(assert(k < 8), ⟧k⟦)⟧]» = 1);", "k < 8"),
    ("c = «SAFE_AT(k)»;", "k < 8"),
    ("c = «NEXT_AT(k)»;", "NEXT_AT(k) < 8"),
    ("c = «a[BUMP]»;", "BUMP < 8"),
    ("c = «a[BUMP_P]»;", "BUMP_P < 8"),
    ("c = «POP»;", "0 <= POP"),
]


@pytest.mark.parametrize(("body", "guard"), PLACED)
def test_an_assertion_is_placed_or_refused(body, guard):
    expect(in_function(body), [guard])


def test_operands_that_may_fail_are_guarded_first_or_else_nothing_is_offered():
    guarded = "⟦assert(k < INT_MAX && k + 1 < 8);\n    ⟧c = «a[«k + 1»]»;"
    expect(in_function(guarded), ["k < INT_MAX", "k + 1 < 8"])
    stepped = "⟦assert(INT_MIN < k && 0 <= k - 1);\n    ⟧c = «a[«--k»]»;"
    expect(in_function(stepped), ["INT_MIN < k", "0 <= --k"])
    expect(in_function("c = «a[«p[k]»]»;"), ["", "p[k] < 8"])


@pytest.mark.parametrize(
    ("marked", "guard"),
    [
        ("int f(int k, int c)\n{⟦\n\tassert(k < 8);⟧\n\tif (c)\n\t\treturn «a[k]»;\n\treturn 0;\n}", "k < 8"),
        ("int f(int k) {⟦ assert(k < 8);⟧ return «a[k]»; }", "k < 8"),
        ("int f(int k) { k /= 2; return «a[k]»; }", "k < 8"),
        ("int f(int k) { { int k = g; return «a[k]»; } }", "k < 8"),
        ("int f(int k) { g = k; return «a[g]»; }", "g < 8"),
        ("int f(int k) { enum { N = 8 }; return «a[k]»; }", "k < N"),
    ],
)
def test_a_requirement_speaks_of_unchanged_arguments_only(marked, guard):
    expect(f"#include <assert.h>\nint a[8], g;\n{marked}\n", [guard], Purpose.REQUIRE)


@pytest.mark.parametrize(
    "top",
    [
        "⟦#include <assert.h>\n#include <limits.h>\n⟧",
        "/* Title. */⟦\n#include <assert.h>\n#include <limits.h>⟧\n\n",
        "#define _GNU_SOURCE⟦\n#include <assert.h>\n#include <limits.h>⟧\n",
        "#include <limits.h> // ok⟦\n#include <assert.h>⟧\n#ifdef DEBUG\n#include <assert.h>\n#endif\n",
        "#  include <assert.h>\n#include <limits.h>\n",
    ],
)
@pytest.mark.parametrize("newline", ["\n", "\r\n"])
def test_headers_are_included_once_and_line_ends_kept(top, newline):
    function = "int f(int k)\n{\n  k /= 1;\n  ⟦assert(k < INT_MAX);\n  ⟧return «k + 1»;\n}\n"
    expect((top + function).replace("\n", newline), ["k < INT_MAX"])


def test_fix_all_nests_its_braces():
    body = """while (c--)⟦ {⟧
        ⟦assert(k < 8);
        assert(c < 8);
        ⟧if («a[k]» + «a[c]» > «a[k]»)⟦ {⟧
            ⟦assert(g < 8);
            ⟧«a[g]» = 0;⟦
        }
    }⟧"""
    before, after, planner, _ = plan(in_function(body), ["k < 8", "c < 8", "k < 8", "g < 8"])
    assert [fix.applied(before) for fix in planner.for_file()] == [after]


@pytest.mark.parametrize(
    "body",
    [
        "«a[k]» = 1; /* set */⟦ IGNORE⟧",
        "⟦IGNORE\n    ⟧«a[k]» = 1; // set",
        "⟦IGNORE\n    ⟧«a[k]» = 1; /* set\n */",
        "c = \\\n «a[k]» + \\\n 1;",
    ],
)
def test_a_suppression_is_a_comment_of_its_own(body):
    comment = "// boundwise: ignore[out-of-bounds] TODO: say why this is safe"
    expect(in_function(body.replace("IGNORE", comment)), [""], Purpose.SUPPRESS)


@pytest.mark.parametrize(
    ("body", "facts"),
    [
        (
            "«while (k < c)» {⟦\n        assert(-1 <= k && k <= c);⟧\n        k++;\n    }",
            ["-1 <= k", "k <= c"],
        ),
        ("«do»⟦ {⟧ ⟦assert(k < 9); ⟧k++;⟦ }⟧ while (k < 9);", ["k < 9", "k <= \\length(p)", "g < 2"]),
        ("«while (c--)» {⟦ assert(0 <= k);⟧ k++; }", ["0 <= c", "0 <= k"]),
        ("«for (;;)» {⟦ assert((long long)k <= (long long)c + 1);⟧ break; }", ["k <= c + 1"]),
        ("unsigned u = 1; «for (;;)» {⟦ assert((long long)k < (long long)u);⟧ break; }", ["k < u"]),
        ("unsigned long n = 1; «for (;;)» { break; }", ["k < n + 1", "k < n"]),
    ],
)
def test_an_asserted_invariant_computes_what_it_says(body, facts):
    before, after, (span,) = prepare(in_function(body))
    fixes = planner_for(SESSION, PATH, before, []).for_loop(LoopInvariant(span, "f", tuple(facts), ()))
    results = [fix.applied(before) for fix in fixes if "assertion" in fix.title]
    assert results == ([after] if after != before else [])
