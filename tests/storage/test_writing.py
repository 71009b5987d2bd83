"""A write that fails says why, keeps the last good version, and leaves nothing to clear up."""

import errno
import os
import sqlite3
import subprocess
import sys
from pathlib import Path

import pytest
from typer.testing import CliRunner

from alm_engine.common.storage import write_whole
from alm_engine.errors import InputError
from alm_engine.records import Records
from app import main
from tests.storage.harm import contents, fill_disk_at
from tests.storage.homes import search_in, studies_in
from tests.workers.support import finished
from workers import Jobs
from workers.embedded import Embedded

ROOT = Path(__file__).parents[2]
DIES_HALF_WAY = """
import os, pathlib, sys
from alm_engine.common.storage import write_whole

def chunks():
    yield bytes(100_000)
    os._exit(9)

write_whole({pathlib.Path(sys.argv[1]): chunks()})
"""


def test_a_killed_write_keeps_the_old_file_and_a_later_one_clears_up(tmp_path):
    (file := tmp_path / "limits[1].json").write_bytes(b"old")
    assert subprocess.run([sys.executable, "-c", DIES_HALF_WAY, file], cwd=ROOT).returncode == 9
    assert file.read_bytes() == b"old"
    (left,) = set(tmp_path.iterdir()) - {file}
    os.utime(left, (0, 0))
    write_whole({file: b"new"})
    assert contents(tmp_path) == {file.name: b"new"}


def test_an_interrupted_write_changes_nothing(tmp_path):
    def chunks():
        yield b"half"
        raise KeyboardInterrupt

    write_whole({tmp_path / name: b"old" for name in "abc"})
    with pytest.raises(KeyboardInterrupt):
        write_whole({tmp_path / "a": b"new", tmp_path / "b": chunks()}, remove=[tmp_path / "c"])
    assert contents(tmp_path) == dict.fromkeys("abc", b"old")


def test_one_file_held_by_another_program_stops_the_whole_set(tmp_path, monkeypatch):
    write_whole({tmp_path / name: b"old" for name in ("limits.json", "limits.xlsx")})
    before, opening = contents(tmp_path), Path.open

    def held(file, mode="r", *others, **options):
        if (file.name, mode) == ("limits.xlsx", "r+b"):
            raise PermissionError(errno.EACCES, "Permission denied")
        return opening(file, mode, *others, **options)

    monkeypatch.setattr(Path, "open", held)
    with pytest.raises(InputError, match=r"limits\.xlsx cannot .* read-only, or another program"):
        write_whole({tmp_path / name: b"new" for name in before})
    assert contents(tmp_path) == before


@pytest.mark.skipif(os.name == "nt", reason="Windows has no such modes, and few links")
def test_a_replaced_file_keeps_its_mode_and_its_links(tmp_path):
    (file := tmp_path / "file").touch(0o640)
    (link := tmp_path / "link").symlink_to(file)
    write_whole({link: b"new"})
    assert (link.is_symlink(), file.read_bytes(), file.stat().st_mode & 0o777) == (
        True,
        b"new",
        0o640,
    )


@pytest.mark.parametrize("command", ["example", "scenarios", "backup"])
def test_a_command_that_meets_a_full_disk_can_simply_be_repeated(
    full, home, tmp_path, monkeypatch, command
):
    out = tmp_path / "out"
    arguments, count = {
        "example": (["pension", out], 3),
        "scenarios": ([full.file, "--out", out], 2),
        "backup": ([out / "backup.zip"], 1),
    }[command]
    alm, words = CliRunner(env={"ALM_HOME": str(home)}), [command, *map(str, arguments)]
    with monkeypatch.context() as patch:
        fill_disk_at(patch, count)
        refused = alm.invoke(main, words)
    assert (refused.exit_code, contents(out)) == (2, {})
    assert "the disk is full" in refused.stderr
    assert alm.invoke(main, words).exit_code == 0


def test_output_sent_to_a_full_disk_is_explained(tmp_path, monkeypatch):
    def echo(text, err=False):
        if not err:
            raise OSError(errno.ENOSPC, "No space left on device")
        print(text, file=sys.stderr)

    monkeypatch.setattr("typer.echo", echo)
    refused = CliRunner().invoke(main, ["example", "results", str(tmp_path)])
    assert refused.exit_code == 2
    assert refused.stderr.startswith("The output cannot be written: the disk is full.")


@pytest.mark.parametrize(
    ("limit", "cause"),
    [("max_page_count = 1", "the disk is full"), ("query_only = 1", "read-only")],
)
def test_a_save_that_the_disk_refuses_loses_nothing(full, home, monkeypatch, limit, cause):
    records, before, connect = Records(home), studies_in(home), sqlite3.connect

    def limited(*given, **named):
        (connection := connect(*given, **named)).execute(f"PRAGMA {limit}")
        return connection

    def save():
        id, study = records.studies()[0].id, full.study.changed(seed=3)
        return records.save(id, study, based_on=2, author="ana", comment="long " * 20_000)

    with monkeypatch.context() as patch:
        patch.setattr(sqlite3, "connect", limited)
        with pytest.raises(InputError, match=rf"records\.sqlite: .*{cause}"):
            save()
    assert studies_in(home) == before
    assert save().version == 3


def test_a_full_disk_does_not_stop_a_search_nor_spoil_its_log(full, home, monkeypatch, caplog):
    before = search_in(home, full.study)
    with Jobs(Embedded(), home) as jobs, monkeypatch.context() as patch:
        search = finished(jobs.search("room", full.study), "paused")
        fill_disk_at(patch, 1)
        search.step()
        assert finished(search, "paused").search.generation == before.generation + 1
    assert "the disk is full" in caplog.text
    assert search_in(home, full.study) == before
