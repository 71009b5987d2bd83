"""Drafts, the files dropped on them, and how such files were read last time."""

import datetime
import json
import secrets
import sqlite3
import threading
from collections.abc import Callable
from dataclasses import dataclass
from typing import Any

from cachetools import LRUCache

from alm_engine.common.i18n import _
from alm_engine.common.sentences import restored_notes, stored
from alm_engine.records.database import Database, now
from alm_engine.records.entries import NotFound, SavedStudy
from alm_engine.records.frames import FrameStore
from alm_engine.records.rows import insert
from alm_engine.study.drafts import Draft
from alm_engine.study.drafts.defaults import in_todays_format

UPLOADS_KEPT = datetime.timedelta(days=1)


@dataclass(frozen=True)
class KeptDraft:
    """A stored draft, with its author and the version that it started from."""

    id: str
    study_id: str | None  # None for a study that was never saved
    based_on: int | None  # the version that it started from
    author: str
    saved_at: datetime.datetime
    draft: Draft


class Drafts:
    """The unsaved edits of studies, kept across restarts."""

    def __init__(self, database: Database, frames: FrameStore) -> None:
        self._database, self._frames = database, frames
        self._opened: LRUCache[tuple[str, ...], Draft] = LRUCache(16)
        self._lock = threading.Lock()

    def unfinished(self) -> list[KeptDraft]:
        """Return the drafts of studies that were never saved, the latest first."""
        query = "SELECT * FROM drafts WHERE study_id IS NULL ORDER BY saved_at DESC"
        with self._database.reading() as connection:
            return [self._kept(connection, row) for row in connection.execute(query).fetchall()]

    def find(self, id: str) -> KeptDraft | None:
        """Return the draft with this id, if there is one."""
        with self._database.reading() as connection:
            return self._find(connection, id)

    def start(self, draft: Draft, author: str) -> str:
        """Keep the draft of a new study, and return its id."""
        id = secrets.token_hex(5)
        self.put(id, draft, author)
        return id

    def put(self, id: str, draft: Draft, author: str, base: SavedStudy | None = None) -> None:
        """Store a draft under this id. `base` is the version that it started from."""
        with self._database.writing() as connection:
            origin = (base.id, base.version) if base else (None, None)
            self._write(connection, id, draft, author, origin)

    def edit(
        self,
        id: str,
        change: Callable[[Draft], Draft],
        author: str,
        base: SavedStudy | None = None,
        needless: Callable[[Draft], bool] | None = None,
    ) -> None:
        """Change a draft, or start one from `base`. Edits made at once are applied in turn."""
        with self._database.writing() as connection:
            if kept := self._find(connection, id):
                before, origin = kept.draft, (kept.study_id, kept.based_on)
            elif base:
                before, origin = Draft.of(base.study), (base.id, base.version)
            else:
                raise NotFound(_("This draft has been saved or discarded."))
            after = change(before)
            if needless and needless(after):
                connection.execute("DELETE FROM drafts WHERE id = ?", [id])
            else:
                self._write(connection, id, after, author, origin)
            if after.tables is not before.tables:
                self._frames.sweep(connection)

    def discard(self, id: str) -> None:
        """Delete a draft, and the tables that nothing else holds."""
        with self._database.writing() as connection:
            connection.execute("DELETE FROM drafts WHERE id = ?", [id])
            self._frames.sweep(connection)

    def _write(
        self,
        connection: sqlite3.Connection,
        id: str,
        draft: Draft,
        author: str,
        origin: tuple[str | None, int | None],
    ) -> None:
        tables = self._frames.put(connection, draft.tables)
        content = (json.dumps(draft.document), tables, json.dumps(stored(draft.notes)))
        insert(connection, "drafts", [id, *origin, author, now(), *content], replace=True)

    def _find(self, connection: sqlite3.Connection, id: str) -> KeptDraft | None:
        row = connection.execute("SELECT * FROM drafts WHERE id = ?", [id]).fetchone()
        return self._kept(connection, row) if row else None

    def _kept(self, connection: sqlite3.Connection, row: sqlite3.Row) -> KeptDraft:
        key = settings, tables, notes = row["settings"], row["tables"], row["notes"]
        with self._lock:
            if key not in self._opened:
                frames = self._frames.get(connection, tables)
                found = Draft(json.loads(settings), frames, restored_notes(json.loads(notes)))
                self._opened[key] = in_todays_format(found)
            draft = self._opened[key]
        saved_at = datetime.datetime.fromisoformat(row["saved_at"])
        return KeptDraft(
            row["id"], row["study_id"], row["based_on"], row["author"], saved_at, draft
        )


class Uploads:
    """Dropped files, held while their owners check how they are read."""

    def __init__(self, database: Database) -> None:
        self._database = database

    def keep(self, name: str, content: bytes) -> str:
        """Store a file and return its id. Files more than a day old are deleted."""
        id, oldest = secrets.token_hex(8), datetime.datetime.now(datetime.UTC) - UPLOADS_KEPT
        with self._database.writing() as connection:
            connection.execute("DELETE FROM uploads WHERE saved_at < ?", [oldest.isoformat()])
            insert(connection, "uploads", [id, name, now(), content])
        return id

    def open(self, id: str) -> tuple[str, bytes]:
        """Return a file's name and content, or raise NotFound."""
        with self._database.reading() as connection:
            row = connection.execute("SELECT * FROM uploads WHERE id = ?", [id]).fetchone()
        if row is None:
            raise NotFound(_("This file is no longer held. Drop it again."))
        return row["name"], row["content"]

    def discard(self, id: str) -> None:
        """Delete a file."""
        with self._database.writing() as connection:
            connection.execute("DELETE FROM uploads WHERE id = ?", [id])

    def remember(self, layout: str, options: dict[str, Any]) -> None:
        """Keep the answers given for a file, for the next one with the same `layout`."""
        with self._database.writing() as connection:
            insert(connection, "mappings", [layout, json.dumps(options)], replace=True)

    def recall(self, layout: str) -> dict[str, Any]:
        """Return the answers last given for this layout; empty if there are none."""
        with self._database.reading() as connection:
            query = "SELECT * FROM mappings WHERE layout = ?"
            row = connection.execute(query, [layout]).fetchone()
        return json.loads(row["options"]) if row else {}
