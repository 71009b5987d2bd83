"""Users, their hashed passwords and their sessions, in a file of their own."""

import hashlib
import secrets
import sqlite3
import time
import unicodedata
from contextlib import suppress
from pathlib import Path

from werkzeug.security import check_password_hash, generate_password_hash

from alm_engine.common.i18n import _
from alm_engine.common.schema import suggestion
from alm_engine.errors import InputError
from alm_engine.records.database import Database
from alm_engine.records.formats import USERS_FILE
from alm_engine.records.rows import insert, row_seal
from pages._access.visitor import Role, Visitor

LONGEST_NAME = 100
SHORTEST_PASSWORD, LONGEST_PASSWORD = 12, 256
SESSION_SECONDS = 12 * 3600
HASH = "scrypt:32768:8:3"  # 32 MB; each hash names its own method, so this one may be raised


def key_of(name: str) -> str:
    """The name as it is compared: whatever its case, and however its accents are composed."""
    return unicodedata.normalize("NFKC", name).strip().casefold()


class Users:
    """The file of users. It is read at each request, so `alm user` acts on a running server."""

    def __init__(self, folder: Path) -> None:
        self._database = Database(folder, USERS_FILE)
        with suppress(OSError):  # some disks have no permissions
            self._database.file.chmod(0o600)

    def all(self) -> list[Visitor]:
        """Every user, by name."""
        with self._database.reading() as connection:
            return [_user(row) for row in connection.execute("SELECT * FROM users ORDER BY key")]

    def check_new(self, name: str) -> None:
        """Raise InputError if this name is unusable or taken."""
        if not (0 < len(name.strip()) <= LONGEST_NAME and name.isprintable()):
            message = _("A user's name has 1 to {most} printable characters.")
            raise InputError(message.format(most=LONGEST_NAME))
        if any(key_of(each.name) == key_of(name) for each in self.all()):
            raise InputError(_("There is already a user '{name}'.").format(name=name))

    def check_known(self, name: str) -> None:
        """Raise InputError, with the nearest name, if there is no such user."""
        names = [each.name for each in self.all()]
        if key_of(name) not in map(key_of, names):
            message = _("There is no user '{name}'. {hint}")
            hint = suggestion(name, names) if names else ""
            raise InputError(message.format(name=name, hint=hint).strip())

    def add(self, name: str, role: Role, password: str) -> None:
        """Store a new user with the hash of their password."""
        hashed = _hashed(password)
        with self._database.writing() as connection:
            self.check_new(name)
            insert(connection, "users", [key_of(name), name.strip(), role, hashed])

    def remove(self, name: str) -> None:
        """Delete a user, whose sessions then open nothing."""
        with self._database.writing() as connection:
            self.check_known(name)
            connection.execute("DELETE FROM users WHERE key = ?", [key_of(name)])

    def set_role(self, name: str, role: Role) -> None:
        with self._database.writing() as connection:
            self._change(connection, name, role=role)

    def set_password(self, name: str, password: str) -> None:
        """Change a user's password and end their sessions."""
        hashed = _hashed(password)
        with self._database.writing() as connection:
            self._change(connection, name, hash=hashed)
            connection.execute("DELETE FROM sessions WHERE key = ?", [key_of(name)])

    def sign_in(self, name: str, password: str) -> str | None:
        """A new session's token, or None. An unknown name takes as long as a wrong password."""
        key = key_of(name)
        with self._database.reading() as connection:
            row = _row(connection, key)
        hashed = row["hash"] if row else f"{HASH}$salt$"
        if not check_password_hash(hashed, unicodedata.normalize("NFKC", password)):
            return None
        token, now = secrets.token_urlsafe(32), time.time()
        with self._database.writing() as connection:
            # The password may have been changed while this one was being checked.
            if not (row := _row(connection, key)) or row["hash"] != hashed:
                return None
            connection.execute("DELETE FROM sessions WHERE expires < ?", [now])
            insert(connection, "sessions", [_digest(token), key, now + SESSION_SECONDS])
        return token

    def signed_in(self, token: str) -> Visitor | None:
        """The user whose unexpired session has this token, if any."""
        query = "SELECT * FROM sessions WHERE digest = ?"
        with self._database.reading() as connection:
            session = connection.execute(query, [_digest(token)]).fetchone()
            current = session and session["expires"] > time.time()
            row = _row(connection, session["key"]) if current else None
        return _user(row) if row else None

    def sign_out(self, token: str) -> None:
        """End the session that has this token."""
        with self._database.writing() as connection:
            connection.execute("DELETE FROM sessions WHERE digest = ?", [_digest(token)])

    def _change(self, connection: sqlite3.Connection, name: str, **changes: str) -> None:
        self.check_known(name)
        user = dict(_row(connection, key_of(name)) or {}) | changes
        user["seal"] = row_seal([user[column] for column in ("key", "name", "role", "hash")])
        update = "UPDATE users SET role = :role, hash = :hash, seal = :seal WHERE key = :key"
        connection.execute(update, user)


def _row(connection: sqlite3.Connection, key: str) -> sqlite3.Row | None:
    return connection.execute("SELECT * FROM users WHERE key = ?", [key]).fetchone()


def _user(row: sqlite3.Row) -> Visitor:
    return Visitor(row["name"], Role(row["role"]))


def _hashed(password: str) -> str:
    if not (SHORTEST_PASSWORD <= len(password) <= LONGEST_PASSWORD and password.isprintable()):
        message = _("A password has {least} to {most} printable characters.")
        raise InputError(message.format(least=SHORTEST_PASSWORD, most=LONGEST_PASSWORD))
    return generate_password_hash(unicodedata.normalize("NFKC", password), HASH)


def _digest(token: str) -> str:
    """Only this is stored, so a copy of the file opens no session."""
    return hashlib.sha256(token.encode()).hexdigest()
