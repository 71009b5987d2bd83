"""Studies that differ only in their choices share a fund, which cannot see those choices."""

import pytest

from tests.savings.cases import varied_fund


def test_a_shared_fund_holds_none_of_the_first_studys_choices():
    first = varied_fund()
    second = first.changed(name="Another", orsa={"years": 2})
    assert second.fund is first.fund
    assert (first.kind.outlook(first).years, second.kind.outlook(second).years) == (5, 2)
    for section in second.settings.CHOICES:
        with pytest.raises(AttributeError, match=section):
            getattr(second.fund.model.settings, section)


@pytest.mark.parametrize(
    "change",
    [{"seed": 2}, {"expenses": {}}, {"shocks": {"hit": {"label": "Renamed", "equity": -0.1}}}],
)
def test_whatever_a_fund_can_see_gives_another_fund(change):
    study = varied_fund(shocks={"hit": {"equity": -0.1}})
    assert study.changed(**change).fund is not study.fund
