"""Loads C text through the front end, from buffers."""

from boundwise.frontend.loader import Frontend
from boundwise.frontend.options import UnitOptions
from boundwise.ir.printer import print_function, print_program
from boundwise.ir.validator import validate
from boundwise.source.files import Files


def load(text, others=None, units=("main.c",), internal_errors=0, **options):
    """A valid program, whatever problems it has. `others` maps more paths to their text."""
    files = Files()
    for path, content in {"main.c": text, **(others or {})}.items():
        files.set_buffer(path, content)
    program = Frontend(files).load([(path, UnitOptions(**options)) for path in units])
    assert validate(program) == []
    assert sum("internal error" in each.message for each in program.problems) == internal_errors, (
        program.problems
    )
    return program


def clean(text, *arguments, **options):
    program = load(text, *arguments, **options)
    assert program.problems == []
    return program


def lowered(program):
    """The names of the functions that have code."""
    return {function.label for function in program.functions.values() if function.code is not None}


def body(text, name="f", **options):
    """The function's IR on one line, without its head and parameters."""
    lines = [line.strip() for line in print_function(clean(text, **options).functions[name]).splitlines()]
    return " ".join(
        line if line[-1] in "{}:" else line + ";" for line in lines[1:-1] if not line.startswith("parameters")
    )


def snapshot(program):
    """All that can be seen of a program, as plain data."""
    functions = [
        (f.name, f.label, f.span, f.extent, f.spans, f.broken, f.code and (f.code.digest, f.code.texts))
        for f in program.functions.values()
    ]
    objects = [(g.name, g.label, g.span, g.digest) for g in program.globals.values()]
    return print_program(program), functions, objects, program.problems, program.sources
