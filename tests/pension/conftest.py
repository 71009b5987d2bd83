import pytest

from alm_engine.study import load_study, write_example


@pytest.fixture(scope="session")
def pension_folder(tmp_path_factory):
    return write_example("pension", tmp_path_factory.mktemp("pension")).parent


@pytest.fixture(scope="session")
def example(pension_folder):
    return load_study(pension_folder)
