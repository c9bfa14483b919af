"""What tests of every part share."""

import os
import shutil
import sys
from pathlib import Path

import pytest

ROOT = Path(__file__).resolve().parent.parent
CASES = ROOT / "tests" / "cases"


def missing(what):
    """Skips the test, or fails it in CI, where everything must be installed."""
    if os.environ.get("CI"):
        pytest.fail(f"{what} is not installed")
    pytest.skip(f"{what} is not installed")


def require(program):
    """The path of an outside program."""
    beside_python = str(Path(sys.executable).parent)
    return shutil.which(program, path=beside_python) or shutil.which(program) or missing(program)
