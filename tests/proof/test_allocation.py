"""The witness that no loop or recursion repeats an allocation."""

import random

import pytest

from boundwise.checker.certificate import Order, Rejected
from boundwise.checker.verify import Checker
from boundwise.proof.certify import certify
from proof.harness import lowered, verified

PRELUDE = """
#include <setjmp.h>
#include <stdlib.h>
#include <string.h>
extern int input(void);
void *kept;
"""
GROW = "static void grow(void) { kept = malloc(8); }"

BOUNDED = {
    "none": "int main(void) { while (input()) {} }",
    "between loops": GROW + "int main(void) { while (input()) {} grow(); while (input()) {} grow(); }",
    "on the way out of a loop": GROW + "int main(void) { for (;;) if (input()) { grow(); break; } }",
    "beside a recursion": GROW
    + "void spin(void) { if (input()) spin(); } int main(void) { grow(); spin(); }",
    "once in a do": GROW + "int main(void) { do grow(); while (0); }",
}
UNBOUNDED = {
    "loop": 'int main(void) { while (input()) kept = strdup("x"); }',
    "callee in a loop": GROW + "void step(void) { grow(); } int main(void) { while (input()) step(); }",
    "goto": GROW + "int main(void) { again: grow(); if (input()) goto again; }",
    "recursion": GROW + "void a(void); void b(void) { grow(); a(); } void a(void) { if (input()) b(); }",
    "pointer": GROW + "int main(void) { void (*f)(void) = grow; while (input()) f(); }",
    "pointer to malloc": "int main(void) { void *(*f)(size_t) = malloc; while (input()) kept = f(1); }",
    "callback": GROW + "extern void every_tick(void (*)(void)); int main(void) { every_tick(grow); }",
    "longjmp": GROW + "jmp_buf top; int main(void) { setjmp(top); grow(); longjmp(top, 1); }",
}


@pytest.mark.parametrize("name", BOUNDED)
def test_an_order_is_found_and_accepted(name):
    program = lowered(PRELUDE + BOUNDED[name])
    assert verified(program, certify(program).certificate).allocation_bounded


@pytest.mark.parametrize("name", UNBOUNDED)
def test_no_order_is_found_and_none_is_accepted(name):
    program = lowered(PRELUDE + UNBOUNDED[name])
    assert not program.problems
    certificate = certify(program).certificate
    assert certificate.allocation is None
    assert not verified(program, certificate).allocation_bounded
    sizes = {name: len(graph.nodes) for name, graph in Checker(program, certificate).graphs.items()}
    draw = random.Random(0)
    for attempt in range(60):
        functions = {name: draw.randrange(-1, 5) for name in program.functions}
        # Ranks that fall from the entry to the exit suit all code but a loop.
        falling = {name: [size, 0, *range(size - 2, 0, -1)] for name, size in sizes.items()}
        scattered = {name: [draw.randrange(2) for _ in range(size)] for name, size in sizes.items()}
        with pytest.raises(Rejected, match="alloca"):
            verified(
                program,
                certificate._replace(allocation=Order(functions, falling if attempt % 2 else scattered)),
            )


def test_the_order_of_a_program_does_not_fit_one_with_a_loop_more():
    text = PRELUDE + GROW + "int main(void) { %s (input()) grow(); }"
    order = certify(lowered(text % "if")).certificate.allocation
    program = lowered(text % "while")
    with pytest.raises(Rejected, match="'main'"):
        verified(program, certify(program).certificate._replace(allocation=order))
