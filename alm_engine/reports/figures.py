"""An estimate as it is written. The pages, the board pack and the workbook all go through here."""

import math
from collections.abc import Callable, Iterable, Sequence
from dataclasses import replace
from typing import Literal, NamedTuple

from alm_engine.common import formatting
from alm_engine.common.i18n import N_, _
from alm_engine.fund import Estimate, Indicator
from alm_engine.fund.intervals import interval, margin_of
from alm_engine.fund.units import FRACTION
from alm_engine.reports.front import FrontTable
from alm_engine.scoring import Decision

MARGIN = 1.96  # standard errors on each side of a 95% interval
VERDICTS = {"better": N_("Better"), "worse": N_("Worse"), "same": N_("Similar")}


class Against(NamedTuple):
    """How an allocation's indicator differs from that of today's mix."""

    tone: Literal["better", "worse", "same"]
    change: str  # such as: +0.12 pt ± 0.03
    baseline: str  # such as: Today's mix in 2030: 284%

    @property
    def verdict(self) -> str:
        """The tone, as a word."""
        return _(VERDICTS[self.tone])


class Measured(NamedTuple):
    """One indicator at the target and for today's mix. Each estimate has a single row."""

    indicator: Indicator
    target: Estimate
    today: Estimate | None

    @property
    def against(self) -> Against | None:
        """The difference from today's mix, once both are known on the same scenarios."""
        if self.today is None or self.today.batches.shape != self.target.batches.shape:
            return None
        return against_today(self.indicator, self.target, self.today)

    @property
    def reported(self) -> str:
        """A sentence on the figure that the fund itself reports; empty if it states none."""
        if (figure := self.indicator.reported) is None:
            return ""
        shown = self.indicator.text(figure)
        return _("Reported today: {figure}.").format(figure=shown)


def measured_in(
    source: Decision | FrontTable, row: int, leading: Sequence[Measured] = ()
) -> list[Measured]:
    """The indicators of one row of a source, with `leading`. Those that lead come first."""
    own = [
        Measured(source.indicators[name], each[[row]], source.today_estimates.get(name))
        for name, each in source.estimates.items()
    ]
    return sorted([*leading, *own], key=lambda each: not each.indicator.leads)


def named(indicator: Indicator) -> str:
    """An indicator's whole title, as it reads within a sentence."""
    title = replace(indicator, condition=None).title
    title = title[0].lower() + title[1:] if indicator.wording else formatting.in_sentence(title)
    if indicator.condition is None:
        return title
    return _("{indicator} under “{shock}”").format(
        indicator=title, shock=_(indicator.condition_label)
    )


def baseline_of(indicator: Indicator) -> str:
    """What today's mix is called beside this indicator, with a capital."""
    return indicator.baseline[:1].upper() + indicator.baseline[1:]


def with_error(indicator: Indicator, estimate: Estimate, row: int = 0) -> str:
    """Write a value and its 95% margin, such as 2.84% ± 0.03."""
    one = estimate[[row]]
    return f"{level(indicator, one)} {error_of(indicator, one)}".strip()


def marked(estimate: Estimate, written: Callable[[float], str]) -> str:
    """A single allocation's value, after ≈ if it is estimated from other allocations."""
    return "≈" * int(estimate.estimated[0]) + written(estimate.value[0])


def level(indicator: Indicator, estimate: Estimate) -> str:
    """Write a single allocation's value, after ≈ if it is estimated."""
    return marked(estimate, indicator.text)


def error_of(indicator: Indicator, estimate: Estimate) -> str:
    """Write a value's margin; for a probability, the ends of its asymmetric interval."""
    if not indicator.trials or math.isnan(estimate.se[0]):
        return margin_on(estimate, indicator.decimals, indicator.unit.scale)
    (low,), (high,) = interval(indicator, estimate)
    low, high = 100 * low, max(100 * high, 10.0**-indicator.decimals)
    return _("({low} to {high})").format(
        low=formatting.number(low, indicator.decimals),
        high=formatting.number(high, indicator.decimals),
    )


def other_units(indicators: Iterable[Indicator]) -> str:
    """Complete a note that says margins are in points. Empty if all these are percentages."""
    other = any(each.unit != FRACTION for each in indicators)
    return _("A figure in years or in money has its margin in that unit.") if other else ""


def margin_on(estimate: Estimate, decimals: int, scale: float = 100) -> str:
    """Write the 95% margin (Student's) of a single allocation or difference, times `scale`."""
    return margin(scale * margin_of(estimate)[0] / MARGIN, decimals)


def margin(standard_error: float, decimals: int) -> str:
    """Write a 95% margin, never rounded down to zero. Empty if there is no error."""
    if not standard_error > 1e-12:
        return ""
    return f"± {formatting.number(max(MARGIN * standard_error, 10.0**-decimals), decimals)}"


def against_today(indicator: Indicator, estimate: Estimate, today: Estimate) -> Against | None:
    """Compare with today's mix, once both are known. A change within its margin is "same"."""
    if math.isnan(estimate.value[0] + today.value[0]):
        return None
    change, decimals, unit = estimate - today, indicator.decimals, indicator.unit
    shown = unit.difference(estimate.value[0], today.value[0], decimals)
    tone: Literal["better", "worse", "same"]
    if shown == 0 or abs(change.value[0]) <= margin_of(change)[0]:
        tone = "same"
    else:
        tone = "better" if shown * indicator.sign > 0 else "worse"
    return Against(
        tone,
        f"{unit.gap(shown, decimals)} {margin_on(change, decimals, unit.scale)}".strip(),
        _("{baseline}: {figure}").format(
            baseline=baseline_of(indicator), figure=level(indicator, today)
        ),
    )
