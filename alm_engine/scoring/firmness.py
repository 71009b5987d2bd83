"""Whether each limit would come out the same without the simulation's noise."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from alm_engine.common import formatting
from alm_engine.common.i18n import _
from alm_engine.scoring.box import largest_box
from alm_engine.scoring.decision import Decision
from alm_engine.scoring.grid import ABSENT

FIRM = 0.8  # a limit that fewer resamples reproduce rests on noise
RESAMPLES = 40, 120  # on a large grid, and on a small one
CELLS_IN_ALL = 100_000  # over the resamples


@dataclass(frozen=True)
class Firmness:
    """How well one limit holds when the scenarios are resampled."""

    label: str
    side: Literal["min", "max"]
    weight: float
    chance: float  # of coming out the same
    reach: tuple[float, float]  # of four resamples in five that have limits
    empty: float  # the chance that no allocation is accepted

    @property
    def warning(self) -> str:
        """A sentence on how far this limit could move with other scenarios."""
        low, high = self.reach
        if low == high or self.empty > 1 - FIRM:
            minimum = _("{label} minimum of {weight}: there may be no acceptable allocation.")
            maximum = _("{label} maximum of {weight}: there may be no acceptable allocation.")
        else:
            minimum = _("{label} minimum of {weight}: could be {low} to {high}.")
            maximum = _("{label} maximum of {weight}: could be {low} to {high}.")
        weight, least, most = map(formatting.weight, (self.weight, low, high))
        wording = minimum if self.side == "min" else maximum
        return wording.format(label=self.label, weight=weight, low=least, high=most)


def firmness(decision: Decision, seed: int) -> list[Firmness]:
    """Both limits of each axis, drawn again on each resample of the scenarios."""
    grid, box = decision.grid, decision.zone.box
    if box is None:
        return []
    ends, found = _resampled_ends(decision, seed), []
    for axis, (name, levels) in enumerate(grid.levels.items()):
        limits: dict[Literal["min", "max"], int] = {
            "min": box[axis].start,
            "max": box[axis].stop - 1,
        }
        for (side, level), drawn in zip(limits.items(), ends[:, axis].T, strict=True):
            weight, drawn_weights = float(levels[level]), levels[drawn[drawn != ABSENT]]
            tails = [(1 - FIRM) / 2, (1 + FIRM) / 2]
            low, high = np.quantile([weight, *drawn_weights], tails, method="nearest").tolist()
            reach = min(low, weight), max(high, weight)
            chance, empty = float(np.mean(drawn == level)), float(np.mean(drawn == ABSENT))
            found.append(Firmness(grid.labels[name], side, weight, chance, reach, empty))
    return found


def resting_on_noise(decision: Decision, seed: int) -> list[Firmness]:
    """Return the limits that other scenarios would too often move."""
    return [each for each in firmness(decision, seed) if each.chance < FIRM]


def _resampled_ends(decision: Decision, seed: int) -> np.ndarray:
    """(resamples, axes, 2): the first and the last level within the limits, or ABSENT."""
    grid, lattice = decision.grid, decision.grid.lattice
    count = int(np.clip(CELLS_IN_ALL // len(grid), *RESAMPLES))
    ends = []
    for zones, totals in decision.resampled(seed, count):
        for accepted, total in zip(zones, totals, strict=True):
            if (target := grid.best(total, accepted)) is None:
                ends.append([(ABSENT, ABSENT)] * lattice.ndim)
                continue
            inside, anchor = accepted[lattice] & (lattice != ABSENT), grid.positions[target]
            box = largest_box(inside, anchor.tolist(), total[lattice])
            ends.append([(side.start, side.stop - 1) for side in box])
    return np.array(ends)
