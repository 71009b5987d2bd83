"""A backup: a zip of a home's databases and searches, with a list of their hashes."""

import datetime
import hashlib
import io
import json
import re
import shutil
import sqlite3
import zipfile
import zlib
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass, field
from pathlib import Path

from alm_engine.common import formatting
from alm_engine.common.i18n import _
from alm_engine.common.storage import (
    DamageError,
    check_writable,
    unsealed_json,
    unwritable,
    write_whole,
)
from alm_engine.errors import InputError
from alm_engine.records.database import check_structure, connected, empty_database, in_memory, now
from alm_engine.records.folder import CACHE, FORMER, READY, SEARCHES, finish_restoring, in_use
from alm_engine.records.formats import DECISIONS_FILE, MIGRATIONS, STUDIES_FILE, USERS_FILE
from alm_engine.records.rows import frame_content

FORMAT = 1
MANIFEST = "backup.json"

_MEMBER = re.compile("|".join([*map(re.escape, MIGRATIONS), rf"{SEARCHES}/[\w-]+\.json"]))
_UNPACKING = ".restoring.part"
_LARGEST_MANIFEST = 2**24  # bytes
_ZIP_FAULTS = (zipfile.BadZipFile, zlib.error, EOFError, RuntimeError, OSError)
_MANIFEST_FAULTS = (ValueError, LookupError, TypeError, AttributeError)


@dataclass
class BackupSummary:
    """What a backup holds."""

    rows: dict[str, int] = field(default_factory=dict)  # by table
    searches: int = 0
    damaged: list[Path] = field(default_factory=list)  # searches that were left out
    former: Path | None = None  # after a restore, the folder of what it replaced

    def sentence(self) -> str:
        """Its counts, in words."""
        message = _(
            "Studies: {studies}. Versions: {versions}. Drafts: {drafts}. Decisions: {adoptions}. "
            "Searches: {searches}. Users: {users}."
        )
        tables = "studies", "versions", "drafts", "adoptions", "users"
        counts = {each: self.rows.get(each, 0) for each in tables} | {"searches": self.searches}
        return message.format(**{name: formatting.number(n) for name, n in counts.items()})

    def warnings(self) -> list[str]:
        """A sentence for each file that was left out."""
        return [_("{file} is damaged, and was left out.").format(file=f) for f in self.damaged]


def backup_of(folder: Path, *, with_users: bool = True) -> tuple[bytes, BackupSummary]:
    """The zip file of a home, which may be in use. A damaged database raises InputError.

    It needs no room on the home's disk, and upgrades nothing there. Sessions are left out.
    """
    finish_restoring(folder)
    summary, stream, hashes = BackupSummary(), io.BytesIO(), {}
    with zipfile.ZipFile(stream, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, content in _contents(folder, with_users, summary):
            archive.writestr(name, content)
            hashes[name] = hashlib.sha256(content).hexdigest()
        manifest = {"format_version": FORMAT, "made_at": now(), "sha256": hashes}
        archive.writestr(MANIFEST, json.dumps(manifest, indent=2))
    if not hashes:
        message = _("{folder} holds nothing to back up. Check ALM_HOME.")
        raise InputError(message.format(folder=folder))
    return stream.getvalue(), summary


def write_backup(folder: Path, file: Path) -> BackupSummary:
    """Write a home's backup, for its owner's eyes only. It may replace only another backup."""
    if file.is_dir() or (file.is_file() and file.stat().st_size and not _is_backup(file)):
        message = _("{file} exists and is not a backup. Name another file, such as backup.zip.")
        raise InputError(message.format(file=file))
    content, summary = backup_of(folder)
    write_whole({file: content}, private=True)
    return summary


def restore_backup(file: Path, folder: Path, *, force: bool = False) -> BackupSummary:
    """Check a backup in full, then make it the home. Any refusal leaves the home as it was.

    With `force`, what it replaces is kept in a folder beside it. A backup that has no list of
    users leaves the home's alone.
    """
    with _opened(file) as (archive, hashes):
        check_writable(folder)
        with in_use(folder, alone=True):
            unpacked, moment = folder / _UNPACKING, f"{datetime.datetime.now():%Y%m%d-%H%M%S-%f}"
            try:
                finish_restoring(folder)
                held = _holds_something(folder, file)
                if held and not force:
                    message = _(
                        "{folder} is not empty. Add --force to restore over it: what is replaced "
                        "is then kept in a folder there. Or set ALM_HOME to an empty folder."
                    )
                    raise InputError(message.format(folder=folder))
                shutil.rmtree(unpacked, ignore_errors=True)
                summary = _unpack(archive, hashes, file, unpacked)
                unpacked.rename(folder / f"{READY}{moment}")  # from here on, it will be completed
                finish_restoring(folder)
            except OSError as error:
                raise unwritable(folder, error) from None
            finally:
                shutil.rmtree(unpacked, ignore_errors=True)
    if (former := folder / f"{FORMER}{moment}").exists() and held:
        summary.former = former
    else:
        shutil.rmtree(former, ignore_errors=True)
    return summary


def _contents(
    folder: Path, with_users: bool, summary: BackupSummary
) -> Iterator[tuple[str, bytes]]:
    for name in MIGRATIONS:
        if (folder / name).exists() and (with_users or name != USERS_FILE):
            yield name, _snapshot(folder / name, summary)
    for file in sorted((folder / SEARCHES).glob("*.json")):
        try:
            unsealed_json(content := file.read_bytes())
        except (OSError, DamageError):
            summary.damaged.append(file)
            continue
        if _MEMBER.fullmatch(name := f"{SEARCHES}/{file.name}"):
            summary.searches += 1
            yield name, content


def _snapshot(file: Path, summary: BackupSummary) -> bytes:
    """The database between two saves. They wait for the copy only, not for its checks."""
    with connected(file) as source, in_memory() as copy:
        source.execute("BEGIN")
        source.execute("SELECT count(*) FROM sqlite_master").fetchall()
        source.backup(copy)
        source.execute("ROLLBACK")
        summary.rows |= _checked_rows(copy, file)
        if file.name == USERS_FILE:
            copy.execute("DELETE FROM sessions")  # a restore must not undo a signing out
        copy.execute("VACUUM")  # free pages still hold what was deleted
        return copy.serialize()


def _checked_rows(connection: sqlite3.Connection, file: Path) -> dict[str, int]:
    """Read everything, so that any damage raises DamageError, and count each table's rows."""
    check_structure(connection, file)
    tables = connection.execute("SELECT name FROM sqlite_master WHERE type = 'table'").fetchall()
    counts = {
        table: sum(1 for _row in connection.execute(f"SELECT * FROM {table}"))
        for (table,) in tables
    }
    if "frames" in counts:
        for (digest,) in connection.execute("SELECT digest FROM frames").fetchall():
            if frame_content(connection, digest) is None:
                raise DamageError
    return counts


def _is_backup(file: Path) -> bool:
    try:
        with zipfile.ZipFile(file) as archive:
            return MANIFEST in archive.namelist()
    except (*_ZIP_FAULTS, ValueError):
        return False


@contextmanager
def _opened(file: Path) -> Iterator[tuple[zipfile.ZipFile, dict[str, str]]]:
    """The zip file, and the hash that each of its members must have."""
    try:
        stream = file.open("rb")
    except OSError as error:
        message = _("{file} cannot be read ({cause}).")
        raise InputError(message.format(file=file, cause=error.strerror)) from None
    with stream:
        try:
            archive = zipfile.ZipFile(stream)
            with archive.open(MANIFEST) as member:
                manifest = json.loads(member.read(_LARGEST_MANIFEST))
            newer = manifest["format_version"] > FORMAT
            hashes = {} if newer else dict(manifest["sha256"].items())
        except (*_ZIP_FAULTS, *_MANIFEST_FAULTS):
            raise _unusable(file) from None
        if newer:
            message = _("{file} was made by a later ALM Cockpit. Upgrade this one to restore it.")
            raise InputError(message.format(file=file))
        if not hashes or not all(_MEMBER.fullmatch(n) and n in archive.namelist() for n in hashes):
            raise _unusable(file)
        yield archive, hashes


def _unpack(
    archive: zipfile.ZipFile, hashes: dict[str, str], file: Path, folder: Path
) -> BackupSummary:
    summary = BackupSummary(searches=len(hashes.keys() - MIGRATIONS.keys()))
    (folder / SEARCHES).mkdir(parents=True)
    size = sum(archive.getinfo(name).file_size for name in hashes)
    if size > shutil.disk_usage(folder).free:
        message = _("{file} needs {size} MB once unpacked, and the disk of {folder} has less room.")
        megabytes = formatting.number(size / 2**20, 1)
        raise InputError(message.format(file=file, size=megabytes, folder=folder.parent))
    for name, expected in hashes.items():
        write_whole({folder / name: _chunks(archive, name, expected, file)}, private=True)
    for name in MIGRATIONS:
        if name in hashes:
            with connected(folder / name, file / name) as connection:
                summary.rows |= _checked_rows(connection, file / name)
        elif name in (STUDIES_FILE, DECISIONS_FILE):  # the home's own would not match the other
            write_whole({folder / name: empty_database(name)}, private=True)
    return summary


def _chunks(archive: zipfile.ZipFile, name: str, expected: str, file: Path) -> Iterator[bytes]:
    digest = hashlib.sha256()
    try:
        with archive.open(name) as member:
            while chunk := member.read(2**20):
                digest.update(chunk)
                yield chunk
    except (*_ZIP_FAULTS, ValueError):
        raise _unusable(file) from None
    if digest.hexdigest() != expected:
        raise _unusable(file)


def _holds_something(folder: Path, backup: Path) -> bool:
    """Whether it has more than a cache, hidden files, empty databases and the backup itself."""
    for entry in folder.iterdir():
        if entry.name in MIGRATIONS:
            try:
                with connected(entry) as connection:
                    if any(_checked_rows(connection, entry).values()):
                        return True
            except InputError:  # damaged or newer, and so all the more worth keeping
                return True
        elif not (entry.name.startswith(".") or entry.name in (CACHE, "lost+found")):
            files = entry.rglob("*") if entry.is_dir() else [entry]
            if any(each.resolve() != backup.resolve() for each in files):
                return True
    return False


def _unusable(file: Path) -> InputError:
    message = _("{file} is not a backup of ALM Cockpit, or it is damaged. Nothing was restored.")
    return InputError(message.format(file=file))
