"""Tables, stored once under their hash however many versions and drafts hold them."""

import hashlib
import json
import sqlite3
import threading
import zlib
from weakref import WeakKeyDictionary

import pandas as pd
from cachetools import LRUCache

from alm_engine.common.storage import DamageError
from alm_engine.records.rows import frame_content
from alm_engine.study.tables import Tables


class FrameStore:
    """Stores sets of tables. A set's reference is a JSON object of their hashes, by kind."""

    def __init__(self) -> None:
        self._lock = threading.Lock()
        self._opened: LRUCache[str, Tables] = LRUCache(8)
        self._references: WeakKeyDictionary[Tables, str] = WeakKeyDictionary()

    def put(self, connection: sqlite3.Connection, tables: Tables) -> str:
        """Store the tables that are not there yet, and return their reference."""
        with self._lock:
            known = self._references.get(tables)
        if known and all(_is_listed(connection, each) for each in json.loads(known).values()):
            return known
        digests = {kind: _insert(connection, frame) for kind, frame in tables.frames.items()}
        return json.dumps(digests)

    def get(self, connection: sqlite3.Connection, reference: str) -> Tables:
        """Return the tables of a reference, or raise DamageError."""
        with self._lock:
            if reference not in self._opened:
                digests = json.loads(reference).items()
                tables = Tables({kind: _select(connection, digest) for kind, digest in digests})
                self._opened[reference], self._references[tables] = tables, reference
            return self._opened[reference]

    def sweep(self, connection: sqlite3.Connection) -> None:
        """Forget the tables that only a past state of a draft held."""
        connection.execute(
            """DELETE FROM frames WHERE digest NOT IN (
                SELECT value FROM versions, json_each(versions.tables)
                UNION SELECT value FROM drafts, json_each(drafts.tables))"""
        )


def _is_listed(connection: sqlite3.Connection, digest: str) -> bool:
    return bool(connection.execute("SELECT 1 FROM frames WHERE digest = ?", [digest]).fetchone())


def _insert(connection: sqlite3.Connection, frame: pd.DataFrame) -> str:
    """A damaged copy is replaced, which mends every version that holds this table."""
    content = json.dumps({"index": frame.index.tolist(), "data": frame.to_dict("list")}).encode()
    digest = hashlib.sha256(content).hexdigest()
    if frame_content(connection, digest) is None:
        row = [digest, zlib.compress(content, 1)]
        connection.execute("INSERT OR REPLACE INTO frames VALUES (?, ?)", row)
    return digest


def _select(connection: sqlite3.Connection, digest: str) -> pd.DataFrame:
    if (content := frame_content(connection, digest)) is None:
        raise DamageError
    return pd.DataFrame(**json.loads(content))
