"""The user's cache folder, and reads and writes there that are safe beside other processes.

A cache is an optimisation only, so nothing here raises when the disk is full or read-only.
"""

import json
import os
import sys
from contextlib import suppress


def cache_folder(part: str) -> str:
    """Where one part of the cache lives. The folder may not exist yet."""
    home = os.environ.get("XDG_CACHE_HOME", "")
    if not os.path.isabs(home):
        if sys.platform == "win32":
            home = os.environ.get("LOCALAPPDATA") or os.path.expanduser("~/AppData/Local")
        else:
            home = os.path.expanduser("~/Library/Caches" if sys.platform == "darwin" else "~/.cache")
    return os.path.join(home, "boundwise", part)


def write_atomically(path: str, data: bytes) -> None:
    """Readers see the old content or the new, never a part. Raises `OSError`."""
    temporary = f"{path}.{os.urandom(6).hex()}.tmp"
    try:
        with open(temporary, "xb") as file:
            file.write(data)
        os.replace(temporary, path)
    except BaseException:
        with suppress(OSError):
            os.unlink(temporary)
        raise


def load_entry(part: str, key: str) -> object:
    """What was stored under the key, or None if it is missing, damaged or another key's."""
    path = os.path.join(cache_folder(part), key)
    try:
        with open(path, "rb") as file:
            checksum, _, body = file.read().partition(b"\n")
        if checksum != _checksum(key, body):
            return None
        value: object = json.loads(body)
    except (OSError, ValueError, RecursionError):
        return None
    with suppress(OSError):
        os.utime(path)  # Eviction goes by last use.
    return value


def store_entry(part: str, key: str, value: object, *, limit: int) -> None:
    """Stores a JSON value, then evicts the least recently used until `part` fits in `limit` bytes."""
    folder = cache_folder(part)
    body = json.dumps(value, separators=(",", ":")).encode()
    if len(body) > limit:
        return
    with suppress(OSError):
        os.makedirs(folder, mode=0o700, exist_ok=True)
        write_atomically(os.path.join(folder, key), _checksum(key, body) + b"\n" + body)
        _evict(folder, limit)


def key_of(*parts: object) -> str:
    """A file name for values whose `repr` is the same on every run."""
    import hashlib

    return hashlib.blake2b(ascii(parts).encode(), digest_size=20).hexdigest()


def _checksum(key: str, body: bytes) -> bytes:
    import hashlib

    return hashlib.blake2b(key.encode() + body, digest_size=16).hexdigest().encode()


_BLOCK = 4096
"""Even the smallest file takes up a disk block."""


def _evict(folder: str, limit: int) -> None:
    entries = []
    for entry in os.scandir(folder):
        with suppress(OSError):  # Another process may have evicted it already.
            status = entry.stat()
            entries.append((status.st_mtime_ns, entry.path, max(status.st_size, _BLOCK)))
    excess = sum(size for _, _, size in entries) - limit
    for _, path, size in sorted(entries):
        if excess <= 0:
            break
        with suppress(OSError):
            os.unlink(path)
        excess -= size
