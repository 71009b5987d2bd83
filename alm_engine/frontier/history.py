"""A market from dated series. Prices are never taken for returns, nor percentages for fractions."""

from collections.abc import Sequence
from dataclasses import replace
from typing import Literal, TypeAlias

import numpy as np
import pandas as pd

from alm_engine.common import formatting
from alm_engine.common.i18n import _
from alm_engine.errors import InputError
from alm_engine.frontier.market import (
    LEAST_VOLATILITY,
    Market,
    check_count,
    check_invertible,
    check_known,
)
from alm_engine.readers import Reading

Series: TypeAlias = Literal["prices", "returns"]

FEWEST_RETURNS = 8
TAIL_RETURNS = 200  # with fewer, none is expected beyond the 99.5% value at risk
TRADING_DAYS = 252
_LEAST_LEVEL, _SURE_LEVEL = 0.5, 20.0  # medians: no return as a fraction, and none in percent
_MOST_VOLATILITY = 1.0  # a year; beyond it bare returns may well be percentages
_MOST_YEARLY_RETURN = 1.0  # the same for the usual return, times the periods in a year


def series_in(reading: Reading) -> list[str]:
    """Return the names of a history's series."""
    return [name for name in reading.frame if name != "date"]


def market_from_history(
    reading: Reading,
    classes: Sequence[str] | None = None,
    series: Series | None = None,
    *,
    unit_given: bool = False,
) -> Market:
    """Return the market of these series, or of all. `unit_given`: their unit was stated."""
    known = series_in(reading)
    names = known if classes is None else list(dict.fromkeys(classes))
    check_known(names, known)
    check_count(len(names))
    values, (frequency, uneven) = reading.frame[names], _frequency(reading.frame["date"])
    _check_length(len(values.dropna()), len(names))
    _check_varying(values)
    marked = {each.name for each in reading.sources if each.unit not in (None, "fraction")}
    series = series or _recognised(values, marked)
    if series == "prices":
        returns = _changes(values)
    else:
        bare = [] if unit_given else [name for name in names if name not in marked]
        returns = _checked_returns(values, bare, frequency)
    complete = returns.dropna()
    _check_length(len(complete), len(names))
    _check_varying(complete)
    market = Market.of(names, complete.to_numpy(float))
    check_invertible(names, market.correlations)
    notes = _notes(series, len(complete), len(returns) - len(complete), uneven)
    return replace(market, periods_a_year=frequency, notes=notes)


def _recognised(values: pd.DataFrame, marked: set[str]) -> Series:
    """Returns change sign. Prices stay positive, and close to their last value."""
    median, falls = values.median(), (values < 0).sum() / values.count()
    levels = (median > _LEAST_LEVEL) & (falls < 0.05)
    if not levels.any() and (falls.any() or marked >= set(values)):
        return "returns"
    persistent = values.diff().std() <= 0.7 * values.std()
    if (levels & (persistent | (median > _SURE_LEVEL))).all() and not marked & set(values):
        return "prices"
    if levels.any() and falls[~levels].any():
        message = _(
            "Some series look like prices ({prices}) and others like returns ({returns}). "
            "Keep one kind, or say which the file holds (--series)."
        )
        kinds = {"prices": values.columns[levels], "returns": values.columns[~levels]}
        raise InputError(message.format(**{k: formatting.listing(v) for k, v in kinds.items()}))
    raise InputError(_("These series could be prices or returns. Say which (--series)."))


def _changes(prices: pd.DataFrame) -> pd.DataFrame:
    """A missing price leaves out the return on each side of it."""
    _refuse_first(prices <= 0, _("{name}, row {row}: a price must be above zero."))
    return (prices / prices.shift() - 1).iloc[1:]


def _checked_returns(
    returns: pd.DataFrame, bare: Sequence[str], frequency: int | None
) -> pd.DataFrame:
    # With no dates, the period is taken to be short enough to raise the doubt.
    wild = returns[bare].std() * np.sqrt(frequency or 4) > _MOST_VOLATILITY
    wild |= returns[bare].median().abs() * (frequency or 1) > _MOST_YEARLY_RETURN
    levels = returns.median() > _LEAST_LEVEL
    factors = (returns.median() - 1).abs().lt(0.2) & (returns.std() < 0.3)
    if (wild & ~factors[bare]).any() and not (returns.median() > _SURE_LEVEL).any():
        name = wild.idxmax()
        row = returns[name].abs().idxmax()
        message = _(
            "{name}, row {row}: is {value} a percentage or a fraction? "
            "Say which the returns are (--rates)."
        )
        value = formatting.number(returns.loc[row, name], 4, trim=True)
        raise InputError(message.format(name=name, row=row, value=value))
    if levels.any():
        message = _(
            "{classes}: as returns, these would gain more than 50% in most periods. "
            "Are they prices, growth factors or percentages?"
        )
        raise InputError(message.format(classes=formatting.listing(returns.columns[levels])))
    _refuse_first(returns < -1, _("{name}, row {row}: a return cannot be below −100%."))
    return returns


def _refuse_first(faulty: pd.DataFrame, message: str) -> None:
    names = faulty.columns[faulty.any()]
    if len(names):
        raise InputError(message.format(name=name, row=faulty[name].idxmax()) for name in names)


def _check_length(count: int, classes: int) -> None:
    if count < (needed := max(FEWEST_RETURNS, classes + 2)):
        message = _(
            "The history is too short: {classes} classes need at least {needed} periods in which "
            "all have a return, and it has {count}."
        )
        raise InputError(message.format(classes=classes, needed=needed, count=count))


def _check_varying(returns: pd.DataFrame) -> None:
    message = _(
        "{name}: the series is constant (its return never changes), so it has no volatility and "
        "no correlation. Leave it out."
    )
    if len(constant := returns.columns[returns.std() < LEAST_VOLATILITY]):
        raise InputError(message.format(name=name) for name in constant)


def _frequency(dates: pd.Series) -> tuple[int | None, bool]:
    """Periods a year, if the rows are dated, and whether some are much longer than the others."""
    if len(dates) < 2 or str(dates.iloc[0]).isdigit():
        return None, False
    days = np.diff(np.array(dates.tolist(), dtype="datetime64[D]")).astype(float)
    usual = float(np.median(days))
    uneven = bool(days.max() > 1.5 * usual + 6)
    if usual < 4:
        return (365 if days.max() == 1 else TRADING_DAYS), uneven
    common = min((52, 26, 12, 6, 4, 3, 2, 1), key=lambda count: abs(count * usual - 365))
    return (common if abs(common * usual - 365) < 30 else None), uneven


def _notes(series: Series, count: int, dropped: int, uneven: bool) -> tuple[str, ...]:
    read = (
        _("The series were read as prices, which give {count} returns.")
        if series == "prices"
        else _("The series were read as returns, over {count} periods.")
    )
    gaps = _("Periods left out because a series is missing: {count}.")
    short = _(
        "With fewer than {count} returns, the 99.5% value at risk lies beyond what was observed: "
        "it is an extrapolation."
    )
    notes = {
        read.format(count=formatting.number(count)): True,
        gaps.format(count=formatting.number(dropped)): dropped > 0,
        _("The dates are unevenly spaced: some periods are much longer than others."): uneven,
        short.format(count=TAIL_RETURNS): count < TAIL_RETURNS,
    }
    return tuple(note for note, applies in notes.items() if applies)
