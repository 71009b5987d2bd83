"""An estimate as it is written. The pages, the board pack and the workbook all go through here."""

import math
from collections.abc import Callable
from typing import Literal, NamedTuple

from alm_engine import formatting
from alm_engine.fund import Estimate, Indicator
from alm_engine.i18n import _
from alm_engine.intervals import interval, margin_of

MARGIN = 1.96  # standard errors on each side of a 95% interval


class Against(NamedTuple):
    """How an allocation's indicator differs from today's."""

    tone: Literal["better", "worse", "same"]
    verdict: str  # such as: Better than today's 2.84%
    change: str  # such as: +0.12 pt ± 0.03


def with_error(indicator: Indicator, estimate: Estimate, row: int = 0) -> str:
    """Such as 2.84% ± 0.03: the margin is the 95% interval's, in percentage points."""
    one = estimate[[row]]
    return f"{level(indicator, one)} {error_of(indicator, one)}".strip()


def marked(estimate: Estimate, written: Callable[[float], str]) -> str:
    """A single allocation's value, after ≈ if it is estimated from other allocations."""
    return "≈" * int(estimate.estimated[0]) + written(estimate.value[0])


def level(indicator: Indicator, estimate: Estimate) -> str:
    return marked(estimate, lambda value: formatting.percent(value, indicator.decimals))


def error_of(indicator: Indicator, estimate: Estimate) -> str:
    """A probability has the ends of its interval instead, since they are not symmetric."""
    if not indicator.trials or math.isnan(estimate.se[0]):
        return margin_on(estimate, indicator.decimals)
    (low,), (high,) = interval(indicator, estimate)
    low, high = 100 * low, max(100 * high, 10.0**-indicator.decimals)
    return _("({low} to {high})").format(
        low=formatting.number(low, indicator.decimals),
        high=formatting.number(high, indicator.decimals),
    )


def margin_on(estimate: Estimate, decimals: int, scale: float = 100) -> str:
    """Of a single allocation, or a difference; Student's, so wider when batches are few."""
    return margin(scale * margin_of(estimate)[0] / MARGIN, decimals)


def margin(standard_error: float, decimals: int) -> str:
    """Empty if there is no error to tell, and never rounded down to zero."""
    if not standard_error > 1e-12:
        return ""
    return f"± {formatting.number(max(MARGIN * standard_error, 10.0**-decimals), decimals)}"


def against_today(indicator: Indicator, estimate: Estimate, today: Estimate) -> Against | None:
    """A difference counts if it shows and exceeds its margin. None until both are known."""
    if math.isnan(estimate.value[0] + today.value[0]):
        return None
    change = estimate - today
    difference = change.value[0]
    shown = {formatting.percent(each.value[0], indicator.decimals) for each in (estimate, today)}
    tone: Literal["better", "worse", "same"]
    if len(shown) == 1 or abs(difference) <= margin_of(change)[0]:
        tone, verdict = "same", _("Close to today's {today}")
    elif difference * indicator.sign > 0:
        tone, verdict = "better", _("Better than today's {today}")
    else:
        tone, verdict = "worse", _("Worse than today's {today}")
    size = formatting.points(difference, indicator.decimals)
    return Against(
        tone,
        verdict.format(today=level(indicator, today)),
        f"{size} {margin_on(change, indicator.decimals)}".strip(),
    )
