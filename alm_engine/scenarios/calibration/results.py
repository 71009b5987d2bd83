"""What a calibration is asked, and what it finds. Both travel as JSON."""

import json
import math
from collections.abc import Iterable
from typing import Any, Literal, Self, TypeAlias

from alm_engine.common.portable import Record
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
    months: tuple[int, ...]  # 12 × year + month − 1, of each observation, in order
    values: tuple[float, ...]
    form: Form


class CalibrationRequest(Record):
    history: dict[Role, HistorySeries] = {}  # noqa: RUF012
    first_year: int | None = None
    last_year: int | None = None
    swaptions: tuple[tuple[float, float, float], ...] = ()  # expiry, tenor, normal volatility
    options: tuple[tuple[float, float], ...] = ()  # expiry, volatility at the money


class Parameter(Record):
    key: str  # dotted, under `markets`
    value: float
    error: float | None  # standard; none at a bound, or where the data cannot tell

    @property
    def vague(self) -> bool:
        """Whether history says too little of it to replace a considered view."""
        most = next((v for ends, v in _VAGUE_ERRORS.items() if self.key.endswith(ends)), math.inf)
        return self.error is None or self.error > most


class Backtest(Record):
    """Fitted to the first part of the window, then shown the rest one step at a time."""

    trials: int
    misses: int  # outside the 90% band
    p_value: float  # two-sided

    @property
    def passed(self) -> bool:
        return self.p_value >= REJECTED_BELOW


class CalibrationFit(Record):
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
        """Parameters whose keys start with _ serve the likelihood, and are no settings."""
        return self.replaced(parameters=tuple(p for p in self.parameters if p.key[0] != "_"))

    @property
    def changes(self) -> dict[str, Any]:
        """Rounded far below any standard error, so that the study stays readable."""
        return {each.key: round(each.value, 6) for each in self.parameters} | self.choices


class Calibration(Record):
    fits: tuple[CalibrationFit, ...]  # the best of each topic first
    skipped: dict[str, str]  # by topic, why

    @property
    def topics(self) -> dict[str, list[CalibrationFit]]:
        names = dict.fromkeys(each.topic for each in self.fits)
        return {name: [each for each in self.fits if each.topic == name] for name in names}


def with_changes(markets: Markets, changes: dict[str, Any]) -> Markets:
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
    return with_changes(markets, {key: v for each in fits for key, v in each.changes.items()})
