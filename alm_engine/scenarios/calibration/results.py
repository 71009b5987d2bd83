"""What a calibration is asked, and what it finds. Both travel as JSON."""

import json
import math
from collections.abc import Iterable
from typing import Any, Literal, Self, TypeAlias

from alm_engine.common.portable import Record, Worded
from alm_engine.scenarios.settings import Markets

Role: TypeAlias = Literal["long_yield", "short_yield", "equity", "property", "inflation"]
Form: TypeAlias = Literal["index", "price", "percent", "fraction"]
"""An index with its income reinvested, one without, or rates and returns in either unit."""

REJECTED_BELOW = 0.05  # p-value of a back-test
_VAGUE_ERRORS = {  # by the end of a key; the first that fits counts
    ("expected_return", "property.mean", "equity.premium"): 0.05,
    ("long_run_yield", "deviation", "inflation", "mean", "risk_premium"): 0.02,
}


class HistorySeries(Record):
    """One series of a history. `months` count from January of year 0."""

    months: tuple[int, ...]  # 12 × year + month − 1, of each observation, in order
    values: tuple[float, ...]
    form: Form


class CalibrationRequest(Record):
    """The series by role, the window of years, and the quoted volatilities to fit."""

    history: dict[Role, HistorySeries] = {}  # noqa: RUF012
    first_year: int | None = None
    last_year: int | None = None
    swaptions: tuple[tuple[float, float, float], ...] = ()  # expiry, tenor, normal volatility
    options: tuple[tuple[float, float], ...] = ()  # expiry, volatility at the money


class Parameter(Record):
    """A fitted setting, by its dotted key under `markets`, with its standard error if known."""

    key: str  # dotted, under `markets`
    value: float
    error: float | None  # standard; none at a bound, or where the data cannot tell

    @property
    def vague(self) -> bool:
        """Whether history says too little of it to replace a considered view."""
        most = next((v for ends, v in _VAGUE_ERRORS.items() if self.key.endswith(ends)), math.inf)
        return self.error is None or self.error > most


class Backtest(Record):
    """How often a model fitted to the start of the window missed its band in the rest."""

    trials: int
    misses: int  # outside the 90% band
    p_value: float  # two-sided

    @property
    def passed(self) -> bool:
        """Whether a binomial test accepts the count of misses at 5%."""
        return self.p_value >= REJECTED_BELOW


class CalibrationFit(Record):
    """One model fitted to one topic, with the measures of how well it fits."""

    topic: str  # fits of one topic are alternatives
    model: str
    parameters: tuple[Parameter, ...]
    observations: int
    choices: dict[str, Any] = {}  # noqa: RUF012  (other keys that adopting it sets)
    months: tuple[int, int, int] | None = None  # the first, the last and the step
    criterion: float | None = None  # Akaike's: the lower the better
    backtest: Backtest | None = None
    quotes: tuple[tuple[float, ...], ...] = ()  # each as given, then the model's volatility

    def without_auxiliaries(self) -> Self:
        """Drop the parameters whose keys start with _, which are no settings."""
        return self.replaced(parameters=tuple(p for p in self.parameters if p.key[0] != "_"))

    @property
    def changes(self) -> dict[str, Any]:
        """The settings to adopt, by dotted key, rounded far below any standard error."""
        return {each.key: round(each.value, 6) for each in self.parameters} | self.choices


class Calibration(Record):
    """All the fits, the best first within each topic, and why other topics were skipped."""

    fits: tuple[CalibrationFit, ...]  # the best of each topic first
    skipped: dict[str, Worded]  # by topic, why

    @property
    def topics(self) -> dict[str, list[CalibrationFit]]:
        """The fits grouped by topic, in order."""
        names = dict.fromkeys(each.topic for each in self.fits)
        return {name: [each for each in self.fits if each.topic == name] for name in names}


def with_changes(markets: Markets, changes: dict[str, Any]) -> Markets:
    """Return the markets with these dotted keys changed, and validated again."""
    document = json.loads(markets.model_dump_json())
    for key, value in changes.items():
        *sections, last = key.split(".")
        holder = document
        for name in sections:
            holder[name] = holder.get(name) or {}
            holder = holder[name]
        holder[last] = value
    return Markets.parse(document, "markets")


def adopted(markets: Markets, fits: Iterable[CalibrationFit]) -> Markets:
    """Return the markets with the settings of these fits."""
    return with_changes(markets, {key: v for each in fits for key, v in each.changes.items()})
