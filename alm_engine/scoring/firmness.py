"""Whether each limit would come out the same without the simulation's noise."""

from dataclasses import dataclass
from typing import Literal

import numpy as np

from alm_engine import formatting
from alm_engine.i18n import _
from alm_engine.scoring.box import largest_box
from alm_engine.scoring.decision import Decision
from alm_engine.scoring.grid import ABSENT

FIRM = 0.8  # a limit that fewer resamples reproduce rests on noise
RESAMPLES = 40, 200  # on a large grid, and on a small one
CELLS_IN_ALL = 100_000  # over the resamples


@dataclass(frozen=True)
class Firmness:
    """Of one limit."""

    label: str
    side: Literal["min", "max"]
    weight: float
    chance: float  # of coming out the same
    rival: float | None  # where it most often goes otherwise; None if the zone is then empty

    @property
    def warning(self) -> str:
        if self.side == "min":
            wording = _("The {label} minimum of {weight} is {chance} sure.")
        else:
            wording = _("The {label} maximum of {weight} is {chance} sure.")
        found = wording.format(
            label=formatting.in_sentence(self.label),
            weight=formatting.weight(self.weight),
            chance=formatting.percent(round(20 * self.chance) / 20, 0),
        )
        if self.rival is None:
            return f"{found} {_('There may be no acceptable allocation.')}"
        return f"{found} {_('It could be {weight}.').format(weight=formatting.weight(self.rival))}"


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
            others, counts = np.unique(drawn[drawn != level], return_counts=True)
            rival = others[counts.argmax()] if len(others) else level
            weight = None if rival == ABSENT else float(levels[rival])
            chance = float(np.mean(drawn == level))
            found.append(Firmness(grid.labels[name], side, float(levels[level]), chance, weight))
    return found


def resting_on_noise(decision: Decision, seed: int) -> list[Firmness]:
    """The least sure first."""
    doubtful = (each for each in firmness(decision, seed) if each.chance < FIRM)
    return sorted(doubtful, key=lambda each: each.chance)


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
