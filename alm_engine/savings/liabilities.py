"""Model points collapsed into run-off profiles, and each profile's terms year by year."""

from dataclasses import dataclass
from functools import cached_property
from typing import Literal

import numpy as np
import pandas as pd

from alm_engine.common.arrays import Floats
from alm_engine.common.i18n import _
from alm_engine.errors import InputError
from alm_engine.savings.grouping import group
from alm_engine.savings.kernel.layout import TERMS, Records
from alm_engine.savings.settings import SavingsSettings
from alm_engine.scenarios.mortality import OLDEST, MortalityTable

Business = Literal["static", "going_concern", "run_off"]
"""Nobody leaves or pays in; both happen; policies only leave."""

GUARANTEE_BANDS = (0.0, 0.01, 0.02, 0.03, 0.04)  # no profile spans one of these rates
MOST_LAPSES = 0.999999  # the kernel divides by the share that stays
_CONTRACT = ("reserve_fee", "premium_fee", "premium_rate", "profit_share")
_TYPICAL_YIELD = 0.03  # puts shares and rates on one scale when profiles are bucketed
_LONG_GUARANTEE = 20  # years


@dataclass(frozen=True)
class Behaviour:
    """Lasting changes to deaths, lapses and expenses, from the first year projected."""

    named_lapses: float = 1.0  # factor of a named shock, on top of which the others apply
    deaths: float = 1.0  # factor
    sudden_deaths: float = 0.0  # added to the first year's rate
    lapses: float = 1.0  # factor
    largest_lapse_fall: float = 1.0
    expenses: float = 1.0  # factor
    expense_inflation: float = 0.0  # added each year


UNCHANGED = Behaviour()


class Liabilities:
    """The policies as run-off profiles. Points with the same terms share one exactly."""

    def __init__(
        self,
        settings: SavingsSettings,
        points: pd.DataFrame,
        mortality: MortalityTable,
        lapses: pd.DataFrame | None,
    ) -> None:
        self._settings, self._mortality = settings, mortality
        self._lapse_rates = _lapse_grid(lapses, settings.lapses.structural)
        guarantee = points["guaranteed_rate"].where(points["guarantee_years"] >= 1, 0.0)
        term = points["guarantee_years"].where(guarantee != 0, 0.0)
        points = points.assign(guaranteed_rate=guarantee, guarantee_years=np.floor(term))
        points[["age", "seniority"]] = np.clip(np.rint(points[["age", "seniority"]]), 0, OLDEST)
        alike = ["guaranteed_rate", "guarantee_years", *_CONTRACT, "age", "sex", "seniority"]
        self._points = points.groupby(alike, as_index=False)[["reserve", "policies"]].sum()
        self.contracts = self._points.groupby(alike[:-3]).ngroups
        self._terms: dict[tuple[int, int, Business, Behaviour], Records] = {}

    @cached_property
    def reserves(self) -> Floats:
        """(profiles,) today."""
        return np.bincount(self._profile, self._points["reserve"]).astype(float)

    @cached_property
    def profit_share(self) -> float:
        """The contracts' share of financial income, weighted by reserves."""
        return float(np.average(self._points["profit_share"], weights=self._points["reserve"]))

    def terms(
        self, elapsed: int, years: int, business: Business, behaviour: Behaviour = UNCHANGED
    ) -> Records:
        """TERMS (years + 1, profiles), for a projection that starts `elapsed` years from now."""
        key = elapsed, years, business, behaviour
        if key not in self._terms:
            self._terms[key] = self._build_terms(*key)
        return self._terms[key]

    @cached_property
    def _profile(self) -> np.ndarray:
        points = self._points
        guarantee, term = points["guaranteed_rate"], points["guarantee_years"].clip(upper=OLDEST)
        features = [
            guarantee,
            guarantee * term / (term + _LONG_GUARANTEE) * 2,
            points["reserve_fee"],
            points["premium_fee"] * _TYPICAL_YIELD,
            points["premium_rate"] * _TYPICAL_YIELD,
            points["profit_share"] * _TYPICAL_YIELD,
        ]
        bands = np.searchsorted(GUARANTEE_BANDS, guarantee)
        most = self._settings.grouping.profiles
        return group(np.column_stack(features), points["reserve"].to_numpy(), bands, most)

    def _build_terms(
        self, elapsed: int, years: int, business: Business, behaviour: Behaviour
    ) -> Records:
        points, expenses = self._points, self._settings.expenses
        death, lapse = self._exits(elapsed, years, business, behaviour)
        staying = np.cumprod((1 - death) * (1 - lapse), axis=1)
        in_force = np.insert(staying[:, :-1], 0, 1.0, axis=1)[:, elapsed:]
        death, lapse = death[:, elapsed:], lapse[:, elapsed:]
        reserves = points["reserve"].to_numpy()[:, None] * in_force
        year = np.arange(elapsed + 1, elapsed + years + 1)

        def column(name: str) -> Floats:
            return points[name].to_numpy()[:, None]

        terms = np.zeros((years + 1, len(self.reserves)), TERMS)
        later = terms[1:]
        later["death"] = self._mean(death, reserves)
        later["lapse"] = self._mean(lapse, reserves * (1 - death))
        expected = self._exits(elapsed, years, business, UNCHANGED)[1][:, elapsed:]
        later["expected_lapse"] = self._mean(expected, reserves * (1 - death))
        guarantee = column("guaranteed_rate") * (year <= column("guarantee_years"))
        later["guarantee"] = self._mean(guarantee, reserves)
        for name in _CONTRACT:
            later[name] = self._mean(column(name), reserves)
        if business != "going_concern":
            later["premium_rate"] = 0.0

        inflation = 1 + self._settings.markets.inflation
        drift = (1 + behaviour.expense_inflation / inflation) ** (year - elapsed)[:, None]
        later["reserve_expense"] = behaviour.expenses * drift * expenses.on_reserves
        per_policy = behaviour.expenses * drift * expenses.per_policy * inflation**elapsed
        later["policy_expense"] = per_policy * self._sum(column("policies") * in_force)
        for name in "reserve_expense", "policy_expense":  # what a first day's lapses leave behind
            terms[name][0] = terms[name][min(years, 1)]
        return terms

    def _exits(
        self, elapsed: int, years: int, business: Business, behaviour: Behaviour
    ) -> tuple[Floats, Floats]:
        """Death and structural lapse rates, (points, elapsed + years), from today."""
        points, year = self._points, np.arange(elapsed + years)
        if business == "static":
            return np.zeros((len(points), len(year))), np.zeros((len(points), len(year)))
        first_year = self._settings.valuation_date.year + 1
        death = self._mortality.death_rates(points["age"], points["sex"], first_year, len(year))
        seniority, age = (
            np.minimum(points[name].to_numpy(int)[:, None] + year, OLDEST)
            for name in ("seniority", "age")
        )
        lapse = self._lapse_rates[seniority, age]

        shocked = behaviour.deaths * death[:, elapsed:]
        shocked[:, :1] += behaviour.sudden_deaths
        death[:, elapsed:] = np.where(death[:, elapsed:] < 1, np.minimum(shocked, 1.0), 1.0)
        usual = np.minimum(behaviour.named_lapses * lapse[:, elapsed:], MOST_LAPSES)
        least = usual - behaviour.largest_lapse_fall
        lapse[:, elapsed:] = np.clip(behaviour.lapses * usual, least, MOST_LAPSES)
        return death, lapse

    def _sum(self, by_point: Floats) -> Floats:
        """(points, years) to (years, profiles)."""
        sums = [np.bincount(self._profile, column) for column in by_point.T]
        return np.reshape(sums, (-1, len(self.reserves)))

    def _mean(self, values: Floats, weights: Floats) -> Floats:
        total = self._sum(weights)
        return self._sum(values * weights) / np.where(total > 0, total, 1.0)


def _lapse_grid(table: pd.DataFrame | None, structural: float) -> Floats:
    """Rates by seniority and age. A cell that the table lacks takes the last one before it."""
    every = range(OLDEST + 1)
    if table is None:
        return np.full((len(every), len(every)), structural)
    keys = ["seniority", "age"]
    cells = np.floor(table.reindex(columns=keys).astype(float).fillna(0)).astype(int)
    if (twice := cells.duplicated()).any():
        message = _("{place}: this seniority and age already have a lapse rate.")
        raise InputError(message.format(place=twice.idxmax()))
    grid = cells.assign(rate=table["rate"]).pivot(index="seniority", columns="age", values="rate")
    grid = grid.reindex(index=every, columns=every).ffill(axis=1).bfill(axis=1).ffill().bfill()
    return np.minimum(grid.to_numpy(), MOST_LAPSES)
