"""How one allocation behaves through time, in terms that suit any kind of fund.

Labels and sentences are untranslated, so that one cached result serves every language. Amounts
are in the study's currency. Arrays by date start at the valuation date, where a flow is NaN.
"""

from collections.abc import Mapping, Sequence
from typing import Literal, Protocol, Self, TypeAlias, TypeVar

import numpy as np

from alm_engine.common import class_labels
from alm_engine.common.arrays import Floats
from alm_engine.common.formatting import number
from alm_engine.common.i18n import N_, _
from alm_engine.common.portable import Array, Record
from alm_engine.errors import InputError
from alm_engine.fund import Allocations, Estimate
from alm_engine.fund.conditions import Shock
from alm_engine.fund.sampling import mean_of
from alm_engine.scenarios import ScenarioSet

Unit: TypeAlias = Literal["amount", "rate", "factor"]
Scenario: TypeAlias = Literal["central", "adverse"] | int  # simulated ones count from 1
Generator = TypeVar("Generator", bound=str)

PERCENTILES = (5, 25, 50, 75, 95)


class Named(Record):
    """Anything shown under an untranslated label, which may name a class as `{subject}`."""

    label: str = ""
    subject: str = ""  # users' own text: alone, or in the label's {subject}

    @property
    def title(self) -> str:
        """The label in the current language, or the subject alone if there is no label."""
        subject = class_labels.shown(self.subject)
        return _(self.label).format(subject=subject) if self.label else subject


class Series(Named):
    """One quantity through time, over the simulated scenarios and in the two fixed ones."""

    key: str
    meaning: str
    unit: Unit
    mean: Array  # (dates,)
    percentiles: Array  # (PERCENTILES, dates)
    batches: Array  # of `summary`
    central: Array
    adverse: Array

    @classmethod
    def of(cls, simulated: Floats, **fields: object) -> Self:
        """Summarise `simulated`, (dates, scenarios), by its mean and percentiles."""
        flow = np.isnan(simulated[0, 0])
        summary = simulated[1:].mean(axis=0) if flow else simulated[-1]
        figures = {
            "mean": simulated.mean(axis=1),
            "percentiles": np.percentile(simulated, PERCENTILES, axis=1),
            "batches": mean_of(summary[None]).batches,
        }
        return cls.model_validate(fields | figures)

    @property
    def is_flow(self) -> bool:
        """Whether it is measured over each year, and so has no value today."""
        return bool(np.isnan(self.mean[0]))

    @property
    def summary(self) -> Estimate:
        """The mean of a flow over all the years, or of anything else at the horizon."""
        return Estimate(self.batches.mean(axis=1), self.batches)


class ScenarioOutcome(Named):
    """A figure that sums up each fixed scenario."""

    meaning: str
    unit: Unit
    central: float
    adverse: float


class Alarm(Named):
    """The first year in which each fixed scenario goes wrong, if it ever does."""

    meaning: str
    series: str  # the key of the one that is watched
    level: float  # below which it goes wrong
    raised: str  # a sentence on the adverse scenario, with {level} and {year}
    spared: str  # the same when there is no such year


class Bar(Named):
    """One step of a waterfall, or a running total."""

    amount: float
    total: bool = False  # a level that the bars before it add up to, not a step


class Waterfall(Named):
    """A balance sheet or a capital requirement, broken down `elapsed` years from today."""

    finding: str  # a sentence with {amount}, that of the last bar
    meaning: str  # with {year}
    elapsed: int  # years from the valuation date
    bars: tuple[Bar, ...]


class Trade(Named):
    """The first day's purchase or sale of one holding, with its cost and realised gain."""

    held: float  # at market value
    change: float  # bought if positive; with the costs, changes add up to nil
    cost: float
    gain: float | None = None  # realised; None for a fund that keeps no book values
    capitalised: bool = False  # whether the gain goes to the capitalisation reserve


class Profile(Record):
    """All that the Compare page shows of one allocation through time."""

    series: tuple[Series, ...]  # the first matters most, and its last value ranks the scenarios
    outcomes: tuple[ScenarioOutcome, ...]
    alarm: Alarm
    waterfalls: tuple[Waterfall, ...]
    trades: tuple[Trade, ...]
    notable: tuple[int, int, int]  # the numbers of the worst, the 1-in-20 and the median

    def series_of(self, key: str) -> Series:
        """Return the series with this key."""
        return next(each for each in self.series if each.key == key)

    def first_alarm(self, scenario: Literal["central", "adverse"]) -> int | None:
        """Return the first year, counted from today, below the alarm's level; None if never."""
        path = getattr(self.series_of(self.alarm.series), scenario)
        years = np.flatnonzero(path[1:] < self.alarm.level)
        return int(years[0]) + 1 if len(years) else None


class Line(Named):
    """One row of a statement, with a value for each date."""

    key: str
    values: Array  # (dates,)
    unit: Unit = "amount"


class Statement(Named):
    """Lines that add up to a total which the model computes apart. Outflows are negative."""

    key: str
    lines: tuple[Line, ...]
    total: Line | None = None


class YearlyAccounts(Record):
    """One allocation in one scenario. The first two statements are the balance sheet's sides."""

    statements: tuple[Statement, ...]

    @property
    def dates(self) -> int:
        """The number of columns: today, then each year end."""
        return len(self.statements[0].lines[0].values)

    @property
    def imbalance(self) -> Line:
        """Assets less liabilities at each date, which should be nil."""
        assets, owed = (sum(line.values for line in side.lines) for side in self.statements[:2])
        return line("imbalance", N_("Assets less liabilities"), np.asarray(assets - owed))

    @property
    def balance(self) -> bool:
        """Whether both sides are equal and every statement adds up, but for rounding."""
        gaps = [self.imbalance.values] + [
            sum((line.values for line in each.lines), -each.total.values)
            for each in self.statements
            if each.total
        ]
        size = max(np.abs(line.values).max() for line in self.statements[0].lines)
        return bool(np.nanmax(np.abs(gaps)) <= 1e-9 * size)


class Paths(Protocol):
    """Follows one allocation, a single row, through time. Building one computes nothing."""

    @property
    def scenarios(self) -> int:
        """The number of simulated scenarios."""

    @property
    def adverse(self) -> Shock:
        """The shock that opens the adverse scenario."""

    @property
    def labels(self) -> Mapping[str, str]:
        """The untranslated label of each series of a profile, by key."""

    @property
    def alarm(self) -> Alarm:
        """The series and the level that mark a scenario as going wrong."""

    def profile(self, allocation: Allocations) -> Profile:
        """Project the allocation in the simulated scenarios and the two fixed ones."""

    def accounts(self, allocation: Allocations, scenario: Scenario) -> YearlyAccounts:
        """Return its accounts in a fixed scenario, or in a simulated one numbered from 1."""


def line(key: str, label: str, values: Floats, unit: Unit = "amount") -> Line:
    """Return a line of a statement, in which any −0.0 is 0.0."""
    return Line(key=key, label=label, values=values + 0.0, unit=unit)  # no negative zero


def statement(key: str, label: str, lines: Sequence[Line], total: Line | None = None) -> Statement:
    """Return a statement of these lines, in their order."""
    return Statement(key=key, label=label, lines=tuple(lines), total=total)


def movement(key: str, label: str, stock: Floats, flows: Sequence[Line]) -> Statement:
    """How a stock rolls from each year end to the next."""
    opening = line("opening", N_("At the start of the year"), as_flow(stock[:-1]))
    closing = line("closing", N_("At the end of the year"), as_flow(stock[1:]))
    return statement(key, label, [opening, *flows], closing)


def markets(scenarios: ScenarioSet, row: int) -> Statement:
    """Return one scenario's rates and returns, without any shock's instant fall in prices."""
    prices, index = scenarios.prices[row], scenarios.inflation[row]
    rates = [
        ("one_year_rate", N_("One-year rate"), 1 / prices[:, 1]),
        ("ten_year_rate", N_("Ten-year rate"), prices[:, 10] ** -0.1),
        ("inflation", N_("Inflation"), as_flow(index[1:] / index[:-1])),
        ("equity", N_("Equity return"), as_flow(scenarios.equity[row])),
        ("property", N_("Property return"), as_flow(scenarios.real_estate[row])),
    ]
    lines = [line(key, label, factors - 1, "rate") for key, label, factors in rates]
    return statement("markets", N_("Markets, after any shock on the first day"), lines)


def as_flow(by_year: Floats) -> Floats:
    """Turn (years, …) into (dates, …), with NaN for today."""
    return np.insert(by_year.astype(float), 0, np.nan, axis=0)


def without_randomness(generator: Generator) -> Generator | Literal["ahlgrim"]:
    """Return the fixed scenarios' generator: imported ones have no volatility to turn off."""
    return "ahlgrim" if generator == "imported" else generator


def notable_among(final: Floats) -> tuple[int, int, int]:
    """Return the numbers, from 1, of the worst, the one-in-twenty and the median scenario."""
    numbers = (np.argsort(final, kind="stable") + 1).tolist()
    return numbers[0], numbers[len(numbers) // 20], numbers[len(numbers) // 2]


def check_scenario(scenario: Scenario, count: int) -> None:
    """Raise InputError unless the scenario is a fixed one, or a number from 1 to `count`."""
    if scenario not in ("central", "adverse") and scenario not in range(1, count + 1):
        message = _("The scenario's number must be a whole number from 1 to {count}.")
        raise InputError(message.format(count=number(count)))
