"""The home as a whole: who is using it, and how a restored set of files takes its place."""

import sqlite3
from collections.abc import Iterator
from contextlib import ExitStack, closing, contextmanager, suppress
from pathlib import Path

from alm_engine.common.i18n import _
from alm_engine.errors import InputError

CACHE, SEARCHES = "cache", "searches"
READY = ".restored-"  # starts the name of a folder of checked files that are to move in
FORMER = "before-restore-"  # starts the name of a folder of the files that those replaced

_LOCK = ".lock"
_PATIENCE = 1  # second


@contextmanager
def in_use(folder: Path, *, alone: bool = False) -> Iterator[None]:
    """Hold the home: servers may share it, but a restore must be `alone`, or raise InputError.

    The lock is SQLite's, on an empty file: it works on every system and ends with its process.
    """
    lock = folder / _LOCK
    with ExitStack() as held:
        try:
            folder.mkdir(parents=True, exist_ok=True)
            passing = alone and not lock.exists()
            connection = sqlite3.connect(lock, _PATIENCE, isolation_level=None)
            if passing:  # a refused restore leaves no trace
                held.callback(_remove, lock)
            held.enter_context(closing(connection))
            connection.execute("PRAGMA journal_mode = MEMORY")
            connection.execute("BEGIN EXCLUSIVE" if alone else "BEGIN")
            connection.execute("SELECT * FROM sqlite_master").fetchall()
        except (OSError, sqlite3.Error) as error:
            # Any other fault is of a folder that cannot be written, nor therefore restored.
            if getattr(error, "sqlite_errorcode", None) == sqlite3.SQLITE_BUSY:
                message = (
                    _("{folder} is in use. Stop 'alm serve', restore, then start it again.")
                    if alone
                    else _("A backup is being restored into {folder}. Try again once it is done.")
                )
                raise InputError(message.format(folder=folder)) from None
        yield


def finish_restoring(folder: Path) -> None:
    """Move restored files in, and those that they replace aside.

    Whoever opens the home calls this first, so a restore that was cut short is completed.
    """
    for ready in sorted(folder.glob(f"{READY}*")):
        former = folder / ready.name.replace(READY, FORMER)
        with suppress(FileNotFoundError):  # another process is doing the same
            for new in sorted(ready.iterdir()):
                # SQLite would apply the old file's journal to the new one.
                for old in (folder / f"{new.name}-journal", folder / new.name):
                    if old.exists() and new.exists() and not (former / old.name).exists():
                        former.mkdir(exist_ok=True)
                        old.rename(former / old.name)
                new.rename(folder / new.name)
            ready.rmdir()


def _remove(file: Path) -> None:
    with suppress(OSError):
        file.unlink()
