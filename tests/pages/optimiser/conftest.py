import pytest

from alm_engine.optimiser import OptimiserSettings, Search, advance
from tests.kit.toy_fund import ToyFund


@pytest.fixture(scope="module")
def fund():
    return ToyFund(noise=0.01)


@pytest.fixture(scope="module")
def search(fund):
    search = Search.start(OptimiserSettings(population=40), fund, seed=1)
    for _generation in range(15):
        search = advance(search, fund)
    return search
