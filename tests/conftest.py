import os
from pathlib import Path

import pytest
from hypothesis import settings

os.environ.setdefault("OPENBLAS_NUM_THREADS", "1")  # as the `alm` command does

settings.register_profile("seeded", derandomize=True, max_examples=40, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.fixture(scope="session")
def real_data():
    """Public files as their publishers saved them. They are not ours to redistribute."""
    default = Path(__file__).parents[2] / "shared" / "data"
    folder = Path(os.environ.get("ALM_TEST_DATA", default))
    if not folder.is_dir():
        pytest.skip("no folder of real files: set ALM_TEST_DATA")
    return folder


@pytest.fixture(scope="session", autouse=True)
def _private_home(tmp_path_factory):
    with pytest.MonkeyPatch.context() as patch:
        patch.setenv("ALM_HOME", str(tmp_path_factory.mktemp("home")))
        patch.delenv("ALM_REDIS_URL", raising=False)
        patch.delenv("ALM_LANG", raising=False)
        yield
