import pytest

from alm_engine.study import load_study, write_example
from tests.pension.support import allocation
from tests.savings import cases, support


@pytest.fixture(scope="session")
def savings():
    """Every kind of class and reserve, and an adverse scenario that impairs and forces sales."""
    return cases.varied_fund(), support.allocation(*cases.WEIGHTS)


@pytest.fixture(scope="session")
def pension(tmp_path_factory):
    """On a glide path, with rebalancing every third year."""
    study = load_study(write_example("pension", tmp_path_factory.mktemp("pension")))
    strategy = allocation(
        *(0.2, 0.2, 0.2, 0.05, 0.3, 0.05),
        final_weights=(0.1, 0.3, 0.5, 0.05, 0.05, 0.0),
        rebalancing_period=3,
        index_linked_share=0.6,
    )
    return study.changed(projection={"scenarios": 200, "years": 12}), strategy


@pytest.fixture(params=["savings", "pension"])
def case(request):
    """A study, and an allocation far from today's."""
    return request.getfixturevalue(request.param)
