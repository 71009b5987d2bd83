"""Whether limits can be lived with: their drift and what would mend it, in words and as data."""

from collections.abc import Iterator
from dataclasses import dataclass, replace
from functools import cached_property
from typing import Any

from alm_engine.common import formatting
from alm_engine.common.formatting import in_sentence
from alm_engine.common.i18n import _, ngettext
from alm_engine.reports.limit_rows import span, weight
from alm_engine.scoring import Limits, Zone
from alm_engine.scoring.drift import TOO_OFTEN, ClassMoves, Drift, drifts
from alm_engine.scoring.easing import Easing, least_easings


@dataclass(frozen=True)
class DriftReport:
    """The drift of some limits. Without `moves` no chance is known; a front has no `zone`."""

    limits: Limits
    moves: ClassMoves | None
    zone: Zone | None = None

    @cached_property
    def drifts(self) -> dict[str, Drift]:
        """The drift of each class that is limited, by name."""
        return drifts(self.limits, self.moves)

    @property
    def flagged(self) -> list[str]:
        """The classes whose range is too tight to live with."""
        return [name for name, each in self.drifts.items() if each.flagged]

    @cached_property
    def easings(self) -> dict[str, Easing]:
        """The least easing for each flagged class that one rule can mend."""
        return least_easings(self.zone, self.moves) if self.zone and self.flagged else {}

    @property
    def verdict(self) -> str:
        """The finding, in one sentence."""
        if flagged := [in_sentence(self.limits.classes[name].label) for name in self.flagged]:
            return ngettext(
                "Market moves alone would often breach the range of {classes}.",
                "Market moves alone would often breach the ranges of {classes}.",
                len(flagged),
            ).format(classes=formatting.listing(flagged))
        if self.moves is None:
            return _("The target is clear of its limits; the chance of a breach is not known.")
        wording = _("Market moves alone seldom breach these limits: {chance} a quarter at worst.")
        worst = max(self.drifts.values(), key=lambda each: each.chance or 0.0)
        return wording.format(chance=chance_of(worst))

    @property
    def warnings(self) -> list[str]:
        """For each flagged class: what is wrong, and what would mend it."""
        return [f"{self.fault(name)} {self.remedy(name)}" for name in self.flagged]

    @property
    def method(self) -> str:
        """What the chances mean, or why there are none."""
        if self.moves is None:
            return _(
                "The chance of a breach needs weights at market value, and the study's own "
                "scenarios. Only a target on a limit is flagged here."
            )
        return _(
            "The chance of a breach is that of a weight ending the next quarter outside its "
            "range, if the fund starts at the target and does not trade."
        )

    @property
    def key(self) -> str:
        """What the column of chances in a table of limits means."""
        key = _("Breach: the chance that markets alone take a weight out of range in a quarter.")
        return f"{key} {_('! marks a range that is too tight.')}" if self.flagged else key

    def fault(self, name: str) -> str:
        """Why the range of a flagged class is too tight."""
        limit, drift = self.limits.classes[name], self.drifts[name]
        if drift.no_width:
            wording = _("{label}: a range of no width is breached by any market move.")
        elif drift.chance is None:
            wording = _("{label}: the target is on a limit, which the smallest move can breach.")
        elif drift.on_edge:
            wording = _(
                "{label}: the target is on a limit, so the chance of a breach in a quarter is "
                "{chance} ({centred} from the middle of the range)."
            )
        else:
            wording = _("{label}: the chance of a breach in a quarter is {chance}.")
        return wording.format(
            label=limit.label, chance=chance_of(drift), centred=chance_of(drift.centred)
        )

    def remedy(self, name: str) -> str:
        """What would mend the range of a flagged class."""
        if name in self.easings:
            return self._eased(name)
        return " ".join(self._without_easing(name))

    def as_json(self) -> dict[str, dict[str, Any]]:
        """The `drift` field of `limits.json`."""
        return {name: self._entry(name) for name in self.drifts}

    def _eased(self, name: str) -> str:
        easing = self.easings[name]
        after, rule = easing.drifts[name], easing.rule
        wording = _(
            "To mend it, ease {rule} from {level} to {eased}: "
            "the range becomes {range}, with a target of {target}."
        )
        advice = wording.format(
            rule=rule.name,
            level=rule.written(rule.level),
            eased=rule.written(easing.level),
            range=self._span(name, after),
            target=weight(after.target),
        )
        if (easing.zone.estimated & easing.zone.inside).any():
            return f"{advice} {_('That rests on estimated allocations.')}"
        return advice

    def _without_easing(self, name: str) -> Iterator[str]:
        limit, drift = self.limits.classes[name], self.drifts[name]
        wider = drift.widened or drift
        low_end = limit.untested_below and (wider.low < drift.low or drift.target == drift.low)
        high_end = limit.untested_above and (wider.high > drift.high or drift.target == drift.high)
        if low_end or high_end:
            yield _("The grid ends there: extend it.")
        elif self.zone:
            yield _("No easing of a single rule mends it.")
        if not drift.centred.flagged:
            middle = _("Aiming at the middle of the range, {target}, would do.")
            yield middle.format(target=weight(drift.centred.target))
        elif drift.widened:
            yield _("This target needs a range of {range}.").format(range=self._span(name, wider))
        elif not self.zone:
            yield _("Widen the range.")

    def _span(self, name: str, drift: Drift) -> str:
        return span(replace(self.limits.classes[name], min=drift.low, max=drift.high))

    def _entry(self, name: str) -> dict[str, Any]:
        drift, easing = self.drifts[name], self.easings.get(name)
        below, above = drift.chances or (None, None)
        return {
            "chance": drift.chance,
            "below": below,
            "above": above,
            "on_edge": drift.on_edge,
            "no_width": drift.no_width,
            "flagged": drift.flagged,
            "easing": easing and {"key": easing.rule.key, "level": easing.level},
            "warning": f"{self.fault(name)} {self.remedy(name)}" if drift.flagged else None,
        }


def chance_of(drift: Drift) -> str:
    """A chance of a breach as shown: whole percents, which never hide that it is flagged."""
    if (chance := drift.chance) is None:
        return formatting.MISSING
    if chance < 0.01:
        return f"<{formatting.percent(0.01, 0)}"
    return formatting.percent(chance, 1 if TOO_OFTEN < chance < TOO_OFTEN + 0.005 else 0)


def marked_chance(drift: Drift) -> str:
    """Write a chance of a breach for a table, after ! if the range is flagged."""
    return f"{'!' * drift.flagged} {chance_of(drift)}".strip()
