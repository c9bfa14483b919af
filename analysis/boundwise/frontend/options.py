"""How one translation unit is compiled."""

from dataclasses import dataclass

from boundwise.ir.target import TARGETS, Target


@dataclass(frozen=True, slots=True)
class UnitOptions:
    """`macros` holds `-D` and `-U` in order, as (name with any parameters, body or None to undefine).

    `compiler` is asked for its macros and include folders if it compiles for `target`; with None, or
    where it does not, the bundled headers serve. `target` already reflects `-funsigned-char`.
    `converts_to_utf8` says that the compiler is told the files' encoding, and so does not copy their bytes.
    """

    target: Target = TARGETS["x86-64"]
    include_folders: tuple[str, ...] = ()
    quote_folders: tuple[str, ...] = ()
    system_folders: tuple[str, ...] = ()
    macros: tuple[tuple[str, str | None], ...] = ()
    forced_includes: tuple[str, ...] = ()
    standard: str = "gnu17"
    trigraphs: bool = False
    wrapv: bool = False
    short_enums: bool = False
    ms_extensions: bool = False
    converts_to_utf8: bool = False
    compiler: str | None = "cc"


def is_c23(standard: str) -> bool:
    return standard[-2:] in ("23", "2x")
