import pytest

from alm_engine.savings.expected_flows import redemptions, yearly_flows
from tests.savings.cases import CLASSES
from tests.savings.support import bond, deaths, line, point, study_of

UNBALANCED = {"capital": 1}
ASSETS = [
    bond("government", 98, 99, 100, 0.02, 2.6),
    bond("government", 50, 50, 50, 0.04, 1),
    bond("floating", 200, 200, 200, 0.01, 1),
    bond("linked", 10, 10, 10, 0.01, 3),
    line("equity", 300, 200, income_yield=0.04),
    line("cash", 1000),
]


def test_redemptions_by_year_and_class():
    due = redemptions(study_of(CLASSES, ASSETS, [point(1000)], accounts=UNBALANCED))
    assert due.to_dict("list") == {
        "floating": [200, 0, 0],
        "government": [50, 0, 100],
        "linked": [0, 0, 10],
    }
    assert list(due.index) == [1, 2, 3]


def test_yearly_flows_of_assets_and_guaranteed_benefits():
    study = study_of(
        CLASSES,
        ASSETS,
        [point(1000, guaranteed_rate=0.02, guarantee_years=2)],
        accounts=UNBALANCED,
        mortality=deaths(lambda age: 0.1),
        lapses={"structural": 0.2},
    )
    flows = yearly_flows(study, 4)
    bonds = [2 + 52 + 208 + 0.1 * 1.02, 2 + 0.1 * 1.02**2, 102 + 10.1 * 1.02**3, 0]
    assert list(flows["assets"] - 12) == pytest.approx(bonds)
    leavers = [280 * 0.72**year * 1.02 ** min(year + 1, 2) for year in range(4)]
    assert list(flows["benefits"]) == pytest.approx(leavers)
    assert yearly_flows(study, 2).equals(flows[:2])


def test_a_fund_in_cash_has_no_flows_from_its_assets():
    study = study_of(CLASSES, [line("cash", 1100)], [point(1000)])
    assert redemptions(study).empty
    flows = yearly_flows(study, 60)
    assert (flows["assets"].sum(), flows["benefits"].sum()) == pytest.approx((0, 1000))
