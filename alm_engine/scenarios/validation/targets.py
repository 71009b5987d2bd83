"""What each kind of scenarios must average: (test, year, expected, a value per scenario)."""

import math
from collections.abc import Container, Iterator
from typing import TypeAlias

import numpy as np

from alm_engine.common.arrays import Floats
from alm_engine.scenarios import ahlgrim_parameters as state
from alm_engine.scenarios import nelson_siegel, pricing
from alm_engine.scenarios.ahlgrim_view import parameters_from
from alm_engine.scenarios.curve import Curve
from alm_engine.scenarios.scenario_set import ScenarioSet, Shift, levels
from alm_engine.scenarios.settings import Markets
from alm_engine.scenarios.short_rate import long_run_law

Targets: TypeAlias = Iterator[tuple[str, int, float, Floats]]

TEN = 10  # the bond, the swap and the yield that are tested
_DATES = (1, 2, 3, 5, 7, 10, 15, 20, 30, 40, 50, 75, 100)
_EXPIRIES = (1, 5, 10)


def _dates(paths: ScenarioSet) -> list[int]:
    return [*(year for year in _DATES if year < paths.years), paths.years]


def martingales(
    paths: ScenarioSet, curve: Curve, real: Floats | None, quoted: Container[float] = range(200)
) -> Targets:
    """Each deflated price over today's. `real` is today's real prices, where they are modelled.

    Bonds are tested at `quoted` maturities only: an interpolation's error is not the set's.
    """
    assert paths.deflator is not None
    today = curve.prices(paths.years + TEN)
    equity, real_estate = levels(paths.equity), levels(paths.real_estate)
    for year in _dates(paths):
        worth = {"equity": equity[:, year], "property": real_estate[:, year]}
        if year in quoted:
            worth["deflator"] = np.full(paths.count, 1 / today[year])
        term = max((m for m in range(1, TEN + 1) if m in quoted and year + m in quoted), default=0)
        if term:
            worth["bond"] = paths.prices[:, year, term] / today[year + term]
        if term and real is not None and year + term < len(real):
            linked = paths.inflation[:, year] * paths.real_prices[:, year, term]
            worth["linked_bond"] = linked / real[year + term]
        for test, values in worth.items():
            yield test, year, 1.0, paths.deflator[:, year] * values


def hull_white(paths: ScenarioSet, markets: Markets, curve: Curve) -> Targets:
    """Martingales, options struck at the forward price, and the indices' own moments."""
    assert paths.deflator is not None
    markets, longest = markets.as_priced(), paths.years + TEN
    model, today, equity = markets.hull_white, curve.prices(longest), levels(paths.equity)
    yield from martingales(paths, curve, today * (1 + markets.inflation) ** np.arange(longest + 1))
    for year in (each for each in _EXPIRIES if each <= paths.years):
        deflator, bonds = paths.deflator[:, year], paths.prices[:, year, 1 : TEN + 1]
        put = pricing.black_put(1.0, 1.0, pricing.equity_deviation(markets, year))
        yield "put", year, float(put), deflator * np.maximum(1 / today[year] - equity[:, year], 0)
        strike = pricing.par_swap(curve, year, TEN)[0]
        price = pricing.payer_swaption(curve, model.reversion, model.volatility, year, TEN, strike)
        swap = 1 - bonds[:, -1] - strike * bonds.sum(axis=1)
        yield "swaption", year, price, deflator * np.maximum(swap, 0)
    discount = paths.deflator[:, 1:] / paths.deflator[:, :-1]
    first, second = markets.equity.volatility, markets.property.volatility
    shares = np.log(paths.equity * discount) + first**2 / 2
    buildings = np.log(paths.real_estate * discount) + second**2 / 2
    yield "equity_variance", paths.years, first**2, (shares**2).mean(axis=1)
    yield "property_variance", paths.years, second**2, (buildings**2).mean(axis=1)
    if first * second:
        product = (shares * buildings).mean(axis=1) / (first * second)
        yield "correlation", paths.years, model.correlations[1][2], product


def shared_view(paths: ScenarioSet, generator: str, markets: Markets, curve: Curve) -> Targets:
    """Yield the targets of a generator that takes returns straight from the view of markets."""
    assets = (
        ("equity", markets.equity, paths.equity),
        ("property", markets.property, paths.real_estate),
    )
    for name, asset, returns in assets:
        yield f"{name}_return", paths.years, asset.expected_return, returns.mean(axis=1) - 1
        variance = _covariance(np.log(returns), np.log(returns)).mean(axis=1)
        yield f"{name}_variance", paths.years, asset.volatility**2, variance
    yields = -np.log(paths.prices[..., TEN]) / TEN
    for year in sorted({1, paths.years}):
        mean, variance = _yield_law(generator, markets, curve, year)
        found = np.expm1(yields[:, year]) if generator == "three_factor" else yields[:, year]
        yield "yield_mean", year, mean, found
        if variance is not None:
            yield "yield_variance", year, variance, (found - mean) ** 2
    exact = generator in ("three_factor", "vasicek") and markets.equity.model != "regimes"
    if exact and markets.rates.deviation * markets.equity.volatility:
        if generator == "three_factor":
            yields = np.log(np.expm1(yields) - markets.rates.floor)
        shocks = yields[:, 1:] - 0.5 ** (1 / markets.rates.half_life) * yields[:, :-1]
        alike = np.sign(_covariance(shocks, paths.equity)).mean(axis=1)
        yield "tau", paths.years, markets.three_factor.rates_equity_tau, alike


def ahlgrim(paths: ScenarioSet, markets: Markets) -> Targets:
    """Yield the closed-form moments of the indices, which no curve and no floor alters."""
    system = (markets.ahlgrim.parameters or parameters_from(markets)).system()
    cash = [*state.NOMINAL_INTEGRAL, state.EQUITY]
    indices = {
        "inflation": ([state.INFLATION_INTEGRAL], paths.inflation),
        "property": ([state.PROPERTY_INTEGRAL], levels(paths.real_estate)),
        "equity": (cash, levels(paths.equity)),
    }
    for year in sorted({1, min(TEN, paths.years), paths.years}):
        law = system.transition(year)
        means = law.matrix @ system.start + law.constant
        logs = {name: np.log(index[:, year]) for name, (_states, index) in indices.items()}
        for name, (states, index) in indices.items():
            variance = law.covariance[np.ix_(states, states)].sum()
            if name != "equity":
                mean = math.exp(means[states[0]] + variance / 2)
                yield f"{name}_index", year, mean, index[:, year]
            if name != "equity" or markets.equity.model == "lognormal":
                yield f"{name}_index_variance", year, variance, _covariance(logs[name], logs[name])
        if markets.equity.model == "lognormal":
            expected = law.covariance[state.PROPERTY_INTEGRAL, cash].sum()
            yield "covariance", year, expected, _covariance(logs["equity"], logs["property"])


def _covariance(first: Floats, second: Floats) -> Floats:
    """Half as many unbiased estimates, each from two scenarios of different batches."""
    half = len(first) // 100 * 50
    return (first[:half] - first[half : 2 * half]) * (second[:half] - second[half : 2 * half]) / 2


def _yield_law(
    generator: str, markets: Markets, curve: Curve, year: int
) -> tuple[float, float | None]:
    """The ten-year yield's mean and variance, in the generator's own compounding."""
    rates, start = markets.rates, curve.rate(TEN)
    left = 0.5 ** (year / rates.half_life)
    if generator == "three_factor":
        height = rates.long_run_yield - rates.floor
        far = math.log1p((rates.deviation / height) ** 2)
        centre = left * math.log(start - rates.floor) + (1 - left) * (math.log(height) - far / 2)
        mean = math.exp(centre + far * (1 - left**2) / 2)
        return rates.floor + mean, mean**2 * math.expm1(far * (1 - left**2))
    means, deviation = long_run_law(markets, Shift())
    mean = left * math.log1p(start) + (1 - left) * means[1]
    if generator != "nelson_siegel":
        return mean, deviation**2 * (1 - left**2) if generator == "vasicek" else None
    today, scale = nelson_siegel.departure(markets, curve, Shift())
    shape = 0.5 ** (year / markets.yield_curve.shape_half_life)
    share = markets.yield_curve.shape_share
    mean += (shape - left) * today[1:] @ nelson_siegel.loadings(np.array([TEN]), scale)[1:, 0]
    return mean, deviation**2 * (1 - (1 - share) * left**2 - share * shape**2)
