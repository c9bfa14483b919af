"""Answers `__has_builtin` and `__has_attribute`."""

from boundwise.frontend.lower import builtins, prototypes

_MACRO_BUILTINS = ("__builtin_LINE", "__builtin_FILE")
_STANDARD_ATTRIBUTES = "deprecated fallthrough maybe_unused nodiscard noreturn"
_GNU_ATTRIBUTES = """access alias aligned alloc_align alloc_size always_inline artificial cleanup cold const
    constructor deprecated destructor error fallthrough flatten format format_arg gnu_inline hot interrupt
    leaf malloc may_alias mode no_sanitize noinline nonnull nonstring noreturn nothrow packed pure
    returns_nonnull returns_twice section sentinel transparent_union unused used visibility
    warn_unused_result warning weak"""


def supports(operator: str, name: str) -> bool:
    if operator == "__has_builtin":
        return builtins.find(name) is not None or prototypes.is_known(name) or name in _MACRO_BUILTINS
    known = _GNU_ATTRIBUTES if operator == "__has_attribute" else _STANDARD_ATTRIBUTES
    return name.strip("_") in known.split()
