"""Runs work that recurses as deeply as the code it reads, whatever stack the caller has."""

import gc
import sys
import threading
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from typing import TypeVar

_Result = TypeVar("_Result")

# Windows refuses 256 MB and more. Pages cost nothing until they are used.
_STACK_BYTES = 255 << 20
_RECURSION_LIMIT = 100_000
# Analysis makes millions of small objects and few cycles; collecting at the usual rate only rescans them.
_GC_THRESHOLDS = (200_000, 30, 100)


class _Limits:
    """The limits belong to the whole process, so the last run to end puts them back."""

    def __init__(self) -> None:
        self.lock = threading.Lock()
        self._runs = 0
        self._usual = (sys.getrecursionlimit(), gc.get_threshold())

    @contextmanager
    def raised(self) -> Iterator[None]:
        with self.lock:
            if self._runs == 0:
                self._usual = (sys.getrecursionlimit(), gc.get_threshold())
                sys.setrecursionlimit(max(_RECURSION_LIMIT, self._usual[0]))
                gc.set_threshold(*_GC_THRESHOLDS)
            self._runs += 1
        try:
            yield
        finally:
            with self.lock:
                self._runs -= 1
                if self._runs == 0:
                    sys.setrecursionlimit(self._usual[0])
                    gc.set_threshold(*self._usual[1])


_limits = _Limits()


def collect_seldom() -> None:
    """For a process of our own. At the usual rate, the end of each run would rescan all that it made."""
    gc.set_threshold(*_GC_THRESHOLDS)


class _DeepThread(threading.Thread):
    pass


def run_deep(work: Callable[[], _Result]) -> _Result:
    """Returns what `work` returns, or raises what it raises. After Ctrl-C, `work` is left running."""
    if isinstance(threading.current_thread(), _DeepThread):
        return work()
    results: list[_Result] = []
    errors: list[BaseException] = []

    def run() -> None:
        with _limits.raised():
            try:
                results.append(work())
            except BaseException as error:
                errors.append(error)

    thread = _DeepThread(target=run, name="boundwise", daemon=True)
    with _limits.lock:
        usual = threading.stack_size(_STACK_BYTES)
        try:
            thread.start()
        except RuntimeError:
            raise MemoryError("there is no room for the analysis thread's stack") from None
        finally:
            threading.stack_size(usual)
    # Only a wait with a timeout can be interrupted on every system.
    while thread.is_alive():
        thread.join(0.2)
    if errors:
        raise errors.pop()
    return results[0]
