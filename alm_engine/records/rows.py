"""Rows that reveal their own damage. SQLite checks the shape of its file, but not the values.

A table's last column is the seal of the others. It is checked whenever a query selects it, so
read with `SELECT *`.
"""

import hashlib
import json
import sqlite3
import zlib
from collections.abc import Callable, Iterable, Sequence
from contextlib import suppress
from typing import Any

from alm_engine.common.storage import DamageError
from alm_engine.common.storage.seals import seal_of

SEAL = "seal"


def row_seal(values: Iterable[Any]) -> str:
    """The seal of a row's other values, in the order of its columns."""
    return seal_of(json.dumps([_as_stored(each) for each in values]).encode(), "").decode()


def insert(
    connection: sqlite3.Connection, table: str, values: Sequence[Any], *, replace: bool = False
) -> None:
    """Add a row with its seal. `values` fills every other column."""
    verb, marks = "REPLACE" if replace else "INSERT", "?, " * len(values)
    connection.execute(f"{verb} INTO {table} VALUES ({marks}?)", [*values, row_seal(values)])


def checked_row(cursor: sqlite3.Cursor, values: tuple[Any, ...]) -> sqlite3.Row:
    """A row factory that raises DamageError if a row does not match its seal."""
    if cursor.description[-1][0] == SEAL and values[-1] != row_seal(values[:-1]):
        raise DamageError
    return sqlite3.Row(cursor, values)


def sealing(table: str) -> Callable[[sqlite3.Connection], None]:
    """The step of a migration that gives a table its seals, for the rows as they stand."""

    def seal(connection: sqlite3.Connection) -> None:
        columns = connection.execute(f"PRAGMA table_info({table})")
        keys = [column["name"] for column in columns if column["pk"]]
        rows = connection.execute(f"SELECT * FROM {table}")
        seals = [[row_seal(row), *(row[key] for key in keys)] for row in rows]
        connection.execute(f"ALTER TABLE {table} ADD COLUMN {SEAL} TEXT")
        where = " AND ".join(f"{key} = ?" for key in keys)
        connection.executemany(f"UPDATE {table} SET {SEAL} = ? WHERE {where}", seals)

    return seal


def frame_content(connection: sqlite3.Connection, digest: str) -> bytes | None:
    """The JSON of a stored table, or None if it is absent or no longer has this hash."""
    query = "SELECT CAST(content AS BLOB) FROM frames WHERE digest = ?"
    if row := connection.execute(query, [digest]).fetchone():
        with suppress(zlib.error):
            content = zlib.decompress(row[0] or b"")
            return content if hashlib.sha256(content).hexdigest() == digest else None
    return None


def _as_stored(value: Any) -> Any:
    if isinstance(value, bytes):
        return [hashlib.sha256(value).hexdigest()]
    return int(value) if isinstance(value, bool) else value
