"""What the columns of a table of results measure."""

import math
from collections.abc import Iterator
from dataclasses import replace

import numpy as np

from alm_engine.common.arrays import Floats
from alm_engine.common.class_labels import spelt_out
from alm_engine.common.i18n import N_, _
from alm_engine.fund import Indicator, split_name
from alm_engine.fund.kinds import all_kinds
from alm_engine.imported.settings import ImportedIndicator, Unit

DIVISORS: dict[Unit | None, float] = {"fraction": 1, "percent": 100, "basis_points": 10_000}
USUAL_RATE = 1.0  # a bare figure above it may be a percentage, so its unit must be stated
USUAL_RATIO = 6.0  # the same for solvency and funding
_MEANINGS = {
    "higher": N_("A result of your own model: the higher, the better."),
    "lower": N_("A result of your own model: the lower, the better."),
}


def recognised(column: str) -> Indicator | None:
    """The product's own indicator of that name, under the shock that the name may carry."""
    plain, shock = split_name(column)
    own = next((one for kind in all_kinds() for one in kind.indicators if one.name == plain), None)
    return own.under(shock, spelt_out(shock)) if own and shock else own


def with_defaults(given: ImportedIndicator, column: str, values: Floats) -> ImportedIndicator:
    """Fill in the direction, family and unit that the column's name and figures make certain."""
    own = recognised(column)
    ratio = own is not None and ("ratio" in own.name or "funding" in own.name)
    fractions = np.nanmax(np.abs(values)) <= (USUAL_RATIO if ratio else USUAL_RATE)
    return given.changed(
        better=given.better or (own and own.better),
        family=given.family or (own and own.family),
        unit=given.unit or ("fraction" if fractions else None),
    )


def faults(name: str, given: ImportedIndicator) -> Iterator[str]:
    """Yield a message for each key that the indicator's description still lacks."""
    causes = {
        "better": _("say whether 'higher' or 'lower' is better."),
        "family": _("say whether it measures 'performance' or 'risk'."),
        "unit": _(
            "some figures are too large for fractions. Say whether they are in 'percent', "
            "in 'basis_points', an 'amount' or a 'fraction' all the same."
        ),
    }
    if given.unit == "amount":
        causes["reference"] = _("give the amount that stands for 100%, such as the fund's assets.")
    for key, cause in causes.items():
        if getattr(given, key) is None:
            yield f"indicators.{name}.{key}: {cause}"


def divisor(given: ImportedIndicator) -> float:
    """Return the number that divides the column's figures into fractions."""
    return DIVISORS.get(given.unit) or given.reference or 1


def described(name: str, column: str, given: ImportedIndicator, values: Floats) -> Indicator:
    """Return the column's `Indicator`. `given` has no faults, and `values` are fractions."""
    assert given.better is not None
    assert given.family is not None
    meaning, spread = _MEANINGS[given.better], 100 * float(np.ptp(values))
    decimals = min(max(1 - math.floor(math.log10(spread)), 1), 4) if spread else 2
    indicator = Indicator(name, spelt_out(name), meaning, given.better, given.family, decimals)
    if own := recognised(column):  # its name, but not how this product computes it
        indicator = replace(
            indicator, label=own.label, condition=own.condition, condition_label=own.condition_label
        )
    return replace(indicator, label=given.label, condition=None) if given.label else indicator
