"""One model point."""

import math
from dataclasses import dataclass

import numpy as np


@dataclass(frozen=True)
class Contract:
    guaranteed_rate: float = 0.0
    guarantee_years: float = math.inf
    reserve_fee: float = 0.0
    premium_fee: float = 0.0
    premium_rate: float = 0.0
    profit_share: float = 0.95


@dataclass
class Point:
    contract: Contract
    age: int
    sex: str
    seniority: int
    policies: np.ndarray
    reserve: np.ndarray
    years_gone: int = 0
    rate_gap: np.ndarray = 0.0
    guaranteed_reserve: np.ndarray = 0.0
    staying: np.ndarray = 0.0  # this year, like the next
    paid_in: np.ndarray = 0.0
    stress: str = ""  # the standard formula's life shock that strikes it
    best_estimate: np.ndarray = 0.0

    @property
    def guarantee(self):
        """That of the year under way."""
        running = self.years_gone + 1 <= self.contract.guarantee_years
        return self.contract.guaranteed_rate if running else 0.0


class Decrements:
    """From a death rate at every age for each sex, and lapse rates by seniority alone."""

    def __init__(self, settings, frames):
        deaths = frames["mortality"]
        self._deaths = dict(zip(zip(deaths.sex, deaths.age, strict=True), deaths.qx, strict=True))
        self._lapses = {0: settings.lapses.structural}
        if "lapses" in frames:
            self._lapses = dict(zip(frames["lapses"].seniority, frames["lapses"].rate, strict=True))

    def death(self, point, first_year):
        rate = self._deaths.get((point.sex, point.age + point.years_gone), 1.0)
        shocked = {
            "mortality": 1.15 * rate,
            "longevity": 0.8 * rate,
            "catastrophe": rate + 0.0015 * first_year,
        }
        return 1.0 if rate == 1 else min(shocked.get(point.stress, rate), 1.0)

    def lapse(self, point, shock):
        reached = max(year for year in self._lapses if year <= point.seniority + point.years_gone)
        rate = self._lapses[reached] * (1 + shock.lapses)
        shocked = {"lapse_up": 1.5 * rate, "lapse_down": max(0.5 * rate, rate - 0.2)}
        return min(shocked.get(point.stress, rate), 1.0)


def extra_lapses(law, rate_gap):
    gaps = [law.full_exit_gap, law.exit_gap, law.loyalty_gap, law.full_loyalty_gap]
    return np.interp(rate_gap, gaps, [law.most_extra_lapses, 0, 0, -law.most_fewer_lapses])
