import sqlite3
import subprocess
import sys
from contextlib import closing
from pathlib import Path

import pytest

from alm_engine.errors import InputError
from alm_engine.records import Records
from alm_engine.records.database import Database
from alm_engine.records.formats import MIGRATIONS
from alm_engine.records.formats import STUDIES_FILE as FILE_NAME

# It stops just before its commit. With next to no cache, its pages are in the file by then.
STALLED_SAVE = """
import sqlite3, sys, time
from alm_engine.records import Records
from alm_engine.study.drafts import Draft
from tests.study.small_fund import with_text

class Stalling(sqlite3.Connection):
    def execute(self, statement, *values):
        if statement == "BEGIN IMMEDIATE":
            super().execute("PRAGMA cache_size = 1")
        if statement == "COMMIT":
            print("saving", flush=True)
            time.sleep(120)
        return super().execute(statement, *values)

connect = sqlite3.connect
sqlite3.connect = lambda *given, **named: connect(*given, **named, factory=Stalling)
records = Records(sys.argv[1])
saved = records.open(sys.argv[2])
rows = "".join(f"{k ** 0.5},50\\n" for k in range(1, 9000))
draft = with_text(Draft.of(saved.study), "policies", "many.csv", "reserve,age\\n" + rows)
records.save(saved.id, draft.study, based_on=1, author="doomed")
"""


def query(folder, statement):
    with closing(sqlite3.connect(folder / FILE_NAME)) as connection:
        return connection.execute(statement).fetchall()


def test_a_process_killed_during_a_save_leaves_the_previous_version_whole(records, study, tmp_path):
    id, file = records.add(study, "ana").id, tmp_path / FILE_NAME
    before = file.read_bytes()
    command = [sys.executable, "-c", STALLED_SAVE, tmp_path, id]
    with subprocess.Popen(
        command, cwd=Path(__file__).parents[2], stdout=subprocess.PIPE
    ) as process:
        try:
            assert process.stdout.readline().strip() == b"saving"
        finally:
            process.kill()
    assert file.read_bytes() != before, "the save had not begun to write"
    after = Records(tmp_path)
    assert (after.open(id).version, after.open(id).study.digest) == (1, study.digest)
    assert query(tmp_path, "PRAGMA integrity_check") == [("ok",)]
    assert after.save(id, study.changed(seed=2), based_on=1, author="ana").version == 2


def test_a_newer_database_is_refused_and_left_alone(records, study, tmp_path):
    query(tmp_path, f"PRAGMA user_version = {len(MIGRATIONS[FILE_NAME]) + 1}")
    before = (tmp_path / FILE_NAME).read_bytes()
    with pytest.raises(InputError, match="Upgrade ALM Cockpit"):
        Records(tmp_path)
    with pytest.raises(InputError, match="Upgrade ALM Cockpit"):
        records.add(study, "a server that was already running")
    assert (tmp_path / FILE_NAME).read_bytes() == before


def test_an_older_database_is_migrated_once_or_not_at_all(records, study, tmp_path, monkeypatch):
    id, added = records.add(study, "ana").id, "ALTER TABLE studies ADD COLUMN colour DEFAULT 'teal'"
    released = MIGRATIONS[FILE_NAME]
    monkeypatch.setitem(MIGRATIONS, FILE_NAME, [*released, (added, "DROP TABLE nothing_there")])
    with pytest.raises(InputError):
        Database(tmp_path, FILE_NAME)
    monkeypatch.setitem(MIGRATIONS, FILE_NAME, released)
    assert Records(tmp_path).open(id).version == 1
    monkeypatch.setitem(MIGRATIONS, FILE_NAME, [*released, (added,)])
    for _start in range(2):
        Database(tmp_path, FILE_NAME)
    assert query(tmp_path, "SELECT id, colour FROM studies") == [(id, "teal")]


def test_a_damaged_file_or_an_unusable_folder_is_named(tmp_path):
    (tmp_path / FILE_NAME).write_text("not a database " * 100)
    with pytest.raises(InputError, match=rf"{FILE_NAME} is damaged"):
        Records(tmp_path)
    with pytest.raises(InputError, match="Set ALM_HOME"):
        Records(tmp_path / FILE_NAME / "below")
