"""What stops each limit from being one step wider."""

from collections.abc import Iterator
from dataclasses import dataclass
from typing import Literal, TypeAlias

import numpy as np

from alm_engine.fund import Indicator
from alm_engine.scoring.decision import Decision
from alm_engine.scoring.grid import Integers
from alm_engine.scoring.rules import Rule
from alm_engine.scoring.settings import TOLERANCE

Side: TypeAlias = Literal["below", "above"]


@dataclass(frozen=True)
class Blocker:
    """The allocations that one more step would let in, and why some of them are rejected."""

    axis: str
    side: Side
    weight: float  # one step beyond the limit
    added: int
    rejected: int
    rule: Rule  # the one that rejects most of them
    indicator: Indicator | None  # the rule's, or that which loses most points; None if none does
    inner: int  # the cell at the limit…
    outer: int  # …next to this one, which the rule rejects by most


def blockers(decision: Decision) -> list[Blocker]:
    """Return what stops each limit from moving one step out, unless it is at the grid's edge."""
    return list(_blockers(decision)) if decision.complete else []


def _blockers(decision: Decision) -> Iterator[Blocker]:
    grid, zone, box = decision.grid, decision.zone, decision.zone.box
    if box is None:
        return

    def layer(axis: int, position: int) -> Integers:
        return grid.lattice[(*box[:axis], slice(position, position + 1), *box[axis + 1 :])].ravel()

    for axis, (name, levels) in enumerate(grid.levels.items()):
        first, last = box[axis].start, box[axis].stop - 1
        steps: dict[Side, tuple[int, int]] = {
            "above": (last, last + 1),
            "below": (first, first - 1),
        }
        for side, (limit, beyond) in steps.items():
            if not 0 <= beyond < len(levels):
                continue
            inner, outer = layer(axis, limit), layer(axis, beyond)
            # The box is the largest, so the next layer always holds a rejected cell.
            rule = max(zone.rules, key=lambda each: each.rejected[outer].sum())
            refused = rule.rejected[outer]
            found = rule.found[outer][refused]
            worst = found.argmax() if rule.kind == "max" else found.argmin()
            yield Blocker(
                name,
                side,
                float(levels[beyond]),
                len(outer),
                int((~zone.accepted[outer]).sum()),
                rule,
                rule.indicator or _losing_most(decision, inner[refused], outer[refused]),
                int(inner[refused][worst]),
                int(outer[refused][worst]),
            )


def _losing_most(decision: Decision, inner: Integers, outer: Integers) -> Indicator | None:
    losses = {
        name: float(np.mean(points.value[inner] - points.value[outer]))
        for name, points in decision.scores.points.items()
    }
    name = max(losses, key=losses.__getitem__)
    return decision.indicators[name] if losses[name] > TOLERANCE else None
