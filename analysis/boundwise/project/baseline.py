"""A file of accepted findings, so that only new ones fail a run."""

import json
import os
from collections import Counter
from collections.abc import Sequence

from boundwise.project.documents import read_json
from boundwise.project.settings import SettingsError
from boundwise.report.excerpts import Sources
from boundwise.report.fingerprints import Fingerprint, fingerprint
from boundwise.report.kinds import BY_BASELINE, is_open
from boundwise.report.results import Check
from boundwise.source.cache_folder import write_atomically
from boundwise.source.files import Files

VERSION = 1


def read_baseline(_: Files, path: str) -> list[Fingerprint]:
    if not os.path.exists(path):
        raise SettingsError(f"the baseline '{path}' does not exist; --write-baseline makes one")
    match read_json(path):
        case {"baseline": version, "findings": list(findings)} if version == VERSION:
            return [_finding(finding, f"finding {n} of '{path}'") for n, finding in enumerate(findings, 1)]
        case {"baseline": version} if version != VERSION:
            raise SettingsError(
                f"'{path}' is a baseline of version {version!r}, and this boundwise reads version {VERSION}; "
                "write it again with --write-baseline"
            )
    raise SettingsError(f"'{path}' is not a baseline; --write-baseline makes one")


def write_baseline(path: str, checks: Sequence[Check], sources: Sources) -> int:
    """Records the open checks, one a line, and returns their number."""
    root = os.path.dirname(os.path.abspath(path))
    findings = sorted(fingerprint(check, sources, root) for check in checks if is_open(check))
    lines = ",".join("\n    " + json.dumps(finding._asdict()) for finding in findings)
    if os.path.exists(path) and not os.path.isfile(path):
        raise SettingsError(f"cannot write '{path}': it is not a regular file")
    try:
        text = f'{{\n  "baseline": {VERSION},\n  "findings": [{lines}\n  ]\n}}\n'
        write_atomically(os.path.realpath(path), text.encode())
    except OSError as error:
        raise SettingsError(f"cannot write '{path}': {error.strerror}") from None
    return len(findings)


def apply_baseline(
    checks: Sequence[Check], findings: Sequence[Fingerprint], sources: Sources, root: str
) -> list[Check]:
    """Each finding silences one check: that on the same line of code if there is one, else one like it."""
    result = list(checks)
    pending = {
        index: fingerprint(check, sources, root) for index, check in enumerate(checks) if is_open(check)
    }
    unused = Counter(findings)
    for _ in ("same line", "same operation"):
        for index, mark in list(pending.items()):
            if unused[mark] > 0:
                unused[mark] -= 1
                result[index] = result[index]._replace(suppressed=BY_BASELINE)
                del pending[index]
        pending = {index: mark._replace(context="") for index, mark in pending.items()}
        unused = Counter(mark._replace(context="") for mark in unused.elements())
    return result


def _finding(finding: object, place: str) -> Fingerprint:
    if isinstance(finding, dict) and all(isinstance(finding.get(key), str) for key in Fingerprint._fields):
        return Fingerprint(*(finding[key] for key in Fingerprint._fields))
    raise SettingsError(f"{place} needs the strings {', '.join(Fingerprint._fields)}")
