"""A sound static analyzer for C.

The names in `__all__` are the public API. They load on first use, so that the commands start quickly.
"""

from __future__ import annotations

from importlib import import_module
from typing import TYPE_CHECKING

if TYPE_CHECKING:
    from boundwise.interpreter.options import Cancelled, Effort, UnknownEntry
    from boundwise.ir.checks import Kind, Verdict
    from boundwise.project.session import Session, analyze
    from boundwise.project.settings import Settings, SettingsError
    from boundwise.report.results import Check, Report
    from boundwise.source.files import SourceError

__version__ = "0.1.0"

__all__ = [
    "Cancelled", "Check", "Effort", "Kind", "Report", "Session", "Settings", "SettingsError", "SourceError",
    "UnknownEntry", "Verdict", "analyze",
]  # fmt: skip

_MODULES = (
    "ir.checks", "source.files", "interpreter.options", "report.results", "project.settings",
    "project.session",
)  # fmt: skip


def __getattr__(name: str) -> object:
    if name not in __all__:
        raise AttributeError(f"module 'boundwise' has no attribute '{name}'")
    modules = (import_module(f"boundwise.{module}") for module in _MODULES)
    return next(getattr(module, name) for module in modules if hasattr(module, name))
