"""Finished results on disk. One that is lost or damaged only costs computing it again."""

import logging
import shutil
import sqlite3
import threading
from collections.abc import Callable, Iterable, Mapping
from pathlib import Path
from typing import Any

import diskcache

from alm_engine.common.storage import sealed, unsealed

logger = logging.getLogger(__name__)

MOST_BYTES = 2**30
KEPT_SECONDS = 30 * 24 * 3600
KEYS_PER_TURN = 2000  # a large grid being read must not hold up a generation


class _BytesOnly(diskcache.Disk):
    def fetch(self, mode: int, filename: str, value: Any, read: bool) -> Any:
        if mode == diskcache.core.MODE_PICKLE:
            raise OSError("not plain bytes")  # which diskcache takes for a missing entry
        return super().fetch(mode, filename, value, read)


class Cache:
    """Bytes by key, with checksums. A disk fault makes a miss, never an error."""

    def __init__(self, folder: Path, most_bytes: int = MOST_BYTES) -> None:
        self._folder, self._most_bytes = folder, most_bytes
        self._lock = threading.Lock()
        self._disk: diskcache.Cache | None = None

    def read(self, keys: Iterable[str]) -> dict[str, bytes]:
        """Return the entries for these keys, leaving out any that is absent or damaged."""
        wanted, found = list(keys), dict[str, bytes]()

        def fetch(disk: diskcache.Cache) -> None:
            for key in some:
                if (value := unsealed(disk.get(key), key)) is not None:
                    found[key] = value

        for start in range(0, len(wanted), KEYS_PER_TURN):
            some = wanted[start : start + KEYS_PER_TURN]
            self._attempt(fetch)
        return found

    def holds(self, keys: Iterable[str]) -> bool:
        """Whether every key has an intact entry."""
        return all(self.read([key]) for key in keys)

    def write(self, entries: Mapping[str, bytes]) -> None:
        """Store the entries in one transaction, and evict the oldest beyond the size limit."""

        def store(disk: diskcache.Cache) -> None:
            with disk.transact():
                for key, value in entries.items():
                    disk.set(key, sealed(value, key), expire=KEPT_SECONDS)
            disk.cull()

        self._attempt(store)

    def close(self) -> None:
        """Close the database; the next read or write opens it again."""
        with self._lock:
            self._forget()

    def _attempt(self, action: Callable[[diskcache.Cache], None]) -> None:
        """Run the action, and once more after a fault. After two, do without the cache."""
        with self._lock:
            for _try in range(2):
                try:
                    return action(self._opened())
                except Exception as error:  # damaged settings make diskcache raise anything
                    logger.debug("the cache is out of order", exc_info=True)
                    self._forget()
                    if not _is_passing(error):
                        shutil.rmtree(self._folder, ignore_errors=True)
        return None

    def _opened(self) -> diskcache.Cache:
        if self._disk is None or not (self._folder / diskcache.core.DBNAME).exists():
            self._forget()
            self._disk = diskcache.Cache(
                self._folder,
                timeout=5,
                disk=_BytesOnly,
                size_limit=self._most_bytes,
                cull_limit=0,
                sqlite_mmap_size=0,  # a mapped file that is cut short kills the process
            )
        return self._disk

    def _forget(self) -> None:
        if self._disk is not None:
            self._disk.close()
        self._disk = None


def _is_passing(error: Exception) -> bool:
    """Whether the disk is busy, full or out of reach, which says nothing of the cache's state."""
    code = getattr(error, "sqlite_errorcode", 0) & 0xFF
    passing = sqlite3.SQLITE_BUSY, sqlite3.SQLITE_FULL, sqlite3.SQLITE_IOERR
    return isinstance(error, OSError | diskcache.Timeout) or code in passing
