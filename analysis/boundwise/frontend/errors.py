"""The error that stops the work on one top-level item."""

Range = tuple[int, int]
"""The first and last token of a construct, counted within its item. Every syntax node's `coord` is one."""


class ItemError(Exception):
    """The message is meant for users, and holds no position, so that it survives edits elsewhere."""

    def __init__(self, where: Range, message: str) -> None:
        super().__init__(message)
        self.where = where
        self.message = message


def explain(error: Exception, where: Range) -> ItemError:
    """Whatever went wrong in an item, as an error in that item alone."""
    if isinstance(error, ItemError):
        return ItemError(error.where, error.message)
    if isinstance(error, RecursionError):
        return ItemError(where, "this is nested too deeply to be read; split it into smaller parts")
    return ItemError(
        where,
        f"internal error in boundwise ({type(error).__name__}: {error}); please report it with this code",
    )
