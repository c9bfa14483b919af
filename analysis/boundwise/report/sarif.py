"""The report as SARIF 2.1.0, which code-review sites show beside the changed lines."""

import json
import os
from collections import Counter
from pathlib import Path
from urllib.parse import quote

from boundwise.ir.checks import OPEN_VERDICTS, Kind, Verdict
from boundwise.report.excerpts import Sources
from boundwise.report.fingerprints import fingerprint, portable_path
from boundwise.report.kinds import BY_BASELINE, BY_SETTING, DESCRIPTIONS, explanation, fails
from boundwise.report.results import Check, Related, Report
from boundwise.report.totals import count, once_per_cause
from boundwise.source.cache_folder import key_of
from boundwise.source.span import Problem, Span

_SCHEMA = "https://docs.oasis-open.org/sarif/sarif/v2.1.0/errata01/os/schemas/sarif-schema-2.1.0.json"
_ROOT = "SRCROOT"
_FINGERPRINT = "boundwise/v1"

_PROBLEM = "problem"
_OTHER_RULES = {
    "unanalyzed": "Code that was not analysed: an unsupported construct, broken code or a spent budget",
    _PROBLEM: "A preprocessor, syntax or type error, or a file that could not be checked",
}
_RULE_IDS = [*(kind.value for kind in Kind), *_OTHER_RULES]

_Object = dict[str, object]


def render_sarif(report: Report, sources: Sources, *, root: str, version: str) -> str:
    """Results are the open and suppressed checks, and the problems. Paths are relative to `root`."""
    writer = _Writer(sources, root)
    findings = [check for check in once_per_cause(report) if check.verdict in OPEN_VERDICTS]
    rules = [
        *map(_rule, Kind),
        *({"id": k, "shortDescription": {"text": v}} for k, v in _OTHER_RULES.items()),
    ]
    run = {
        "tool": {"driver": {"name": "boundwise", "semanticVersion": version, "rules": rules}},
        "originalUriBaseIds": {_ROOT: {"uri": Path(root).resolve().as_uri().removesuffix("/") + "/"}},
        "columnKind": "unicodeCodePoints",
        "results": [*map(writer.problem, report.problems), *map(writer.check, findings)],
        "properties": {
            "counts": count(report.checks),
            "resources": report.resources._asdict(),
            "assumptions": report.assumptions,
            "requires": [f"{f.name}: {clause}" for f in report.functions for clause in f.requires],
        },
    }
    return json.dumps({"$schema": _SCHEMA, "version": "2.1.0", "runs": [run]}, indent=2) + "\n"


def _rule(kind: Kind) -> _Object:
    description = DESCRIPTIONS[kind]
    return {
        "id": kind.value,
        "name": kind.value.title().replace("-", ""),
        "shortDescription": {"text": description.title},
        "fullDescription": {"text": description.meaning},
        "help": _message(explanation(kind)),
        "properties": {"tags": ["correctness", f"external/cwe/cwe-{description.cwe}"]},
    }


def _message(text: str) -> _Object:
    # SARIF reads "{0}" as a placeholder, and "[text](1)" as a link.
    return {"text": text.replace("{", "{{").replace("}", "}}").replace("](", "] (")}


class _Writer:
    def __init__(self, sources: Sources, root: str) -> None:
        self._sources = sources
        self._root = root
        self._seen: Counter[tuple[str, ...]] = Counter()

    def problem(self, problem: Problem) -> _Object:
        identity = (portable_path(problem.span.file, self._root), problem.message)
        return self._result(_PROBLEM, "error", problem.message, self._location(problem.span), identity)

    def check(self, check: Check) -> _Object:
        level = "error" if check.verdict is Verdict.ERROR else "warning"
        mark = fingerprint(check, self._sources, self._root)
        result = self._result(
            mark.kind,
            level if fails(check._replace(suppressed=None)) else "note",
            "\n".join((check.message, *check.notes)),
            self._location(check.span) | {"logicalLocations": [{"name": check.function, "kind": "function"}]},
            (mark.file, mark.function, mark.kind, mark.code),
        )
        result["properties"] = {"verdict": check.verdict.value}
        if check.related:
            result["relatedLocations"] = [
                self._step(place) | {"id": n} for n, place in enumerate(check.related)
            ]
        if check.calls:
            path = enumerate((*reversed(check.calls), Related(check.span, check.message)))
            steps = [{"location": self._step(place), "nestingLevel": depth} for depth, place in path]
            result["codeFlows"] = [{"threadFlows": [{"locations": steps}]}]
        if check.suppressed is not None:
            origin = "external" if check.suppressed in (BY_BASELINE, BY_SETTING) else "inSource"
            result["suppressions"] = [{"kind": origin, "justification": check.suppressed}]
        return result

    def _result(self, rule: str, level: str, text: str, place: _Object, identity: tuple[str, ...]) -> _Object:
        self._seen[identity] += 1
        return {
            "ruleId": rule,
            "ruleIndex": _RULE_IDS.index(rule),
            "level": level,
            "message": _message(text),
            "locations": [place],
            "partialFingerprints": {_FINGERPRINT: f"{key_of(*identity)}:{self._seen[identity]}"},
        }

    def _step(self, place: Related) -> _Object:
        return self._location(place.span) | {"message": _message(place.message)}

    def _location(self, span: Span) -> _Object:
        path = portable_path(span.file, self._root)
        if path.startswith("../") or os.path.isabs(path):
            artifact = {"uri": Path(span.file).resolve().as_uri()}
        else:
            artifact = {"uri": quote(os.fsencode(path)), "uriBaseId": _ROOT}
        names = ("startLine", "startColumn", "endLine", "endColumn")
        region = {name: max(number, 1) for name, number in zip(names, span[1:], strict=True)}
        return {"physicalLocation": {"artifactLocation": artifact, "region": region}}
