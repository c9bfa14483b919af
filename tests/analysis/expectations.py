"""Runs a C file and compares the report with the expectations in its `//` comments.

    bug: KIND          an alarm or error of that kind       error: KIND     an error
    imprecise          a false alarm, accepted for now      unreachable     a statement that nothing reaches
    proved: KIND       every such check is proved           conditional     some check is conditional
    note: KIND         a leak or an unbounded allocation    unanalyzed      the function is not analysed
    says: TEXT         part of a message or a note          guard: TEXT     the condition for a quick fix
    invariant: TEXT    one chain of the loop's invariant    ensures: TEXT   one chain of what is returned
    requires: TEXT     one requirement of the entry         heap: N, stack: N   the function's bound, or none

Several are separated by ` ;; `. A line without `bug`, `error`, `imprecise` or `note` has nothing open.
"""

import re
from pathlib import Path

import boundwise
from boundwise.ir.checks import OPEN_VERDICTS, RESOURCE_KINDS, Verdict

LABELS = "bug|error|imprecise|unreachable|proved|conditional|note|unanalyzed"
LABELS += "|says|guard|invariant|ensures|requires|heap|stack"
EXPECTATION = re.compile(rf"({LABELS})(?:: (.*?))?(?= ;; |\s*$)")


def analyze(path, **settings):
    return boundwise.analyze([str(path)], boundwise.Settings(**settings), cache=False)


def _expectations(path):
    for number, line in enumerate(Path(path).read_text().split("\n"), 1):
        for part in line.partition("// ")[2].split(" ;; "):
            if match := EXPECTATION.match(part):
                yield number, match[1], match[2]


def _found(report, line, label):
    """The texts that an expectation with this label may name."""
    checks = [check for check in report.checks if check.span.line == line]
    functions = [function for function in report.functions if function.span.line == line]
    if label in ("bug", "note"):
        return [check.kind.value for check in checks if check.verdict in (Verdict.ALARM, Verdict.ERROR)]
    if label == "error":
        return [check.kind.value for check in checks if check.verdict is Verdict.ERROR]
    if label == "proved":
        unproved = {check.kind for check in checks if check.verdict is not Verdict.PROVED}
        return [check.kind.value for check in checks if check.kind not in unproved]
    if label in ("conditional", "unanalyzed"):
        return [None for check in checks if check.verdict.value == label]
    if label == "imprecise":
        return [None for check in checks if check.verdict is Verdict.ALARM]
    if label == "unreachable":
        return [None for span in report.unreachable if span.line == line]
    if label == "says":
        return [text for check in checks for text in (check.message, *check.notes)]
    if label == "guard":
        return [" && ".join(check.guard) for check in checks]
    if label == "invariant":
        return [chain for loop in report.loops if loop.span.line == line for chain in loop.chained]
    if label in ("requires", "ensures"):
        return [
            text
            for each in functions
            for text in (each.requires if label == "requires" else each.ensures_chained)
        ]
    return [str(getattr(each.resources, f"{label}_bytes")).lower() for each in functions]


def mismatches(path, strict=True):
    """Unless `strict`, dead code and notes on resources need no label, and a false alarm may go away."""
    report = analyze(path)
    expected = list(_expectations(path))
    faults = [f"{problem.span.line}: {problem.message}" for problem in report.problems]
    for line, label, text in expected:
        found = _found(report, line, label)
        holds = any(text in each for each in found) if label == "says" else text in found
        if not holds and (strict or label != "imprecise"):
            faults.append(f"{line}: expected {label}: {text}, found {found}")

    def labelled(line, *labels):
        return any(at == line and label in labels for at, label, _ in expected)

    for check in report.checks:
        line = check.span.line
        if check.kind in RESOURCE_KINDS:
            allowed = not strict or labelled(line, "note")
        else:
            allowed = labelled(line, "bug", "error", "unanalyzed") or (
                check.verdict is Verdict.ALARM and labelled(line, "imprecise")
            )
        if check.verdict in OPEN_VERDICTS and not allowed:
            faults.append(f"{line}: unexpected {check.verdict.value} [{check.kind.value}] {check.message}")
    dead = [span.line for span in report.unreachable if strict and not labelled(span.line, "unreachable")]
    return faults + [f"{line}: unexpectedly unreachable" for line in dead]
