"""An optimiser's front and the limits read from it, as the exports see them."""

from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field

import numpy as np

from alm_engine.common import formatting
from alm_engine.common.i18n import _, ngettext
from alm_engine.common.sentences import joined
from alm_engine.fund import Allocations, AssetClass, Estimate, Fund, Indicator
from alm_engine.optimiser import FreshCheck, Front, FrontLimits, SampledLimits
from alm_engine.scoring import Limits
from alm_engine.scoring.grid import Mask


@dataclass(frozen=True)
class FrontTable:
    """The allocations of a front, with their indicators."""

    classes: Sequence[AssetClass]
    indicators: Mapping[str, Indicator]
    allocations: Allocations
    estimates: Mapping[str, Estimate]  # by indicator name, a row per allocation
    target: int | None = None  # the row that the limits aim at
    today_estimates: Mapping[str, Estimate] = field(default_factory=dict)  # a single row each
    criteria: Sequence[str] = ()  # the indicators that were optimised

    @property
    def estimated(self) -> Mask:
        """The rows with a figure that is inferred from other allocations."""
        marks = [each.estimated for each in self.estimates.values()]
        return np.any([np.zeros(len(self.allocations), dtype=bool), *marks], axis=0)


def front_to_export(
    front: Front,
    limits: FrontLimits,
    fund: Fund,
    fresh: FreshCheck | None = None,
    *,
    tighter: bool = False,
) -> tuple[FrontTable, Limits]:
    """The front's table, and its envelope or its `tighter` limits. Evaluates nothing.

    With the tighter limits, the target's row is the rounded one that they aim at.
    """
    narrowed = tighter and limits.tighter.limits != limits.envelope.limits
    rows = front.population
    if narrowed:
        rows = rows[: limits.target].joined(limits.rounded).joined(rows[limits.target + 1 :])
    table = FrontTable(
        fund.classes,
        fund.indicators,
        rows.allocations,
        rows.estimates,
        limits.target,
        front.today.estimates,
        list(front.signs),
    )
    chosen = limits.tighter if narrowed else limits.envelope
    lower, target, upper = np.array([chosen.limits[each.name] for each in fund.classes]).T
    notes = [_share_met(chosen)]
    if not narrowed and chosen.met < chosen.sampled:
        notes.append(_offer(limits.tighter, fund))
    notes += _levers(limits, fund)
    if table.estimated.any():
        notes.append(_("The front is estimated from imported results. Run its target in full."))
    elif fresh is not None:
        notes += _on_fresh(front, fresh, fund)
    basis = joined(" ", list(_basis(front, limits, fund, narrowed)))
    return table, Limits.spanning(fund.classes, np.array([lower, upper]), target, basis, notes)


def _basis(front: Front, limits: FrontLimits, fund: Fund, narrowed: bool) -> Iterator[str]:
    count = len(front.population)
    yield ngettext(
        "The front holds {count} allocation, which no other found beats on all of {criteria}.",
        "The front holds {count} allocations, which no other found beats on all of {criteria}.",
        count,
    ).format(
        count=formatting.number(count),
        criteria=formatting.listing([fund.indicators[name].title for name in front.signs]),
    )
    if narrowed:
        yield _(
            "The limits are the range of each weight on it, drawn in towards the target as far as "
            "the constraints require, and rounded inwards."
        )
    else:
        yield _("The limits are the range of each weight on it.")
    if limits.target == front.compromise:
        yield _("The target is the allocation nearest to the best level of every criterion.")
    else:
        yield _("The target was chosen on the front by the user.")
    if conditions := [*front.settings.limits, *front.settings.require]:
        yield _("Constraints: {conditions}.").format(conditions="; ".join(conditions))
    if front.settings.turnover is not None:
        budget = formatting.weight(front.settings.turnover)
        yield _("Purchases and sales add up to at most {budget} of the portfolio.").format(
            budget=budget
        )


def _share_met(limits: SampledLimits) -> str:
    return _(
        "Allocations drawn at random within these limits that meet the constraints: "
        "{met} of {sampled}."
    ).format(met=formatting.number(limits.met), sampled=formatting.number(limits.sampled))


def _offer(tighter: SampledLimits, fund: Fund) -> str:
    ranges = [
        _("{label} {minimum} to {maximum}").format(
            label=each.label,
            minimum=formatting.percent(tighter.limits[each.name].min, 2, trim=True),
            maximum=formatting.percent(tighter.limits[each.name].max, 2, trim=True),
        )
        for each in fund.classes
    ]
    return _("Tighter limits, within which all those drawn do ({sampled}): {ranges}.").format(
        sampled=formatting.number(tighter.sampled), ranges=joined("; ", ranges)
    )


def _levers(limits: FrontLimits, fund: Fund) -> Iterator[str]:
    for lever, setting in limits.levers.items():
        if isinstance(setting, tuple):
            ends = zip(fund.classes, setting, strict=True)
            weights = [joined(" ", [each.label, formatting.weight(end)]) for each, end in ends]
            yield _("The limits assume a glide path that ends at: {weights}.").format(
                weights=joined("; ", weights)
            )
        elif lever == "rebalancing_period":
            yield ngettext(
                "The limits assume a return to the weights every {years} year.",
                "The limits assume a return to the weights every {years} years.",
                int(setting),
            ).format(years=int(setting))
        else:
            yield _("The limits assume that {share} of the bonds are index-linked.").format(
                share=formatting.weight(setting)
            )


def _on_fresh(front: Front, fresh: FreshCheck, fund: Fund) -> Iterator[str]:
    for name, gap in fresh.gaps.items():
        indicator = fund.indicators[name]
        yield _(
            "On fresh scenarios, {title} moves by {gap} on average over the front "
            "(standard error {error})."
        ).format(
            title=indicator.title,
            gap=indicator.unit.gap(gap.mean, indicator.decimals + 1),
            error=indicator.unit.gap(gap.se, indicator.decimals + 1, signed=False),
        )
    if front.settings.require:
        yield _("On fresh scenarios, {share} of the front still meets the requirements.").format(
            share=formatting.weight(fresh.share_feasible)
        )
