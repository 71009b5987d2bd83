import pytest

from alm_engine.records import Records
from tests.study.small_fund import small_study


@pytest.fixture(scope="session")
def study():
    return small_study()


@pytest.fixture
def records(tmp_path):
    return Records(tmp_path)
