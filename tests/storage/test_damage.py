"""Whatever happens to a stored file, a run gives the right figures or names that file."""

import importlib.util
import json
import random
import shutil
import sqlite3
import struct
import sys
from contextlib import closing
from fnmatch import fnmatch

import numba
import pytest
from typer.testing import CliRunner

from alm_engine.errors import InputError
from alm_engine.records import Records
from alm_engine.study import load_study
from app import main
from pages._access.policy import Policy
from pages._access.users import Users
from tests.storage.harm import HARMS, contents, emptied, fill_disk_at, flipped, truncated
from tests.storage.homes import grid_in, search_in, studies_in
from tests.workers.support import finished
from workers import Jobs
from workers.embedded import Embedded


def read_studies(folder, full):
    return studies_in(folder), Records(folder).uploads.open(full.upload)


def read_users(folder, full):
    return Users(folder).all(), Users(folder).signed_in(full.token)


def read_search(folder, full):
    return search_in(folder, full.study)


def read_grid(folder, full):
    return grid_in(folder, full.study)[0]


KINDS = {  # how each kind of file is read, and how many bits are flipped in it, one at a time
    "records.sqlite": (read_studies, 60),
    "decisions.sqlite": (read_studies, 40),
    "users.sqlite": (read_users, 60),
    "searches/*.json": (read_search, 20),
    "cache/results/cache.db": (read_grid, 20),
    "cache/results/*.val": (read_search, 4),
}


def test_every_kind_of_file_in_a_home_is_put_to_the_test(full):
    found = contents(full.folder).keys() - {f"cache/results/cache.db-{x}" for x in ("wal", "shm")}
    kinds = {next((kind for kind in KINDS if fnmatch(name, kind)), name) for name in found}
    assert kinds == set(KINDS)


@pytest.mark.parametrize("kind", KINDS)
def test_damage_changes_no_figure_or_is_named(full, home, tmp_path, kind):
    (read, flips), chance, named = KINDS[kind], random.Random(kind), 0
    expected = read(home, full)
    name, content = min(each for each in contents(home).items() if fnmatch(each[0], kind))
    for number, harm in enumerate([emptied, truncated, truncated, *[flipped] * flips]):
        folder = shutil.copytree(home, tmp_path / str(number))
        (folder / name).write_bytes(harm(content, chance))
        try:
            found, refusal = read(folder, full), None
        except InputError as error:
            found, refusal = None, str(error)
        assert str(folder / name) in refusal if refusal else found == expected, number
        named += bool(refusal)
        shutil.rmtree(folder, ignore_errors=True)
    assert named == 0 if kind.startswith("cache") else named > flips / 3


def test_a_flipped_bit_in_a_cached_figure_costs_one_allocation_once(full, home, tmp_path):
    figures, _years = grid_in(home, full.study)
    file, right = home / "cache/results/cache.db", struct.pack("<d", figures["funding"][7])
    wrong = right[:6] + bytes([right[6] ^ 8]) + right[7:]  # the first bit after the point
    assert right in file.read_bytes()
    file.write_bytes(file.read_bytes().replace(right, wrong))
    assert grid_in(home, full.study) == (figures, 400 * 10)
    assert grid_in(home, full.study) == (figures, 0)


@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE Settings SET value = 'least-recently-storee' WHERE key = 'eviction_policy'",
        "UPDATE Settings SET key = 'disk_min_file_sizd' WHERE key = 'disk_min_file_size'",
        "ALTER TABLE Cache RENAME COLUMN filename TO filenamd",
    ],
)
def test_a_cache_that_cannot_be_opened_heals(full, home, statement):
    figures, _years = grid_in(home, full.study)
    with closing(sqlite3.connect(home / "cache/results/cache.db", isolation_level=None)) as cache:
        cache.execute(statement)
    assert grid_in(home, full.study)[0] == figures
    assert grid_in(home, full.study) == (figures, 0)


def test_an_emptied_list_of_users_does_not_open_the_server_to_all(home):
    (home / "users.sqlite").write_bytes(b"")
    with pytest.raises(InputError, match=r"users\.sqlite is damaged"):
        Policy.of("127.0.0.1", home, {})


def test_a_command_names_the_damaged_file(home):
    file = home / "users.sqlite"
    file.write_bytes(file.read_bytes().replace(b"viewer", b"viewes"))
    result = CliRunner(env={"ALM_HOME": str(home)}).invoke(main, ["user", "list"])
    assert (result.exit_code, result.stdout) == (2, "")
    assert f"{file} is damaged" in result.stderr


def test_a_decision_does_not_vanish_when_its_key_is_damaged(home):
    file, id = home / "decisions.sqlite", Records(home).studies()[0].id.encode()
    file.write_bytes(file.read_bytes().replace(id, b"z" + id[1:], 1))
    with pytest.raises(InputError, match=r"decisions\.sqlite is damaged"):
        Records(home)


def test_a_damaged_search_is_replaced_by_starting_again(full, home):
    next(home.glob("searches/*.json")).write_bytes(b"")
    with Jobs(Embedded(), home) as jobs:
        search = finished(jobs.search("room", full.study), "failed")
        search.step()
        finished(search, "paused")
    assert search_in(home, full.study) == search.search


def test_a_search_that_the_first_release_kept_has_no_seal_and_reopens(full, home):
    expected, file = search_in(home, full.study), next(home.glob("searches/*.json"))
    document = json.loads(file.read_bytes()) | {"format_version": 1}
    del document["seal"]
    file.write_text(json.dumps(document))
    assert search_in(home, full.study) == expected


def test_a_damaged_table_is_mended_by_importing_it_again(full, home):
    expected = studies_in(home)
    with closing(sqlite3.connect(home / "records.sqlite", isolation_level=None)) as connection:
        connection.execute("UPDATE frames SET content = substr(content, 2)")
    with pytest.raises(InputError, match=r"records\.sqlite is damaged"):
        studies_in(home)
    Records(home).add(load_study(full.file), "ana")
    assert all(each in studies_in(home) for each in expected)


KERNEL = """
from alm_engine.common.compiled import kernel

@kernel
def grown(amount):
    return amount * 3 + 1
"""


@pytest.fixture
def grown(tmp_path, monkeypatch):
    """Loads a small kernel as a new process would, with what earlier ones left on disk."""
    monkeypatch.setattr(numba.config, "CACHE_DIR", str(tmp_path / "compiled"))
    (tmp_path / "small_kernel.py").write_text(KERNEL)

    def load():
        spec = importlib.util.spec_from_file_location("small_kernel", tmp_path / "small_kernel.py")
        monkeypatch.setitem(sys.modules, spec.name, module := importlib.util.module_from_spec(spec))
        spec.loader.exec_module(module)
        return module.grown

    return load


@pytest.mark.parametrize("suffix", ["nbi", "nbc"])
@pytest.mark.parametrize("harm", HARMS)
def test_a_damaged_kernel_is_compiled_again_once(grown, tmp_path, suffix, harm):
    grown()(2.0)
    (file,) = tmp_path.rglob(f"*.{suffix}")
    file.write_bytes(harm(file.read_bytes(), random.Random(1)))
    for loaded in (0, 1):
        kernel = grown()
        assert (kernel(2.5), len(kernel.stats.cache_hits)) == (8.5, loaded)


def test_a_disk_that_fills_between_index_and_code_mixes_up_no_kernels(grown, tmp_path, monkeypatch):
    assert grown()(2) == 7
    next(tmp_path.rglob("*.nbi")).write_bytes(b"")
    fill_disk_at(monkeypatch, 2)
    assert grown()(2.5) == 8.5  # its index now names the file that holds the code for integers
    assert grown()(2.5) == 8.5
