"""Maths functions in static initialisers have the values that gcc gives them."""

import struct
import subprocess

import support
from frontend.loading import clean

OF_ONE = "fabs floor ceil trunc round cbrt exp exp2 expm1 sin cos tan atan sinh cosh tanh"
CALLS = [
    *(f"{name}({x})" for name in OF_ONE.split() for x in (-2.5, 1e-20, 0.3, 1, 17.75)),
    *(f"{name}({x})" for name in ("sqrt", "log", "log2", "log10", "log1p") for x in (1e-9, 0.1, 8, 1e25)),
    *(f"{name}({x})" for name in ("asin", "acos", "asinf") for x in (-1, -0.3, 1e-9, 0.99, 1)),
    *(
        f"{name}({x}, {y})"
        for name in ("pow", "powf", "atan2", "hypot", "fmod", "fmin", "fmax", "copysign", "ldexp")
        for x, y in ((2.5, -3), (-0.1, 7), (-7, -2), (10, 0.5 + 2))
        if (name, x) != ("fmod", 10)
    ),
    "sin(1e22)",
    "cos(0)",
    "atan2(0, -1)",
]


def test_values_equal_those_of_gcc(tmp_path):
    table = f"const double all[] = {{ {', '.join('__builtin_' + call for call in CALLS)} }};"
    main = "#include <stdio.h>\nint main(void) { fwrite(all, sizeof all, 1, stdout); }"
    (tmp_path / "a.c").write_text(f"{table}\n{main}\n")
    subprocess.run([support.require("gcc"), "-w", tmp_path / "a.c", "-o", tmp_path / "a"], check=True)
    output = subprocess.run([tmp_path / "a"], capture_output=True, check=True).stdout
    found = {each.offset // 8: each.value.value for each in clean(table).globals["all"].initial}
    expected = dict(zip(CALLS, struct.unpack(f"{len(CALLS)}d", output), strict=True))
    assert {call: found.get(index, 0) for index, call in enumerate(CALLS)} == expected
