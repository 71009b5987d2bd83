"""What a projection of the solvency ratio finds, in sentences."""

from collections.abc import Mapping, Sequence

import numpy as np

from alm_engine.common import formatting
from alm_engine.common.arrays import Floats
from alm_engine.common.i18n import _
from alm_engine.fund import Estimate
from alm_engine.fund.outlook import RatioSpread
from alm_engine.review.comparison.words import against
from alm_engine.solvency.regime import PARTS


def bridge(stages: Estimate) -> str:
    """Say how the ratio moves from the rules of 2026 through each part of the revision."""
    old, new = (_ratio(stages.value[stage]) for stage in (0, -1))
    if old == new:
        return _("The rules of 2027 leave the solvency ratio at {ratio}").format(ratio=new)
    moves = np.diff(stages.value)
    cause = list(PARTS.values())[np.argmax(moves * np.sign(moves.sum()))]
    wording = _(
        "The rules of 2027 take the solvency ratio from {old} to {new}; main cause: {cause}"
    )
    return wording.format(old=old, new=new, cause=formatting.in_sentence(_(cause)))


def paths(ratios: Mapping[str, Floats], years: Sequence[int], level: float) -> str:
    """Sum up `ratios`, which are by name and year: the central path's, then each shock's."""
    central, name = next(iter(ratios)), min(ratios, key=lambda each: ratios[each].min())
    if ratios[central].min() < level:
        name = central
    lowest = float(ratios[name].min())
    if lowest >= level:
        wording = _(
            "The ratio stays above {level} on every path; its lowest is {lowest}, in {year}"
        )
    elif name == central:
        wording = _("Even with no shock the ratio is below {level}: {lowest} in {year}")
    else:
        wording = _("After “{shock}” the ratio is below {level}: {lowest} in {year}")
    year = years[int(ratios[name].argmin())]
    return wording.format(
        level=formatting.weight(level), lowest=_ratio(lowest), shock=name, year=year
    )


def spread(spreads: Sequence[RatioSpread], year: int, level: float) -> str:
    """Sum up the spread of an allocation's ratio, beside today's if it is given."""
    own, *today = (_ever_below(each, level) for each in spreads)
    finding = _("The ratio falls below {level} by {year} in {chance} of scenarios").format(
        level=formatting.weight(level), year=year, chance=own
    )
    return against(finding, own, today[0]) if today else finding


def proxy(found: RatioSpread, level: float) -> str:
    """Say how far the proxy behind these ratios may be wrong."""
    error = found.proxy_error
    wording = _(
        "These ratios come from a proxy fitted to {runs} nested valuations. It misses one left "
        "out of the fit by {error} points, as a root mean square. If it were that far out in every "
        "scenario, the chance of falling below {level} would be between {least} and {most}."
    )
    return wording.format(
        runs=formatting.number(len(found.nested)),
        error=formatting.number(100 * error),
        level=formatting.weight(level),
        least=_ever_below(found, level - error),
        most=_ever_below(found, level + error),
    )


def _ratio(value: float) -> str:
    return formatting.percent(value, 0)


def _ever_below(found: RatioSpread, level: float) -> str:
    return formatting.percent(found.chance_below(level).value[-1])
