"""What users stored with version 1 of each format still works. Never change the samples; add a folder."""

from pathlib import Path
from typing import get_args

from boundwise import Kind, Session, Settings, analyze
from boundwise.cli.main import main
from boundwise.ir import nodes
from boundwise.ir.walk import all_expressions, all_statements, expressions_of
from boundwise.project.settings_file import read_settings
from boundwise.source.files import Files

SAMPLES = Path(__file__).parent / "v1"
SOURCE = str(SAMPLES / "sum.c")


def test_settings():
    assert read_settings(Files(), str(SAMPLES / "boundwise.toml")) == Settings(
        flags=("-DBOARD=2", "-std=c11"),
        entries=("main",),
        target="x86-64",
        effort="normal",
        uncalled=True,
        disable=(Kind.MISALIGNED,),
        pure=("input",),
        build_dir=".",
        compiler="none",
        follow_units=4,
        exclude=("vendor",),
        baseline="baseline.json",
        fail_on=(Kind.MEMORY_LEAK,),
        heap_budget=0,
        stack_budget=2048,
        folder=str(SAMPLES),
    )
    assert Session().unit_options(SOURCE).macros == (("FROM_DATABASE", "1"), ("BOARD", "2"))


def test_baseline():
    accepted = [(check.span.line, check.suppressed) for check in analyze(SOURCE).checks if check.suppressed]
    assert accepted == [(17, "in the baseline")]


def test_certificate(capsys):
    assert main(["verify", str(SAMPLES / "sum.cert"), SOURCE]) == 0
    assert "sum.c:17:16: out-of-bounds" in capsys.readouterr().out


def test_a_certificate_that_rests_on_every_node_of_the_ir(capsys):
    """A change to the lowering or to the obligations that fails this voids the certificates of users too."""
    source = str(SAMPLES / "constructs.c")
    assert main(["verify", str(SAMPLES / "constructs.cert"), source]) == 0, capsys.readouterr().out
    bodies = [
        function.code.body for function in Session().program(source).functions.values() if function.code
    ]
    statements = [stmt for body in bodies for stmt in all_statements(body)]
    values = [expr for stmt in statements for own in expressions_of(stmt) for expr in all_expressions(own)]
    assert set(map(type, statements + values)) == {*get_args(nodes.Stmt), *get_args(nodes.Expr)}
