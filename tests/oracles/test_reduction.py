"""The reducer keeps what a fault needs, and nothing else."""

from boundwise.ir.checks import Kind
from boundwise.ir.reference import run
from oracles.reduction import reduce
from oracles.toolchain import Loader

SOURCE = """\
static int unused(int x) {
    return x + 1;
}
int main(void) {
    int divisor = 0;
    int other = 3;
    for (int i = 0; i < 2; i++) {
        if (other > 2)
            other--;
        return 1 / divisor;
    }
}
"""


def test_a_program_shrinks_to_its_fault():
    loader = Loader()

    def divides_by_zero(source):
        program = loader.load(source)
        fault = None if program.problems else run(program, step_limit=100).fault
        return fault is not None and fault.kind is Kind.DIVISION_BY_ZERO

    lines = [line.strip() for line in reduce(SOURCE, divides_by_zero).splitlines()]
    assert lines == ["int main(void) {", "int divisor = 0;", "return 1 / divisor;", "}"]
