"""A SQLite file: its transactions, its migrations, and the checks that it is sound."""

import datetime
import json
import os
import sqlite3
import tempfile
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager, suppress
from pathlib import Path
from urllib.parse import quote

from alm_engine.common.i18n import _
from alm_engine.common.permission import check_may_change
from alm_engine.common.storage import DamageError
from alm_engine.errors import InputError
from alm_engine.records.folder import finish_restoring
from alm_engine.records.formats import MIGRATIONS, Migration
from alm_engine.records.rows import checked_row

PATIENCE = 30  # seconds spent waiting for another writer


def now() -> str:
    """The time in UTC, as it is stored."""
    return datetime.datetime.now(datetime.UTC).isoformat(timespec="microseconds")


class Database:
    """One SQLite file. Each transaction has its own connection, so threads can share it.

    Opening it checks the file's structure, and brings it to the current format.
    """

    def __init__(self, folder: Path, name: str) -> None:
        self.file, self._migrations = folder / name, MIGRATIONS[name]
        try:
            folder.mkdir(parents=True, exist_ok=True)
            finish_restoring(folder)
            if not self.file.exists():
                _create(self.file)
        except OSError as error:
            message = _("{folder}: studies cannot be kept there ({cause}). Set ALM_HOME.")
            raise InputError(message.format(folder=folder, cause=error.strerror)) from None
        with self.reading() as connection:
            connection.execute("BEGIN")  # another process may be migrating it
            current = check_structure(connection, self.file) == len(self._migrations)
        if not current:
            with self.writing() as connection:
                _migrate(connection, self._migrations, _format(connection, self.file))

    @contextmanager
    def reading(self) -> Iterator[sqlite3.Connection]:
        """A connection on which any fault of the file or of its disk raises InputError."""
        with connected(self.file) as connection:
            yield connection

    @contextmanager
    def writing(self) -> Iterator[sqlite3.Connection]:
        """Open a transaction, one writer at a time. It is rolled back if the block raises."""
        check_may_change()
        with self.reading() as connection:
            connection.execute("PRAGMA foreign_keys = ON")
            connection.execute("BEGIN IMMEDIATE")
            _format(connection, self.file)  # a newer release may have migrated it meanwhile
            yield connection
            connection.execute("COMMIT")


@contextmanager
def connected(file: Path, shown: Path | None = None) -> Iterator[sqlite3.Connection]:
    """A connection to a file that exists. Faults raise InputError, which names it or `shown`."""
    address = f"file:{quote(os.fsencode(file))}?mode=rw"
    with (
        explained(shown or file),
        closing(sqlite3.connect(address, PATIENCE, isolation_level=None, uri=True)) as connection,
    ):
        connection.row_factory = checked_row
        yield connection


@contextmanager
def in_memory() -> Iterator[sqlite3.Connection]:
    """An empty database that touches no disk."""
    with closing(sqlite3.connect(":memory:", isolation_level=None)) as connection:
        connection.row_factory = checked_row
        connection.execute("PRAGMA temp_store = MEMORY")
        yield connection


@contextmanager
def explained(file: Path) -> Iterator[None]:
    """Turn the faults of a database into InputError, with the cause and what to do."""
    try:
        yield
    except (DamageError, UnicodeDecodeError, json.JSONDecodeError):
        raise InputError(_advice(sqlite3.SQLITE_CORRUPT).format(file=file)) from None
    except sqlite3.DatabaseError as error:
        # Its subclasses other than this one are faults of the code, not of the disk.
        if type(error) not in (sqlite3.DatabaseError, sqlite3.OperationalError):
            raise
        code = getattr(error, "sqlite_errorcode", sqlite3.SQLITE_CORRUPT) & 0xFF
        raise InputError(_advice(code).format(file=file, cause=error)) from None


def check_structure(connection: sqlite3.Connection, file: Path) -> int:
    """Return the database's format. Raise DamageError unless it has that format's shape."""
    found = _format(connection, file)
    with in_memory() as model:
        _migrate(model, MIGRATIONS[file.name][:found])
        if _schema(connection) != _schema(model):
            raise DamageError
    if connection.execute("PRAGMA integrity_check(1)").fetchone()[0] != "ok":
        raise DamageError
    return found


def empty_database(name: str) -> bytes:
    """The content of a new file of this name, in the current format."""
    with in_memory() as connection:
        _migrate(connection, MIGRATIONS[name])
        return connection.serialize()


def _advice(code: int) -> str:
    match code:
        case sqlite3.SQLITE_FULL:
            return _(
                "{file}: the disk is full, so this change was not kept. All that was saved "
                "before is whole. Free some space and try again."
            )
        case sqlite3.SQLITE_READONLY | sqlite3.SQLITE_CANTOPEN | sqlite3.SQLITE_PERM:
            return _("{file}: this file or its folder is read-only or gone. Nothing was changed.")
        case sqlite3.SQLITE_CORRUPT | sqlite3.SQLITE_NOTADB | sqlite3.SQLITE_ERROR:
            return _("{file} is damaged. Put back a backup with 'alm restore FILE --force'.")
        case sqlite3.SQLITE_IOERR:
            return _("{file}: the disk failed, perhaps because it is full. Nothing was changed.")
    return _("{file}: these records cannot be reached ({cause}).")


def _create(file: Path) -> None:
    """The file appears complete, so an empty one is always a damaged one."""
    with tempfile.TemporaryDirectory(".part", ".", file.parent) as folder:
        with (draft := Path(folder, file.name)).open("wb") as stream:
            stream.write(empty_database(file.name))
            stream.flush()
            os.fsync(stream.fileno())
        with suppress(OSError):
            os.link(draft, file)  # unlike a move, it gives way to a process that was quicker
        if not file.exists():  # some disks have no links
            draft.rename(file)


def _format(connection: sqlite3.Connection, file: Path) -> int:
    found = connection.execute("PRAGMA user_version").fetchone()[0]
    if found < 1:
        raise DamageError
    if found > (known := len(MIGRATIONS[file.name])):
        message = _(
            "{file} has format {found}, and this version of ALM Cockpit reads up to {known}. "
            "Upgrade ALM Cockpit, or set ALM_HOME to another folder."
        )
        raise InputError(message.format(file=file, found=found, known=known))
    return found


def _migrate(
    connection: sqlite3.Connection, migrations: Sequence[Migration], start: int = 0
) -> None:
    for steps in migrations[start:]:
        for step in steps:
            if isinstance(step, str):
                connection.execute(step)
            else:
                step(connection)
    connection.execute(f"PRAGMA user_version = {len(migrations)}")


def _schema(connection: sqlite3.Connection) -> set[tuple[str, ...]]:
    """Without spaces, which versions of SQLite place differently, or its own statistics."""
    query = "SELECT type, name, tbl_name, sql FROM sqlite_master WHERE name NOT LIKE 'sqlite_stat%'"
    return {tuple("".join(str(part).split()) for part in row) for row in connection.execute(query)}
