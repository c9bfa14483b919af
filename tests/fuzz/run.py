"""Runs atheris on one target: `python tests/fuzz/run.py TARGET FOLDER [LIBFUZZER-FLAG...]`.

FOLDER gets the growing corpus, and in `faults/` one input for each place that raised.
"""

import random
import re
import sys
import traceback
from pathlib import Path

import atheris

with atheris.instrument_imports(include=["boundwise"]):
    import targets

from boundwise.project.deep_stack import run_deep

HERE = Path(__file__).resolve().parent


def _seeds(name):
    """Pieces of the test programs, small enough to run quickly."""
    if name == "certificate":
        return [targets.CERTIFIED.with_suffix(".cert").read_bytes()]
    tests, finds = HERE.parent, [path.read_bytes() for path in sorted(HERE.glob("finds/*.c"))]
    if name == "preprocessor":
        samples = (tests / "frontend" / "test_preprocessor.py").read_bytes()
        return finds + re.findall(rb'"""(.*?)"""', samples, re.DOTALL)
    programs = sorted([*tests.glob("frontend/programs/*.c"), *tests.glob("oracles/programs/*.c")])
    pieces = [piece for path in programs for piece in path.read_bytes().split(b"\n\n")]
    for path in sorted(tests.glob("frontend/test_*.py")):
        pieces += re.findall(rb'"((?:int|void|struct|char) [^"\n]*[;}])"', path.read_bytes())
    return finds + pieces


def _mutate_certificate(data, size, seed):
    draw = random.Random(seed)
    try:
        return targets.mutate_json(data, draw)[:size] if draw.random() < 0.8 else atheris.Mutate(data, size)
    except (ValueError, TypeError, IndexError, RecursionError):
        return atheris.Mutate(data, size)


def _mutate_source(data, size, seed):
    draw = random.Random(seed)
    return targets.mutate_words(data, draw)[:size] if draw.random() < 0.7 else atheris.Mutate(data, size)


def main(name, folder, *flags):
    corpus, faults = Path(folder, "corpus"), Path(folder, "faults")
    corpus.mkdir(parents=True, exist_ok=True)
    faults.mkdir(exist_ok=True)
    for number, seed in enumerate(_seeds(name)):
        (corpus / f"seed-{number}").write_bytes(seed)

    def attempt(data):
        try:
            run_deep(lambda: targets.TARGETS[name](data))
        except Exception as error:
            place = traceback.extract_tb(error.__traceback__)[-1]
            detail = re.sub(r"'.*?'|\W|\d", "", str(error))[:80]
            path = faults / f"{place.name}-{place.lineno}-{detail}"
            if not path.exists() or len(data) < path.stat().st_size:
                path.write_bytes(data)

    limits = ["-max_len=4096", "-timeout=10", "-rss_limit_mb=1500", f"-artifact_prefix={faults}/"]
    mutator = _mutate_certificate if name == "certificate" else _mutate_source
    atheris.Setup([sys.argv[0], str(corpus), *limits, *flags], attempt, custom_mutator=mutator)
    atheris.Fuzz()


if __name__ == "__main__":
    main(*sys.argv[1:])
