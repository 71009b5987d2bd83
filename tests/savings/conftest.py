import pytest

from alm_engine.study import load_study, write_example


@pytest.fixture(scope="session")
def example(tmp_path_factory):
    return load_study(write_example("savings", tmp_path_factory.mktemp("savings")))
