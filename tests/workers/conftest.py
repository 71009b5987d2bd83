import pytest

from alm_engine.fund.kinds import KINDS
from alm_engine.study import write_example
from tests.kit.cluster import Cluster
from tests.workers import toy
from workers import Jobs


@pytest.fixture
def desk(tmp_path, monkeypatch):
    monkeypatch.setitem(KINDS, "toy", toy.KIND)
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


@pytest.fixture(scope="session")
def pension_file(tmp_path_factory):
    return write_example("pension", tmp_path_factory.mktemp("pension"))


@pytest.fixture
def cluster(tmp_path, monkeypatch, desk):
    with Cluster(tmp_path) as cluster:
        monkeypatch.setenv("ALM_REDIS_URL", cluster.url)
        yield cluster
