"""Links from a kind of check to its explanation, as a local page that needs no network."""

from __future__ import annotations

from functools import cache
from pathlib import Path

from boundwise.ir.checks import Kind
from boundwise.report.kinds import explanation
from boundwise.source.cache_folder import cache_folder, write_atomically


@cache
def explanation_uri(kind: Kind) -> str | None:
    """None where the cache folder cannot be written."""
    page = Path(cache_folder("kinds"), f"{kind.value}.md")
    try:
        page.parent.mkdir(parents=True, exist_ok=True)
        write_atomically(str(page), f"# {kind.value}\n\n{explanation(kind)}\n".encode())
    except OSError:
        return None
    return page.as_uri()
