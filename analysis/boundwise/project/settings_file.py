"""Reads boundwise.toml."""

import os
import re

from boundwise.project.documents import error_at, read_document
from boundwise.project.settings import Settings, SettingsError
from boundwise.source.files import Files

SETTINGS_FILE = "boundwise.toml"


def read_settings(_: Files, path: str) -> Settings:
    """The result's `folder` is the file's own. Raises `SettingsError`, with the line at fault."""
    import tomllib

    text = read_document(path)
    try:
        mapping = tomllib.loads(text)
    except (ValueError, RecursionError) as error:
        place = re.search(r" \(at (?:line (\d+), column \d+|end of document)\)$", str(error))
        line = int(place[1]) if place and place[1] else text.rstrip().count("\n") + 1
        reason = str(error)[: place.start()] if place else "it nests too deeply or holds a huge number"
        raise error_at(path, line, f"not valid TOML: {reason}") from None
    try:
        settings = Settings.from_mapping(mapping)
    except SettingsError as error:
        raise error_at(path, _line_of(text, error.key or ""), error.message) from None
    if settings.allow_compiler is not None:
        message = (
            "'allow_compiler' cannot be set by a file of the project; "
            "pass --allow-compiler, or turn it on in the editor's own settings"
        )
        raise error_at(path, _line_of(text, "allow_compiler"), message)
    return settings.over(Settings(folder=os.path.dirname(os.path.abspath(path))))


def _line_of(text: str, key: str) -> int:
    name = "[-_]".join(map(re.escape, key.split("_")))
    match = re.search(rf"""^[ \t]*\[*[ \t]*["']?{name}["']?[ \t]*[=.\]]""", text, re.MULTILINE)
    return text.count("\n", 0, match.start()) + 1 if match else 1
