from operator import attrgetter
from typing import get_args

import numpy as np
import pytest
import QuantLib as ql  # noqa: N813
from scipy.signal import lfilter

from alm_engine.readers import ReadError, ReadOptions, read_table
from alm_engine.readers.files import read_file
from alm_engine.scenarios import Curve, Draws, Markets, generate, pricing
from alm_engine.scenarios.ahlgrim_parameters import NOMINAL_INTEGRAL
from alm_engine.scenarios.calibration import ahlgrim, marginals, quotes
from alm_engine.scenarios.calibration.calibrate import calibrate
from alm_engine.scenarios.calibration.history import likely_form, observed, series_of
from alm_engine.scenarios.calibration.likelihood import fitted
from alm_engine.scenarios.calibration.results import (
    CalibrationRequest,
    HistorySeries,
    Parameter,
    adopted,
    with_changes,
)
from alm_engine.scenarios.copulas import Copula, Family
from tests.scenarios.support import CURVE, draws, yields

TODAY, DAYS = ql.Date(1, 1, 2025), ql.SimpleDayCounter()


def assert_recovers(fit, truth):
    for each in fit.parameters:
        known = attrgetter(each.key)(truth)
        assert abs(each.value - known) < 3 * each.error, each


def history_of(generator, markets, years):
    """It starts a century from now, when today's curve is forgotten."""
    path = generate(generator, markets, CURVE, Draws(5, range(1), 100 + years, 10))
    columns = {
        "long_yield": yields(path.prices[0, 1:], 10),
        "short_yield": yields(path.prices[0, 1:], 1),
        "equity": path.equity[0] - 1,
        "property": path.real_estate[0] - 1,
        "inflation": path.inflation[0, 1:] / path.inflation[0, :-1] - 1,
    }
    months = tuple(range(12, 12 * years + 1, 12))
    return {
        k: HistorySeries(months=months, values=tuple(v[100:]), form="fraction")
        for k, v in columns.items()
    }


def own_yield(markets, maturity):
    """Today's, from Ahlgrim's parameters alone."""
    system = markets.ahlgrim.parameters.system(pricing=True)
    logs = system.discounting(NOMINAL_INTEGRAL, maturity).log_prices(system.start)
    return yields(np.exp(logs), maturity)


def test_the_three_factor_model_is_recovered():
    truth = with_changes(Markets(), {"rates.half_life": 4, "three_factor.rates_equity_tau": 0.35})
    history = history_of("three_factor", truth, 400)
    del history["inflation"]
    found = calibrate(CalibrationRequest(history=history), Markets(), CURVE)
    assert list(found.topics) == ["rates", "equity", "property", "copula", "property_tie"]
    assert (found.topics["equity"][0].model, found.topics["copula"][0].model) == (
        "lognormal",
        "hrt",
    )
    assert found.skipped == {"ahlgrim": "It also needs: inflation."}
    for best, *_others in found.topics.values():
        assert_recovers(best, truth)
        assert best.backtest.p_value > 0.01


def test_ahlgrims_model_is_recovered(pension):
    changes = {"long_rate.reversion": 0.15, "short_rate.reversion": 0.8}
    changes |= {f"{name}_rate.risk_premium": 0.005 for name in ("long", "short")}
    changes["inflation.risk_premium"] = 0
    changes = {ahlgrim.PREFIX + key: value for key, value in changes.items()}
    truth = with_changes(pension.settings.markets, {"rates.floor": -0.3, **changes})
    history = observed(
        CalibrationRequest(history=history_of("ahlgrim", truth, 150)), truth, ahlgrim.ROLES
    )
    fit = ahlgrim.fit(history, Markets(), CURVE)
    assert_recovers(fit, truth)
    markets = adopted(Markets(), [fit])
    assert markets.ahlgrim.parameters.correlations[0][2] == pytest.approx(-0.86, abs=0.2)
    assert own_yield(markets, 10) == pytest.approx(CURVE.rate(10), abs=1e-5)


def test_inflation_is_recovered_with_the_error_of_a_persistent_series():
    noise = np.random.default_rng(7).normal(0, 0.005, 400)
    rates = 0.02 + lfilter([1], [1, -0.7], noise)
    series = HistorySeries(months=range(11, 12 * 400, 12), values=rates, form="fraction")
    (fit,) = calibrate(CalibrationRequest(history={"inflation": series}), Markets(), CURVE).fits
    assert_recovers(fit, Markets())
    assert fit.parameters[0].error == pytest.approx(0.005 / (1 - 0.7) / 400**0.5, rel=0.25)


def test_jumps_are_recovered_from_monthly_returns():
    random, size = np.random.default_rng(3), np.sqrt(0.5 * 0.18**2 / 1.5)
    count = random.poisson(1.5 / 12, 1500)
    jumps = random.normal(-0.6 * size * count, 0.8 * size * np.sqrt(count))
    compensation = 1.5 * np.expm1(-0.6 * size + (0.8 * size) ** 2 / 2) + 0.18**2 / 4
    logs = random.normal((np.log(1.065) - compensation) / 12, 0.18 / np.sqrt(24), 1500) + jumps
    fit = fitted("equity", "merton", marginals.merton(logs, 1 / 12))
    assert_recovers(fit, with_changes(Markets(), {"equity.jumps.downward": 0.6}))


def monthly_regimes(seed):
    """A century of the default chain: 12.67% in calm makes 18% a year, and this drift 6.5%."""
    random, crisis, calm = np.random.default_rng(seed), [False], 0.1267
    for luck in random.random(1199):
        crisis.append(luck > 0.2 if crisis[-1] else luck < 0.04)
    means = 0.00835 - np.multiply(crisis, 2.5 * calm / 12)
    return random.normal(means, np.where(crisis, 2.2, 1) * calm / 12**0.5)


def test_regimes_are_recovered_from_monthly_returns():
    """Three histories, since one of six estimates strays three errors once in fifty."""
    fits = [fitted("", "", marginals.regimes(monthly_regimes(seed), 1)) for seed in (3, 4, 5)]
    found = np.array([[(each.value, each.error) for each in fit.parameters] for fit in fits])
    scores = (found[..., 0] - [0.065, 0.18, 0.04, 0.2, 2.2, 2.5]) / found[..., 1]
    assert np.abs(scores.sum(axis=0) / 3**0.5).max() < 3
    assert 0.5 < np.sqrt((scores**2).mean()) < 1.5


def test_regimes_and_their_errors_agree_with_statsmodels():
    """The figures are those of its MarkovRegression, version 0.15, on the same returns."""
    fit = fitted("", "", marginals.regimes(monthly_regimes(4), 1))
    chain = fit.parameters[2:]
    assert [each.value for each in chain] == pytest.approx(
        [0.02811, 0.2024, 2.109, 5.051], rel=2e-3
    )
    assert [each.error for each in chain[:2]] == pytest.approx([0.00765, 0.0480], rel=0.01)
    assert fit.criterion == pytest.approx(-4188.609, abs=0.005)


@pytest.mark.parametrize("family", get_args(Family))
def test_the_true_copula_ranks_first(family):
    leader, independent = np.random.default_rng(6).standard_normal((2, 800))
    follower = Copula(family, 0.4).follower(leader, independent)
    rivals = {family, "gaussian", "clayton", "hrt", "gumbel", "frank"}
    fits = [
        fitted("", k, marginals.copula(k, "rates_equity_tau", leader, follower)) for k in rivals
    ]
    best = min(fits, key=lambda each: each.criterion)
    assert best.model == family
    assert_recovers(best, with_changes(Markets(), {"three_factor.rates_equity_tau": 0.4}))


def test_the_back_test_rejects_a_volatility_that_has_tripled():
    logs = np.random.default_rng(1).normal(0, np.repeat([0.02, 0.06], [140, 60]))
    assert fitted("", "", marginals.lognormal("equity", logs, 1 / 12)).backtest.p_value < 1e-6


@pytest.mark.parametrize(
    ("key", "error", "vague"),
    [
        ("equity.expected_return", 0.03, False),
        ("rates.long_run_yield", 0.03, True),
        ("rates.half_life", 3.0, False),
        ("equity.regimes.exit", None, True),
    ],
)
def test_a_parameter_is_vague_by_the_standard_of_its_kind(key, error, vague):
    assert Parameter(key=key, value=0.05, error=error).vague == vague


def quantlib(reversion, volatility):
    ql.Settings.instance().evaluationDate = TODAY
    dates = [TODAY + ql.Period(year, ql.Years) for year in range(61)]
    curve = ql.YieldTermStructureHandle(ql.DiscountCurve(dates, list(CURVE.prices(60)), DAYS))
    return curve, ql.HullWhite(curve, reversion, volatility)


def quoted(reversion, volatility, expiry, tenor):
    """QuantLib's price of a swaption at the money, and its normal volatility."""
    curve, model = quantlib(reversion, volatility)
    year = ql.Period(1, ql.Years)
    index = ql.IborIndex(
        "", year, 0, ql.EURCurrency(), ql.NullCalendar(), ql.Unadjusted, False, DAYS, curve
    )
    swap = ql.MakeVanillaSwap(
        year * tenor, index, None, year * expiry, fixedLegTenor=year, fixedLegDayCount=DAYS
    )
    swaption = ql.Swaption(swap, ql.EuropeanExercise(TODAY + year * expiry))
    swaption.setPricingEngine(ql.JamshidianSwaptionEngine(model, curve))
    annuity = abs(swap.fixedLegBPS()) * 1e4
    deviation = ql.bachelierBlackFormulaImpliedVol(
        ql.Option.Call, 0.03, 0.03, expiry, swaption.NPV(), annuity
    )
    return swaption.NPV(), deviation


def test_the_default_volatility_gives_the_quoted_swaption():
    """68 bp for ten years into ten, on a flat 3% curve, by Bachelier's formula at the money."""
    default, flat = Markets().hull_white, Curve(np.full(30, 0.03))
    price = pricing.payer_swaption(flat, default.reversion, default.volatility, 10, 10, 0.03)
    annuity = sum(1.03**-year for year in range(11, 21))
    assert price / annuity / np.sqrt(10 / (2 * np.pi)) == pytest.approx(0.0068, abs=5e-5)


@pytest.mark.parametrize(("expiry", "tenor"), [(1, 1), (5, 10), (20, 30)])
def test_swaption_prices_agree_with_quantlib(expiry, tenor):
    strike = pricing.par_swap(CURVE, expiry, tenor)[0]
    ours = pricing.payer_swaption(CURVE, 0.05, 0.007, expiry, tenor, strike)
    assert ours == pytest.approx(quoted(0.05, 0.007, expiry, tenor)[0], rel=1e-5)


def test_bond_prices_agree_with_quantlib():
    """QuantLib's short rate is found from the one-year bond; the others must then agree."""
    model, prices = (
        quantlib(0.05, 0.0104)[1],
        generate("hull_white", Markets(), CURVE, draws(1, 8, 30)).prices,
    )
    for ours in prices[:4, 8]:
        at_nil, at_one = (np.log(model.discountBond(8, 9, rate)) for rate in (0.0, 1.0))
        rate = (np.log(ours[1]) - at_nil) / (at_one - at_nil)
        assert ours[[5, 30]] == pytest.approx(
            [model.discountBond(8, 8 + m, rate) for m in (5, 30)], rel=1e-9
        )


def test_hull_white_is_recovered_from_noisy_quotes():
    (curve, model), noise = quantlib(0.08, 0.009), np.random.default_rng(2).normal
    flat = ql.BlackVolTermStructureHandle(ql.BlackConstantVol(TODAY, ql.NullCalendar(), 0.21, DAYS))
    process = ql.BlackScholesProcess(ql.QuoteHandle(ql.SimpleQuote(1)), curve, flat)
    options = []
    for year in 1, 2, 3, 5, 7, 10, 15, 20:
        payoff = ql.PlainVanillaPayoff(ql.Option.Put, 1 / CURVE.prices(year)[-1])
        put = ql.VanillaOption(payoff, ql.EuropeanExercise(TODAY + ql.Period(year, ql.Years)))
        put.setPricingEngine(ql.AnalyticBSMHullWhiteEngine(0.1, process, model))
        options.append((year, put.impliedVolatility(put.NPV(), process, 1e-8) + noise(0, 1e-3)))
    grid = [(expiry, tenor) for expiry in (1, 5, 10, 20) for tenor in (2, 10, 20)]
    swaptions = [(*each, quoted(0.08, 0.009, *each)[1] + noise(0, 5e-5)) for each in grid]
    found = calibrate(CalibrationRequest(swaptions=swaptions, options=options), Markets(), CURVE)
    truth = Markets(hull_white={"reversion": 0.08, "volatility": 0.009, "equity_volatility": 0.21})
    assert len(found.fits) == 2
    for fit in found.fits:
        assert_recovers(fit, truth)
    markets = adopted(Markets(), found.fits)
    paths = generate("hull_white", markets, CURVE, draws(40, 5, 1))
    assert (markets.equity.volatility, np.log(paths.equity).std()) == pytest.approx(
        (0.18, 0.21), abs=0.006
    )


@pytest.mark.parametrize(
    "text",
    [
        "expiry,tenor,volatility (bp)\n6M,2Y,71.5\n6M,10Y,68\n5Y,10Y,62\n",
        "Expiry / Tenor;2Y;10Y\n6M;71,5;68\n5Y;;62\n",
        ",2Y,10Y\n6M,71.5,68\n5Y,n/a,62\n",
        "expiry,2,10\n0.5,71.5,68\n5,,62\n",
    ],
)
def test_swaptions_are_read_from_a_list_or_a_matrix(text):
    options = ReadOptions(rates="basis_points")
    frame = read_file(quotes.KINDS["swaptions"], "quotes.csv", text.encode(), options).frame
    assert frame.to_numpy().tolist() == [[0.5, 2, 0.00715], [0.5, 10, 0.0068], [5, 10, 0.0062]]


def test_volatilities_with_no_unit_are_asked_about():
    with pytest.raises(ReadError, match="In which unit is '68' written"):
        read_file(quotes.KINDS["swaptions"], "quotes.csv", b",2Y,10Y\n5Y,68,62\n", ReadOptions())


def real_series(folder, file, role, column, per_year=None, **options):
    frame = read_table("history", folder / "history" / file, ReadOptions(**options)).frame
    values = frame[column].tolist()
    return series_of(frame["date"].tolist(), values, likely_form(role, values), per_year)


def test_real_monthly_series_from_three_files(real_data):
    history = {
        "long_yield": real_series(
            real_data, "IRLTLT01FRM156N.csv", "long_yield", "IRLTLT01FRM156N"
        ),
        "equity": real_series(
            real_data, "mini_esg/equity.csv", "equity", "Price", date_order="mdy"
        ),
        "inflation": real_series(
            real_data, "CP0000EZ19M086NEST.csv", "inflation", "CP0000EZ19M086NEST"
        ),
    }
    found = calibrate(
        CalibrationRequest(history=history, first_year=1999, last_year=2023), Markets(), CURVE
    )
    markets = adopted(Markets(), [each[0] for each in found.topics.values()])
    assert {each.observations for each in found.topics["equity"]} == {300}
    assert found.topics["equity"][-1].model == "lognormal"
    assert 0.16 < markets.equity.volatility < 0.23
    assert 0.015 < markets.inflation < 0.03


@pytest.mark.parametrize(
    ("file", "role", "column", "per_year", "low", "high"),
    [
        ("^FCHI.csv", "equity", "Close", None, 0.16, 0.24),
        ("EuStockMarkets.csv", "equity", "CAC", 260, 0.16, 0.24),
        ("mini_esg/cpi.csv", "inflation", "Euro area", None, 0.01, 0.025),
    ],
)
def test_daily_undated_and_year_on_year_series(real_data, file, role, column, per_year, low, high):
    request = CalibrationRequest(
        history={role: real_series(real_data, file, role, column, per_year)}
    )
    history = observed(request, Markets(), [role])
    assert low < history.columns[role].std() / history.years**0.5 < high


def test_ahlgrims_model_on_sixty_years_of_france(real_data):
    frame = read_table(
        "history", real_data / "history/JSTdatasetR6.xlsx", ReadOptions(country="France")
    ).frame
    columns = dict(
        zip(ahlgrim.ROLES, ("cpi", "housing_tr", "eq_tr", "stir", "ltrate"), strict=True)
    )
    history = {
        role: series_of(list(frame["date"]), list(frame[name]), likely_form(role, frame[name]))
        for role, name in columns.items()
    }
    seen = observed(CalibrationRequest(history=history, first_year=1960), Markets(), ahlgrim.ROLES)
    assert np.expm1(seen.columns["equity"][2008 - 1960]) == pytest.approx(-0.408925, abs=1e-6)
    fit = ahlgrim.fit(seen, Markets(), CURVE)
    markets, volatility = adopted(Markets(), [fit]), seen.columns["equity"].std()
    assert markets.ahlgrim.parameters.equity.volatility == pytest.approx(volatility, abs=0.01)
    assert own_yield(markets, 30) == pytest.approx(CURVE.rate(30), abs=0.015)


@pytest.mark.parametrize(
    ("values", "form", "cause"),
    [
        ([3.0, 4.0] * 10, "fraction", "too large for rates"),
        ([3.0, 4.0] * 3, "percent", "holds 6 observations"),
        ([3.0] * 20, "percent", "never moves"),
        ([-3.0, 4.0] * 10, "percent", "Lower markets.rates.floor"),
        ([], "percent", "holds 0 observations"),
    ],
)
def test_a_series_that_cannot_be_fitted_says_why(values, form, cause):
    series = HistorySeries(months=range(len(values)), values=values, form=form)
    found = calibrate(CalibrationRequest(history={"long_yield": series}), Markets(), CURVE)
    assert not found.fits
    assert cause in found.skipped["rates"]
