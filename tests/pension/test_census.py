import numpy as np
import pandas as pd
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose

from alm_engine.errors import InputError
from alm_engine.pension.census import from_census
from alm_engine.pension.settings import Scheme
from alm_engine.scenarios.mortality import MortalityTable

SCHEME = Scheme(accrual_rate=0.01, contribution_rate=0.1)


def table(rate, last_age=129, **columns):
    return pd.DataFrame({"age": range(last_age + 1), "qx": rate, **columns})


def projected(members, scheme=SCHEME, mortality=None, years=10):
    deaths = MortalityTable(table(0.0, last_age=79) if mortality is None else mortality)
    return from_census(pd.DataFrame(members), deaths, scheme, 2026, years)


def test_a_pension_in_payment_is_a_life_annuity():
    member = {"status": "retired", "age": 55, "pension": 1000, "count": 3}
    liabilities = projected([member], mortality=table(0.2))
    prices = 1.03 ** -np.arange(121.0)
    # A geometric series; a year pays 0.9 to each member alive at its start.
    assert liabilities.values(prices)[0] == pytest.approx(3000 * 0.9 / (1.03 - 0.8))
    assert_allclose(liabilities.benefits, 3000 * 0.9 * 0.8 ** np.arange(10))


def test_a_deferred_pension_runs_from_retirement_to_death():
    liabilities = projected([{"status": "deferred", "age": 60, "pension": 100}])
    assert_allclose(liabilities.accrued[0, :23], [0] * 6 + [100] * 15 + [50, 0])


def test_the_pension_is_final_salary_times_service():
    scheme = SCHEME.changed(salary_growth={40: 0.02})
    member = {"status": "active", "age": 62, "salary": 50_000, "service": 20}
    liabilities = projected([member], scheme)
    assert liabilities.accrued[0].max() == pytest.approx(0.01 * 20 * 50_000)
    assert_allclose(liabilities.benefits, [0] * 3 + [0.01 * 23 * 50_000 * 1.02**3] * 7)
    assert_allclose(liabilities.contributions, [5000, 5100, 5202] + [0] * 7)


def test_leavers_keep_what_they_earned_and_lose_later_rises():
    scheme = SCHEME.changed(salary_growth={40: 0.1}, turnover={62: 0.0, 64: 0.5})
    liabilities = projected([{"status": "active", "age": 63, "salary": 100, "service": 9}], scheme)
    left_at_64, left_at_65, stayed = 0.25 * 10, 0.375 * 11 * 1.1, 0.375 * 11 * 1.21
    assert liabilities.benefits[2] == pytest.approx(left_at_64 + left_at_65 + stayed)


def test_steady_hiring_leads_to_a_steady_scheme():
    scheme = SCHEME.changed(entrants=[{"age": 55, "count": 10, "salary": 100}])
    liabilities = projected([{"status": "retired", "age": 70, "pension": 1}], scheme, years=40)
    assert liabilities.contributions[-1] == pytest.approx(0.1 * 100 * 10 * 10)
    assert liabilities.benefits[-1] == pytest.approx(10 * (0.01 * 10 * 100) * 15.5)


def test_each_sex_and_generation_has_its_own_mortality():
    rates = {("M", 1955): 0.2, ("M", 1945): 0.4, ("F", 1955): 0.1, ("F", 1945): 0.3}
    mortality = pd.concat(table(q, sex=sex, generation=born) for (sex, born), q in rates.items())
    for (sex, born), rate in rates.items():
        member = {"status": "retired", "age": 2025 - born, "pension": 1, "sex": sex}
        benefits = projected([member], mortality=mortality.reset_index()).benefits
        assert_allclose(benefits, (1 - rate / 2) * (1 - rate) ** np.arange(10))


@given(age=st.integers(20, 100), status=st.sampled_from(["active", "deferred", "retired"]))
def test_without_new_rights_what_is_owed_today_is_what_is_paid(age, status):
    scheme = SCHEME.changed(accrual_rate=0, turnover={30: 0.2, 60: 0.0})
    mortality = table(np.minimum(0.0001 * 1.08 ** np.arange(130), 1))
    member = {"status": status, "age": age, "salary": 10, "pension": 7}
    liabilities = projected([member], scheme, mortality)
    assert_allclose(liabilities.benefits, liabilities.accrued[0, 1:11])
    assert_allclose(liabilities.accrued[10, 1:100], liabilities.accrued[0, 11:110], atol=1e-12)


def test_every_incomplete_member_is_named():
    members = pd.DataFrame(
        {"status": ["active", "retired", "active"], "age": 50, "salary": [None, None, 1.0]},
        index=["row 2", "row 3", "row 4"],
    )
    with pytest.raises(InputError) as refusal:
        projected(members)
    assert refusal.value.problems == (
        "row 2: an active member needs a salary.",
        "row 3: give the pension, or both salary and service.",
        "row 4: give the pension, or both salary and service.",
    )
