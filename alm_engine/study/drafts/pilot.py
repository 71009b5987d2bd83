"""A first grid and first scales for a fund, from a pilot run on a few allocations."""

import math
from collections.abc import Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Self

import numpy as np

from alm_engine.common.arrays import Floats
from alm_engine.common.i18n import _
from alm_engine.errors import InputError
from alm_engine.fund import Allocations, AssetClass, Estimate, Indicator
from alm_engine.scoring import GridSettings, Scale, build_grid, propose_scales, to_points
from alm_engine.scoring.scales import scale_warning
from alm_engine.study.drafts.draft import Draft
from alm_engine.study.drafts.editing import key_at
from alm_engine.study.drafts.guide import guide_for
from alm_engine.study.study import Study
from alm_engine.study.tables import digest_of

LEVELS = 9  # on a proposed axis, where there is room
STEPS = (0.01, 0.02, 0.025, 0.05)
SHORTEST_AXIS = 0.04
MOST_SAMPLED = 27
ACCEPTED_SHARE = 0.25  # of the grid, for a study that has no rule yet
BAND = 2  # standard errors within which a difference may be noise
LEAST_SPAN = 10  # standard errors: on a shorter scale, noise would earn many points
_RISKIEST_FIRST = ("equity", "property", "fund", "private_equity", "private_debt")


@dataclass(frozen=True)
class Finding:
    """What the pilot says of one indicator."""

    indicator: Indicator
    today: Estimate
    lowest: float
    highest: float
    scale: Scale  # proposed
    warning: str | None


@dataclass(frozen=True)
class PilotPlan:
    """What a pilot evaluates: the draft's own grid and scores, or else proposed ones."""

    draft: Draft
    grid: GridSettings
    allocations: Allocations
    indicators: tuple[str, ...]

    @classmethod
    def of(cls, draft: Draft) -> Self:
        """Plan the pilot of this draft, whose fund must build."""
        fund, own = draft.unscored.fund, draft.value("grid")
        grid = GridSettings.parse(own, "grid") if own["axes"] else proposed_grid(draft)
        scored = [name for name in draft.value("scores") if name in fund.indicators]
        indicators = tuple(scored) or guide_for(draft.model).scored
        return cls(draft, grid, pilot_allocations(grid, fund.classes), indicators)

    @property
    def stamp(self) -> str:
        """A hash of all that the pilot's results depend on, to tell when they are stale."""
        return digest_of([self.study().fund_digest, self.grid.model_dump_json(), self.indicators])

    @property
    def own_threshold(self) -> float | None:
        """The threshold that the user has set, if any: the pilot runs on it and leaves it."""
        if (wanted := guide_for(self.draft.model).threshold) is None:
            return None
        level = self.draft.value(*wanted.path)
        return None if level == key_at(self.draft, wanted.path).default else level

    def study(self, threshold: float = 0.0) -> Study:
        """Return the study to project, with this threshold if its fund has one."""
        return self._with_threshold(self.draft, threshold).unscored

    def findings(
        self, pilot: Mapping[str, Estimate], today: Mapping[str, Estimate]
    ) -> list[Finding]:
        """Propose a scale for each indicator. One in use keeps its points and its shape."""
        indicators = self.draft.unscored.fund.indicators
        scales = propose_scales(indicators, {name: _span(each) for name, each in pilot.items()})
        found = []
        for name, estimate in pilot.items():
            indicator, scale, values = indicators[name], scales[name], estimate.value
            warning = _flatness(indicator, estimate)
            if given := self.draft.value("scores", name):
                old = Scale.parse(given)
                warning = warning or scale_warning(
                    old, indicator, to_points(old, indicator, values)
                )
                scale = old if old.points else old.changed(worst=scale.worst, best=scale.best)
            ends = float(np.fmin.reduce(values)), float(np.fmax.reduce(values))
            found.append(Finding(indicator, today[name], *ends, scale, warning))
        return found

    def applied(self, draft: Draft, threshold: float | None, found: Sequence[Finding]) -> Draft:
        """Return the draft with the proposed grid, scales, threshold and first rule."""
        scores = {each.indicator.name: each.scale.model_dump(mode="json") for each in found}
        if self.own_threshold is None:
            draft = self._with_threshold(draft, threshold)
        draft = draft.with_value(["scores"], scores)
        draft = draft.with_value(["grid"], self.grid.model_dump(mode="json"))
        return with_first_rule(draft, math.prod(axis.count for axis in self.grid.axes.values()))

    def _with_threshold(self, draft: Draft, level: float | None) -> Draft:
        wanted = guide_for(draft.model).threshold
        return draft.with_value(wanted.path, level) if wanted else draft


def with_first_rule(draft: Draft, cells: int) -> Draft:
    """Make a draft with no rule accept the best quarter of a grid of this size."""
    rules = [draft.value("accept", rule) for rule in ("min_score", "top", "within", "require")]
    if any(rule not in (None, {}) for rule in rules):
        return draft
    return draft.with_value(["accept", "top"], math.ceil(ACCEPTED_SHARE * cells))


def proposed_grid(draft: Draft) -> GridSettings:
    """Round weights on both sides of today's, for the two classes that carry most risk."""
    if own := guide_for(draft.model).own_grid(draft):
        return own
    classes = draft.unscored.fund.classes
    kinds = {name: each["kind"] for name, each in draft.value("classes").items()}
    chosen = _axis_classes(classes, kinds)
    own_balancing = draft.value("grid", "balancing_class")
    # Some of what the other classes hold must remain in the top corner.
    room = 0.9 * (1 - sum(each.today for each in chosen)) / len(chosen)
    # Where that leaves one axis next to nothing, the other gives way.
    smaller = min(chosen, key=lambda each: each.today)
    lack = max(SHORTEST_AXIS - smaller.today - room, 0.0)
    axes = {
        each.name: _axis(each.today, room + (lack if each is smaller else -lack)) for each in chosen
    }
    others = [each for each in classes if each not in chosen]
    balancing = None if any(each.today for each in others) else others[0].name
    # The user's choice of that class stands, unless it cannot fund the top corner.
    top = sum(axes[each.name]["max"] - each.today for each in chosen)
    if any(each.name == own_balancing and each.today >= top for each in others):
        balancing = own_balancing
    return GridSettings.parse({"axes": axes, "balancing_class": balancing})


def pilot_allocations(grid: GridSettings, classes: Sequence[AssetClass]) -> Allocations:
    """The ends and the middle of every axis; with many axes, an even sample of those."""
    whole = build_grid(grid, classes)
    last = whole.positions.max(axis=0)
    marked = (whole.positions == 0) | (whole.positions == last // 2) | (whole.positions == last)
    cells = np.flatnonzero(marked.all(axis=1))
    sample = np.linspace(0, len(cells) - 1, min(len(cells), MOST_SAMPLED)).round().astype(int)
    return whole.allocations[cells[sample]]


def proposed_threshold(floor: float) -> float:
    """A round level near what today's allocation keeps in a bad case. A gain is never ruin."""
    step = 0.05 if floor < 0.9 else 0.01 if floor < 0.99 else 0.001
    return round(min(max(round(floor / step) * step, 0.0), 1.0), 3)


def short_axis(today: float) -> dict[str, float]:
    """Three weights around today's, for a further axis."""
    low = max(round(today, 2) - STEPS[0], 0.0)
    return {"min": round(low, 2), "max": round(low + 2 * STEPS[0], 2), "step": STEPS[0]}


def _axis_classes(classes: Sequence[AssetClass], kinds: Mapping[str, str]) -> list[AssetClass]:
    if len(classes) < 3:
        raise InputError(
            _(
                "A grid varies two classes and needs a third to make up the rest. "
                "Add a class under Assumptions; it may hold nothing today."
            )
        )

    def rank(each: AssetClass) -> tuple[Any, ...]:
        kind = kinds[each.name]
        second = any(kinds[other.name] == kind and other.today > each.today for other in classes)
        risky = kind in _RISKIEST_FIRST
        return kind == "cash", not risky, second, risky and _RISKIEST_FIRST.index(kind), each.today

    return sorted(classes, key=rank)[:2]


def _axis(today: float, room: float) -> dict[str, float]:
    """Return an axis from about half of today's weight to at most `room` above it."""
    step = next((each for each in STEPS if each * (LEVELS - 1) >= today), STEPS[-1])
    ceiling = math.floor((today + room) / step + 1e-9)
    top = min(max(round(today / step) + LEVELS // 2, LEVELS - 1), ceiling)
    bottom = max(top - (LEVELS - 1), 0)
    return {"min": round(bottom * step, 6), "max": round(top * step, 6), "step": step}


def _spread(estimate: Estimate) -> tuple[float, float]:
    """The highest value less the lowest, and the standard error of that."""
    spread = estimate[[int(estimate.value.argmax())]] - estimate[[int(estimate.value.argmin())]]
    return float(spread.value[0]), float(spread.se[0])


def _span(estimate: Estimate) -> Floats:
    """The values that a scale must enclose. What is never negative gets no negative level."""
    spread, error = _spread(estimate)
    if not spread < LEAST_SPAN * error:
        return estimate.value
    lowest = estimate.value.min()
    start = lowest - (LEAST_SPAN * error - spread) / 2
    start = max(start, 0.0) if lowest >= 0 else start
    return np.array([start, start + LEAST_SPAN * error])


def _flatness(indicator: Indicator, estimate: Estimate) -> str | None:
    spread, error = _spread(estimate)
    if not math.isfinite(spread):
        message = _("{indicator} cannot be computed for some of the allocations.")
    elif spread < 10.0**-indicator.places:
        message = _("{indicator} is flat: the same for every allocation, so it decides nothing.")
    elif spread < BAND * error:
        message = _(
            "{indicator} is flat: it varies by no more than its simulation error. Its scale is "
            "kept wide, so that noise decides little; more scenarios would sharpen it."
        )
    else:
        return None
    return message.format(indicator=indicator.title)
