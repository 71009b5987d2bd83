import pytest

from alm_engine.study import load_study, write_example


@pytest.fixture(scope="session")
def files(tmp_path_factory):
    """The examples' study files, by kind."""
    return {
        kind: write_example(kind, tmp_path_factory.mktemp(kind)) for kind in ("savings", "pension")
    }


@pytest.fixture(scope="session")
def savings(files):
    return load_study(files["savings"])


@pytest.fixture(scope="session")
def pension(files):
    return load_study(files["pension"], overrides=["projection.scenarios=100"])
