import hashlib
import io
import json
import os
import random
import shutil
import threading
import zipfile
from pathlib import Path

import pytest
from typer.testing import CliRunner

from alm_engine.errors import InputError
from alm_engine.records import Records, backups
from alm_engine.records.backups import backup_of, restore_backup
from alm_engine.records.folder import in_use
from app import main
from pages._access.users import Users
from pages._access.visitor import Role
from tests.storage.harm import contents, emptied, fill_disk_at, flipped, truncated
from tests.storage.homes import PASSWORD, adopt, search_in, studies_in


def alm(home, *arguments, status=0):
    result = CliRunner(env={"ALM_HOME": str(home)}).invoke(main, list(map(str, arguments)))
    assert result.exit_code == status, result.output
    return result.output


@pytest.fixture
def backup(home, tmp_path):
    alm(home, "backup", tmp_path / "backup.zip")
    return tmp_path / "backup.zip"


@pytest.fixture
def other(tmp_path, full):
    """A home with a study and a user of its own."""
    Records(tmp_path / "other").add(full.study.changed(name="Other"), "bo")
    Users(tmp_path / "other").add("bo", Role.ANALYST, PASSWORD)
    return tmp_path / "other"


def test_all_but_the_cache_and_the_sessions_comes_back(full, home, backup, tmp_path):
    told = alm(new := tmp_path / "new", "restore", backup)
    assert "Studies: 2. Versions: 3. Drafts: 1. Decisions: 2. Searches: 1. Users: 2." in told
    assert contents(new).keys() == {name for name in contents(home) if "cache/" not in name}
    assert studies_in(new) == studies_in(home)
    assert search_in(new, full.study) == search_in(home, full.study)
    assert Users(new).all() == Users(home).all()
    assert Users(new).sign_in("ana", PASSWORD)
    assert (bool(Users(home).signed_in(full.token)), Users(new).signed_in(full.token)) == (
        True,
        None,
    )
    assert os.name == "nt" or backup.stat().st_mode & 0o077 == 0


def test_a_backup_taken_during_saves_is_a_state_that_the_home_was_in(
    full, home, tmp_path, monkeypatch
):
    records, stop, adopted = Records(home), threading.Event(), threading.Condition()
    id, snapshot = records.studies()[0].id, backups._snapshot

    def keep_saving():
        version = 2
        while not stop.is_set():
            study = full.study.changed(seed=version + 1)
            version = adopt(records, records.save(id, study, based_on=version, author="")).version
            with adopted:
                adopted.notify_all()
            stop.wait(0.002)

    def after_another_decision(*arguments):
        with adopted:
            assert adopted.wait(60)
        return snapshot(*arguments)

    monkeypatch.setattr(backups, "_snapshot", after_another_decision)
    (saver := threading.Thread(target=keep_saving)).start()
    try:
        with in_use(home):
            for number in range(3):
                alm(home, "backup", tmp_path / f"{number}.zip")
    finally:
        stop.set()
        saver.join()
    counts = []
    for number in range(3):
        alm(new := tmp_path / str(number), "restore", tmp_path / f"{number}.zip")
        restored = Records(new)
        versions, decisions = restored.history(id), restored.adoptions.history(id)
        assert versions == records.history(id)[-len(versions) :]
        assert decisions == records.adoptions.history(id)[-len(decisions) :]
        assert restored.open(id, decisions[0].version).study.digest == decisions[0].digest
        assert Users(new).all() == Users(home).all()
        counts.append(len(versions))
    assert 2 < counts[0] < counts[1] < counts[2]


def test_a_home_of_the_first_release_is_backed_up_untouched_and_opens(real_data, tmp_path):
    old = shutil.copytree(
        real_data / "release-1" / "home", tmp_path / "old", copy_function=shutil.copyfile
    )
    old.chmod(0o700)
    before = contents(old)
    alm(old, "backup", tmp_path / "backup.zip")
    assert contents(old) == before
    alm(new := tmp_path / "new", "restore", tmp_path / "backup.zip")
    records = Records(new)
    found = {each.name: each for each in records.studies()}
    savings, pension = found["Stored savings fund"], found["Stored pension scheme"]
    limits = records.adoptions.in_force(savings.id).limits.classes
    assert (savings.version, limits["equity"].min, limits["property"].max) == (2, 0.08, 0.1)
    assert records.adoptions.in_force(pension.id).motion.search
    assert alm(new, "user", "list") == "viewer\treader\n"
    assert studies_in(new) == studies_in(old)
    alm(old, "backup", tmp_path / "backup.zip")  # now upgraded, and every seal is checked


def test_a_home_that_holds_something_is_replaced_only_when_told(home, backup, other):
    before, studies = contents(other), studies_in(other)
    assert "--force" in alm(other, "restore", backup, status=2)
    assert contents(other) == before
    told = alm(other, "restore", backup, "--force")
    assert (studies_in(other), Users(other).all()) == (studies_in(home), Users(home).all())
    (former,) = other.glob("before-restore-*")
    assert str(former) in told
    assert studies_in(former) == studies


def test_empty_databases_and_a_cache_are_nothing_but_a_damaged_file_is_something(backup, tmp_path):
    alm(new := tmp_path / "new", "user", "list")
    (new / "cache" / "results").mkdir(parents=True)
    (new / "records.sqlite").touch()
    alm(new, "restore", backup, status=2)
    (new / "records.sqlite").unlink()
    alm(new, "restore", backup)
    assert not list(new.glob("before-restore-*"))


def test_no_restore_under_a_running_server(backup, other):
    before = studies_in(other)
    with in_use(other):
        assert "Stop 'alm serve'" in alm(other, "restore", backup, "--force", status=2)
    assert studies_in(other) == before
    alm(other, "restore", backup, "--force")


def test_a_backup_without_users_keeps_those_of_the_home(home, other, tmp_path):
    (tmp_path / "page.zip").write_bytes(backup_of(home, with_users=False)[0])
    assert "no list of users" in alm(other, "restore", tmp_path / "page.zip", "--force")
    assert alm(other, "user", "list") == "analyst\tbo\n"
    assert studies_in(other) == studies_in(home)


def test_a_damaged_backup_is_refused_before_anything_changes(home, backup, other):
    content, before, chance, refusals = backup.read_bytes(), contents(other), random.Random(3), []
    for harm in [emptied, truncated, *[flipped] * 40]:
        backup.write_bytes(harm(content, chance))
        folder = shutil.copytree(other, other.with_name("tried"))
        try:
            restore_backup(backup, folder, force=True)
        except InputError as error:
            refusals.append(str(error))
            assert contents(folder) == before
        else:  # a bit of a date, say
            assert studies_in(folder) == studies_in(home)
        shutil.rmtree(folder)
    assert len(refusals) > 30
    assert all(str(backup) in each for each in refusals)


def rewritten(backup, members, format_version=1):
    """The backup with these members, under hashes that match."""
    with zipfile.ZipFile(io.BytesIO(backup.read_bytes())) as archive:
        found = {name: archive.read(name) for name in archive.namelist() if name != "backup.json"}
    found |= {name: change(found.get(name)) for name, change in members.items()}
    hashes = {name: hashlib.sha256(content).hexdigest() for name, content in found.items()}
    found["backup.json"] = json.dumps({"format_version": format_version, "sha256": hashes})
    with zipfile.ZipFile(backup, "w") as archive:
        for name, content in found.items():
            archive.writestr(name, content)


@pytest.mark.parametrize(
    ("members", "format_version", "refusal"),
    [
        ({}, 2, "a later ALM Cockpit"),
        ({"searches/../../outside.json": lambda _none: b"{}"}, 1, "not a backup"),
        ({"decisions.sqlite": lambda old: old.replace(b"1.0256", b"1.5256")}, 1, "is damaged"),
        ({"records.sqlite": lambda old: old[:63] + b"\x09" + old[64:]}, 1, "has format 9"),
    ],
)
def test_a_sound_zip_with_unsound_content_is_refused(
    backup, tmp_path, members, format_version, refusal
):
    rewritten(backup, members, format_version)
    before = contents(tmp_path)
    assert refusal in alm(tmp_path / "new", "restore", backup, status=2)
    assert contents(tmp_path) == before


def test_a_full_disk_stops_a_restore_before_anything_changes(backup, other, monkeypatch):
    before = contents(other)
    fill_disk_at(monkeypatch, 3)
    assert "the disk is full" in alm(other, "restore", backup, "--force", status=2)
    assert contents(other) == before


@pytest.mark.parametrize("moves", range(8))
def test_a_restore_cut_short_leaves_the_old_home_or_the_new(
    home, backup, other, monkeypatch, moves
):
    old, rename, made = (studies_in(other), Users(other).all()), Path.rename, []

    def until_the_power_goes(file, target):
        if len(made) == moves:
            raise KeyboardInterrupt
        made.append(rename(file, target))

    with monkeypatch.context() as patch:
        patch.setattr(Path, "rename", until_the_power_goes)
        with pytest.raises(KeyboardInterrupt):
            restore_backup(backup, other, force=True)
    new = studies_in(home), Users(home).all()
    assert (studies_in(other), Users(other).all()) == (new if moves else old)
    assert not list(other.glob(".*"))


def test_a_damaged_home_does_not_replace_the_last_good_backup(home, backup):
    before, file = backup.read_bytes(), home / "decisions.sqlite"
    file.write_bytes(file.read_bytes().replace(b"1.0256", b"1.5256"))
    assert f"{file} is damaged" in alm(home, "backup", backup, status=2)
    assert backup.read_bytes() == before


def test_a_damaged_search_is_named_and_left_out(home, backup):
    (file := next(home.glob("searches/*"))).write_bytes(b"{")
    told = alm(home, "backup", backup)
    assert f"{file} is damaged" in told
    assert "Searches: 0." in told


def test_a_backup_replaces_no_other_file_and_needs_a_home(home, tmp_path):
    before = contents(home)
    assert "is not a backup" in alm(home, "backup", home / "records.sqlite", status=2)
    assert contents(home) == before
    assert "nothing to back up" in alm(tmp_path / "typo", "backup", tmp_path / "b.zip", status=2)
    assert "cannot be read" in alm(home, "restore", tmp_path / "b.zip", status=2)
