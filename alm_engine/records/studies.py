"""Saved studies. Every save adds a version, and no version is ever rewritten."""

import json
import secrets
import sqlite3
import threading
from pathlib import Path
from typing import Any

from cachetools import LRUCache

from alm_engine.common.i18n import Sentence, _
from alm_engine.common.sentences import restored_notes, stored
from alm_engine.records.adoptions import Adoptions
from alm_engine.records.database import Database, now
from alm_engine.records.drafts import Drafts, Uploads
from alm_engine.records.entries import Conflict, NotFound, SavedStudy, Version
from alm_engine.records.formats import STUDIES_FILE
from alm_engine.records.frames import FrameStore
from alm_engine.records.rows import insert, row_seal
from alm_engine.study import Study
from alm_engine.study.differences import StudyChange, differences
from alm_engine.study.drafts import Draft
from alm_engine.study.parsing import parse_settings
from alm_engine.study.table_files import with_doubts_marked

_LATEST = "version = (SELECT max(version) FROM versions AS other WHERE other.id = versions.id)"


class Records:
    """The saved studies, drafts and decisions of a home. Threads and processes may share it."""

    def __init__(self, folder: str | Path) -> None:
        self.folder = Path(folder)
        self._database = Database(self.folder, STUDIES_FILE)
        self._frames = FrameStore()
        self._opened: LRUCache[tuple[str, int], SavedStudy] = LRUCache(16)
        self._lock = threading.Lock()
        self.drafts = Drafts(self._database, self._frames)
        self.uploads = Uploads(self._database)
        self.adoptions = Adoptions(self.folder)

    def studies(self, *, removed: bool = False) -> list[Version]:
        """The latest version of each study, the most recently saved first."""
        query = f"SELECT * FROM versions WHERE {_LATEST} ORDER BY rowid DESC"
        with self._database.reading() as connection:
            states = connection.execute("SELECT * FROM studies")
            wanted = {row["id"] for row in states if row["removed"] == removed}
            rows = connection.execute(query)
            return [Version.from_row(row) for row in rows if row["id"] in wanted]

    def history(self, id: str) -> list[Version]:
        """Return a study's versions, the latest first."""
        query = "SELECT * FROM versions WHERE id = ? ORDER BY version DESC"
        with self._database.reading() as connection:
            return [Version.from_row(row) for row in connection.execute(query, [id])]

    def open(self, id: str, version: int | None = None) -> SavedStudy:
        """Return a version, by default the latest. Asking again gives the same object."""
        with self._database.reading() as connection:
            return self._open(connection, id, version)

    def add(self, study: Study, author: str, *, comment: str = "", file: str = "") -> SavedStudy:
        """Save a new study. `file` names what it was imported from."""
        origin = {"how": "imported", "file": file} if file else {"how": "created"}
        return self._add(study, author, comment, origin)

    def save(
        self, id: str, study: Study, *, based_on: int, author: str, comment: str = ""
    ) -> SavedStudy:
        """Save the next version. Raise `Conflict` unless `based_on` is the latest.

        A study that differs in nothing from the latest version adds none.
        """
        return self._save(id, study, based_on, author, comment, {})

    def restore(self, id: str, version: int, *, based_on: int, author: str) -> SavedStudy:
        """Save an earlier version as the next one."""
        origin = {"how": "restored", "version": version}
        return self._save(id, self.open(id, version).study, based_on, author, "", origin)

    def duplicate(self, id: str, author: str, version: int | None = None) -> SavedStudy:
        """Save a version, by default the latest, as a new study."""
        source = self.open(id, version)
        copy = source.study.changed(name=_("{name} (copy)").format(name=source.name[:180]))
        origin = {"how": "duplicated", "name": source.name, "version": source.version}
        return self._add(copy, author, "", origin)

    def remove(self, id: str, *, removed: bool = True) -> None:
        """Take a study off the list, or put it back. Its versions stay, and links to it work."""
        with self._database.writing() as connection:
            update = "UPDATE studies SET removed = ?, seal = ? WHERE id = ?"
            connection.execute(update, [removed, row_seal([id, removed]), id])

    def _add(self, study: Study, author: str, comment: str, origin: dict[str, Any]) -> SavedStudy:
        id = secrets.token_hex(5)
        with self._database.writing() as connection:
            insert(connection, "studies", [id, False])
            self._insert(connection, (id, 1), study, author, comment, origin, [])
        return self.open(id, 1)

    def _save(
        self,
        id: str,
        study: Study,
        based_on: int,
        author: str,
        comment: str,
        origin: dict[str, Any],
    ) -> SavedStudy:
        with self._database.writing() as connection:
            latest = self._open(connection, id, None)
            if latest.version != based_on:
                raise Conflict(latest)
            changes = differences(Draft.of(latest.study), Draft.of(study))
            if not changes and study.digest == latest.study.digest:
                return latest
            self._insert(connection, (id, based_on + 1), study, author, comment, origin, changes)
        return self.open(id, based_on + 1)

    def _insert(
        self,
        connection: sqlite3.Connection,
        key: tuple[str, int],
        study: Study,
        author: str,
        comment: str,
        origin: dict[str, Any],
        changes: list[StudyChange],
    ) -> None:
        settings = study.settings
        if isinstance(comment, Sentence):  # the product's own, and not a user's
            origin = origin | {"comment": stored(comment)}
        row = [
            *key,
            *(settings.name, settings.model, settings.valuation_date.isoformat(), study.digest),
            *(author, now(), comment, json.dumps(origin), json.dumps(changes)),
            json.dumps(settings.model_dump(mode="json")),
            self._frames.put(connection, study.tables),
            json.dumps(stored(study.notes)),
        ]
        insert(connection, "versions", row)

    def _open(self, connection: sqlite3.Connection, id: str, version: int | None) -> SavedStudy:
        query = """SELECT * FROM versions WHERE id = :id AND version = coalesce(:version, version)
            ORDER BY version DESC LIMIT 1"""
        row = connection.execute(query, {"id": id, "version": version}).fetchone()
        if row is None:
            message = (
                _("There is no saved study '{id}'.")
                if version is None
                else _("There is no version {version} of the study '{id}'.")
            )
            raise NotFound(message.format(id=id, version=version))
        key = (id, row["version"])
        with self._lock:
            if key not in self._opened:
                document = json.loads(row["settings"])
                settings = parse_settings(document, row["name"])
                tables = self._frames.get(connection, row["tables"])
                if document["format_version"] == 1:
                    settings = with_doubts_marked(settings, tables.frames)
                study = Study(settings, tables, restored_notes(json.loads(row["notes"])))
                self._opened[key] = SavedStudy(**vars(Version.from_row(row)), study=study)
            return self._opened[key]
