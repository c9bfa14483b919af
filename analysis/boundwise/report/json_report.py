"""The JSON report, which outside scripts rely on: fields may be added, but not changed."""

import json

from boundwise.report.results import Check, FunctionSummary, LoopInvariant, Related, Report
from boundwise.report.totals import count
from boundwise.source.span import Problem, Span

SCHEMA = 1

_Object = dict[str, object]


def render_json(report: Report) -> str:
    """Each item of a list has a line of its own, so that reports can be compared and searched."""
    document: _Object = {
        "schema": SCHEMA,
        "checks": [_check(check) for check in report.checks],
        "loops": [_loop(loop) for loop in report.loops],
        "functions": [_function(function) for function in report.functions],
        "resources": report.resources._asdict(),
        "assumptions": list(report.assumptions),
        "problems": [_remark(problem) for problem in report.problems],
        "unreachable": [_place(span) for span in report.unreachable],
        "counts": count(report.checks),
    }
    fields = (f"  {json.dumps(name)}: {_laid_out(value)}" for name, value in document.items())
    return "{\n" + ",\n".join(fields) + "\n}\n"


def _laid_out(value: object) -> str:
    if isinstance(value, list) and value:
        return "[\n" + ",\n".join("    " + json.dumps(item) for item in value) + "\n  ]"
    return json.dumps(value)


def _place(span: Span) -> _Object:
    return span._asdict()


def _remark(remark: Problem | Related) -> _Object:
    return _place(remark.span) | {"message": remark.message}


def _check(check: Check) -> _Object:
    return _place(check.span) | {
        "function": check.function,
        "kind": check.kind.value,
        "verdict": check.verdict.value,
        "message": check.message,
        "notes": check.notes,
        "calls": [_remark(call) for call in check.calls],
        "related": [_remark(place) for place in check.related],
        "suppressed": check.suppressed,
    }


def _loop(loop: LoopInvariant) -> _Object:
    return _place(loop.span) | {"function": loop.function, "invariant": loop.invariant}


def _function(function: FunctionSummary) -> _Object:
    return _place(function.span) | {
        "name": function.name,
        "entry": function.entry,
        "reached": function.reached,
        "requires": function.requires,
        "ensures": function.ensures,
        "resources": function.resources._asdict() if function.resources else None,
    }
