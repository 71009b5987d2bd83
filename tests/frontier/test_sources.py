import numpy as np
import pandas as pd
import pytest

from alm_engine.errors import InputError
from alm_engine.frontier import Assumptions, market_from_history
from alm_engine.readers import ReadOptions, read_bytes, read_table
from alm_engine.review.study_market import market_from_study
from alm_engine.study import load_study, write_example

RETURNS = pd.DataFrame(
    np.random.default_rng(5).normal(0.004, [0.04, 0.015, 0.001], (48, 3)),
    index=pd.date_range("2020-01-31", periods=48, freq="ME", name="date"),
    columns=["shares", "bonds", "cash"],
)
OPENING = pd.DataFrame(1.0, pd.DatetimeIndex(["2019-12-31"], name="date"), RETURNS.columns)
PRICES = pd.concat([OPENING, (1 + RETURNS).cumprod()])


def market_of(frame, series=None, rates=None, **csv):
    content = frame.to_csv(**csv).encode()
    reading = read_bytes("history", "history.csv", content, ReadOptions(rates=rates))
    return market_from_history(reading, series=series, unit_given=rates is not None)


@pytest.mark.parametrize(
    ("frame", "options"),
    [
        (RETURNS, {}),
        (RETURNS[::-1], {"sep": ";", "decimal": ","}),
        (100 * PRICES, {}),
        (PRICES, {}),
        (PRICES / 100, {"series": "prices"}),
        (100 * RETURNS, {"rates": "percent"}),
        ((100 * RETURNS).astype(str) + "%", {}),
    ],
)
def test_every_spelling_of_a_history_gives_the_same_market(frame, options):
    market = market_of(frame, **options)
    assert market.mean == pytest.approx(RETURNS.mean().to_numpy())
    assert market.covariance == pytest.approx(RETURNS.cov().to_numpy())
    assert market.periods_a_year == 12


@pytest.mark.parametrize(
    ("frame", "series", "cause"),
    [
        (100 * RETURNS, None, "shares, row .*a percentage or a fraction"),
        (1 + RETURNS, None, "prices or returns"),
        (RETURNS.abs(), None, "prices or returns"),
        (RETURNS.assign(shares=100 * PRICES["shares"]), None, r"like prices \(shares\)"),
        (100 * PRICES, "returns", "Are they prices"),
        (1 + RETURNS, "returns", "growth factors"),
        (RETURNS, "prices", "shares, row 2: a price must be above zero"),
        (RETURNS[:5], None, "too short.*at least 8 .* has 5"),
        (RETURNS.assign(cash=0.002), None, "cash: the series is constant"),
        (100 * PRICES.assign(cash=1.01 ** np.arange(49)), None, "cash: the series is constant"),
        (RETURNS.assign(mix=RETURNS.iloc[:, :2].mean(axis=1)), None, "singular.*bonds and mix"),
        (RETURNS[["shares"]], None, "from 2 to 20 classes, not 1"),
    ],
)
def test_doubtful_histories_name_their_cause(frame, series, cause):
    with pytest.raises(InputError, match=cause):
        market_of(frame, series)


def test_no_return_spans_a_missing_price():
    prices = 100 * PRICES
    prices.iloc[10, 1] = np.nan
    market = market_of(prices)
    assert market.returns == pytest.approx(np.delete(RETURNS.to_numpy(), [9, 10], axis=0))
    assert "Periods left out because a series is missing: 2." in market.notes


def test_real_prices(real_data):
    market = market_from_history(read_table("history", real_data / "history/EuStockMarkets.csv"))
    assert np.prod(1 + market.returns[:, 2]) == pytest.approx(3995 / 1772.8)


@pytest.mark.parametrize(
    ("matrix", "cause"),
    [
        ([[1, 0.9, -0.9], [0.9, 1, 0.9], [-0.9, 0.9, 1]], "contradict each other.*0.500"),
        ([[1, 1, 0], [1, 1, 0], [0, 0, 1]], "singular: among a and b,"),
        ([[1, 0.2, 0], [0.3, 1, 0], [0, 0, 1]], "a and b has two values"),
        ([[1, 0, 0], [0, 1, 1.2], [0, 1.2, 1]], "b and c must be from −1 to 1"),
        ([[1, 0, 0], [0, 0.5, 0], [0, 0, 1]], "b with itself"),
        ([[1, 0], [0, 1]], "3 rows of 3 numbers"),
    ],
)
def test_invalid_correlations_name_their_cause(matrix, cause):
    classes = {name: {"mean": 0.03, "volatility": 0.1} for name in "abc"}
    with pytest.raises(InputError, match=cause):
        Assumptions.parse({"classes": classes, "correlations": matrix}).market()


def test_a_savings_studys_scenarios_give_back_its_view_of_markets(tmp_path):
    study = load_study(write_example("savings", tmp_path))
    market, view = market_from_study(study), study.settings.markets
    mean = dict(zip(market.names, market.mean, strict=True))
    assert mean["equity"] == pytest.approx(view.equity.expected_return, abs=0.004)
    assert np.log1p(market.returns[:, 0]).std() == pytest.approx(view.equity.volatility, rel=0.04)
    assert mean["property"] == pytest.approx(view.property.expected_return, abs=0.002)
    # A bond earns cash, its spread and a term premium.
    assert 0.005 < mean["government"] - mean["cash"] < 0.005 + 2 * view.ahlgrim.term_premium


def test_a_pension_studys_longer_bonds_are_more_volatile(tmp_path):
    market = market_from_study(load_study(write_example("pension", tmp_path)))
    volatility = dict(zip(market.names, market.volatilities, strict=True))
    assert volatility["cash"] < volatility["bonds_10"] < volatility["bonds_30"]
    assert volatility["equity"] == pytest.approx(0.098, rel=0.08)
