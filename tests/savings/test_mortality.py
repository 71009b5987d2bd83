import numpy as np
import pytest

from alm_engine.errors import InputError
from alm_engine.readers import ReadOptions, read_table
from alm_engine.scenarios.mortality import MortalityTable
from tests.savings.support import frame


def table(*rows, columns=("age", "qx", "sex", "generation")):
    return MortalityTable(frame("mortality", [dict(zip(columns, r, strict=False)) for r in rows]))


def test_ages_before_between_and_after_those_given():
    rates = table((60, 0.01), (62, 0.03), (63, 0.5)).death_rates([58], None, 2026, 8)
    assert rates[0] == pytest.approx([0.01, 0.01, 0.01, 0.02, 0.03, 0.5, 1, 1])


def test_nobody_outlives_the_oldest_age():
    assert table((0, 0.1), (200, 0.1)).death_rates([129], None, 2026, 3).tolist() == [[0.1, 1, 1]]


def test_an_unknown_sex_takes_the_mean_and_one_table_serves_both():
    both = table((60, 0.01, "F"), (60, 0.03, "M"))
    sexes = ["M", "F", ""]
    assert np.ravel(both.death_rates([60] * 3, sexes, 2026, 1)) == pytest.approx([0.03, 0.01, 0.02])
    assert np.ravel(table((60, 0.03, "M")).death_rates([60] * 3, sexes, 2026, 1)) == pytest.approx(
        [0.03] * 3
    )


def test_people_follow_their_generation_or_the_nearest():
    rows = [(age, born / 1e5, "", born) for born in (1960, 1965, 1966) for age in (0, 100)]
    ages = [80, 65, 64, 61, 60, 59, 30]  # on the last day of 2025
    rates = table(*rows).death_rates(ages, None, 2026, 2)
    born = [1960, 1960, 1960, 1965, 1965, 1966, 1966]
    assert rates * 1e5 == pytest.approx(np.transpose([born, born]))


def test_two_rates_for_one_age_are_refused():
    with pytest.raises(InputError, match=r"mortality\.csv, row 3: age 60 already has"):
        table((60, 0.01), (60, 0.02))


def test_survival_gives_back_the_published_survivors(real_data):
    file = real_data / "mortality" / "TH0002.csv"
    survivors = np.loadtxt(file, delimiter=";", skiprows=1)[:, 1]
    mortality = MortalityTable(read_table("mortality", file, ReadOptions()).frame)
    survival = np.cumprod(1 - mortality.death_rates([65], None, 2026, 40)[0])
    assert survival == pytest.approx(survivors[66:106] / survivors[65])
