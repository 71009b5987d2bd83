import shutil
from types import SimpleNamespace

import diskcache
import pytest

from alm_engine.study import load_study
from pages._access import users
from tests.pages.studies import write_small_study
from tests.storage.homes import fill


@pytest.fixture(scope="session")
def full(tmp_path_factory):
    """A home to copy, and never to change."""
    file = write_small_study(tmp_path_factory.mktemp("study"), optimiser={"population": 12})
    study, folder = load_study(file), tmp_path_factory.mktemp("full")
    # So that these small optimiser states get files of their own, as large ones do.
    diskcache.Cache(folder / "cache" / "results", disk_min_file_size=2000).close()
    with pytest.MonkeyPatch.context() as patch:
        patch.setattr(users, "HASH", "scrypt:1024:8:1")  # the real one is slow by design
        upload, token = fill(folder, study)
    return SimpleNamespace(folder=folder, study=study, file=file, upload=upload, token=token)


@pytest.fixture
def home(full, tmp_path):
    return shutil.copytree(full.folder, tmp_path / "home")
