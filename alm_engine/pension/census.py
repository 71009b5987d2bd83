"""Cash flows of a final-salary scheme from its members and their laws (Pierrat, II.1)."""

from collections.abc import Iterator, Mapping
from dataclasses import dataclass
from typing import Self

import numpy as np
import pandas as pd

from alm_engine.common.arrays import Floats
from alm_engine.common.i18n import _
from alm_engine.errors import InputError
from alm_engine.pension.liabilities import LONGEST_TERM, SchemeLiabilities
from alm_engine.pension.settings import Scheme
from alm_engine.scenarios.mortality import OLDEST, MortalityTable
from alm_engine.study.parts import place_shown

_SEXES = ("", "M", "F")
_AGES = np.arange(OLDEST + 1)
_TERMS = np.arange(LONGEST_TERM + 1)


@dataclass(frozen=True)
class _Members:
    """Yearly amounts in today's money, each summed by (sex, age)."""

    salaries: Floats
    earned: Floats  # the pensions of active members, on their salary and service so far
    deferred: Floats
    in_payment: Floats

    def retiring(self, age: int) -> Self:
        """Return the members once everyone who has reached `age` has retired."""
        young = age > _AGES
        in_payment = self.in_payment + (self.earned + self.deferred) * ~young
        return type(self)(
            self.salaries * young, self.earned * young, self.deferred * young, in_payment
        )

    def a_year_later(self, scheme: Scheme, survival: Floats) -> Self:
        """Members earn a year, then leave or get a rise; the survivors age; entrants join."""
        leaving, rise = _by_age(scheme.turnover), 1 + _by_age(scheme.salary_growth)
        earned = self.earned + scheme.accrual_rate * self.salaries

        def aged(amounts: Floats) -> Floats:
            return np.roll(amounts * survival, 1, axis=1)  # nobody survives the last age

        salaries = aged(self.salaries * (1 - leaving) * rise)
        for group in scheme.entrants:
            salaries[_SEXES.index(group.sex or ""), group.age] += group.count * group.salary
        return type(self)(
            salaries,
            aged(earned * (1 - leaving) * rise),
            aged(self.deferred + earned * leaving),
            aged(self.in_payment),
        )

    def payments(self, retirement_age: int, deaths: Floats) -> Floats:
        """Return the payments by term for rights earned. `deaths` is (sex, age, years ahead)."""
        alive = np.cumprod(np.insert(1 - deaths, 0, 1.0, axis=2), axis=2)
        # Those who die during a year draw half of its pension.
        drawing = np.insert((alive[..., :-1] + alive[..., 1:]) / 2, 0, 0.0, axis=2)
        retired = _AGES[:, None] + _TERMS > retirement_age
        pensions = self.in_payment[..., None] + (self.earned + self.deferred)[..., None] * retired
        return (pensions * drawing).sum(axis=(0, 1))


def from_census(
    census: pd.DataFrame, mortality: MortalityTable, scheme: Scheme, first_year: int, years: int
) -> SchemeLiabilities:
    """Project the members year by year. Most of the first falls in the calendar `first_year`."""
    members = _members(census, scheme.accrual_rate)
    ages, sexes = np.tile(_AGES, len(_SEXES)), np.repeat(_SEXES, len(_AGES)).tolist()
    accrued, contributions = [], []
    for year in range(first_year, first_year + years + 1):
        deaths = mortality.death_rates(ages, sexes, year, LONGEST_TERM)
        deaths = deaths.reshape(len(_SEXES), len(_AGES), LONGEST_TERM)
        members = members.retiring(scheme.retirement_age)
        accrued.append(members.payments(scheme.retirement_age, deaths))
        contributions.append(scheme.contribution_rate * members.salaries.sum())
        members = members.a_year_later(scheme, 1 - deaths[..., 0])
    rights = np.array(accrued)
    return SchemeLiabilities(rights, rights[:-1, 1], np.array(contributions[:-1]))


def _by_age(law: Mapping[int, float]) -> Floats:
    ages = sorted(law)
    return np.interp(_AGES, ages, [law[age] for age in ages]) if law else np.zeros(len(_AGES))


def _members(census: pd.DataFrame, accrual_rate: float) -> _Members:
    lines = census.reindex(
        columns=["age", "status", "count", "sex", "salary", "service", "pension"]
    )
    # A stated pension stands for all past service, which may have been under other rules.
    from_service = lines["salary"] * lines["service"] * accrual_rate
    lines["pension"] = lines["pension"].fillna(from_service)
    if faults := list(_faults(lines)):
        raise InputError(faults)
    sex = np.maximum(pd.Index(_SEXES).get_indexer(lines["sex"]), 0)
    age = np.floor(lines["age"].to_numpy(float) + 0.5).astype(int)

    def total(column: str, status: str) -> Floats:
        amounts = (lines[column] * lines["count"].fillna(1)).where(lines["status"] == status, 0)
        sums = np.zeros((len(_SEXES), len(_AGES)))
        np.add.at(sums, (sex, age), amounts.to_numpy(float))
        return sums

    pensions = (total("pension", status) for status in ("active", "deferred", "retired"))
    return _Members(total("salary", "active"), *pensions)


def _faults(lines: pd.DataFrame) -> Iterator[str]:
    no_salary = (lines["status"] == "active") & lines["salary"].isna()
    for place in map(place_shown, lines.index[no_salary]):
        yield _("{place}: an active member needs a salary.").format(place=place)
    for place in map(place_shown, lines.index[lines["pension"].isna() & ~no_salary]):
        yield _("{place}: give the pension, or both salary and service.").format(place=place)
    for place in map(place_shown, lines.index[~lines["age"].between(0, OLDEST)]):
        yield _("{place}: the age must be from 0 to {oldest}.").format(place=place, oldest=OLDEST)
