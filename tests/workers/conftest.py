import pytest

from alm_engine.study.models import MODELS
from tests.workers import toy
from workers import Jobs


@pytest.fixture
def desk(tmp_path, monkeypatch):
    monkeypatch.setitem(MODELS, "toy", toy.MODEL)
    monkeypatch.setenv("ALM_HOME", str(tmp_path / "home"))
    (tmp_path / "desk").mkdir()
    desk = toy.Desk(tmp_path / "desk")
    yield desk
    desk.order()  # lets go of any call still held


@pytest.fixture
def study(desk):
    return toy.study(desk.folder)


@pytest.fixture
def jobs(desk):
    with Jobs.open() as jobs:
        yield jobs
