from dataclasses import replace
from typing import get_args

import numpy as np
import pytest
import QuantLib
from scipy import stats
from scipy.optimize import brentq
from scipy.special import ndtr

from alm_engine.errors import InputError
from alm_engine.fund import Allocations
from alm_engine.scenarios import Curve, Draws, Markets, Shift, equity, generate, nelson_siegel
from alm_engine.scenarios.calibration.results import with_changes
from alm_engine.scenarios.copulas import Copula, Family
from alm_engine.scenarios.settings import Jumps
from alm_engine.scenarios.short_rate import Affine
from tests.scenarios.support import CURVE, draws, yields

RATE_MODELS = ["vasicek", "cir", "nelson_siegel"]
CHOICES = [
    *((model, {}) for model in RATE_MODELS),
    *(("three_factor", {"three_factor.copula": each}) for each in get_args(Family)[1:]),
    *(
        (model, changes)
        for model in ("three_factor", "ahlgrim")
        for changes in (
            {"equity.model": "merton"},
            {"equity.model": "regimes"},
            {"reduction.group_size": 3},
        )
    ),
]


def markets(changes):
    return with_changes(Markets(), changes)


def quantile(law, level):
    return brentq(lambda x: law.ranks(np.array([x]))[0] @ law.chances - level, -3, 3)


@pytest.mark.parametrize(
    ("drift", "volatility", "loss"), [(0.02, 0.228, 0.447), (0.0354, 0.227, 0.437)]
)
def test_planchets_log_normal_losses(drift, volatility, loss):
    worst = equity.surprises(Markets().equity, volatility, stats.norm.ppf([[0.005]]), draws())
    assert 1 - np.exp(drift + worst.item()) == pytest.approx(loss, abs=5e-4)


@pytest.mark.parametrize(("share", "capital"), [(0.0, 0.443), (0.5, 0.474)])
def test_planchets_capital_with_jumps(share, capital):
    """His drift leaves the jumps uncompensated, so the quantile is taken about the mean log."""
    law = equity.merton(Jumps(variance_share=share), 0.16)
    drift = np.log(1.06) - (1 - share) * 0.16**2 / 2
    worst = quantile(law, 0.005) - law.chances @ law.means
    assert np.exp(-drift - worst) - 1 == pytest.approx(capital, abs=5e-4)


@pytest.mark.parametrize("generator", ["three_factor", "ahlgrim"])
@pytest.mark.parametrize("model", ["merton", "regimes"])
def test_equity_models_change_the_tails_alone(generator, model):
    view = markets({"equity.model": model, "equity.jumps.downward": 0.5})
    returns = generate(generator, view, CURVE, draws(100, 20, 1)).equity[:, 10:]
    assert returns.mean() == pytest.approx(1.065, abs=0.003)
    assert np.log(returns).std() == pytest.approx(0.18, abs=0.003)
    assert stats.skew(np.log(returns).ravel()) < -0.25


@pytest.mark.parametrize("tau", [0.4, -0.2])
@pytest.mark.parametrize("family", get_args(Family))
def test_copulas_keep_their_tau_and_their_margins(family, tau):
    leader, independent = np.random.default_rng(1).standard_normal((2, 10_000))
    follower = Copula(family, tau).follower(leader, independent)
    assert stats.kendalltau(leader, follower).statistic == pytest.approx(tau, abs=0.02)
    assert stats.kstest(follower, "norm").pvalue > 0.001  # one of twelve such tests


@pytest.mark.parametrize("family", get_args(Family))
def test_a_copulas_density_is_the_slope_of_the_rank_it_draws_from(family):
    copula, (leader, drawn) = Copula(family, 0.3), np.random.default_rng(2).normal(size=(2, 50))
    low, at, high = (copula.follower(leader, drawn + move) for move in (-1e-4, 0, 1e-4))
    slope = (ndtr(drawn + 1e-4) - ndtr(drawn - 1e-4)) / (ndtr(high) - ndtr(low))
    assert np.exp(copula.log_density(leader, at)) == pytest.approx(slope, rel=1e-4)


def test_bond_prices_agree_with_quantlib():
    terms = np.array([1.0, 10.0, 40.0])
    for law, model in (
        (Affine.vasicek(0.1, 0.012, terms), QuantLib.Vasicek(0.02, 0.1, 0.04, 0.012)),
        (Affine.cir(0.1, 0.05, terms), QuantLib.CoxIngersollRoss(0.02, 0.04, 0.1, 0.05)),
    ):
        prices = np.exp(-law.constant - 0.04 * law.pull - 0.02 * law.loading)
        assert prices == pytest.approx([model.discountBond(0, each, 0.02) for each in terms])


@pytest.mark.parametrize("model", RATE_MODELS)
def test_rates_go_from_todays_curve_to_the_view_of_markets(model):
    prices = generate(model, Markets(), CURVE, draws(80, 60, 10)).prices
    assert prices[7, 0] == pytest.approx(CURVE.prices(10), rel=1e-12)
    assert yields(prices[:, -1], 10).mean() == pytest.approx(0.03, abs=4e-4)
    assert yields(prices[:, -1], 10).std() == pytest.approx(0.012, abs=6e-4)
    assert yields(prices[:, -1], 1).mean() == pytest.approx(0.024, abs=7e-4)
    shifted = generate(model, Markets().without_volatility(), CURVE, draws(), Shift(rates=-0.01))
    assert yields(shifted.prices[0, 0], 10) == pytest.approx(CURVE.rate(10) - 0.01)


def test_cir_refuses_rates_that_would_stick_to_the_floor():
    with pytest.raises(InputError, match="stick to the floor"):
        generate("cir", markets({"rates.deviation": 0.06}), CURVE, draws())


def test_nelson_siegel_recovers_its_own_curve():
    ratio = np.arange(1, 31) / 2.5
    slope = (1 - np.exp(-ratio)) / ratio
    found = nelson_siegel.fit(
        Curve(np.expm1(0.04 - 0.02 * slope + 0.01 * (slope - np.exp(-ratio))))
    )
    assert (found.scale, *found.factors) == pytest.approx((2.5, 0.04, -0.02, 0.01))


def test_reduction_keeps_the_tail_and_steadies_it():
    def lows(size):
        paths = generate(
            "three_factor", markets({"reduction.group_size": size}), CURVE, draws(60, 10, 1)
        )
        logs = np.log(paths.equity.prod(axis=1))
        return (logs < 10 * (np.log(1.065) - 0.18**2 / 2) - 1.2816 * 0.18 * 10**0.5).reshape(60, -1)

    assert lows(10).mean() == pytest.approx(0.1, abs=0.008)
    assert lows(10).mean(axis=1).std() < 0.6 * lows(1).mean(axis=1).std()


@pytest.mark.parametrize(("model", "changes"), CHOICES)
def test_a_scenario_does_not_depend_on_what_else_is_asked(model, changes):
    asked = Draws(3, range(3), 12, 20)
    whole = generate(model, markets(changes), CURVE, asked)
    part = generate(
        model, markets(changes), CURVE, replace(asked, batches=range(2, 3), years=4, maturities=6)
    )
    assert np.array_equal(part.prices, whole.prices[100:, :5, :7])
    assert np.array_equal(part.equity, whole.equity[100:, :4])


@pytest.mark.parametrize(("model", "changes"), CHOICES)
@pytest.mark.parametrize(
    ("kind", "view", "indicator"),
    [("savings", "asset_view", "book_return"), ("pension", "projection", "funding_var")],
)
def test_each_choice_moves_an_indicator(request, kind, view, indicator, model, changes):
    study = request.getfixturevalue(kind)

    def value(generator, changes):
        section = getattr(study.settings, view).changed(generator=generator, scenarios=100)
        fund = study.changed(
            markets=with_changes(study.settings.markets, changes), **{view: section}
        ).fund
        today = Allocations(np.array([[each.today for each in fund.classes]]))
        return fund.evaluate(today, [indicator]).estimates[indicator].value.item()

    moved, usual = value(model, changes), value(model if changes else "three_factor", {})
    assert 1e-7 < abs(moved / usual - 1) < 0.5
