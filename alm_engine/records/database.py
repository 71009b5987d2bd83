"""The SQLite file: its format, its migrations and its transactions."""

import datetime
import sqlite3
from collections.abc import Iterator, Sequence
from contextlib import closing, contextmanager
from pathlib import Path

from alm_engine.errors import InputError
from alm_engine.i18n import _
from alm_engine.permission import check_may_change

FILE_NAME = "records.sqlite"
PATIENCE = 30  # seconds spent waiting for another writer

MIGRATIONS: list[tuple[str, ...]] = [
    (
        "CREATE TABLE studies (id TEXT PRIMARY KEY, removed INTEGER NOT NULL DEFAULT 0)",
        """CREATE TABLE versions (
            id TEXT NOT NULL REFERENCES studies, version INTEGER NOT NULL,
            name TEXT NOT NULL, model TEXT NOT NULL, valuation_date TEXT NOT NULL,
            digest TEXT NOT NULL, author TEXT NOT NULL, saved_at TEXT NOT NULL,
            comment TEXT NOT NULL, origin TEXT NOT NULL, changes TEXT NOT NULL,
            settings TEXT NOT NULL, tables TEXT NOT NULL, notes TEXT NOT NULL,
            PRIMARY KEY (id, version))""",
        """CREATE TABLE drafts (
            id TEXT PRIMARY KEY, study_id TEXT REFERENCES studies, based_on INTEGER,
            author TEXT NOT NULL, saved_at TEXT NOT NULL,
            settings TEXT NOT NULL, tables TEXT NOT NULL, notes TEXT NOT NULL)""",
        "CREATE TABLE frames (digest TEXT PRIMARY KEY, content BLOB NOT NULL)",
        """CREATE TABLE uploads (
            id TEXT PRIMARY KEY, name TEXT NOT NULL, saved_at TEXT NOT NULL,
            content BLOB NOT NULL)""",
        "CREATE TABLE mappings (layout TEXT PRIMARY KEY, options TEXT NOT NULL)",
    ),
]
"""Entry n takes a database from format n to n + 1. Append to the list; never edit an entry."""


def now() -> str:
    return datetime.datetime.now(datetime.UTC).isoformat(timespec="microseconds")


class Database:
    """Each transaction has its own connection, so threads and processes can share the file."""

    def __init__(
        self, folder: Path, name: str = FILE_NAME, migrations: Sequence[Sequence[str]] = MIGRATIONS
    ) -> None:
        self.file, self._migrations = folder / name, migrations
        try:
            folder.mkdir(parents=True, exist_ok=True)
        except OSError as error:
            message = _("{folder}: studies cannot be kept there ({cause}). Set ALM_HOME.")
            raise InputError(message.format(folder=folder, cause=error.strerror)) from None
        with self.reading() as connection:
            current = self._format(connection) == len(migrations)
        if not current:
            self._migrate()

    @contextmanager
    def reading(self) -> Iterator[sqlite3.Connection]:
        try:
            with closing(sqlite3.connect(self.file, PATIENCE, isolation_level=None)) as connection:
                connection.row_factory = sqlite3.Row
                yield connection
        except sqlite3.DatabaseError as error:
            # Its subclasses other than this one are faults of the code, not of the disk.
            if type(error) not in (sqlite3.DatabaseError, sqlite3.OperationalError):
                raise
            message = _("{file}: these records cannot be reached ({cause}).")
            raise InputError(message.format(file=self.file, cause=error)) from None

    @contextmanager
    def writing(self) -> Iterator[sqlite3.Connection]:
        """All or nothing, one writer at a time: closing without a commit rolls back."""
        check_may_change()
        with self.reading() as connection:
            connection.execute("PRAGMA foreign_keys = ON")
            connection.execute("BEGIN IMMEDIATE")
            self._format(connection)  # a newer release may have migrated the file meanwhile
            yield connection
            connection.execute("COMMIT")

    def _format(self, connection: sqlite3.Connection) -> int:
        found = connection.execute("PRAGMA user_version").fetchone()[0]
        if found > (known := len(self._migrations)):
            message = _(
                "{file} has format {found}, and this version of ALM Cockpit reads up to {known}. "
                "Upgrade ALM Cockpit, or set ALM_HOME to another folder."
            )
            raise InputError(message.format(file=self.file, found=found, known=known))
        return found

    def _migrate(self) -> None:
        with self.writing() as connection:
            for statements in self._migrations[self._format(connection) :]:
                for statement in statements:
                    connection.execute(statement)
            connection.execute(f"PRAGMA user_version = {len(self._migrations)}")
