import numpy as np
import pytest

from alm_engine.errors import InputError
from alm_engine.impairment.convergence import convergence
from alm_engine.impairment.exact import one_year
from alm_engine.impairment.portfolio import LotPortfolio
from alm_engine.impairment.simulation import Simulation, model_point, simulate

SHARE = {"price": 80, "cost": 100, "drift": 0.06, "volatility": 0.2}
FUND = {"price": 82, "cost": 100, "drift": 0.01, "sensitivity": 9}
REPORT = {"price": 100, "cost": 110, "drift": 0.02, "volatility": 0.3}
ISFA = LotPortfolio.parse({"lots": [REPORT], "barrier": 1, "trigger": 0.75})


def of(*lots, **rules):
    return LotPortfolio.parse({"lots": lots, **rules})


@pytest.mark.parametrize(
    "portfolio",
    [
        ISFA,
        of(SHARE),
        of(SHARE | {"provision": 20}),
        of(SHARE | {"provision": 10, "recoverable": 90}),
        of(SHARE, recovery=0.4),
        of(FUND),
        of(FUND, yield_today=0.01, rates={"half_life": 1}),
        of(FUND | {"price": 97, "provision": 3}),
    ],
)
def test_the_bridge_agrees_with_the_exact_value(portfolio):
    exact, found = one_year(portfolio), simulate(portfolio, Simulation(paths=300_000))
    assert abs(found.expected - exact.expected) < 3.5 * found.se < 0.03 * exact.expected
    assert abs(found.probability - exact.probability) < 3.5 * found.probability_se


def test_a_bond_fund_agrees_with_yields_followed_day_by_day():
    """Pougeoise's own equations. Lowering the yields by 0.5826σ√dt stands for the gaps."""
    paths, days, speed, height = 60_000, 250, np.log(2) / 7, 0.05
    variance = np.log1p((0.012 / height) ** 2)
    mean, noise = np.log(height) - variance / 2, np.sqrt(2 * speed * variance / days)
    generator, logs, stayed = np.random.default_rng(1), np.full(paths, np.log(0.05)), True

    def price(logs, day):
        return 82 * np.exp(0.01 * day / days) * (1 - 9 * (np.exp(logs) - 0.05))

    for day in range(1, days + 1):
        logs += speed * (mean - logs) / days + noise * generator.standard_normal(paths)
        stayed &= (2 * day < days) | (price(logs - 0.5826 * noise, day) < 80)
    losses = stayed * (100 - price(logs, days))
    assert abs(one_year(of(FUND)).expected[0] - losses.mean()) < 3 * losses.std() / paths**0.5


def test_the_naive_bias_shrinks_with_the_step():
    found = convergence(of(SHARE), 100_000)
    biases = np.array([mean for mean, _se in found.naive.values()]) - 6.862005
    assert (np.diff(biases) < 0).all()
    assert 0 < biases[-1] < biases[0] / 5
    assert all(abs(mean - 6.862005) < 3.5 * se for mean, se in found.bridge.values())


def test_over_ten_years_no_loss_counts_twice():
    found = simulate(ISFA, Simulation(years=10, paths=200_000))
    assert found.expected[-1] == pytest.approx(47.1, abs=0.25)
    assert (np.diff(found.amounts, axis=0) >= 0).all()
    assert found.amounts.max() < 110


def test_a_reversible_provision_follows_the_price_until_cost():
    falling, rising = ({"price": 70, "cost": 100, "volatility": 0, "drift": d} for d in (-0.1, 0.1))
    settings = Simulation(years=5, paths=100, reversible=True)
    years = np.arange(1, 6)
    assert simulate(of(rising), settings).expected == pytest.approx(
        np.maximum(100 - 70 * np.exp(0.1 * years), 0)
    )
    capped = simulate(of(falling, recovery=0.2), settings).expected
    assert capped == pytest.approx(100 - 1.2 * 70 * np.exp(-0.1))


def test_delta_vega_and_rho_agree_with_common_draws():
    exact, settings = one_year(ISFA), Simulation(paths=400_000)
    for key, step, slope in (
        ("price", 2, "delta"),
        ("volatility", 0.02, "vega"),
        ("drift", 0.02, "rho"),
    ):
        lots = (ISFA.lots[0].changed(**{key: REPORT[key] + move}) for move in (step, -step))
        up, down = (simulate(ISFA.only(lot), settings).expected[0] for lot in lots)
        assert (up - down) / (2 * step) == pytest.approx(getattr(exact, slope)[0], rel=0.03)


def test_correlation_moves_the_tail_and_not_the_mean():
    settings = Simulation(paths=60_000)
    apart, together = (simulate(of(*[SHARE] * 4, correlation=c), settings) for c in (0, 1))
    for found in apart, together:
        assert abs(found.expected[0] - 4 * 6.862005) < 3.5 * found.se[0]
    assert apart.probability[0] == pytest.approx(1 - (1 - 0.196931) ** 4, abs=0.007)
    assert together.probability[0] == pytest.approx(0.196931, abs=0.006)
    assert together.quantile(0.995)[0] > 1.5 * apart.quantile(0.995)[0]


def test_a_model_point_nets_gains_against_losses():
    lots = of(SHARE, SHARE | {"price": 120, "volatility": 0.1}, correlations=[[1, 0.5], [0.5, 1]])
    point = model_point(lots).lots[0]
    assert (point.price, point.cost) == (200, 200)
    assert point.volatility == pytest.approx(np.sqrt(0.08**2 + 0.06**2 + 0.08 * 0.06))
    assert one_year(model_point(lots)).expected[0] < one_year(lots).expected.sum() / 10


def test_contradictory_correlations_are_refused():
    lots = [SHARE | {"group": name} for name in "abc"]
    with pytest.raises(InputError, match="contradict each other"):
        of(*lots, correlation_between=-0.9)
