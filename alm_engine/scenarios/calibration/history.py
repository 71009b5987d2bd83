"""Users' series, brought to a common monthly, quarterly or yearly step within a window."""

from collections.abc import Sequence
from dataclasses import dataclass
from typing import cast

import numpy as np
import pandas as pd

from alm_engine.common.arrays import Floats
from alm_engine.common.i18n import N_, _
from alm_engine.errors import InputError
from alm_engine.scenarios.calibration.results import CalibrationRequest, Form, HistorySeries, Role
from alm_engine.scenarios.settings import Markets

ROLES: dict[Role, str] = {
    "long_yield": N_("Ten-year yield"),
    "short_yield": N_("One-year yield"),
    "equity": N_("Equity"),
    "property": N_("Property"),
    "inflation": N_("Inflation"),
}
YEAR = 12
LEAST_OBSERVATIONS = 15


def is_dated(dates: Sequence[str]) -> bool:
    """Whether a history's rows carry ISO dates, rather than numbers from 1."""
    return not dates[0].isdecimal()


def series_of(
    dates: Sequence[str], values: Sequence[float | None], form: Form, per_year: float | None = None
) -> HistorySeries:
    """Return a history's column by month. Undated rows need `per_year`, and start in year 1."""
    if is_dated(dates):
        months = [YEAR * int(day[:4]) + int(day[5:7]) - 1 for day in dates]
    elif per_year is None or not 1 <= per_year <= 366:
        raise InputError(_("This history has no dates. Say how many rows make a year."))
    else:
        months = [YEAR + int(row * YEAR / per_year) for row in range(len(dates))]
    known = [(m, v) for m, v in zip(months, values, strict=True) if v is not None and v == v]
    return HistorySeries(
        months=tuple(m for m, _v in known), values=tuple(v for _m, v in known), form=form
    )


def likely_form(role: Role, values: Sequence[float | None]) -> Form:
    """Guess whether a series holds levels, percentages or fractions, for the user to confirm."""
    known = np.array([each for each in values if each is not None and each == each] or [0.0])
    if not role.endswith("yield") and known.min() > 0 and known.max() > 25:
        return "index" if role == "inflation" else "price"
    return "percent" if np.quantile(np.abs(known), 0.75) > 0.5 else "fraction"


@dataclass(frozen=True)
class Observed:
    """Yields at the end of each step, and the log growth of indices over it, with no gap."""

    columns: dict[Role, Floats]
    months: tuple[int, int, int]  # the first, the last and the step

    @property
    def years(self) -> float:
        """The length of a step."""
        return self.months[2] / YEAR


def observed(
    request: CalibrationRequest, markets: Markets, roles: Sequence[Role], step: int = 1
) -> Observed:
    """The longest unbroken run in the window. The step is the slowest series', at least `step`."""
    steps = (YEAR if role == "inflation" else _step(request.history[role]) for role in roles)
    step = max(step, *steps)
    table = pd.DataFrame({role: _stepped(role, request, markets, step) for role in roles})
    table = table.dropna().sort_index()
    years = table.index * step // YEAR
    table = table[(years >= (request.first_year or 0)) & (years <= (request.last_year or 9999))]
    runs = (run for _gaps, run in table.groupby(table.index - np.arange(len(table))))
    run = max(runs, key=lambda each: (len(each), each.index[0]), default=table)
    if len(run) < LEAST_OBSERVATIONS:
        message = _("The window holds {count} observations in a row, and {least} are needed.")
        raise InputError(message.format(count=len(run), least=LEAST_OBSERVATIONS))
    if still := [role for role in roles if run[role].std() < 1e-9]:
        raise InputError(_("{series}: this series never moves.").format(series=_(ROLES[still[0]])))
    months = int(run.index[0]) * step, int(run.index[-1]) * step + step - 1, step
    return Observed({role: run[role].to_numpy() for role in roles}, months)


def _step(series: HistorySeries) -> int:
    gaps = np.diff(np.unique(series.months))
    usual = np.median(gaps) if len(gaps) else 1
    return next((step for step in (1, 3, 6) if usual <= step), YEAR)


def _stepped(role: Role, request: CalibrationRequest, markets: Markets, step: int) -> pd.Series:
    """Return the series as yields or log growth, indexed by steps since year 0."""
    series = request.history[role]
    own, level = _step(series), series.form in ("index", "price")
    values = pd.Series(series.values, np.array(series.months, dtype=int) // own, float)
    values /= 100 if series.form == "percent" else 1
    _check(role, values, level)
    if role.endswith("yield"):
        return values.groupby(values.index * own // step).last()
    if level:
        logs = np.log(values.groupby(level=0).last())
        growth = logs - logs.set_axis(logs.index + 1)
    elif role == "inflation":  # over the past twelve months, so only the year's last is read
        return np.log1p(values.groupby(values.index * own // YEAR).last())
    else:
        growth = np.log1p(values).groupby(level=0).sum()
    if series.form == "price" and role != "inflation":
        growth += np.log1p(getattr(markets, role).income) * own / YEAR
    return cast(pd.Series, growth.groupby(growth.index * own // step).sum(min_count=step // own))


def _check(role: Role, values: pd.Series, level: bool) -> None:
    if level and (role.endswith("yield") or (values <= 0).any()):
        cause = _("{series}: these figures are not the levels of an index. Choose what they are.")
    elif not level and ((values <= -1).any() or values.abs().median() > 0.5):
        cause = _("{series}: these figures are too large for rates. Choose what they are.")
    else:
        return
    raise InputError(cause.format(series=_(ROLES[role])))
