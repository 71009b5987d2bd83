"""The accepted zone of a grid and the limits that follow from it."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from itertools import product

import numpy as np

from alm_engine.common import formatting
from alm_engine.common.arrays import Floats
from alm_engine.common.i18n import _, ngettext
from alm_engine.common.sentences import joined
from alm_engine.errors import InputError
from alm_engine.scoring.box import Box, largest_box
from alm_engine.scoring.grid import ABSENT, Grid, Mask
from alm_engine.scoring.limits import ClassLimit, Limits
from alm_engine.scoring.rules import Rule, meeting, with_total_rules
from alm_engine.scoring.settings import TOLERANCE, Acceptance


@dataclass(frozen=True)
class Zone:
    """The cells of a grid that the rules accept, and their limits. Arrays are (cells,)."""

    grid: Grid
    total: Floats
    computed: Mask  # the others are neither accepted nor ranked
    rules: tuple[Rule, ...]
    estimated: Mask  # the figures are approximations, not those of a full projection

    @cached_property
    def accepted(self) -> Mask:
        """The computed cells that no rule rejects."""
        return meeting(self.rules, self.computed)

    @cached_property
    def target(self) -> int | None:
        """The best accepted cell; ties go to the least turnover."""
        return self.grid.best(self.total, self.accepted)

    @cached_property
    def box(self) -> Box | None:
        """The limits as a slice of each axis's levels."""
        if self.target is None:
            return None
        lattice = self.grid.lattice
        accepted = self.accepted[lattice] & (lattice != ABSENT)
        return largest_box(accepted, self.grid.positions[self.target].tolist(), self.total[lattice])

    @cached_property
    def inside(self) -> Mask:
        """The cells within the limits."""
        inside = np.zeros(len(self.grid), dtype=bool)
        if self.box is not None:
            inside[self.grid.lattice[self.box]] = True
        return inside

    @cached_property
    def unconfirmed(self) -> tuple[int, ...]:
        """The target and the corners of the limits, as far as they are only estimated."""
        if self.target is None or self.box is None:
            return ()
        ends = product(*((side.start, side.stop - 1) for side in self.box))
        cells = dict.fromkeys([self.target, *(int(self.grid.lattice[at]) for at in ends)])
        return tuple(cell for cell in cells if self.estimated[cell])

    def reasons(self, cell: int) -> list[str]:
        """A sentence for each rule that rejects this cell."""
        return [rule.reason(cell) for rule in self.rules if rule.rejected[cell]]

    @property
    def binding_rule(self) -> Rule | None:
        """In an empty zone, the rule whose removal admits most cells, or else that rejects most."""
        if self.target is not None or not self.computed.any():
            return None
        return max(
            self._absolute_rules,
            key=lambda rule: (self._meeting_others(rule).sum(), rule.rejected[self.computed].sum()),
        )

    @property
    def why_empty(self) -> str | None:
        """Sentences on the binding rule; None if a cell is accepted."""
        if self.target is not None:
            return None
        if (rule := self.binding_rule) is None:
            return _("No allocation has a score yet.")
        named = _("No allocation is accepted. The binding rule is {key}: {rule}")
        return joined(" ", [named.format(key=rule.key, rule=rule.statement), self.way_out(rule)])

    def way_out(self, rule: Rule) -> str:
        """How far the binding rule of an empty zone would have to give."""
        if not (others := self._meeting_others(rule)).any():
            return _("Relaxing that rule alone would not be enough.")
        if rule.kind == "listed":
            return ""
        nearest = rule.found[others].min() if rule.kind == "max" else rule.found[others].max()
        return _("The nearest level reached is {level}.").format(level=rule.shown(nearest))

    @property
    def limits(self) -> Limits | None:
        """The limits that follow from the zone; None if it is empty."""
        return None if self.target is None else self.limits_to_export()

    def limits_to_export(self) -> Limits:
        """The limits, or an `InputError` that names the binding rule."""
        if self.target is None or self.box is None:
            raise InputError(str(self.why_empty))
        grid = self.grid
        weights = grid.weights[self.inside]
        limits = Limits.spanning(grid.classes, weights, grid.weights[self.target], self._basis())
        classes = {  # those on the axes first
            name: replace(limits.classes[name], follows=name not in grid.axes)
            for name in (*grid.axes, *limits.classes)
        }
        for (axis, levels), side in zip(grid.levels.items(), self.box, strict=True):
            classes[axis] = replace(
                classes[axis],
                untested_below=bool(side.start == 0 and levels[0] > TOLERANCE),
                untested_above=bool(side.stop == len(levels) and levels[-1] < 1 - TOLERANCE),
            )
        edges = (note for limit in classes.values() for note in _edge_notes(limit))
        return replace(limits, classes=classes, notes=(*edges, *self._gaps()))

    @property
    def _absolute_rules(self) -> list[Rule]:
        """Rules that compare with the best cell always accept it, so they cannot empty a zone."""
        return [rule for rule in self.rules if rule.kind not in ("top", "within")]

    def _meeting_others(self, rule: Rule) -> Mask:
        return meeting([each for each in self._absolute_rules if each is not rule], self.computed)

    def _basis(self) -> str:
        summary = _(
            "Accepted allocations: {accepted} of {cells}. The limits enclose {inside} of them: "
            "the largest box that holds the best one and only accepted ones."
        ).format(
            accepted=formatting.number(self.accepted.sum()),
            cells=formatting.number(len(self.grid)),
            inside=formatting.number(self.inside.sum()),
        )
        rules = [rule.statement for rule in self.rules] or [_("No rule of acceptance is set.")]
        return joined(" ", [*rules, summary])

    def _gaps(self) -> Iterator[str]:
        if count := int(self.grid.lattice.size - self.computed.sum()):
            yield ngettext(
                "{count} cell of the grid has no score, and the limits leave it out.",
                "{count} cells of the grid have no score, and the limits leave them out.",
                count,
            ).format(count=formatting.number(count))
        if count := int((self.estimated & self.inside).sum()):
            yield ngettext(
                "{count} allocation within the limits is estimated, not projected in full.",
                "{count} allocations within the limits are estimated, not projected in full.",
                count,
            ).format(count=formatting.number(count))
        if self.unconfirmed:
            yield _("Before adopting these limits, project their target and corners in full.")


def zone_from_totals(
    grid: Grid,
    total: Floats,
    accept: Acceptance,
    listed: Mask | None = None,
    estimated: Mask | None = None,
) -> Zone:
    """The zone when only total scores are known. Cells not `listed`, if given, are rejected."""
    computed = np.isfinite(total)
    rules = [] if listed is None else [Rule("listed", 1, total, computed & ~listed)]
    if estimated is None:
        estimated = np.zeros_like(computed)
    applied = with_total_rules(rules, accept, grid, total, computed)
    return Zone(grid, total, computed, applied, estimated)


def _edge_notes(limit: ClassLimit) -> Iterator[str]:
    if limit.untested_below:
        yield _("{label}: the grid ends at {weight}; lower weights were not tested.").format(
            label=limit.label, weight=formatting.percent(limit.min, 2, trim=True)
        )
    if limit.untested_above:
        yield _("{label}: the grid ends at {weight}; higher weights were not tested.").format(
            label=limit.label, weight=formatting.percent(limit.max, 2, trim=True)
        )
