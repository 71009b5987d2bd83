"""What holds for every generator."""

from dataclasses import asdict
from typing import get_args

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from numpy.testing import assert_allclose, assert_array_equal

from alm_engine.errors import InputError
from alm_engine.readers import ReadOptions
from alm_engine.scenarios import BATCH, Curve, Draws, Markets, Model, Shift, central_path, generate
from alm_engine.scenarios.own.paths import OwnSet
from alm_engine.scenarios.own.reading import read_scenarios
from alm_engine.scenarios.own.tables import csv_of
from tests.scenarios.support import CURVE, averages, draws, yields

every_model = pytest.mark.parametrize("model", [m for m in get_args(Model) if m != "imported"])
real_world = pytest.mark.parametrize("model", ["three_factor", "ahlgrim"])
MARKETS = Markets()


def tables(scenarios):
    return [table for table in asdict(scenarios).values() if table is not None]


@every_model
@given(
    first=st.integers(0, 3),
    count=st.integers(1, 3),
    years=st.integers(1, 12),
    maturities=st.integers(1, 15),
)
def test_any_part_of_a_set_is_the_same_to_the_last_bit(model, first, count, years, maturities):
    shift = Shift(rates=0.01, inflation=0.005)
    whole = generate(model, MARKETS, CURVE, Draws(3, range(6), 12, 15), shift)
    some = Draws(3, range(first, first + count), years, maturities)
    part = generate(model, MARKETS, CURVE, some, shift)
    assert part.prices.shape == (BATCH * count, years + 1, maturities + 1)
    for large, small in zip(tables(whole), tables(part), strict=True):
        assert_array_equal(large[BATCH * first :][tuple(map(slice, small.shape))], small)


@every_model
def test_seeds_and_batches_never_share_draws(model):
    sets = [generate(model, MARKETS, CURVE, draws(3, seed=seed)) for seed in (0, 1, 2)]
    returns = np.array([scenarios.equity for scenarios in sets])
    assert len(np.unique(returns)) == returns.size


@pytest.mark.parametrize("model", ["ahlgrim", "hull_white"])
def test_adjacent_scenarios_mirror_each_other(model):
    logs = np.log(generate(model, MARKETS, CURVE, draws()).real_prices[:, -1, 10])
    assert np.ptp(logs[0::2] + logs[1::2]) < 1e-13 < logs.std()


@every_model
def test_without_volatility_all_scenarios_are_alike(model):
    for table in tables(generate(model, MARKETS.without_volatility(), CURVE, draws(2))):
        assert (table == table[0]).all()


@every_model
@given(
    volatility=st.sampled_from([0, 0.01, 0.5]),
    deviation=st.sampled_from([0, 0.001, 0.02]),
    half_life=st.floats(1, 100),
    share=st.sampled_from([0, 0.3, 1]),
    reversion=st.sampled_from([0, 1e-9, 5]),
)
def test_extreme_settings_give_sound_paths(
    model, volatility, deviation, half_life, share, reversion
):
    markets = Markets(
        equity={"volatility": volatility},
        property={"volatility": 0.5 - volatility},
        # CIR refuses a floor that such a deviation would keep hitting.
        rates={
            "deviation": deviation,
            "half_life": half_life,
            "floor": -0.2 if model == "cir" else -0.02,
        },
        ahlgrim={"inflation_share": share},
        hull_white={"reversion": reversion, "real_rate_share": share},
    )
    scenarios = generate(model, markets, CURVE, draws())
    assert all(np.isfinite(table).all() for table in tables(scenarios))
    for ones in scenarios.prices[..., 0], scenarios.real_prices[..., 0], scenarios.inflation[:, 0]:
        assert (ones == 1).all()
    assert (scenarios.spread[:, 0] == 0).all()


@every_model
@pytest.mark.parametrize("move", [-0.06, -0.01, 0.02])
def test_a_rate_shift_moves_the_start_and_keeps_the_draws(model, move):
    base = generate(model, MARKETS, CURVE, draws())
    moved = generate(model, MARKETS, CURVE, draws(), Shift(rates=move))
    assert_allclose(yields(moved.prices[:, 0], 10), CURVE.rate(10) + move, atol=1e-14)
    assert np.ptp(moved.equity / base.equity, axis=0).max() < 1e-13
    if model == "cir":  # its volatility follows the level, so neighbouring paths may swap
        assert np.corrcoef(moved.prices[:, -1, 10], base.prices[:, -1, 10])[0, 1] > 0.9
    else:
        assert_array_equal(moved.prices[:, -1, 10].argsort(), base.prices[:, -1, 10].argsort())
    assert_allclose(moved.inflation, base.inflation, rtol=1e-13)


@every_model
@pytest.mark.parametrize("long_run", [False, True])
def test_an_inflation_shift_leaves_nominal_rates_and_is_priced_at_once(model, long_run):
    markets = MARKETS.without_volatility()
    base = generate(model, markets, CURVE, draws())
    moved = generate(model, markets, CURVE, draws(), Shift(inflation=0.02, long_run=long_run))
    assert_array_equal(moved.prices, base.prices)
    assert moved.inflation[0, 1] == pytest.approx(1.04, abs=1e-13)
    for year in 0, 4:
        break_even = (moved.real_prices / moved.prices)[0, year, : 11 - year]
        assert_allclose(break_even, moved.inflation[0, year:] / moved.inflation[0, year])


def test_an_imported_set_answers_as_the_generator_that_wrote_it():
    table = b"".join(csv_of([generate("vasicek", MARKETS, CURVE, draws(3, 6, 100))]))
    own = OwnSet(read_scenarios("set.csv", {"set.csv": table}, ReadOptions()).frame)
    part, shift = Draws(7, range(1, 3), 4, 5), Shift(rates=-0.01, inflation=0.005)
    found = generate("imported", MARKETS, CURVE, part, shift, own=own)
    wanted = generate("vasicek", MARKETS, CURVE, part, shift)
    for ours, theirs in zip(tables(found), tables(wanted), strict=True):
        assert_allclose(ours, theirs, rtol=1e-8)
    for table in tables(generate("imported", MARKETS.without_volatility(), CURVE, part, own=own)):
        assert (table == table[0]).all()


@real_world
@pytest.mark.parametrize(("long_run", "level"), [(False, 0.03), (True, 0.02)])
def test_a_shift_lasts_only_if_the_long_run_moves(model, long_run, level):
    shift = Shift(rates=-0.01, long_run=long_run)
    scenarios = generate(model, MARKETS.without_volatility(), CURVE, draws(years=120), shift)
    assert yields(scenarios.prices, 10)[0, -1] == pytest.approx(level, abs=2e-5)


@real_world
def test_the_long_run_is_as_the_settings_say(model):
    markets = Markets(
        equity={"expected_return": 0.08, "volatility": 0.12},
        property={"expected_return": 0.04, "volatility": 0.07},
        rates={"long_run_yield": 0.04, "deviation": 0.015, "half_life": 4, "floor": -0.1},
        inflation=0.025,
    )
    scenarios = generate(model, markets, CURVE, draws(200, years=60))
    gap = yields(scenarios.prices[:, 50:], 10) - 0.04
    assert averages(gap, 0)
    assert averages((gap**2).mean(axis=1), 0.015**2)
    assert (gap[:, 4:] * gap[:, :-4]).mean() / (gap**2).mean() == pytest.approx(0.5, abs=0.02)
    assert averages(scenarios.inflation[:, -1] / scenarios.inflation[:, -2], 1.025)
    for returns, mean, volatility in (
        (scenarios.equity[:, 50:], 1.08, 0.12),
        (scenarios.real_estate[:, 50:], 1.04, 0.07),
    ):
        assert averages(returns.mean(axis=1), mean)
        assert np.log(returns).std() == pytest.approx(volatility, rel=0.01)


@real_world
def test_yields_respect_the_floor(model):
    markets = Markets(rates={"floor": 0.015})
    prices = generate(model, markets, CURVE, draws(10, years=30)).prices
    lowest = min(yields(prices, maturity).min() for maturity in range(1, 11))
    assert 0.015 - 1e-14 < lowest < 0.017


@real_world
def test_a_start_below_the_floor_is_refused(model):
    with pytest.raises(InputError, match=r"markets.rates.floor: yields start at −2.50%"):
        generate(model, MARKETS, Curve(np.full(20, -0.025)), draws())


@real_world
@pytest.mark.parametrize("long_run", [False, True])
def test_a_shift_may_land_on_the_floor(model, long_run):
    shift = Shift(rates=-0.05, long_run=long_run)
    prices = generate(model, MARKETS, Curve(np.full(20, 0.03)), draws(), shift).prices
    assert_allclose(yields(prices[:, 0], 10), -0.02)
    assert yields(prices[:, 1], 10).min() < -0.021


def test_the_neutral_path_follows_the_forwards():
    path = central_path(MARKETS, Curve(np.array([0.01, 0.02])), 2, 2, risk_premium=False)
    forward = 1.0404 / 1.01
    assert_allclose(path.prices[0, 1:], [[1, 1 / forward, 1 / forward**2]] * 2)
    assert_allclose([path.equity, path.real_estate], [[[1.01, forward]]] * 2)


def test_the_path_of_expected_returns_keeps_todays_curve():
    path = central_path(MARKETS, Curve(np.array([0.01, 0.02])), 3, 2, risk_premium=True)
    assert_allclose(path.prices, [[[1, 1 / 1.01, 1 / 1.0404]] * 4])
    assert_allclose(path.real_prices, [[[1, 1.02 / 1.01, 1]] * 4])
    assert_allclose(path.inflation, [[1, 1.02, 1.0404, 1.061208]])
    assert_allclose(path.equity, [[1.065] * 3])
    assert_allclose(path.real_estate, [[1.05] * 3])
