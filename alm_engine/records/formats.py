"""The three databases of a home, each as the steps that build it, format after format.

Entry n of a list takes a database from format n to n + 1. Never edit an entry that is released.
"""

import sqlite3
from collections.abc import Callable, Sequence
from typing import TypeAlias

from alm_engine.records.rows import sealing

Migration: TypeAlias = Sequence[str | Callable[[sqlite3.Connection], None]]

STUDIES_FILE, DECISIONS_FILE, USERS_FILE = "records.sqlite", "decisions.sqlite", "users.sqlite"

_STUDIES: list[Migration] = [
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
    # A frame needs no seal: it is kept under the hash of its content.
    [sealing(table) for table in ("studies", "versions", "drafts", "uploads", "mappings")],
]

_REFUSE = "BEGIN SELECT RAISE(ABORT, 'adopted decisions are append-only'); END"
_DECISIONS: list[Migration] = [
    (
        """CREATE TABLE adoptions (
            study_id TEXT NOT NULL, number INTEGER NOT NULL, study_name TEXT NOT NULL,
            version INTEGER NOT NULL, digest TEXT NOT NULL, seed INTEGER NOT NULL,
            decided_by TEXT NOT NULL, reason TEXT NOT NULL, author TEXT NOT NULL,
            adopted_at TEXT NOT NULL, build TEXT NOT NULL,
            limits TEXT NOT NULL, figures TEXT NOT NULL, search TEXT NOT NULL,
            PRIMARY KEY (study_id, number)) WITHOUT ROWID""",
        f"CREATE TRIGGER no_update BEFORE UPDATE ON adoptions {_REFUSE}",
        f"CREATE TRIGGER no_delete BEFORE DELETE ON adoptions {_REFUSE}",
        # REPLACE would delete a row without calling the trigger above.
        f"""CREATE TRIGGER only_next BEFORE INSERT ON adoptions WHEN NEW.number != 1 +
            (SELECT count(*) FROM adoptions WHERE study_id = NEW.study_id) {_REFUSE}""",
    ),
    (
        "DROP TRIGGER no_update",
        sealing("adoptions"),
        f"CREATE TRIGGER no_update BEFORE UPDATE ON adoptions {_REFUSE}",
        # A second copy of the keys, so that SQLite's own check notices a decision gone astray.
        "CREATE INDEX adoption_keys ON adoptions (number, study_id)",
    ),
]

_USERS: list[Migration] = [
    (
        """CREATE TABLE users (
            key TEXT PRIMARY KEY, name TEXT NOT NULL, role TEXT NOT NULL, hash TEXT NOT NULL)""",
        """CREATE TABLE sessions (
            digest TEXT PRIMARY KEY, key TEXT NOT NULL REFERENCES users ON DELETE CASCADE,
            expires REAL NOT NULL)""",
    ),
    (sealing("users"), sealing("sessions")),
]

MIGRATIONS = {DECISIONS_FILE: _DECISIONS, STUDIES_FILE: _STUDIES, USERS_FILE: _USERS}
"""By file. Decisions name versions, so a backup copies them first and then finds those versions."""
